// A direct scan of one B-tree. It checks no privilege.
#pragma once

#include <initializer_list>
#include <optional>

#include "pg/row.h"
#include "pg/visibility.h"

extern "C" {
#include <access/genam.h>
#include <access/stratnum.h>
}

namespace triad::pg {

// A condition on a column of the index, counted from 0.
struct Bound {
  int column;
  StrategyNumber strategy;
  RegProcedure test;
  Datum value;

  static Bound Equal(int column, std::int64_t number);
  static Bound AtLeast(int column, std::int64_t number);
  static Bound AtMost(int column, std::int64_t number);
  static Bound EqualToken(int column, Datum token);
  static Bound TokenAtLeast(int column, Datum token);
  static Bound TokenAtMost(int column, Datum token);
  static Bound EqualGuid(int column, const Guid& guid);
  static Bound EqualOid(int column, Oid oid);
};

// Calls `seek` with whether the probe has a subject, and with its bounds in an index on (subject,
// predicate, key) if so, and else in one on (predicate, key).
template <typename Seek>
auto WithBounds(const Probe& probe, const Seek& seek) {
  const auto [subject, predicate, keys] = probe;
  if (subject == kNoNumber) {
    return seek(false, {Bound::Equal(0, predicate), Bound::AtLeast(1, keys.first),
                        Bound::AtMost(1, keys.last)});
  }
  return seek(true, {Bound::Equal(0, subject),
                     predicate == kNoNumber ? Bound::AtLeast(1, 0) : Bound::Equal(1, predicate),
                     Bound::AtLeast(2, keys.first), Bound::AtMost(2, keys.last)});
}

class Cursor {
 public:
  // `visibility` and `memory` must outlive it. Each Seek takes the snapshot of that moment.
  Cursor(Oid index, const Visibility& visibility, MemoryContext memory = CurrentMemoryContext,
         bool reads_index_only = false);
  ~Cursor();
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;

  // Each must have as many bounds as the first, in order of column.
  Cursor& Seek(std::initializer_list<Bound> bounds);
  std::optional<Row> Next(Direction direction = Direction::kAscending);

  IndexScanDesc scan() const { return scan_; }
  ::Relation table() const { return table_.get(); }

  // For a scan that reads the index only, and steps it itself. They run within the guard.
  bool IsCurrentVisible();
  bool IsVisible(ItemPointerData place);

 private:
  // The server's scan allocates as it goes, so it must not do so in a caller's scratch memory.
  template <typename Work>
  auto InOwnMemory(const Work& work);

  const Visibility* visibility_;
  OpenRelation table_;
  OpenRelation index_;
  bool reads_index_only_;
  MemoryContext memory_;
  SnapshotData snapshot_room_{};
  IndexScanDesc scan_ = nullptr;
  TupleTableSlot* slot_ = nullptr;
  std::vector<ScanKeyData> keys_;
};

}  // namespace triad::pg
