// Sets and bags, as lists that are sorted and hold no null.
#pragma once

#include <cstdint>

#include "graph/value.h"

namespace triad {

List ToBag(List items);
List ToSet(List items);

// Each goes by multiplicities.
enum class SetOperation : std::uint8_t { kSum, kIntersection, kDifference, kSymmetricDifference };

List CombineSorted(List a, SetOperation operation, List b);

}  // namespace triad
