// A Store that shows another. A view overrides what it shows differently.
#pragma once

#include "graph/store.h"

namespace triad {

class StoreView : public Store {
 public:
  explicit StoreView(Store& base) : base_(&base) {}

  bool Scan(const Probe& probe, std::size_t limit,
            FunctionRef<void(std::span<const Entry>)> consume) override {
    return base_->Scan(probe, limit, consume);
  }
  Vector<Fact> Facts(const Probe& probe) override { return base_->Facts(probe); }
  std::optional<Fact> FindFact(Number id) override { return base_->FindFact(id); }
  Vector<Fact> FactsAfter(Number& last) override { return base_->FactsAfter(last); }
  Vector<Number> LinksToTriple(Number id) override { return base_->LinksToTriple(id); }
  PredicateState StateOf(Number predicate) override { return base_->StateOf(predicate); }
  void WalkEntries(Number predicate, KeyRange keys, Number least_subject, Direction direction,
                   FunctionRef<bool(const Entry&)> visit) override {
    base_->WalkEntries(predicate, keys, least_subject, direction, visit);
  }
  void WalkWords(std::int64_t band, std::string_view token, Direction direction,
                 FunctionRef<bool(const WordEntry&)> visit) override {
    base_->WalkWords(band, token, direction, visit);
  }
  Vector<Fact> SchemaLinks(const Probe& probe) override { return base_->SchemaLinks(probe); }
  Archive* archive() override { return base_->archive(); }
  std::optional<ObjectRecord> FindObject(Number object) override {
    return base_->FindObject(object);
  }
  Number FindGuid(const Guid& guid) override { return base_->FindGuid(guid); }
  void ScanObjects(FunctionRef<void(Number)> consume) override { base_->ScanObjects(consume); }
  std::optional<WriteRecord> FindWrite(std::int64_t write) override {
    return base_->FindWrite(write);
  }
  Number FindKey(Number name_space, std::string_view value) override {
    return base_->FindKey(name_space, value);
  }
  std::optional<Key> OldestKey(Number object) override { return base_->OldestKey(object); }
  Vector<KeyRecord> Keys(KeyProbe probe, std::size_t limit) override {
    return base_->Keys(probe, limit);
  }
  bool IsNamespace(Number object) override { return base_->IsNamespace(object); }
  bool IsRole(std::string_view name) override { return base_->IsRole(name); }
  std::vector<std::string> Users() override { return base_->Users(); }
  std::optional<Text> FindContent(Number object) override { return base_->FindContent(object); }
  std::optional<Property> FindProperty(Number object) override {
    return base_->FindProperty(object);
  }
  std::vector<Property> AllProperties() override { return base_->AllProperties(); }
  std::vector<Number> PropertiesReadBackward() override { return base_->PropertiesReadBackward(); }
  std::vector<Number> PropertiesNamed(std::string_view local_name) override {
    return base_->PropertiesNamed(local_name);
  }
  bool IsType(Number object) override { return base_->IsType(object); }
  std::vector<Number> AllTypes() override { return base_->AllTypes(); }
  std::vector<Number> TypesNamed(std::string_view local_name) override {
    return base_->TypesNamed(local_name);
  }

 protected:
  Store& base() const { return *base_; }

  // Store::Scan over these facts, which may be in any order.
  static bool ScanFacts(const Vector<Fact>& facts, std::size_t limit,
                        FunctionRef<void(std::span<const Entry>)> consume);

 private:
  Store* base_;
};

}  // namespace triad
