// Reads a table's visibility map as visibilitymap_get_status does, without two calls for each row.
#pragma once

#include "pg/guard.h"

extern "C" {
#include <access/visibilitymap.h>
#include <storage/bufmgr.h>
}

namespace triad::pg {

class VisibilityMap {
 public:
  VisibilityMap() = default;
  ~VisibilityMap() {
    Release([&] {
      if (pinned_ != InvalidBuffer) {
        ReleaseBuffer(pinned_);
      }
    });
  }
  VisibilityMap(const VisibilityMap&) = delete;
  VisibilityMap& operator=(const VisibilityMap&) = delete;

  // Runs within the guard. No answer is remembered, since an insert may clear a bit at any time.
  bool IsAllVisible(::Relation table, BlockNumber block) {
    if (bytes_ == nullptr || block / kBlocksPerPage != page_) {
      bytes_ = nullptr;
      const bool is_all_visible = VM_ALL_VISIBLE(table, block, &pinned_);
      // Nothing is pinned for a block beyond the end of the map.
      if (pinned_ != InvalidBuffer) {
        bytes_ = reinterpret_cast<const uint8*>(PageGetContents(BufferGetPage(pinned_)));
        page_ = block / kBlocksPerPage;
      }
      return is_all_visible;
    }
    const BlockNumber bit = block % kBlocksPerPage * BITS_PER_HEAPBLOCK;
    return (bytes_[bit / BITS_PER_BYTE] >> (bit % BITS_PER_BYTE) & VISIBILITYMAP_ALL_VISIBLE) != 0;
  }

 private:
  static constexpr BlockNumber kBlocksPerPage =
      (BLCKSZ - MAXALIGN(SizeOfPageHeaderData)) * BITS_PER_BYTE / BITS_PER_HEAPBLOCK;

  Buffer pinned_ = InvalidBuffer;
  BlockNumber page_ = 0;
  const volatile uint8* bytes_ = nullptr;
};

}  // namespace triad::pg
