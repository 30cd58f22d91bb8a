#pragma once

#include "query/query.h"

namespace triad {

// Makes one match of those that follow each other, so that the search can take their nodes in any
// order.
void MergeMatches(Query& query);

}  // namespace triad
