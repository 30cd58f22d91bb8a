// A Store and a Writer in memory, whose writes pass through the rules as the triggers make them.
#pragma once

#include <map>
#include <random>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "saved/changes.h"
#include "write/writer.h"

namespace triad {

class MemoryGraph final : public Store, public Writer {
 public:
  MemoryGraph();

  // What the writes since the last call have changed.
  Changes TakeChanges() { return std::exchange(changes_, {}); }
  const std::map<Number, Fact>& triples() const { return triples_; }
  const std::vector<std::string>& notices() const { return notices_; }
  // The calls of Scan and Facts so far, and the entries that they have read.
  std::size_t scans() const { return scans_; }
  std::size_t entries_read() const { return entries_read_; }
  void set_inference(Inference inference) { inference_ = inference; }

  bool Scan(const Probe& probe, std::size_t limit,
            FunctionRef<void(std::span<const Entry>)> consume) override;
  Vector<Fact> Facts(const Probe& probe) override;
  std::optional<Fact> FindFact(Number id) override;
  Vector<Number> LinksToTriple(Number id) override;
  PredicateState StateOf(Number predicate) override { return states_[predicate]; }
  std::optional<ObjectRecord> FindObject(Number object) override;
  Vector<Fact> FactsAfter(Number& last) override;
  Number FindGuid(const Guid& guid) override;
  void ScanObjects(FunctionRef<void(Number)> consume) override;
  std::optional<WriteRecord> FindWrite(std::int64_t /*write*/) override { return WriteRecord(); }
  Number FindKey(Number name_space, std::string_view value) override;
  std::optional<Key> OldestKey(Number object) override;
  bool IsNamespace(Number object) override;
  std::optional<Property> FindProperty(Number object) override;
  std::vector<Property> AllProperties() override;
  std::vector<Number> PropertiesReadBackward() override;
  std::vector<Number> PropertiesNamed(std::string_view local_name) override;
  bool IsType(Number object) override { return type_names_.contains(object); }
  std::vector<Number> AllTypes() override;
  std::vector<Number> TypesNamed(std::string_view local_name) override;

  void Notice(const Report& report) override { notices_.push_back(report.message); }
  void Warning(const Report& report) override { notices_.push_back(report.message); }
  Catalog& catalog() override { return catalog_; }
  void Refresh() override {}
  Inference inference() const override { return inference_; }
  bool HidesValues() override { return false; }
  std::uint64_t Random() override { return random_(); }
  Number NextObjectNumber() override { return next_object_ += 2; }
  Vector<Number> InsertForeignObjects(std::span<const NewObject> objects) override;
  Vector<Number> InsertKeys(std::span<const NewKey> keys) override;
  void InsertNativeObjects(std::span<const NewObject> objects) override;
  void DeleteObjects(std::span<const Number> objects) override;
  void InsertTriples(std::span<Fact> facts) override;
  void UpdateTriples(std::span<const Fact> facts) override;
  void DeleteTriples(std::span<const Number> ids) override;
  void DeleteDependentTriples(std::span<const Number> ids) override { DeleteTriples(ids); }
  void RegisterType(Number object, std::string_view local_name) override;
  void RegisterProperty(Number object, std::string_view local_name) override;
  void UpdateProperty(const Property& property) override;
  bool LockElement(Number element, Hold hold) override;
  void LockValues(std::span<const ValueLock> /*values*/) override {}
  void LockDefinition(Number /*property*/) override {}
  void ExcludeWriters(Number /*property*/) override {}
  std::string SavedQueryReadingOne(Number /*property*/) override { return ""; }
  Memory& memory() override { return memory_; }

 private:
  using IndexKey = std::tuple<Number, Number, Number, Number>;

  void AddBuiltIn(Number object, Number name_space, std::string_view key);
  void Put(Fact& fact);
  Fact Take(Number id);

  std::map<Number, Fact> triples_;
  std::set<IndexKey> by_subject_;
  std::set<IndexKey> by_predicate_;
  std::map<Number, PredicateState> states_;
  std::map<Number, ObjectRecord> objects_;
  std::map<Guid, Number> guids_;
  std::map<std::pair<Number, std::string>, Number> keys_;
  std::map<Number, Key> key_of_;
  std::map<Number, Property> properties_;
  std::map<Number, std::string> property_names_;
  std::map<Number, std::string> type_names_;

  Number next_object_ = 65536;
  Number next_triple_ = 65537;
  std::mt19937_64 random_;
  Inference inference_ = Inference::kWiden;
  Catalog catalog_{*this};
  Memory memory_;
  Changes changes_;
  std::vector<std::string> notices_;
  std::size_t scans_ = 0;
  std::size_t entries_read_ = 0;
};

}  // namespace triad
