// Makes the stored form of rows. One whose columns after the eighth are all NULL leaves those out,
// as a row does that was stored before they were added. That spares it eight bytes of header.
#pragma once

#include "pg/server.h"

extern "C" {
#include <access/htup_details.h>
}

namespace triad::pg {

// It runs within the guard, and allocates in the current memory context.
class RowFormer {
 public:
  explicit RowFormer(TupleDesc columns) : all_(columns) {
    bool may_shorten = columns->natts > kShort;
    for (int i = kShort; i < columns->natts; ++i) {
      // What is left out of such a column reads as its default.
      may_shorten = may_shorten && !TupleDescAttr(columns, i)->atthasmissing;
    }
    short_ = may_shorten ? CreateTemplateTupleDesc(kShort) : columns;
    for (AttrNumber column = 1; column <= kShort && may_shorten; ++column) {
      TupleDescCopyEntry(short_, column, columns, column);
    }
  }

  HeapTuple Form(Datum* values, bool* nulls) const {
    bool is_short = true;
    for (int i = short_->natts; i < all_->natts; ++i) {
      is_short = is_short && nulls[i];
    }
    return heap_form_tuple(is_short ? short_ : all_, values, nulls);
  }

 private:
  // The bits that mark so many columns as NULL fit in the padding of the header.
  static constexpr int kShort = 8;

  TupleDesc all_;
  TupleDesc short_;
};

}  // namespace triad::pg
