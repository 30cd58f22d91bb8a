// Many rows at once, as the writer sends them to the server.
#pragma once

#include <functional>
#include <span>

#include "graph/interrupt.h"
#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/sql.h"

extern "C" {
#include <catalog/pg_type.h>
}

namespace triad::pg {

// One column of a batch, as an array for unnest.
template <typename Items, typename Get>
Parameter ColumnOf(const Items& items, Oid element_type, Oid array_type, const Get& get) {
  Vector<NullableDatum> elements;
  elements.reserve(items.size());
  for (const auto& item : items) {
    CheckCancel();
    elements.push_back(get(item));
  }
  return {array_type, ToArray(element_type, elements)};
}

template <typename Items, typename Get>
Parameter NumberColumn(const Items& items, const Get& get) {
  return ColumnOf(items, INT8OID, INT8ARRAYOID,
                  [&](const auto& item) { return NumberOrNull(std::invoke(get, item)); });
}

template <typename Items, typename Get>
Parameter TextColumn(const Items& items, const Get& get) {
  return ColumnOf(items, TEXTOID, TEXTARRAYOID,
                  [&](const auto& item) { return TextOrNull(get(item)); });
}

// Cuts the items into batches whose arrays are of a modest size, each with scratch memory.
template <typename Item, typename Bytes, typename Run>
void InBatches(std::span<Item> items, const Bytes& bytes_of, const Run& run) {
  constexpr std::size_t kBatchBytes = std::size_t{16} << 20;
  constexpr std::size_t kBytesPerRow = 256;
  while (!items.empty()) {
    std::size_t count = 0;
    for (std::size_t bytes = 0; count < items.size() && bytes < kBatchBytes; ++count) {
      bytes += kBytesPerRow + bytes_of(items[count]);
    }
    const ScratchMemory scratch;
    run(items.first(count));
    items = items.subspan(count);
  }
}

}  // namespace triad::pg
