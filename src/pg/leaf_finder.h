// Descends a B-tree. It locks one page at a time, and moves right where a page has split or been
// deleted. The caller's snapshot or transaction id keeps a deleted page from being used again while
// a link may lead to it.
#pragma once

#include <array>

#include "pg/index_key.h"

extern "C" {
#include <storage/buf.h>
#include <utils/relcache.h>
#include <utils/snapshot.h>
}

namespace triad::pg {

class LeafFinder {
 public:
  explicit LeafFinder(::Relation index) : index_(index) {}
  ~LeafFinder();
  LeafFinder(const LeafFinder&) = delete;
  LeafFinder& operator=(const LeafFinder&) = delete;

  // The first leaf that may hold entries which begin with the key, locked for reading. Invalid if
  // the index has never had an entry. It runs within the guard.
  Buffer Find(const IndexKey& key, Snapshot snapshot = nullptr);

 private:
  static constexpr std::size_t kMostKeptLevels = 4;

  Buffer LockRoot();
  Buffer LockInner(BlockNumber block, std::uint32_t level);
  bool IsKept(Buffer buffer) const;
  void Keep(Buffer buffer, std::uint32_t level);
  bool PivotPrecedes(IndexTuple pivot, const IndexKey& key) const;

  ::Relation index_;
  // By level above the leaves: the page that the last descent went through, which stays pinned.
  // That holds up nobody, since vacuum waits only for pins on leaves.
  std::array<Buffer, kMostKeptLevels> path_{};
  Buffer root_ = InvalidBuffer;
};

}  // namespace triad::pg
