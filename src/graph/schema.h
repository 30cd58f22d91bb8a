// What the schema records of a property.
#pragma once

#include <algorithm>
#include <array>
#include <boost/container/static_vector.hpp>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "graph/numbers.h"

namespace triad {

enum class Cardinality : std::uint8_t { kOpen, kScalar, kCollection };

// How the cardinality came to be known. A scalar by count is only a guess.
enum class Evidence : std::uint8_t { kNone, kCount, kSyntax, kDeclared };

// As users and the table triad.property spell them.
inline constexpr std::array<std::string_view, 3> kCardinalityNames{"", "scalar", "collection"};
inline constexpr std::array<std::string_view, 4> kEvidenceNames{"", "count", "syntax", "declared"};

constexpr std::string_view NameOf(Cardinality cardinality) {
  return kCardinalityNames.at(static_cast<std::size_t>(cardinality));
}
constexpr std::string_view NameOf(Evidence evidence) {
  return kEvidenceNames.at(static_cast<std::size_t>(evidence));
}

// A way to follow stored triples from a node: as their subject, or backward as their object.
struct Step {
  Number predicate = kNoNumber;
  bool backward = false;

  Step Reversed() const { return {predicate, !backward}; }
  auto operator<=>(const Step&) const = default;
};

// The steps that lead back, sorted.
inline std::vector<Step> Inverse(std::vector<Step> steps) {
  for (Step& step : steps) {
    step = step.Reversed();
  }
  std::ranges::sort(steps);
  return steps;
}

using Steps = boost::container::static_vector<Step, 2>;

struct Property {
  Number number = kNoNumber;
  Cardinality cardinality = Cardinality::kOpen;
  Evidence evidence = Evidence::kNone;
  // A value type or an object type.
  Number value_type = kNoNumber;
  std::string unit{};
  bool key = false;
  // A reverse property has no triples of its own: it reads those of its master from the other end.
  Number master = kNoNumber;
  Number reverse = kNoNumber;
  bool undirected = false;
  bool loops = true;
  std::vector<Number> from_types{};
  std::vector<Number> to_types{};
  // The definition was accepted although stored triples break it.
  bool has_violations = false;

  bool IsScalar() const { return cardinality == Cardinality::kScalar; }
  bool IsCollection() const { return cardinality == Cardinality::kCollection; }
  Number StoredAs() const { return master == kNoNumber ? number : master; }

  // The triples that give a node's values of this property, or of its inverse.
  Steps StepsFrom(bool inverse = false) const {
    if (undirected) {
      return {{number, false}, {number, true}};
    }
    return {{StoredAs(), inverse != (master != kNoNumber)}};
  }

  bool operator==(const Property&) const = default;
};

}  // namespace triad
