// Numbers, booleans and times as people write them. Each reader gives the spelling that the
// server reads, or nothing if the text is no such value.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace triad::cli {

enum class DateOrder : std::uint8_t { kDayFirst, kMonthFirst };

// The text with ASCII in place of the wide forms that a Japanese keyboard gives. It may lie in
// `buffer`.
std::string_view Narrowed(std::string_view text, std::string& buffer);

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
