// Puts entries into a B-tree, and stays on a leaf for as long as they belong there. The server
// would descend from the root for each.
//
// It does only the plainest case, and logs it as the server does: the leaf has room, and the entry
// falls strictly after one of its entries, and strictly before the next or the high key. Then no
// equal key is anywhere in the index, and whoever inserts one has to lock this leaf. So uniqueness,
// posting lists and splits do not arise, and stay the server's business.
#pragma once

#include "pg/index_order.h"
#include "pg/leaf_finder.h"

namespace triad::pg {

class LeafInserter {
 public:
  explicit LeafInserter(::Relation index);

  // These run within the guard. After an error, the abort unlocks the leaf.

  // If it returns true, a leaf stays locked. Otherwise the entry is left to the caller.
  bool TryToInsert(IndexEntry& entry);
  void Unlock();

 private:
  OffsetNumber FindPlace() const;
  void Store(IndexTuple entry, OffsetNumber place);

  ::Relation index_;
  bool is_plain_;
  LeafFinder finder_;
  IndexKey key_;
  Buffer leaf_ = InvalidBuffer;
};

}  // namespace triad::pg
