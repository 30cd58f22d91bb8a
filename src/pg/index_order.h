// The order in which a batch of entries goes into a B-tree. Only speed and size depend on it.
#pragma once

#include <array>

#include "graph/function_ref.h"
#include "graph/memory.h"
#include "pg/server.h"

extern "C" {
#include <storage/itemptr.h>
#include <utils/relcache.h>
}

namespace triad::pg {

struct IndexEntry {
  static constexpr std::size_t kMostColumns = 4;

  std::array<Datum, kMostColumns> values;
  std::array<bool, kMostColumns> nulls;
  ItemPointerData place;
};

// Runs within the guard.
void VisitInOrderOfInsertion(::Relation index, Vector<IndexEntry>& entries,
                             FunctionRef<void(IndexEntry&)> visit);

}  // namespace triad::pg
