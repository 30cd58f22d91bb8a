// The front end of the pattern language.
#pragma once

#include <string_view>

#include "graph/error.h"
#include "query/names.h"
#include "query/query.h"

namespace triad {

// `parameters` is a map. Names that match nothing are reported to `notices`.
Statement CompilePattern(std::string_view text, const Value& parameters, Names& names,
                         Notices& notices);

}  // namespace triad
