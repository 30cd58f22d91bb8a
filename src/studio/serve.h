// triad serve.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "cli/connection.h"

namespace triad::studio {

struct ServeOptions {
  // Empty for loopback and a token.
  std::string listen;
  std::uint16_t port = 8743;
  std::vector<std::string> origins;
  std::size_t most_body_bytes = std::size_t{64} << 20;
  std::size_t connections = 20;
};

// Prints the URL, and serves until SIGINT or SIGTERM.
void Serve(const cli::ConnectionOptions& server, const ServeOptions& options);

}  // namespace triad::studio
