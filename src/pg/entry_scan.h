// Reads triples from one of the two covering indexes, without the heap where the visibility map
// allows.
#pragma once

#include <array>
#include <cstdint>

#include "graph/store.h"
#include "pg/cursor.h"

extern "C" {
#include <access/itup.h>
#include <storage/buf.h>
}

namespace triad::pg {

class EntryScan {
 public:
  enum class Order : std::uint8_t { kBySubject, kByPredicate };

  EntryScan(Order order, const Visibility& visibility, MemoryContext memory);
  ~EntryScan();
  EntryScan(const EntryScan&) = delete;
  EntryScan& operator=(const EntryScan&) = delete;

  // As Store::Scan. It also ends at a key above `last_key`. Each must have as many bounds as
  // the first.
  bool Run(std::initializer_list<Bound> bounds, ObjectKey last_key, std::size_t limit,
           FunctionRef<void(std::span<const Entry>)> consume);

 private:
  // An entry whose visibility only the heap can tell.
  struct Doubt {
    BlockNumber block;
    std::uint32_t position;
    OffsetNumber offset;
  };

  bool Fill(std::size_t wanted, ObjectKey last_key);
  bool FillFromLeaves(std::size_t wanted, ObjectKey last_key);
  bool ReadLeaf(Buffer buffer, ObjectKey last_key);
  Entry EntryIn(IndexTuple tuple) const;
  void ResolveDoubts();

  Order order_;
  Cursor cursor_;
  Buffer map_page_ = InvalidBuffer;
  std::size_t heap_visits_ = 0;
  // Set once a long scan has gone over to whole leaves.
  std::optional<BlockNumber> next_leaf_;
  Number predicate_ = kNoNumber;
  // In the heap, of the entries of one leaf.
  Vector<ItemPointerData> places_;
  Vector<Entry> batch_;
  Vector<Doubt> doubts_;
};

}  // namespace triad::pg
