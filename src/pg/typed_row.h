// The rows of a result as those of a column definition list.
#pragma once

#include <span>
#include <vector>

#include "graph/reader.h"
#include "pg/server.h"
#include "query/query.h"

extern "C" {
#include <access/tupdesc.h>
}

namespace triad::pg {

class TypedRow {
 public:
  // The columns go by name or, where the names say nothing, by position.
  TypedRow(TupleDesc description, std::span<const Column> columns);

  // What it gives is in the current memory context.
  std::span<const NullableDatum> Convert(const List& row, Reader& reader);

 private:
  struct Target {
    std::size_t source;
    Oid type;
    std::int32_t modifier;
    // Of the type below any domain.
    Oid base;
    bool is_array;
    FmgrInfo* input;
    Oid input_parameter;
  };

  static NullableDatum ToDatum(const Value& value, const Target& target, Reader& reader);

  std::vector<Target> targets_;
  std::vector<NullableDatum> datums_;
};

}  // namespace triad::pg
