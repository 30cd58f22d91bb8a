#include "pg/leaf_finder.h"

#include <algorithm>

#include "pg/btree_page.h"
#include "pg/guard.h"

extern "C" {
#include <storage/bufmgr.h>
#include <utils/snapmgr.h>
}

namespace triad::pg {

LeafFinder::~LeafFinder() {
  Release([&] {
    for (const Buffer buffer : path_) {
      if (buffer != InvalidBuffer) {
        ReleaseBuffer(buffer);
      }
    }
  });
}

// Whether all that lies to the left of it is before the key. Columns that a pivot lacks are
// lower than any value.
bool LeafFinder::PivotPrecedes(IndexTuple pivot, const IndexKey& key) const {
  const int columns = BTreeTupleGetNAtts(pivot, index_);
  const int order = key.Compare(pivot, columns);
  return order < 0 ||
         (order == 0 && columns <= key.size() && BTreeTupleGetHeapTID(pivot) == nullptr);
}

bool LeafFinder::IsKept(Buffer buffer) const { return std::ranges::count(path_, buffer) != 0; }

// Takes over the pin of an inner page, if there is a place for its level.
void LeafFinder::Keep(Buffer buffer, std::uint32_t level) {
  if (level == 0 || level > path_.size()) {
    return;
  }
  if (const Buffer older = std::exchange(path_.at(level - 1), buffer); older != InvalidBuffer) {
    root_ = root_ == older ? InvalidBuffer : root_;
    ReleaseBuffer(older);
  }
}

Buffer LeafFinder::LockInner(BlockNumber block, std::uint32_t level) {
  const Buffer kept = level <= path_.size() ? path_.at(level - 1) : InvalidBuffer;
  if (kept != InvalidBuffer && BufferGetBlockNumber(kept) == block) {
    _bt_lockbuf(index_, kept, BT_READ);
    return kept;
  }
  const Buffer buffer = _bt_getbuf(index_, block, BT_READ);
  Keep(buffer, level);
  return buffer;
}

// Invalid if the index has never had an entry.
Buffer LeafFinder::LockRoot() {
  if (root_ != InvalidBuffer) {
    _bt_lockbuf(index_, root_, BT_READ);
    if (P_ISROOT(BTPageGetOpaque(BufferGetPage(root_)))) {
      return root_;
    }
    _bt_unlockbuf(index_, root_);
  }
  const Buffer root = _bt_getroot(index_, BT_READ);
  if (root != InvalidBuffer) {
    Keep(root, BTPageGetOpaque(BufferGetPage(root))->btpo_level);
  }
  root_ = IsKept(root) ? root : InvalidBuffer;
  return root;
}

Buffer LeafFinder::Find(const IndexKey& key, Snapshot snapshot) {
  Buffer buffer = LockRoot();
  while (buffer != InvalidBuffer) {
    Page page = BufferGetPage(buffer);
    TestForOldSnapshot(snapshot, index_, page);
    const BTPageOpaqueData* opaque = BTPageGetOpaque(page);
    std::uint32_t level = opaque->btpo_level;
    BlockNumber block = opaque->btpo_next;
    const bool is_kept = level > 0 && IsKept(buffer);
    if (P_RIGHTMOST(opaque) && P_IGNORE(opaque)) {
      elog(ERROR, "fell off the end of index \"%s\"", RelationGetRelationName(index_));
    }
    if (P_RIGHTMOST(opaque) || !(P_IGNORE(opaque) || PivotPrecedes(EntryAt(page, P_HIKEY), key))) {
      if (level == 0) {
        break;
      }
      // The first pivot of a page stands for all that is lower.
      const int after = PartitionPoint(page, P_FIRSTDATAKEY(opaque) + 1, EndOf(page),
                                       [&](IndexTuple pivot) { return PivotPrecedes(pivot, key); });
      block = BTreeTupleGetDownLink(EntryAt(page, after - 1));
      --level;
    }
    is_kept ? _bt_unlockbuf(index_, buffer) : _bt_relbuf(index_, buffer);
    buffer = level == 0 ? _bt_getbuf(index_, block, BT_READ) : LockInner(block, level);
  }
  return buffer;
}

}  // namespace triad::pg
