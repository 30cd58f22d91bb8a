// The data as it was at a moment, with the definitions of the present.
#pragma once

#include <cstdint>

#include "graph/store_view.h"

namespace triad {

// Throws if history is hidden from the user.
Archive& RequireArchive(Store& store);

class PastView final : public StoreView, public Archive {
 public:
  // Throws if history does not reach back so far.
  PastView(Store& base, std::int64_t microseconds_since_1970);

  bool Scan(const Probe& probe, std::size_t limit,
            FunctionRef<void(std::span<const Entry>)> consume) override;
  Vector<Fact> Facts(const Probe& probe) override;
  std::optional<Fact> FindFact(Number id) override;
  PredicateState StateOf(Number predicate) override {
    return {base().StateOf(predicate).triples, {}};
  }
  Archive* archive() override { return this; }

  std::optional<ObjectRecord> FindObject(Number object) override;
  Number FindGuid(const Guid& guid) override;
  void ScanObjects(FunctionRef<void(Number)> consume) override;
  Number FindKey(Number name_space, std::string_view value) override;
  std::optional<Key> OldestKey(Number object) override;
  Vector<KeyRecord> Keys(KeyProbe probe, std::size_t limit) override;

  // What had been retracted by then.
  Vector<Past<Fact>> PastFacts(const Probe& probe) override;
  Vector<Past<Fact>> PastVersions(Number id) override;
  Vector<Past<KeyRecord>> PastKeys(KeyProbe probe) override;
  Vector<Past<KeyRecord>> PastOwners(Number name_space, std::string_view value) override;
  std::optional<Past<ObjectRecord>> FindPastObject(Number object) override;
  Vector<Number> PastObjects(std::optional<Guid> guid) override;
  std::optional<std::int64_t> Horizon() override { return archive_->Horizon(); }

 private:
  bool WasMade(std::int64_t write);
  template <typename Record>
  bool Held(const Past<Record>& past);
  template <typename Record>
  Vector<Record> HeldOf(Vector<Record> present, Vector<Past<Record>> past);
  template <typename Record>
  Vector<Past<Record>> RetractedOf(Vector<Past<Record>> past);

  Archive* archive_;
  std::int64_t moment_;
  HashMap<std::int64_t, bool> made_;
};

}  // namespace triad
