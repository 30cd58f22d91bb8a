#include "pg/leaf_scan.h"

#include <algorithm>

#include "pg/btree_page.h"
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

LeafScan::LeafScan(Oid index)
    : index_(index, AccessShareLock),
      finder_(index_.get()),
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
  Release([&] { Unpin(); });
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
    pinned_ = finder_.Find(first_, snapshot_);
    if (pinned_ == InvalidBuffer && IsolationIsSerializable()) {
      // A first entry may have come before the lock.
      PredicateLockRelation(index(), snapshot_);
      pinned_ = finder_.Find(first_, snapshot_);
    }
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
void LeafScan::MarkDead(const Item& item) const {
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
