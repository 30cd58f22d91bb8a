#include "pg/cursor.h"

#include "graph/interrupt.h"
#include "pg/guard.h"

extern "C" {
#include <access/relscan.h>
#include <access/tableam.h>
#include <catalog/index.h>
#include <pgstat.h>
#include <utils/lsyscache.h>
#include <utils/rel.h>
}

namespace triad::pg {

Cursor::Cursor(Oid index, const Visibility& visibility, MemoryContext memory)
    : visibility_(&visibility),
      table_(Server([&] { return IndexGetRelation(index, false); }), AccessShareLock),
      leaves_(index),
      memory_(memory) {}

Cursor::~Cursor() {
  Release([&] {
    if (backward_ != nullptr) {
      index_endscan(backward_);
    }
    if (slot_ != nullptr) {
      ExecDropSingleTupleTableSlot(slot_);
      table_index_fetch_end(fetch_);
    }
  });
}

template <typename Work>
auto Cursor::InOwnMemory(const Work& work) {
  MemoryContext outer = MemoryContextSwitchTo(memory_);
  const auto result = work();
  MemoryContextSwitchTo(outer);
  return result;
}

Cursor& Cursor::Seek(std::initializer_list<Bound> bounds, Direction direction) {
  snapshot_ = visibility_->ForScan(table(), snapshot_room_);
  next_item_ = 0;
  if (backward_ != nullptr) {
    Server([&] { index_endscan(std::exchange(backward_, nullptr)); });
  }
  direction == Direction::kAscending ? leaves_.Seek(bounds, snapshot_) : SeekBackward(bounds);
  return *this;
}

void Cursor::SeekBackward(std::initializer_list<Bound> bounds) {
  ::Relation index = leaves_.index();
  const int count = static_cast<int>(bounds.size());
  const auto begin = [&] {
    IndexScanDesc scan = index_beginscan(table(), index, snapshot_, count, 0);
    auto* keys = static_cast<ScanKey>(palloc(bounds.size() * sizeof(ScanKeyData)));
    for (ScanKey key = keys; const auto& [column, strategy, value] : bounds) {
      const Oid type = index->rd_opcintype[column];
      const Oid test =
          get_opfamily_member(index->rd_opfamily[column], type, type, static_cast<int16>(strategy));
      ScanKeyInit(key++, static_cast<AttrNumber>(column + 1), strategy, get_opcode(test), value);
    }
    index_rescan(scan, keys, count, nullptr, 0);
    pfree(keys);
    return scan;
  };
  backward_ = Server([&] { return InOwnMemory(begin); });
}

// The leaf need not stay pinned: a row that took the place of one of its items would be too new for
// the snapshot.
bool Cursor::FindNext() {
  if (backward_ != nullptr) {
    while (ItemPointer place =
               InOwnMemory([&] { return index_getnext_tid(backward_, BackwardScanDirection); })) {
      if (IsVisible(*place,
                    backward_->xactStartedInRecovery ? nullptr : &backward_->kill_prior_tuple)) {
        return true;
      }
    }
    return false;
  }
  while (true) {
    CheckCancel();
    while (next_item_ < leaves_.items().size()) {
      if (IsVisible(leaves_.items()[next_item_++])) {
        return true;
      }
    }
    next_item_ = 0;
    if (!leaves_.Next()) {
      return false;
    }
    leaves_.Unpin();
  }
}

std::optional<Row> Cursor::Next() {
  CheckCancel();
  return Server([&] { return FindNext(); }) ? std::optional(Row(slot_)) : std::nullopt;
}

bool Cursor::IsVisible(const LeafScan::Item& item) {
  bool is_dead = false;
  const bool is_visible = IsVisible(item.place, &is_dead);
  if (is_dead) {
    leaves_.MarkDead(item);
  }
  return is_visible;
}

// Leaves the row in the slot.
bool Cursor::IsVisible(ItemPointerData place, bool* is_dead) {
  if (slot_ == nullptr) {
    fetch_ = InOwnMemory([&] { return table_index_fetch_begin(table()); });
    slot_ = InOwnMemory([&] { return table_slot_create(table(), nullptr); });
  }
  bool chain_goes_on = false;
  do {
    if (table_index_fetch_tuple(fetch_, &place, snapshot_, slot_, &chain_goes_on, is_dead)) {
      pgstat_count_heap_fetch(leaves_.index());
      if (visibility_->Admits(table(), slot_)) {
        return true;
      }
    }
  } while (chain_goes_on);
  return false;
}

}  // namespace triad::pg
