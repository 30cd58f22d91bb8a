// A query whose matches are read a page at a time.
#pragma once

#include <cstdint>
#include <vector>

#include "query/query.h"

namespace triad {

struct PagedQuery {
  // Binds `slot` to each match: by one clause::Match, or else always in the same order.
  Query matches;
  Slot slot = kNoSlot;
  // By Collation::kTree. Ties are in the order of the matches.
  std::vector<SortKey> order;
  ExprPtr document;
  // The expressions above may read these.
  std::vector<Binding> constants{};
  std::int64_t size = 0;
  int slot_count = 0;

  // Where an index can list the candidates: a type that all matches have, and the property whose
  // value the first sort key is.
  Number type = kNoNumber;
  Number first_key = kNoNumber;
};

}  // namespace triad
