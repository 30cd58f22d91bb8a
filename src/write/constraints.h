// What a definition demands of the triples of its property. These tests only read: rules.h applies
// them to a write, and define.h to what is stored.
#pragma once

#include <optional>
#include <string_view>

#include "graph/catalog.h"
#include "graph/error.h"

namespace triad {

struct Violation {
  // The argument of triad.define that is broken.
  std::string_view rule;
  // For a scalar this may be the reverse of the triple's property, and its object.
  Number property;
  Number object;
  Error error;
};

// One end of a triple, as the owner of a value of a property.
struct End {
  Number node;
  Number property;

  auto operator<=>(const End&) const = default;
};

using Ends = boost::container::static_vector<End, 2>;

class PropertyConstraints {
 public:
  PropertyConstraints(Catalog& catalog, bool hides_values)
      : catalog_(&catalog), hides_values_(hides_values) {}

  // The subject's end, and the object's if the link can be read from there.
  Ends EndsOf(const Fact& fact);

  // Converts the literal to the value type.
  std::optional<Violation> CheckValueType(Fact& fact, const Property& property);
  std::optional<Violation> CheckLoop(const Fact& fact, const Property& property);
  std::optional<Violation> CheckEndTypes(const Fact& fact, const Property& property);
  std::optional<Violation> CheckKey(const Fact& fact, const Property& property,
                                    bool is_stored = true);
  // Whether the end has two values in one language. Of those, a triple for which `is_new` holds is
  // the one refused.
  std::optional<Violation> CheckScalar(End end, FunctionRef<bool(Number)> is_new);

 private:
  std::string Show(const Fact& fact);
  std::string Name(Number property);
  std::string Id(Number element);

  Catalog* catalog_;
  bool hides_values_;
};

bool HoldsOnlyLinks(const Property& property);

// The literal as the property stores it, unless it does not fit the value type.
std::optional<Literal> AsValueOf(const Property& property, const Literal& literal);

// The subjects that hold the fact's value, under its predicate.
Vector<Number> OwnersOfValue(Store& store, const Fact& fact);

}  // namespace triad
