#include "pg/leaf_inserter.h"

#include <utility>

#include "graph/interrupt.h"
#include "pg/btree_page.h"

extern "C" {
#include <access/nbtxlog.h>
#include <access/xloginsert.h>
#include <catalog/pg_opfamily.h>
#include <catalog/pg_type.h>
#include <miscadmin.h>
#include <storage/bufmgr.h>
#include <storage/predicate.h>
#include <utils/rel.h>
}

namespace triad::pg {
namespace {

// Whether IndexKey orders its entries as the index does.
bool IsPlain(::Relation index) {
  bool is_plain =
      IndexRelationGetNumberOfKeyAttributes(index) == IndexRelationGetNumberOfAttributes(index);
  for (int i = 0; i < IndexRelationGetNumberOfKeyAttributes(index); ++i) {
    const Oid type = TupleDescAttr(RelationGetDescr(index), i)->atttypid;
    const Oid family = index->rd_opfamily[i];
    is_plain = is_plain && index->rd_indoption[i] == 0 &&
               ((type == INT8OID && family == INTEGER_BTREE_FAM_OID) ||
                (type == BYTEAOID && family == BYTEA_BTREE_FAM_OID));
  }
  return is_plain;
}

}  // namespace

LeafInserter::LeafInserter(::Relation index)
    : index_(index), is_plain_(IsPlain(index)), finder_(index), key_(RelationGetDescr(index)) {}

void LeafInserter::Unlock() {
  if (leaf_ != InvalidBuffer) {
    _bt_relbuf(index_, std::exchange(leaf_, InvalidBuffer));
  }
}

// Invalid unless it is the plainest case. That holds of the leaf alone, however it was reached.
OffsetNumber LeafInserter::FindPlace() const {
  Page page = BufferGetPage(leaf_);
  const BTPageOpaqueData* opaque = BTPageGetOpaque(page);
  if (!P_ISLEAF(opaque) || P_IGNORE(opaque) || P_INCOMPLETE_SPLIT(opaque)) {
    return InvalidOffsetNumber;
  }
  if (!P_RIGHTMOST(opaque)) {
    IndexTuple high_key = EntryAt(page, P_HIKEY);
    if (key_.Compare(high_key, BTreeTupleGetNAtts(high_key, index_)) <= 0) {
      return InvalidOffsetNumber;
    }
  }
  const int first = P_FIRSTDATAKEY(opaque);
  const int end = EndOf(page);
  const auto precedes = [&](IndexTuple entry) { return key_.Compare(entry, key_.size()) < 0; };
  const int place = first < end && precedes(EntryAt(page, end - 1))
                        ? end
                        : PartitionPoint(page, first, end, precedes);
  const bool is_between =
      place > first && (place == end || key_.Compare(EntryAt(page, place), key_.size()) > 0);
  return is_between ? static_cast<OffsetNumber>(place) : InvalidOffsetNumber;
}

void LeafInserter::Store(IndexTuple entry, OffsetNumber place) {
  Page page = BufferGetPage(leaf_);
  const std::size_t size = IndexTupleSize(entry);
  START_CRIT_SECTION();
  if (PageAddItem(page, reinterpret_cast<Item>(entry), size, place, false, false) != place) {
    elog(PANIC, "failed to add an entry to index \"%s\"", RelationGetRelationName(index_));
  }
  MarkBufferDirty(leaf_);
  if (RelationNeedsWAL(index_)) {
    xl_btree_insert record{place};
    XLogBeginInsert();
    XLogRegisterData(reinterpret_cast<char*>(&record), SizeOfBtreeInsert);
    XLogRegisterBuffer(0, leaf_, REGBUF_STANDARD);
    XLogRegisterBufData(0, reinterpret_cast<char*>(entry), static_cast<int>(size));
    const XLogRecPtr logged_at = XLogInsert(RM_BTREE_ID, XLOG_BTREE_INSERT_LEAF);
    PageSetLSN(page, logged_at);
  }
  END_CRIT_SECTION();
}

bool LeafInserter::TryToInsert(IndexEntry& entry) {
  if (!is_plain_) {
    return false;
  }
  key_.Clear();
  TupleDesc columns = RelationGetDescr(index_);
  for (std::size_t i = 0; std::cmp_less(i, columns->natts); ++i) {
    // A value that is stored elsewhere must not be fetched under a lock.
    if (entry.nulls[i] || (!columns->attrs[i].attbyval && VARATT_IS_EXTERNAL(entry.values[i]))) {
      Unlock();
      return false;
    }
    key_.Append(entry.values[i]);
  }
  OffsetNumber place = leaf_ == InvalidBuffer ? InvalidOffsetNumber : FindPlace();
  if (place == InvalidOffsetNumber) {
    Unlock();
    // A lock holds off interrupts.
    CheckCancel();
    leaf_ = finder_.Find(key_);
    if (leaf_ == InvalidBuffer) {
      return false;
    }
    _bt_unlockbuf(index_, leaf_);
    _bt_lockbuf(index_, leaf_, BT_WRITE);
    CheckForSerializableConflictIn(index_, nullptr, BufferGetBlockNumber(leaf_));
    place = FindPlace();
  }
  IndexTuple formed = index_form_tuple(columns, entry.values.data(), entry.nulls.data());
  formed->t_tid = entry.place;
  Page page = BufferGetPage(leaf_);
  const bool fits =
      place != InvalidOffsetNumber &&
      IndexTupleSize(formed) <= std::min<std::size_t>(PageGetFreeSpace(page), BTMaxItemSize(page));
  fits ? Store(formed, place) : Unlock();
  pfree(formed);
  return fits;
}

}  // namespace triad::pg
