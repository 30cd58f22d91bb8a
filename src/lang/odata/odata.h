// The front end of OData.
#pragma once

#include <string_view>

#include "graph/error.h"
#include "query/names.h"
#include "query/query.h"

namespace triad {

// The statement gives one row of one column: the response. A request that mistakes a cardinality is
// refused with its correction as the hint or, if `corrects`, is corrected with a notice.
Statement CompileOData(std::string_view request, bool corrects, Names& names, Notices& notices);
// For a saved query: a row for each entity, with its node and its document.
Statement CompileODataRows(std::string_view request, Names& names);

}  // namespace triad
