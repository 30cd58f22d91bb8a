// The objects whose names begin as a prefix does, best first.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "graph/catalog.h"

namespace triad {

struct Suggestion {
  Number object;
  // 100 for having the type, 30, 20 or 10 for matching the whole name, its start or a later word,
  // and the decimal logarithm of one more than the number of links.
  double score;
};

// Throws if the type is unknown.
Vector<Suggestion> Suggest(Catalog& catalog, std::string_view prefix,
                           const std::optional<std::string>& type, std::size_t most);

}  // namespace triad
