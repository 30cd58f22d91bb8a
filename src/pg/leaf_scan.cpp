#include "pg/leaf_scan.h"

#include <algorithm>

#include "pg/guard.h"

extern "C" {
#include <access/nbtree.h>
#include <access/xact.h>
#include <catalog/pg_am.h>
#include <pgstat.h>
#include <storage/bufmgr.h>
#include <storage/predicate.h>
#include <utils/snapmgr.h>
}

namespace triad::pg {
namespace {

IndexTuple EntryAt(Page page, int offset) {
  return reinterpret_cast<IndexTuple>(PageGetItem(page, PageGetItemId(page, offset)));
}

int EndOf(Page page) { return static_cast<int>(PageGetMaxOffsetNumber(page)) + 1; }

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

}  // namespace

LeafScan::LeafScan(Oid index)
    : index_(index, AccessShareLock),
      first_(RelationGetDescr(index_.get())),
      last_(first_),
      // What is dead on the primary may still be visible here.
      skips_dead_(!TransactionStartedDuringRecovery()) {
  if (!index_.get()->rd_index->indisvalid || index_.get()->rd_rel->relam != BTREE_AM_OID) {
    throw Error(sqlstate::kObjectNotInPrerequisiteState, "index \"{}\" is not valid",
                RelationGetRelationName(index_.get()))
        .Hint("Run REINDEX on it.");
  }
}

LeafScan::~LeafScan() {
  Release([&] {
    Unpin();
    for (const Buffer buffer : path_) {
      if (buffer != InvalidBuffer) {
        ReleaseBuffer(buffer);
      }
    }
  });
}

void LeafScan::Seek(std::initializer_list<Bound> bounds, Snapshot snapshot) {
  first_.Clear();
  last_.Clear();
  for (const auto& [column, strategy, value] : bounds) {
    if (strategy != BTLessEqualStrategyNumber && first_.size() == column) {
      first_.Append(value);
    }
    if (strategy != BTGreaterEqualStrategyNumber && last_.size() == column) {
      last_.Append(value);
    }
  }
  snapshot_ = snapshot;
  has_begun_ = false;
  items_.clear();
}

// Whether all that lies to the left of it is before the stretch. Columns that a pivot lacks are
// lower than any value.
bool LeafScan::PivotPrecedes(IndexTuple pivot) const {
  const int columns = BTreeTupleGetNAtts(pivot, index());
  const int order = first_.Compare(pivot, columns);
  return order < 0 ||
         (order == 0 && columns <= first_.size() && BTreeTupleGetHeapTID(pivot) == nullptr);
}

bool LeafScan::IsKept(Buffer buffer) const { return std::ranges::count(path_, buffer) != 0; }

// Takes over the pin of an inner page, if there is a place for its level.
void LeafScan::Keep(Buffer buffer, std::uint32_t level) {
  if (level == 0 || level > path_.size()) {
    return;
  }
  if (const Buffer older = std::exchange(path_.at(level - 1), buffer); older != InvalidBuffer) {
    root_ = root_ == older ? InvalidBuffer : root_;
    ReleaseBuffer(older);
  }
}

Buffer LeafScan::LockInner(BlockNumber block, std::uint32_t level) {
  const Buffer kept = level <= path_.size() ? path_.at(level - 1) : InvalidBuffer;
  if (kept != InvalidBuffer && BufferGetBlockNumber(kept) == block) {
    _bt_lockbuf(index(), kept, BT_READ);
    return kept;
  }
  const Buffer buffer = _bt_getbuf(index(), block, BT_READ);
  Keep(buffer, level);
  return buffer;
}

// Invalid if the index has never had an entry.
Buffer LeafScan::LockRoot() {
  if (root_ != InvalidBuffer) {
    _bt_lockbuf(index(), root_, BT_READ);
    if (P_ISROOT(BTPageGetOpaque(BufferGetPage(root_)))) {
      return root_;
    }
    _bt_unlockbuf(index(), root_);
  }
  const Buffer root = _bt_getroot(index(), BT_READ);
  if (root != InvalidBuffer) {
    Keep(root, BTPageGetOpaque(BufferGetPage(root))->btpo_level);
  }
  root_ = IsKept(root) ? root : InvalidBuffer;
  return root;
}

// Returns the leaf on which the stretch begins, locked.
Buffer LeafScan::FindLeaf() {
  Buffer buffer = LockRoot();
  if (buffer == InvalidBuffer && IsolationIsSerializable()) {
    // A first entry may have come before the lock.
    PredicateLockRelation(index(), snapshot_);
    buffer = LockRoot();
  }
  while (buffer != InvalidBuffer) {
    Page page = BufferGetPage(buffer);
    TestForOldSnapshot(snapshot_, index(), page);
    const BTPageOpaqueData* opaque = BTPageGetOpaque(page);
    std::uint32_t level = opaque->btpo_level;
    BlockNumber block = opaque->btpo_next;
    const bool is_kept = level > 0 && IsKept(buffer);
    if (P_RIGHTMOST(opaque) && P_IGNORE(opaque)) {
      elog(ERROR, "fell off the end of index \"%s\"", RelationGetRelationName(index()));
    }
    if (P_RIGHTMOST(opaque) || !(P_IGNORE(opaque) || PivotPrecedes(EntryAt(page, P_HIKEY)))) {
      if (level == 0) {
        break;
      }
      // The first pivot of a page stands for all that is lower.
      const int after = PartitionPoint(page, P_FIRSTDATAKEY(opaque) + 1, EndOf(page),
                                       [&](IndexTuple pivot) { return PivotPrecedes(pivot); });
      block = BTreeTupleGetDownLink(EntryAt(page, after - 1));
      --level;
    }
    is_kept ? _bt_unlockbuf(index(), buffer) : _bt_relbuf(index(), buffer);
    buffer = level == 0 ? _bt_getbuf(index(), block, BT_READ) : LockInner(block, level);
  }
  return buffer;
}

void LeafScan::ReadItems(Page page, bool is_first) {
  const BTPageOpaqueData* opaque = BTPageGetOpaque(page);
  next_leaf_ = opaque->btpo_next;
  if (P_IGNORE(opaque)) {
    return;
  }
  const int end = EndOf(page);
  int offset = P_FIRSTDATAKEY(opaque);
  if (is_first) {
    offset = PartitionPoint(page, offset, end, [&](IndexTuple entry) {
      return first_.Compare(entry, first_.size()) < 0;
    });
  }
  IndexTuple high_key = P_RIGHTMOST(opaque) ? nullptr : EntryAt(page, P_HIKEY);
  const int order =
      high_key == nullptr ? 1 : last_.Compare(high_key, BTreeTupleGetNAtts(high_key, index()));
  if (order > 0) {
    next_leaf_ = P_NONE;
  }
  for (; offset < end; ++offset) {
    IndexTuple entry = EntryAt(page, offset);
    if (order >= 0 && last_.Compare(entry, last_.size()) > 0) {
      next_leaf_ = P_NONE;
      return;
    }
    if (skips_dead_ && ItemIdIsDead(PageGetItemId(page, offset))) {
      continue;
    }
    if (!BTreeTupleIsPosting(entry)) {
      items_.push_back({entry->t_tid, static_cast<OffsetNumber>(offset)});
      entries_.push_back(entry);
      continue;
    }
    for (const ItemPointerData& place :
         std::span(BTreeTupleGetPosting(entry), BTreeTupleGetNPosting(entry))) {
      items_.push_back({place, InvalidOffsetNumber});
      entries_.push_back(entry);
    }
  }
}

bool LeafScan::Next(const Copy* copy) {
  Unpin();
  items_.clear();
  entries_.clear();
  const bool is_first = !std::exchange(has_begun_, true);
  if (is_first) {
    pgstat_count_index_scan(index());
    next_leaf_ = P_NONE;
    pinned_ = FindLeaf();
  } else if (next_leaf_ != P_NONE) {
    pinned_ = _bt_getbuf(index(), next_leaf_, BT_READ);
  }
  if (pinned_ == InvalidBuffer) {
    return false;
  }
  Page page = BufferGetPage(pinned_);
  TestForOldSnapshot(snapshot_, index(), page);
  leaf_ = BufferGetBlockNumber(pinned_);
  leaf_changed_at_ = BufferGetLSNAtomic(pinned_);
  if (IsolationIsSerializable()) {
    PredicateLockPage(index(), leaf_, snapshot_);
  }
  ReadItems(page, is_first);
  if (copy != nullptr) {
    (*copy)(entries_);
  }
  _bt_unlockbuf(index(), pinned_);
  pgstat_count_index_tuples(index(), static_cast<PgStat_Counter>(items_.size()));
  return true;
}

void LeafScan::Unpin() {
  if (pinned_ != InvalidBuffer) {
    ReleaseBuffer(std::exchange(pinned_, InvalidBuffer));
  }
}

// The offset is still that of the item if the leaf has not changed.
void LeafScan::MarkDead(const Item& item) {
  if (!skips_dead_ || item.offset == InvalidOffsetNumber || !RelationNeedsWAL(index())) {
    return;
  }
  const Buffer buffer = _bt_getbuf(index(), leaf_, BT_READ);
  if (BufferGetLSNAtomic(buffer) == leaf_changed_at_) {
    Page page = BufferGetPage(buffer);
    ItemIdMarkDead(PageGetItemId(page, item.offset));
    BTPageGetOpaque(page)->btpo_flags |= BTP_HAS_GARBAGE;
    MarkBufferDirtyHint(buffer, true);
  }
  _bt_relbuf(index(), buffer);
}

}  // namespace triad::pg
