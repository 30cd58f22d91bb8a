// Finds the conditions on a whole path that only count its elements.
#pragma once

#include "query/path.h"

namespace triad::pattern {

// Makes the condition a tally of the path, if it has the form of one and reads none of `unknown`
// but for the list over which it goes. `spare` is a slot that nothing else uses.
bool AddTally(const ExprPtr& condition, const SlotSet& unknown, Slot spare, PathPattern& path);

}  // namespace triad::pattern
