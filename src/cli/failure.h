// How the command ends when it cannot do its work.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <stdexcept>
#include <string>

namespace triad::cli {

// Scripts rely on these.
enum class Exit : std::uint8_t {
  kSuccess = 0,
  kBadData = 1,
  // The options are wrong, or one is needed to tell what the file means.
  kUsage = 2,
  // Of the server, the connection or the file system.
  kEnvironment = 3,
  kInterrupted = 130,
};

class Failure : public std::runtime_error {
 public:
  template <typename... Args>
  Failure(Exit exit, fmt::format_string<Args...> message, Args&&... args)
      : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)), exit_(exit) {}

  Exit exit() const { return exit_; }

 private:
  Exit exit_;
};

}  // namespace triad::cli
