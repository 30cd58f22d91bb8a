// A direct scan of a table by one of its B-trees. It checks no privilege.
#pragma once

#include <optional>

#include "pg/leaf_scan.h"
#include "pg/row.h"
#include "pg/visibility.h"

extern "C" {
#include <access/genam.h>
#include <access/relscan.h>
}

namespace triad::pg {

class Cursor {
 public:
  // `visibility` and `memory` must outlive it. Each Seek takes the snapshot of that moment.
  Cursor(Oid index, const Visibility& visibility, MemoryContext memory = CurrentMemoryContext);
  ~Cursor();
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;

  Cursor& Seek(std::initializer_list<Bound> bounds, Direction direction = Direction::kAscending);
  std::optional<Row> Next();

  Snapshot snapshot() const { return snapshot_; }
  ::Relation table() const { return table_.get(); }

  // For a scan that steps through the leaves itself. The last two run within the guard.
  LeafScan& leaves() { return leaves_; }
  bool IsVisible(const LeafScan::Item& item);
  bool IsVisible(ItemPointerData place, bool* is_dead = nullptr);

 private:
  void SeekBackward(std::initializer_list<Bound> bounds);
  bool FindNext();
  // The server allocates as it goes, and must not do so in a caller's scratch memory.
  template <typename Work>
  auto InOwnMemory(const Work& work);

  const Visibility* visibility_;
  OpenRelation table_;
  LeafScan leaves_;
  MemoryContext memory_;
  SnapshotData snapshot_room_{};
  Snapshot snapshot_ = nullptr;
  IndexFetchTableData* fetch_ = nullptr;
  TupleTableSlot* slot_ = nullptr;
  std::size_t next_item_ = 0;
  // The server's own scan, while one against the order of the index is being read.
  IndexScanDesc backward_ = nullptr;
};

}  // namespace triad::pg
