// The front end of the pattern language.
#pragma once

#include <string_view>

#include "graph/error.h"
#include "lang/pattern/parse_cache.h"
#include "query/names.h"
#include "query/query.h"

namespace triad {

// Whether a pattern without RETURN also returns the elements that have no variable, as columns
// whose names are empty.
enum class Unnamed : std::uint8_t { kLeftOut, kReturned };

// `parameters` is a map. Names that match nothing are reported to `notices`.
Statement CompilePattern(std::string_view text, const Value& parameters, Names& names,
                         Notices& notices, Unnamed unnamed = Unnamed::kLeftOut,
                         pattern::ParseCache* trees = nullptr);

}  // namespace triad
