// triad.complete: ways to go on from the end of an unfinished query.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "graph/catalog.h"

namespace triad {

struct Completion {
  // The whole query so far, continued.
  std::string text;
  std::string detail;
};

// `language` is "odata", "tree" or "pattern". The best comes first. Text that makes no sense gives
// none, and is no error.
std::vector<Completion> Complete(Catalog& catalog, std::string_view partial,
                                 std::string_view language);

}  // namespace triad
