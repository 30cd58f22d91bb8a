// Numbers as decimal text, which is how jsonb holds them.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace triad {

// The number sign × 0.digits × 10^exponent. The digits have no zero at either end.
struct Decimal {
  int sign = 0;
  std::int64_t exponent = 0;
  std::string digits;

  // Takes JSON's syntax, and also a plus sign, leading zeros, "1." and ".5".
  static std::optional<Decimal> Parse(std::string_view text);

  // The nearest double, which may be zero or infinite.
  double ToDouble() const;

  bool operator==(const Decimal&) const = default;
  std::strong_ordering operator<=>(const Decimal& other) const;
};

std::optional<std::int64_t> ParseInteger(std::string_view text);

// The fewest digits that read back as `number`, with a point and without an exponent: the form
// that comes out of jsonb as it went in.
std::string FormatFloat(double number);

}  // namespace triad
