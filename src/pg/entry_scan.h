// Reads triples from one of the two covering indexes, without the heap where the visibility map
// allows.
#pragma once

#include <array>
#include <cstdint>

#include "graph/store.h"
#include "pg/cursor.h"

extern "C" {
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
    std::uint64_t place;
    std::size_t position;
  };

  bool Fill(std::size_t wanted, ObjectKey last_key);
  Entry CurrentEntry() const;
  void ResolveDoubts();

  Order order_;
  Cursor cursor_;
  Buffer map_page_ = InvalidBuffer;
  std::size_t heap_visits_ = 0;
  Vector<Entry> batch_;
  Vector<Doubt> doubts_;
};

}  // namespace triad::pg
