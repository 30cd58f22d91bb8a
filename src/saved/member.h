// The node to which each row of a saved query belongs.
#pragma once

#include "query/query.h"

namespace triad {

struct Member {
  // The position of its column, and the slot in which the first match binds it.
  std::size_t column;
  Slot slot;
  // Whether an object can be one without having a triple that the query names.
  bool may_be_bare;
};

// Throws if there is none, or if the rows of one member depend on those of another.
Member FindMember(const Query& query);

}  // namespace triad
