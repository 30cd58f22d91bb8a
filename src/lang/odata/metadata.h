// $metadata.
#pragma once

#include <string>

#include "graph/catalog.h"

namespace triad::odata {

// The XML form of CSDL 4.01: an open entity type and an entity set for each type, with the
// properties that a sample of its instances has. What OData has no name for is left out.
std::string DescribeInCsdl(Catalog& catalog);

}  // namespace triad::odata
