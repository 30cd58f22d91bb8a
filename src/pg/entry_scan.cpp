#include "pg/entry_scan.h"

#include <algorithm>
#include <boost/sort/spreadsort/integer_sort.hpp>

#include "graph/interrupt.h"
#include "pg/guard.h"

extern "C" {
#include <access/heapam.h>
#include <access/xact.h>
#include <storage/bufmgr.h>
#include <storage/predicate.h>
#include <utils/snapmgr.h>
}

namespace triad::pg {

EntryScan::EntryScan(Order order, const Visibility& visibility, MemoryContext memory)
    : order_(order),
      cursor_(RelationNamed(order == Order::kBySubject ? "triple_forward" : "triple_backward"),
              visibility, memory) {}

// The index has four bigint columns, none of which is ever null.
void EntryScan::Append(std::span<const IndexTuple> entries) {
  const bool is_by_subject = order_ == Order::kBySubject;
  const int subject = is_by_subject ? 0 : 2;
  const int predicate = is_by_subject ? 1 : 0;
  const std::size_t first = batch_.size();
  batch_.resize(first + entries.size());
  std::ranges::transform(entries, batch_.data() + first, [&](IndexTuple entry) {
    return Entry{IndexKey::BigintOf(entry, subject), IndexKey::BigintOf(entry, predicate),
                 IndexKey::BigintOf(entry, predicate + 1), IndexKey::BigintOf(entry, 3)};
  });
}

// Of the entries from `first` on, which are those of the current leaf. The visibility map holds for
// them only while that is pinned. It drops all beyond one more than `limit`.
void EntryScan::DropInvisible(std::size_t first, std::size_t limit) {
  // The first visits to the heap are made at once, which lets the index mark dead entries.
  constexpr std::size_t kPromptVisits = 64;
  ::Relation table = cursor_.table();
  const bool is_serializable = IsolationIsSerializable();
  BlockNumber locked = InvalidBlockNumber;
  std::size_t kept = first;
  for (std::size_t next = first; const LeafScan::Item& item : cursor_.leaves().items()) {
    if (kept > limit && doubts_.empty()) {
      break;
    }
    batch_[kept] = batch_[next++];
    const BlockNumber block = ItemPointerGetBlockNumberNoCheck(&item.place);
    if (map_.IsAllVisible(table, block)) {
      if (is_serializable && std::exchange(locked, block) != block) {
        PredicateLockPage(table, block, cursor_.snapshot());
      }
    } else if (++heap_visits_ > kPromptVisits) {
      doubts_.push_back({block, static_cast<std::uint32_t>(kept), item.place.ip_posid});
    } else if (!cursor_.IsVisible(item)) {
      continue;
    }
    ++kept;
  }
  batch_.resize(kept);
}

// Returns false at the end of the scan. Runs within the guard.
bool EntryScan::Fill(std::size_t wanted, std::size_t limit) {
  const auto append = [&](std::span<const IndexTuple> entries) { Append(entries); };
  const LeafScan::Copy copy = append;
  LeafScan& leaves = cursor_.leaves();
  while (batch_.size() < wanted) {
    CheckCancel();
    const std::size_t first = batch_.size();
    if (!leaves.Next(&copy)) {
      return false;
    }
    DropInvisible(first, limit);
    leaves.Unpin();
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
  Snapshot snapshot = cursor_.snapshot();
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

bool EntryScan::Run(std::initializer_list<Bound> bounds, std::size_t limit,
                    FunctionRef<void(std::span<const Entry>)> consume) {
  constexpr std::size_t kSmallBatch = 1024;
  constexpr std::size_t kLargeBatch = 131'072;
  constexpr std::size_t kBytesPerEntry = 16 * (sizeof(Entry) + sizeof(Doubt));
  cursor_.Seek(bounds);
  heap_visits_ = 0;
  for (bool more = true; more;) {
    // Large batches pay only where the heap has to be visited.
    const std::size_t most =
        heap_visits_ < kSmallBatch / 2
            ? kSmallBatch
            : std::clamp(MemoryLimit::Available() / kBytesPerEntry, kSmallBatch, kLargeBatch);
    batch_.clear();
    more = Server([&] { return Fill(std::min(limit, most - 1) + 1, limit); });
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
