#include "pg/entry_scan.h"

#include <algorithm>
#include <boost/sort/spreadsort/integer_sort.hpp>

#include "graph/interrupt.h"
#include "pg/guard.h"

extern "C" {
#include <access/heapam.h>
#include <access/nbtree.h>
#include <access/relscan.h>
#include <access/visibilitymap.h>
#include <access/xact.h>
#include <storage/bufmgr.h>
#include <storage/predicate.h>
#include <utils/snapmgr.h>
}

namespace triad::pg {
EntryScan::EntryScan(Order order, const Visibility& visibility, MemoryContext memory)
    : order_(order),
      cursor_(RelationNamed(order == Order::kBySubject ? "triple_forward" : "triple_backward"),
              visibility, memory, true) {}

EntryScan::~EntryScan() {
  Release([&] {
    if (map_page_ != InvalidBuffer) {
      ReleaseBuffer(map_page_);
    }
  });
}

// The index has four bigint columns, none of which is ever null.
Entry EntryScan::EntryIn(IndexTuple tuple) const {
  std::array<std::int64_t, 4> columns{};
  std::memcpy(columns.data(),
              reinterpret_cast<const char*>(tuple) + MAXALIGN(sizeof(IndexTupleData)),
              sizeof(columns));
  return order_ == Order::kBySubject ? Entry{columns[0], columns[1], columns[2], columns[3]}
                                     : Entry{columns[2], columns[0], columns[1], columns[3]};
}

// Returns false at the end of the scan. Runs within the guard.
bool EntryScan::Fill(std::size_t wanted, ObjectKey last_key) {
  // The first visits to the heap are made at once, which lets the index mark dead entries.
  constexpr std::size_t kPromptVisits = 64;
  IndexScanDesc scan = cursor_.scan();
  ::Relation table = cursor_.table();
  const BTScanPosData& leaf = static_cast<BTScanOpaque>(scan->opaque)->currPos;
  // The server must take the predicate locks of SERIALIZABLE.
  const bool may_read_leaves = order_ == Order::kByPredicate && !IsolationIsSerializable() &&
                               IsMVCCSnapshot(scan->xs_snapshot);
  while (batch_.size() < wanted && !next_leaf_) {
    CheckCancel();
    if (may_read_leaves && !batch_.empty() && leaf.itemIndex == leaf.lastItem && leaf.moreRight) {
      next_leaf_ = leaf.nextPage;
      predicate_ = batch_.back().predicate;
      break;
    }
    ItemPointer place = index_getnext_tid(scan, ForwardScanDirection);
    const Entry entry = place == nullptr ? Entry() : EntryIn(scan->xs_itup);
    if (place == nullptr || entry.key > last_key) {
      return false;
    }
    const BlockNumber block = ItemPointerGetBlockNumberNoCheck(place);
    if (VM_ALL_VISIBLE(table, block, &map_page_)) {
      if (IsolationIsSerializable()) {
        PredicateLockPage(table, block, scan->xs_snapshot);
      }
    } else if (++heap_visits_ > kPromptVisits) {
      doubts_.push_back({block, static_cast<std::uint32_t>(batch_.size()), place->ip_posid});
    } else if (!cursor_.IsCurrentVisible()) {
      continue;
    }
    batch_.push_back(entry);
  }
  return !next_leaf_ || FillFromLeaves(wanted, last_key);
}

// The server's scan calls a function for each bound of each entry, which is most of what a long
// scan costs. This goes on from it by the same rules: it follows the right link that a leaf had
// when it was read, which no split can lead astray, and keeps a leaf pinned, and so from vacuum,
// until the visibility map has been asked about its entries.
bool EntryScan::FillFromLeaves(std::size_t wanted, ObjectKey last_key) {
  ::Relation index = cursor_.scan()->indexRelation;
  BlockNumber next = next_leaf_.value_or(P_NONE);
  while (next != P_NONE && batch_.size() < wanted) {
    CheckCancel();
    const Buffer buffer = _bt_getbuf(index, next, BT_READ);
    TestForOldSnapshot(cursor_.scan()->xs_snapshot, index, BufferGetPage(buffer));
    const std::size_t first = batch_.size();
    next = ReadLeaf(buffer, last_key) ? BTPageGetOpaque(BufferGetPage(buffer))->btpo_next : P_NONE;
    _bt_unlockbuf(index, buffer);
    BlockNumber all_visible = InvalidBlockNumber;
    for (std::size_t i = 0; i < places_.size(); ++i) {
      const BlockNumber block = ItemPointerGetBlockNumberNoCheck(&places_[i]);
      if (block == all_visible || VM_ALL_VISIBLE(cursor_.table(), block, &map_page_)) {
        all_visible = block;
      } else {
        ++heap_visits_;
        doubts_.push_back({block, static_cast<std::uint32_t>(first + i), places_[i].ip_posid});
      }
    }
    ReleaseBuffer(buffer);
  }
  next_leaf_ = next;
  return next != P_NONE;
}

// Adds the entries of a locked leaf to the batch, and notes their places. Returns whether the scan
// goes on after it.
bool EntryScan::ReadLeaf(Buffer buffer, ObjectKey last_key) {
  Page page = BufferGetPage(buffer);
  const BTPageOpaqueData* opaque = BTPageGetOpaque(page);
  places_.clear();
  const std::size_t last = P_IGNORE(opaque) ? 0 : PageGetMaxOffsetNumber(page);
  for (std::size_t offset = P_FIRSTDATAKEY(opaque); offset <= last; ++offset) {
    ItemId item = PageGetItemId(page, offset);
    auto* tuple = reinterpret_cast<IndexTuple>(PageGetItem(page, item));
    const Entry entry = EntryIn(tuple);
    if (entry.predicate != predicate_ || entry.key > last_key) {
      return false;
    }
    if (ItemIdIsDead(item) && cursor_.scan()->ignore_killed_tuples) {
      continue;
    }
    // The versions of one row can share an entry.
    const bool is_shared = BTreeTupleIsPosting(tuple);
    for (const ItemPointerData& place :
         std::span(is_shared ? BTreeTupleGetPosting(tuple) : &tuple->t_tid,
                   is_shared ? BTreeTupleGetNPosting(tuple) : 1)) {
      batch_.push_back(entry);
      places_.push_back(place);
    }
  }
  return true;
}

// In order of block, so that each page is locked once for the batch and not once for each entry.
void EntryScan::ResolveDoubts() {
  boost::sort::spreadsort::integer_sort(
      doubts_.begin(), doubts_.end(),
      [](const Doubt& doubt, unsigned bits) { return doubt.block >> bits; },
      [](const Doubt& a, const Doubt& b) { return a.block < b.block; });
  ::Relation table = cursor_.table();
  Snapshot snapshot = cursor_.scan()->xs_snapshot;
  const bool reads_pages =
      IsMVCCSnapshot(snapshot) && table->rd_tableam == GetHeapamTableAmRoutine();
  Server([&] {
    for (auto doubt = doubts_.begin(); doubt != doubts_.end();) {
      CheckCancel();
      const BlockNumber block = doubt->block;
      const Buffer buffer = reads_pages ? ReadBuffer(table, block) : InvalidBuffer;
      if (reads_pages) {
        LockBuffer(buffer, BUFFER_LOCK_SHARE);
      }
      for (; doubt != doubts_.end() && doubt->block == block; ++doubt) {
        ItemPointerData place;
        ItemPointerSet(&place, block, doubt->offset);
        HeapTupleData row;
        if (!(reads_pages
                  ? heap_hot_search_buffer(&place, table, buffer, snapshot, &row, nullptr, true)
                  : cursor_.IsVisible(place))) {
          batch_[doubt->position].id = kNoNumber;
        }
      }
      if (reads_pages) {
        UnlockReleaseBuffer(buffer);
      }
    }
  });
  std::erase_if(batch_, [](const Entry& entry) { return entry.id == kNoNumber; });
  doubts_.clear();
}

bool EntryScan::Run(std::initializer_list<Bound> bounds, ObjectKey last_key, std::size_t limit,
                    FunctionRef<void(std::span<const Entry>)> consume) {
  constexpr std::size_t kSmallBatch = 1024;
  constexpr std::size_t kLargeBatch = 131'072;
  constexpr std::size_t kBytesPerEntry = 16 * (sizeof(Entry) + sizeof(Doubt));
  cursor_.Seek(bounds);
  heap_visits_ = 0;
  next_leaf_.reset();
  for (bool more = true; more;) {
    // Large batches pay only where the heap has to be visited.
    const std::size_t most =
        heap_visits_ < kSmallBatch / 2
            ? kSmallBatch
            : std::clamp(MemoryLimit::Available() / kBytesPerEntry, kSmallBatch, kLargeBatch);
    batch_.clear();
    more = Server([&] { return Fill(std::min(limit, most - 1) + 1, last_key); });
    if (!doubts_.empty()) {
      ResolveDoubts();
    }
    if (batch_.size() > limit) {
      consume(std::span(batch_).first(limit));
      return false;
    }
    limit -= batch_.size();
    consume(batch_);
  }
  return true;
}

}  // namespace triad::pg
