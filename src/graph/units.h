// Units of length, mass and time, and their products.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace triad {

// A product of powers of named units. That of none is the unit of a bare number.
class Unit {
 public:
  // The powers of length, mass and time.
  using Dimensions = std::array<int, 3>;

  // Takes a named unit, or a quotient of two.
  static std::optional<Unit> Parse(std::string_view text);
  // Throws where Parse gives nothing.
  static Unit Require(std::string_view text);
  static Unit Metre();
  static Unit Second();

  bool IsNone() const { return factors_[0].power == 0; }
  bool IsOfTime() const { return dimensions() == Dimensions{0, 0, 1}; }
  Dimensions dimensions() const;
  // Its size in metres, kilograms and seconds.
  long double Scale() const;
  std::string Name() const;

  // The unit of a product with a power of `other`, and what the amount must be multiplied by. Each
  // dimension keeps the first unit that it had.
  std::pair<Unit, long double> Times(Unit other, int power) const;

  bool operator==(const Unit&) const = default;

 private:
  struct Factor {
    std::uint8_t name = 0;
    std::int8_t power = 0;

    bool operator==(const Factor&) const = default;
  };

  // Those in use come first.
  std::array<Factor, 3> factors_{};
};

}  // namespace triad
