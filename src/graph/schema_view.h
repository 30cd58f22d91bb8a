// The graph as tree queries see it: keys, the schema and permissions are links among the rest.
//
// A key is a link from an object to its namespace, whose fact has a literal too. A fact that has no
// row of its own has a negative id. Users, their default domains and languages need not be stored;
// the view numbers them as they are asked for.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "graph/store_view.h"

namespace triad {

Fact FactOfKey(const KeyRecord& key);

class SchemaView final : public StoreView {
 public:
  using StoreView::StoreView;

  // To be called when the schema has changed.
  void Forget() { by_predicate_.clear(); }

  bool Scan(const Probe& probe, std::size_t limit,
            FunctionRef<void(std::span<const Entry>)> consume) override;
  Vector<Fact> Facts(const Probe& probe) override;
  PredicateState StateOf(Number predicate) override;

  std::optional<ObjectRecord> FindObject(Number object) override;
  Number FindKey(Number name_space, std::string_view value) override;
  std::optional<Key> OldestKey(Number object) override;
  Vector<KeyRecord> Keys(KeyProbe probe, std::size_t limit) override;
  Number Imply(Number name_space, std::string_view value) override;

  std::optional<Property> FindProperty(Number object) override;
  bool IsType(Number object) override;

 private:
  const Key* ImpliedKey(Number object) const;
  Vector<Fact> FactsOfKeys(const Probe& probe, std::size_t limit);
  Vector<Fact> FactsOf(Number subject, Number predicate);
  std::vector<Number> DerivedTargets(Number subject, Number predicate);
  std::vector<Number> DerivedTypes(Number object);
  Vector<Number> SubjectsOf(Number predicate);

  // From builtin::kFirstImplied on.
  std::vector<Key> implied_;
  std::map<Number, Vector<Fact>> by_predicate_;
};

}  // namespace triad
