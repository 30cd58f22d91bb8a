// The units that a property can be declared in.
#pragma once

#include <optional>
#include <string_view>

namespace triad {

// A unit of length, mass or time, or a quotient of two.
struct Unit {
  // The powers of the metre, the kilogram and the second.
  int length = 0;
  int mass = 0;
  int time = 0;
  // How many of those one of this is.
  double scale = 1;

  static std::optional<Unit> Parse(std::string_view text);
  // Throws where Parse gives nothing.
  static Unit Require(std::string_view text);
};

}  // namespace triad
