// Which columns of a query hold values of one kind, so that a table can give them an SQL type.
#pragma once

#include <optional>
#include <vector>

#include "graph/catalog.h"
#include "query/query.h"

namespace triad {

// For each column, the kind of every value but null, if the query or a declared type fixes it.
std::vector<std::optional<Kind>> ColumnKinds(const Query& query, Catalog& catalog);

}  // namespace triad
