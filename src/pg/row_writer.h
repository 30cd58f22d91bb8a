// Writes rows of one table without a statement, as logical replication does: with its indexes,
// constraints and row triggers. It checks no privilege, and fills in no default.
#pragma once

#include <initializer_list>
#include <span>

#include "pg/tables.h"

extern "C" {
#include <nodes/execnodes.h>
}

namespace triad::pg {

class RowWriter {
 public:
  explicit RowWriter(Oid table);
  ~RowWriter();
  RowWriter(const RowWriter&) = delete;
  RowWriter& operator=(const RowWriter&) = delete;

  // Columns beyond those given are NULL. Returns the place of the new row.
  ItemPointerData Insert(std::span<const NullableDatum> columns);
  ItemPointerData Insert(std::initializer_list<NullableDatum> columns) {
    return Insert(std::span(columns));
  }
  // For these two the caller holds a lock that keeps others from changing the row.
  void Update(ItemPointerData place, std::span<const NullableDatum> columns);
  void Delete(ItemPointerData place);

  EState* state() const { return state_; }
  ResultRelInfo* target() const { return target_; }

 private:
  void Store(std::span<const NullableDatum> columns);
  TupleTableSlot* OldRow(ItemPointerData place);

  OpenRelation table_;
  EState* state_ = nullptr;
  ResultRelInfo* target_ = nullptr;
  EPQState recheck_{};
  TupleTableSlot* new_row_ = nullptr;
  TupleTableSlot* old_row_ = nullptr;
};

}  // namespace triad::pg
