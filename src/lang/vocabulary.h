// Which names and values occur where in the graph, judged from samples. It serves descriptions and
// suggestions, never answers.
#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "graph/catalog.h"

namespace triad {

// Some of the objects that can stand in a place.
using Sample = Vector<Number>;

// What the objects of a sample hold of one property.
struct Usage {
  std::size_t owners = 0;
  bool has_links = false;
  bool has_parts = false;
  std::set<ValueType> value_types;

  bool HoldsOnlyObjects() const { return (has_links || has_parts) && value_types.empty(); }
};

class Vocabulary {
 public:
  static constexpr std::size_t kSmallSample = 200;

  explicit Vocabulary(Catalog& catalog) : catalog_(&catalog) {}

  Catalog& catalog() const { return *catalog_; }

  // The bare name if that means it, and otherwise the id. `scope` lends its property names.
  std::string ShortTypeName(Number type);
  std::string ShortPropertyName(Number property, Number scope = kNoNumber);

  Sample InstancesOf(Number type, std::size_t size = kSmallSample);
  // The objects at the other end of the property: from those of the sample or, if none of them has
  // it, from any.
  Sample Follow(const Sample& sample, Number property, bool inverse = false);

  // By property, reverse ones too, and without the types.
  std::map<Number, Usage> UsageIn(const Sample& sample);
  // What some of the subjects of the property hold of it.
  Usage UsageOf(Number property);

  // The distinct values among the first triples of the property, the commonest first.
  Vector<std::pair<Value, std::size_t>> ValuesOf(Number property,
                                                 FunctionRef<bool(const Value&)> is_wanted);

 private:
  Vector<Entry> FirstEntries(const Probe& probe, std::size_t size);
  void Note(const Fact& fact, Usage& usage);

  Catalog* catalog_;
};

}  // namespace triad
