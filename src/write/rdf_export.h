// triad.export_rdf.
#pragma once

#include <string_view>

#include "graph/catalog.h"
#include "graph/error.h"

namespace triad {

// Passes on the lines of N-Triples, without their ends. `base` may be empty. What N-Triples has no
// form for is counted in a warning.
void ExportRdf(Catalog& catalog, std::string_view base, Notices& notices,
               FunctionRef<void(std::string_view)> consume);

}  // namespace triad
