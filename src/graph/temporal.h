// Partial ISO 8601 times and durations.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace triad {

// A date, a time of day, or both, to the precision in which it was written.
struct Time {
  bool lacks_date = false;
  // The first instant that it covers, since 1970 in UTC; without a date, since midnight.
  std::int64_t seconds = 0;
  std::int32_t nanoseconds = 0;
  // 1 for a year, up to 6 for a second, and one more for each decimal.
  std::int32_t precision = 0;

  static std::optional<Time> Parse(std::string_view text);

  // By instant; a value precedes those that extend it, and bare times follow all dates.
  std::strong_ordering operator<=>(const Time&) const = default;
};

// An instant in UTC, such as 2004-04-15T14:56:01.25Z, with no more decimals than it needs.
std::string FormatInstant(std::int64_t microseconds_since_1970);

inline constexpr std::int64_t kSecondsPerDay = 86400;
// 30.436875 days.
inline constexpr std::int64_t kSecondsPerMonth = 2629746;

// A duration such as P1Y2M3DT4H5M6.5S, in the three units that a calendar cannot convert.
struct DurationParts {
  double months = 0;
  double days = 0;
  double seconds = 0;

  static std::optional<DurationParts> Parse(std::string_view text);
};

// Its length in seconds.
std::optional<double> ParseDuration(std::string_view text);

}  // namespace triad
