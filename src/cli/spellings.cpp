#include "cli/spellings.h"

#include <fmt/core.h>
#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <chrono>

#include "graph/text.h"

namespace triad::cli {
namespace {

std::string_view TakeDigits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

bool TakeGroupSign(std::string_view& text, char point) {
  return Consume(text, point == '.' ? "," : ".") || Consume(text, "'") || Consume(text, "\u2019") ||
         Consume(text, "\u00A0") || Consume(text, "\u202F");
}

int NumberOfMonth(const std::string& text) {
  constexpr std::array<std::string_view, 12> kMonths{
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  if (IsDigit(text.front())) {
    return std::stoi(text);
  }
  const auto* found = std::ranges::find_if(
      kMonths, [&](std::string_view name) { return name.starts_with(ToAsciiLower(text)); });
  return static_cast<int>(found - kMonths.begin()) + 1;
}

// Takes a date off the front.
std::optional<Moment> TakeDate(re2::StringPiece& rest, DateOrder order) {
  static const RE2 year_first(R"((\d{4})(?:[-/.]|年)(\d\d?)(?:[-/.]|月)(\d\d?)日?)");
  static const RE2 year_last(R"((\d\d?)(?:[-/]|\. ?)(\d\d?)(?:[-/]|\. ?)(\d{4})\b)");
  // Without its zeros, 1.2.24 is likelier a version.
  static const RE2 short_year(R"((\d\d?)/(\d\d?)/(\d\d)\b)");
  static const RE2 short_year_padded(R"((\d\d)\.(\d\d)\.(\d\d)\b)");
  static const RE2 day_and_name(R"((\d\d?)[- ]([A-Za-z]{3,9})[- ](\d{4}|\d\d)\b)");
  static const RE2 name_and_day(R"(([A-Za-z]{3,9}) (\d\d?), (\d{4})\b)");
  std::string year;
  std::string month;
  std::string day;
  std::string* first = order == DateOrder::kDayFirst ? &day : &month;
  std::string* second = order == DateOrder::kDayFirst ? &month : &day;
  if (!RE2::Consume(&rest, year_first, &year, &month, &day) &&
      !RE2::Consume(&rest, year_last, first, second, &year) &&
      !RE2::Consume(&rest, short_year, first, second, &year) &&
      !RE2::Consume(&rest, short_year_padded, first, second, &year) &&
      !RE2::Consume(&rest, day_and_name, &day, &month, &year) &&
      !RE2::Consume(&rest, name_and_day, &month, &day, &year)) {
    return std::nullopt;
  }
  // As POSIX has it.
  constexpr int kFirstOfLastCentury = 69;
  int whole_year = std::stoi(year);
  whole_year += year.size() > 2 ? 0 : whole_year < kFirstOfLastCentury ? 2000 : 1900;
  const auto date = std::chrono::year(whole_year) / NumberOfMonth(month) / std::stoi(day);
  if (!date.ok() || whole_year == 0) {
    return std::nullopt;
  }
  return Moment{.spelling = fmt::format("{:04}-{:02}-{:02}", whole_year, NumberOfMonth(month),
                                        std::stoi(day))};
}

}  // namespace

std::string_view Narrowed(std::string_view text, std::string& buffer) {
  constexpr char32_t kWideOffset = U'\uFF01' - U'!';
  if (text.find('\xEF') == std::string_view::npos) {
    return text;
  }
  while (!text.empty()) {
    const auto [code, length] = DecodeUtf8(text);
    AppendUtf8(code >= U'\uFF01' && code <= U'\uFF5E' ? code - kWideOffset : code, buffer);
    text.remove_prefix(length);
  }
  return buffer;
}

std::optional<std::string> ReadNumber(std::string_view text, char point) {
  constexpr std::size_t kMostWholeDigits = 15;
  std::string number = Consume(text, "-") || Consume(text, "\u2212") ? "-" : "";
  const std::string_view first = TakeDigits(text);
  std::string whole(first);
  while (!first.empty() && first.size() <= 3 && first[0] != '0' && TakeGroupSign(text, point)) {
    const std::string_view group = TakeDigits(text);
    if (group.size() != 3) {
      return std::nullopt;
    }
    whole += group;
  }
  if ((whole.size() > 1 && whole[0] == '0') || whole.size() > kMostWholeDigits) {
    return std::nullopt;
  }
  number += whole.empty() ? "0" : whole;
  const bool has_fraction = Consume(text, {&point, 1});
  const std::string_view fraction = TakeDigits(text);
  if (has_fraction ? fraction.empty() : whole.empty()) {
    return std::nullopt;
  }
  number.append(has_fraction ? "." : "").append(fraction);
  if (Consume(text, "e") || Consume(text, "E")) {
    // Without a fraction or a sign, 12E3 is likelier a code.
    const char* sign = Consume(text, "-")                   ? "e-"
                       : Consume(text, "+") || has_fraction ? "e+"
                                                            : nullptr;
    const std::string_view exponent = TakeDigits(text);
    if (sign == nullptr || exponent.empty() || exponent.size() > 3) {
      return std::nullopt;
    }
    number.append(sign).append(exponent);
  }
  return text.empty() ? std::optional(number) : std::nullopt;
}

std::optional<std::string> ReadBoolean(std::string_view text) {
  // Excel writes them in its own language.
  for (const auto& [yes, no] : {std::pair("true", "false"), {"wahr", "falsch"}, {"vrai", "faux"}}) {
    if (EqualsIgnoringAsciiCase(text, yes) || EqualsIgnoringAsciiCase(text, no)) {
      return EqualsIgnoringAsciiCase(text, yes) ? "true" : "false";
    }
  }
  return std::nullopt;
}

std::optional<Moment> ReadMoment(std::string_view text, DateOrder order) {
  static const RE2 clock(
      R"((?:T|,? +)(\d\d?)(:[0-5]\d)(?:(:[0-5]\d)(?:[.,](\d{1,6}))?)? ?([AaPp][Mm])? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)");
  re2::StringPiece rest(text.data(), text.size());
  auto moment = TakeDate(rest, order);
  if (!moment || rest.empty()) {
    return moment;
  }
  int hour = 0;
  std::string minutes;
  std::string seconds;
  std::string fraction;
  std::string half;
  std::string zone;
  if (!RE2::FullMatch(rest, clock, &hour, &minutes, &seconds, &fraction, &half, &zone) ||
      hour > (half.empty() ? 23 : 12)) {
    return std::nullopt;
  }
  hour = half.empty() ? hour : (hour % 12) + (ToAsciiLower(half[0]) == 'p' ? 12 : 0);
  moment->spelling += fmt::format(" {:02}{}{}{}{}{}", hour, minutes, seconds,
                                  fraction.empty() ? "" : ".", fraction, zone);
  moment->has_time = true;
  moment->has_zone = !zone.empty();
  return moment;
}

}  // namespace triad::cli
