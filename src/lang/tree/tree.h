// The front end of tree queries.
#pragma once

#include <optional>
#include <string>

#include "query/names.h"
#include "query/query.h"

namespace triad {

struct TreeOptions {
  // A language tag, where the options name one.
  std::optional<std::string> language;
  // A request for one value gives the first of several.
  bool soft_uniqueness = false;

  static TreeOptions Parse(const Value& options);
};

// The statement gives one row of one column: the query with its blanks filled in.
Statement CompileTree(const Value& query, const TreeOptions& options, Names& names);
// For a saved query: a row for each match of the root, with the node and its document.
Statement CompileTreeRows(const Value& query, Names& names);

}  // namespace triad
