#include "pg/cursor.h"

#include "graph/interrupt.h"
#include "pg/guard.h"

extern "C" {
#include <access/relscan.h>
#include <access/tableam.h>
#include <catalog/index.h>
#include <utils/fmgroids.h>
#include <utils/rel.h>
}

namespace triad::pg {

Bound Bound::Equal(int column, std::int64_t number) {
  return {column, BTEqualStrategyNumber, F_INT8EQ, Int64GetDatum(number)};
}

Bound Bound::AtLeast(int column, std::int64_t number) {
  return {column, BTGreaterEqualStrategyNumber, F_INT8GE, Int64GetDatum(number)};
}

Bound Bound::AtMost(int column, std::int64_t number) {
  return {column, BTLessEqualStrategyNumber, F_INT8LE, Int64GetDatum(number)};
}

Bound Bound::EqualToken(int column, Datum token) {
  return {column, BTEqualStrategyNumber, F_BYTEAEQ, token};
}

Bound Bound::TokenAtLeast(int column, Datum token) {
  return {column, BTGreaterEqualStrategyNumber, F_BYTEAGE, token};
}

Bound Bound::TokenAtMost(int column, Datum token) {
  return {column, BTLessEqualStrategyNumber, F_BYTEALE, token};
}

Bound Bound::EqualGuid(int column, const Guid& guid) {
  return {column, BTEqualStrategyNumber, F_UUID_EQ, PointerGetDatum(guid.bytes.data())};
}

Bound Bound::EqualOid(int column, Oid oid) {
  return {column, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(oid)};
}

Cursor::Cursor(Oid index, const Visibility& visibility, MemoryContext memory, bool reads_index_only)
    : visibility_(&visibility),
      table_(Server([&] { return IndexGetRelation(index, false); }), AccessShareLock),
      index_(index, AccessShareLock),
      reads_index_only_(reads_index_only),
      memory_(memory) {
  if (!index_.get()->rd_index->indisvalid) {
    throw Error(sqlstate::kObjectNotInPrerequisiteState, "index \"{}\" is not valid",
                RelationGetRelationName(index_.get()))
        .Hint("Run REINDEX on it.");
  }
}

Cursor::~Cursor() {
  Release([&] {
    if (scan_ != nullptr) {
      index_endscan(scan_);
      ExecDropSingleTupleTableSlot(slot_);
    }
  });
}

template <typename Work>
auto Cursor::InOwnMemory(const Work& work) {
  return Server([&] {
    MemoryContext outer = MemoryContextSwitchTo(memory_);
    const auto result = work();
    MemoryContextSwitchTo(outer);
    return result;
  });
}

Cursor& Cursor::Seek(std::initializer_list<Bound> bounds) {
  keys_.resize(bounds.size());
  InOwnMemory([&] {
    ScanKeyData* key = keys_.data();
    for (const Bound& bound : bounds) {
      if (key->sk_func.fn_oid != bound.test || key->sk_attno != bound.column + 1) {
        ScanKeyInit(key, static_cast<AttrNumber>(bound.column + 1), bound.strategy, bound.test, 0);
      }
      key++->sk_argument = bound.value;
    }
    const int key_count = static_cast<int>(keys_.size());
    Snapshot snapshot = visibility_->ForScan(table(), snapshot_room_);
    if (scan_ == nullptr) {
      slot_ = table_slot_create(table(), nullptr);
      scan_ = index_beginscan(table(), index_.get(), snapshot, key_count, 0);
      scan_->xs_want_itup = reads_index_only_;
    }
    scan_->xs_snapshot = snapshot;
    index_rescan(scan_, keys_.data(), key_count, nullptr, 0);
    return true;
  });
  return *this;
}

std::optional<Row> Cursor::Next(Direction direction) {
  CheckCancel();
  const bool found = InOwnMemory([&] {
    while (index_getnext_slot(
        scan_, direction == Direction::kAscending ? ForwardScanDirection : BackwardScanDirection,
        slot_)) {
      if (visibility_->Admits(table(), slot_)) {
        return true;
      }
    }
    return false;
  });
  return found ? std::optional(Row(slot_)) : std::nullopt;
}

bool Cursor::IsCurrentVisible() {
  do {
    if (index_fetch_heap(scan_, slot_) && visibility_->Admits(table(), slot_)) {
      scan_->xs_heap_continue = false;
      return true;
    }
  } while (scan_->xs_heap_continue);
  return false;
}

bool Cursor::IsVisible(ItemPointerData place) {
  bool chain_goes_on = false;
  do {
    if (table_index_fetch_tuple(scan_->xs_heapfetch, &place, scan_->xs_snapshot, slot_,
                                &chain_goes_on, nullptr) &&
        visibility_->Admits(table(), slot_)) {
      return true;
    }
  } while (chain_goes_on);
  return false;
}

}  // namespace triad::pg
