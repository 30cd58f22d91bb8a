// Ways through the graph, without the conditions that a query puts on them.
#pragma once

#include <cstdint>
#include <vector>

#include "graph/object_key.h"
#include "graph/schema.h"

namespace triad {

struct Hop {
  enum class To : std::uint8_t {
    // The node at the other end of a relationship.
    kNode,
    // The relationship itself.
    kLink,
    // Whatever a property holds.
    kValue,
  };

  std::vector<Step> steps;
  To to;
  // Unless this is zero, it follows any number of relationships up to it, or none.
  std::uint32_t repeats = 0;

  auto operator<=>(const Hop&) const = default;
};

using Route = std::vector<Hop>;

// The key under which a constant is watched: equal values have the same.
constexpr ObjectKey WatchedKey(ObjectKey key) {
  return key <= kLinkKeys.last ? key : key & ~ObjectKey{1};
}

}  // namespace triad
