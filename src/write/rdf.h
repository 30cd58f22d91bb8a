// triad.load_rdf.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "write/rdf_parser.h"
#include "write/writer.h"

namespace triad {

struct RdfOptions {
  RdfSyntax syntax = RdfSyntax::kTurtle;
  std::optional<std::string> base{};
  // Calls with one scope mean the same node by the same blank label.
  std::optional<std::string> scope{};
};

// Returns the number of triples read, whether or not they were stored already.
std::int64_t LoadRdf(Writer& writer, std::string_view content, const RdfOptions& options);

}  // namespace triad
