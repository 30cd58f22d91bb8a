// Cuts a JSON file into its documents, without building the whole.
#pragma once

#include <string>
#include <string_view>

#include "graph/function_ref.h"

namespace triad::cli {

// Passes on where each lies: the items of an array, the lines of JSON Lines, or the one object.
// `at` has the keys that lead to an inner array, with dots between them. A document need not be
// valid, but it throws where it cannot tell the end of one.
void ForEachDocument(std::string_view text, const std::string& at,
                     FunctionRef<void(std::size_t, std::size_t)> visit);

}  // namespace triad::cli
