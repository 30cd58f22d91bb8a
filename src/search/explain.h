#pragma once

#include <string>
#include <vector>

#include "query/query.h"
#include "search/topology.h"

namespace triad {

class Reader;

// The lines of a statement's plan. If it is to `run`, they also say what each step did.
std::vector<std::string> Explain(const Statement& statement, Reader& reader, Topology& topology,
                                 bool run);

}  // namespace triad
