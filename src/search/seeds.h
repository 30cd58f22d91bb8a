// Turns a condition round: from "does this node pass?" to "which nodes may?".
#pragma once

#include <cstddef>
#include <cstdint>

#include "graph/memory.h"
#include "query/expr.h"

namespace triad {

class Executor;

enum class Seeding : std::uint8_t {
  kFound,
  // It may work with a higher limit.
  kTooMany,
  // The indexes cannot answer a condition of this form.
  kImpossible,
};

// Finds, in ascending order, a superset of the nodes in `slot` for which the condition holds. Its
// other variables must be bound. No step reads much more than `limit` index entries.
Seeding FindSeeds(Executor& executor, const Expr& condition, Slot slot, std::size_t limit,
                  Vector<NodeIndex>& nodes);

}  // namespace triad
