// Numbers, booleans and times as people write them. Each function gives the spelling that the
// server reads, or nothing if the text is no such value.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace triad::cli {

enum class DateOrder : std::uint8_t { kDayFirst, kMonthFirst };

// `point` is the decimal sign. The other of "." and ",", a no-break space or an apostrophe may
// group thousands. One with a leading zero or a plus, or with more digits than a spreadsheet keeps,
// is a code and no number.
std::optional<std::string> ReadNumber(std::string_view text, char point);

std::optional<std::string> ReadBoolean(std::string_view text);

struct Moment {
  std::string spelling;
  bool has_time = false;
  bool has_zone = false;
};

std::optional<Moment> ReadMoment(std::string_view text, DateOrder order);

}  // namespace triad::cli
