// The front end of tree queries. But for a saved query, the names must be those of a SchemaView.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "query/names.h"
#include "query/paged_query.h"
#include "query/query.h"

namespace triad {

struct TreeOptions {
  // A language tag, where the options name one.
  std::optional<std::string> language;
  // In microseconds since 1970.
  std::optional<std::int64_t> as_of_time;
  // A request for one value gives the first of several.
  bool soft_uniqueness = false;

  static TreeOptions Parse(const Value& options);
};

// The statement gives one row of one column: the query with its blanks filled in.
Statement CompileTree(const Value& query, const TreeOptions& options, Names& names);
PagedQuery CompileTreePages(const Value& query, const TreeOptions& options, Names& names);
// For a saved query: a row for each match of the root, with the node and its document.
Statement CompileTreeRows(const Value& query, Names& names);

// For a write: a row for each of the first two objects that match a clause. With a node, they are
// looked for among those that the steps lead to from it.
Statement CompileTreeSearch(const Value& clause, Names& names, Number from = kNoNumber,
                            const Steps& steps = {});

}  // namespace triad
