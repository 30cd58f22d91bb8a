// Reads triples from one of the two covering indexes, without the heap where the visibility map
// allows.
#pragma once

#include <cstdint>

#include "graph/store.h"
#include "pg/cursor.h"
#include "pg/visibility_map.h"

namespace triad::pg {

class EntryScan {
 public:
  enum class Order : std::uint8_t { kBySubject, kByPredicate };

  EntryScan(Order order, const Visibility& visibility, MemoryContext memory);

  // As Store::Scan.
  bool Run(std::initializer_list<Bound> bounds, std::size_t limit,
           FunctionRef<void(std::span<const Entry>)> consume);

 private:
  // An entry whose visibility only the heap can tell.
  struct Doubt {
    BlockNumber block;
    std::uint32_t position;
    OffsetNumber offset;
  };

  bool Fill(std::size_t wanted, std::size_t limit);
  void Append(std::span<const IndexTuple> entries);
  void DropInvisible(std::size_t first, std::size_t limit);
  void ResolveDoubts();

  Order order_;
  Cursor cursor_;
  VisibilityMap map_;
  std::size_t heap_visits_ = 0;
  Vector<Entry> batch_;
  Vector<Doubt> doubts_;
};

}  // namespace triad::pg
