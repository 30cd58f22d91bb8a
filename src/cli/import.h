// triad import.
#pragma once

#include <map>
#include <string>

#include "cli/loader.h"
#include "write/rdf_parser.h"

namespace triad::cli {

// In one transaction. Prints the counts and the schema.
void Import(const ConnectionOptions& server, const ImportOptions& options);

// Each passes the records of one format to the loader.
void ImportRdf(Loader& loader, RdfSyntax syntax);
void ImportDocuments(Loader& loader);
void ImportGraphLines(Loader& loader);
// Returns the type of each property, in words.
std::map<std::string, std::string> ImportTable(Loader& loader);

}  // namespace triad::cli
