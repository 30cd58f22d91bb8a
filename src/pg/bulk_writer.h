// Inserts many rows into one table. They go into the heap a page at a time, and then into one index
// after the other, in the order of that index, which keeps the pages at work in the processor's
// cache. It checks no privilege, fills in no default and fires no trigger.
#pragma once

#include <initializer_list>
#include <optional>
#include <span>

#include "graph/memory.h"
#include "pg/row_former.h"
#include "pg/row_writer.h"

namespace triad::pg {

class BulkWriter {
 public:
  // The caller may know the value of the one expression in the index `keyed`.
  explicit BulkWriter(Oid table, Oid keyed = InvalidOid);

  // Whether a statement would do no more than this, apart from firing so many triggers of the
  // extension's own. Otherwise somebody has added to the table what needs the executor.
  bool Serves(int column_count, int own_triggers = 0) const;

  // It takes all the columns, and then the value of that expression. What they point to and the
  // current memory context must last until Finish.
  void Add(std::span<const NullableDatum> columns);
  void Add(std::initializer_list<NullableDatum> columns) { Add(std::span(columns)); }
  void Finish();

 private:
  void FillHeap();
  void FillIndex(::Relation index, IndexInfo* info);

  RowWriter executor_;
  std::optional<RowFormer> former_;
  const ::List* known_expressions_ = nullptr;
  Vector<HeapTuple> rows_;
  // As they were given, row after row.
  Vector<NullableDatum> columns_;
};

}  // namespace triad::pg
