#include "pg/entry_scan.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "pg/guard.h"

extern "C" {
#include <access/itup.h>
#include <access/relscan.h>
#include <access/visibilitymap.h>
#include <access/xact.h>
#include <storage/bufmgr.h>
#include <storage/predicate.h>
}

namespace triad::pg {
namespace {

std::uint64_t Encode(const ItemPointerData& place) {
  return std::uint64_t{ItemPointerGetBlockNumberNoCheck(&place)} << 16 | place.ip_posid;
}

ItemPointerData Decode(std::uint64_t code) {
  ItemPointerData place{};
  ItemPointerSet(&place, static_cast<BlockNumber>(code >> 16), static_cast<OffsetNumber>(code));
  return place;
}

}  // namespace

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
Entry EntryScan::CurrentEntry() const {
  std::array<std::int64_t, 4> columns{};
  const auto* tuple = reinterpret_cast<const char*>(cursor_.scan()->xs_itup);
  std::memcpy(columns.data(), tuple + MAXALIGN(sizeof(IndexTupleData)), sizeof(columns));
  return order_ == Order::kBySubject ? Entry{columns[0], columns[1], columns[2], columns[3]}
                                     : Entry{columns[2], columns[0], columns[1], columns[3]};
}

// Returns false at the end of the scan. Runs within the guard.
bool EntryScan::Fill(std::size_t wanted, ObjectKey last_key) {
  // The first visits to the heap are made at once, which lets the index mark dead entries.
  constexpr std::size_t kPromptVisits = 64;
  IndexScanDesc scan = cursor_.scan();
  ::Relation table = cursor_.table();
  while (batch_.size() < wanted) {
    CheckCancel();
    ItemPointer place = index_getnext_tid(scan, ForwardScanDirection);
    const Entry entry = place == nullptr ? Entry() : CurrentEntry();
    if (place == nullptr || entry.key > last_key) {
      return false;
    }
    const BlockNumber block = ItemPointerGetBlockNumberNoCheck(place);
    if (VM_ALL_VISIBLE(table, block, &map_page_)) {
      if (IsolationIsSerializable()) {
        PredicateLockPage(table, block, scan->xs_snapshot);
      }
    } else if (++heap_visits_ > kPromptVisits) {
      doubts_.push_back({Encode(*place), batch_.size()});
    } else if (!cursor_.IsCurrentVisible()) {
      continue;
    }
    batch_.push_back(entry);
  }
  return true;
}

// In order of block, so that each page is read once for the batch and not once for each entry.
void EntryScan::ResolveDoubts() {
  Sort(doubts_, [](const Doubt& a, const Doubt& b) { return a.place < b.place; });
  Server([&] {
    for (const Doubt& doubt : doubts_) {
      CheckCancel();
      if (!cursor_.IsVisible(Decode(doubt.place))) {
        batch_[doubt.position].id = kNoNumber;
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
