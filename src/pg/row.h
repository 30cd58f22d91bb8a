// The columns of a row, and the engine's structures that rows of the extension's tables hold.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "graph/store.h"
#include "pg/tables.h"

extern "C" {
#include <executor/tuptable.h>
}

namespace triad::pg {

// Valid until its slot gets another row. NULL reads as zero, false or empty.
class Row {
 public:
  explicit Row(TupleTableSlot* slot);

  TupleTableSlot* slot() const { return slot_; }
  ItemPointerData place() const { return slot_->tts_tid; }

  NullableDatum operator[](int column) const {
    return {slot_->tts_values[column], slot_->tts_isnull[column]};
  }
  // Changes only what this Row and its slot's arrays show, and not the stored tuple.
  void Set(int column, NullableDatum value);
  std::int64_t Int64(int column) const;
  bool Boolean(int column) const { return Int64(column) != 0; }
  std::string Text(int column) const;
  std::vector<Number> Numbers(int column) const;
  std::vector<NullableDatum> Columns() const;

 private:
  TupleTableSlot* slot_;
};

Fact FactIn(const Row& row);
ObjectRecord ObjectIn(const Row& row);
KeyRecord KeyIn(const Row& row);
Property PropertyIn(const Row& row);

std::vector<NullableDatum> ColumnsOf(const Property& property, std::string_view name);

}  // namespace triad::pg
