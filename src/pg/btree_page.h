// The entries of a page of a B-tree, which must be locked.
#pragma once

#include "pg/server.h"

extern "C" {
#include <access/nbtree.h>
}

namespace triad::pg {

inline IndexTuple EntryAt(Page page, int offset) {
  return reinterpret_cast<IndexTuple>(PageGetItem(page, PageGetItemId(page, offset)));
}

inline int EndOf(Page page) { return static_cast<int>(PageGetMaxOffsetNumber(page)) + 1; }

// The first offset in [low, high) whose entry fails the test, which those before it all pass.
template <typename Test>
int PartitionPoint(Page page, int low, int high, const Test& passes) {
  while (low < high) {
    const int middle = low + ((high - low) / 2);
    // Whichever half it goes on in, that entry is then on its way from memory.
    __builtin_prefetch(EntryAt(page, low + ((middle - low) / 2)));
    __builtin_prefetch(EntryAt(page, middle + ((high - middle) / 2)));
    if (passes(EntryAt(page, middle))) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

}  // namespace triad::pg
