// triad export.
#pragma once

#include <string>

#include "cli/connection.h"

namespace triad::cli {

struct ExportOptions {
  std::string format;
  std::string base;
  // Empty for standard output.
  std::string output;
};

void Export(const ConnectionOptions& server, const ExportOptions& options);

}  // namespace triad::cli
