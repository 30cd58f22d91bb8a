// Reads a stretch of a B-tree, a leaf at a time. It follows the rules of the server's own scan
// (src/backend/access/nbtree/README), but spares it the preparation of keys and a function call for
// each comparison, which are most of what a probe or a long scan costs.
//
// It goes on by the right link that a leaf had when it was read, so no split shows an entry twice.
// Under SERIALIZABLE it takes a predicate lock on each leaf.
#pragma once

#include <span>

#include "pg/bound.h"
#include "pg/index_key.h"
#include "pg/leaf_finder.h"
#include "pg/tables.h"

extern "C" {
#include <storage/buf.h>
#include <utils/snapshot.h>
}

namespace triad::pg {

class LeafScan {
 public:
  // An entry of the current leaf.
  struct Item {
    // Of its row.
    ItemPointerData place;
    // Invalid where the versions of a row share an entry.
    OffsetNumber offset;
  };

  // It has the entry of each item while the leaf is locked.
  using Copy = FunctionRef<void(std::span<const IndexTuple>)>;

  explicit LeafScan(Oid index);
  ~LeafScan();
  LeafScan(const LeafScan&) = delete;
  LeafScan& operator=(const LeafScan&) = delete;

  ::Relation index() const { return index_.get(); }
  void Seek(std::initializer_list<Bound> bounds, Snapshot snapshot);

  // The rest run within the guard.

  // Moves to the next leaf, unless the stretch has ended. It may have no items. The leaf stays
  // pinned, so that vacuum cannot take its rows away, until the next call or Unpin.
  bool Next(const Copy* copy = nullptr);
  std::span<const Item> items() const { return items_; }
  void Unpin();
  // For an item whose row no snapshot can see: spares later scans the visit.
  void MarkDead(const Item& item) const;

 private:
  void ReadItems(Page page, bool is_first);

  OpenRelation index_;
  LeafFinder finder_;
  IndexKey first_;
  IndexKey last_;
  Snapshot snapshot_ = nullptr;
  bool skips_dead_;

  bool has_begun_ = false;
  Buffer pinned_ = InvalidBuffer;
  BlockNumber leaf_ = 0;
  XLogRecPtr leaf_changed_at_ = 0;
  BlockNumber next_leaf_ = 0;
  std::vector<Item> items_;
  std::vector<IndexTuple> entries_;
};

}  // namespace triad::pg
