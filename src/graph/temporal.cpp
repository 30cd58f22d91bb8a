#include "graph/temporal.h"

#include <array>
#include <chrono>

#include "graph/decimal.h"
#include "graph/error.h"
#include "graph/text.h"

namespace triad {
namespace {

namespace chrono = std::chrono;

// Takes a field of exactly `width` digits, up to `most`.
std::optional<int> TakeField(std::string_view& text, std::size_t width, int most) {
  if (text.size() < width) {
    return std::nullopt;
  }
  int field = 0;
  for (const char c : text.substr(0, width)) {
    if (!IsDigit(c)) {
      return std::nullopt;
    }
    field = field * 10 + (c - '0');
  }
  text.remove_prefix(width);
  return field <= most ? std::optional(field) : std::nullopt;
}

bool TakeDate(std::string_view& text, Time& time) {
  const int sign = Consume(text, "-") ? -1 : 1;
  const auto year = TakeField(text, 4, 9999);
  std::array<std::optional<int>, 2> month_and_day{1, 1};
  time.precision = 1;
  for (auto& field : month_and_day) {
    if (Consume(text, "-")) {
      field = TakeField(text, 2, 31);
      ++time.precision;
    }
  }
  const auto [month, day] = month_and_day;
  if (!year || !month || !day) {
    return false;
  }
  const chrono::year_month_day date = chrono::year(sign * *year) / *month / *day;
  time.seconds = chrono::sys_days(date).time_since_epoch().count() * kSecondsPerDay;
  return date.ok();
}

bool TakeZone(std::string_view& text, Time& time) {
  if (text.empty() || Consume(text, "Z")) {
    return true;
  }
  const bool ahead = Consume(text, "+");
  if (!ahead && !Consume(text, "-")) {
    return false;
  }
  const auto hours = TakeField(text, 2, 23);
  const auto minutes = Consume(text, ":") || !text.empty() ? TakeField(text, 2, 59) : 0;
  if (!hours || !minutes) {
    return false;
  }
  time.seconds += std::int64_t{ahead ? -60 : 60} * (*hours * 60 + *minutes);
  return true;
}

bool TakeClock(std::string_view& text, Time& time) {
  time.precision = 3;
  for (const std::int64_t unit : {3600, 60, 1}) {
    if (unit != 3600 && !Consume(text, ":")) {
      return TakeZone(text, time);
    }
    const auto field = TakeField(text, 2, unit == 3600 ? 23 : 59);
    if (!field) {
      return false;
    }
    time.seconds += *field * unit;
    ++time.precision;
  }
  if (Consume(text, ".")) {
    for (int unit = 100'000'000; unit > 0 && !text.empty() && IsDigit(text.front()); unit /= 10) {
      time.nanoseconds += (text.front() - '0') * unit;
      ++time.precision;
      text.remove_prefix(1);
    }
    if (time.precision == 6) {
      return false;
    }
  }
  return TakeZone(text, time);
}

struct DurationUnit {
  char letter;
  double DurationParts::* part;
  double size;
};

// Adds fields such as "3D" to the parts. They must come in the order of `units`.
bool AddFields(std::string_view text, std::initializer_list<DurationUnit> units,
               DurationParts& parts) {
  for (const DurationUnit& unit : units) {
    const std::size_t end = text.find_first_not_of("0123456789.-");
    if (end == std::string_view::npos || text[end] != unit.letter) {
      continue;
    }
    const auto amount = Decimal::Parse(text.substr(0, end));
    if (!amount || amount->exponent > 18) {
      return false;
    }
    parts.*unit.part += amount->ToDouble() * unit.size;
    text.remove_prefix(end + 1);
  }
  return text.empty();
}

}  // namespace

std::optional<Time> Time::Parse(std::string_view text) {
  Time time;
  time.lacks_date = text.size() == 2 || (text.size() > 2 && !IsDigit(text[2]));
  bool valid = time.lacks_date ? TakeClock(text, time) : TakeDate(text, time);
  if (valid && time.precision == 3 && (Consume(text, "T") || Consume(text, " "))) {
    valid = TakeClock(text, time);
  }
  return valid && text.empty() ? std::optional(time) : std::nullopt;
}

std::string FormatInstant(std::int64_t microseconds_since_1970) {
  const chrono::sys_time<chrono::microseconds> instant{
      chrono::microseconds(microseconds_since_1970)};
  const auto midnight = chrono::floor<chrono::days>(instant);
  const chrono::year_month_day date(midnight);
  const chrono::hh_mm_ss clock(instant - midnight);
  const int year = static_cast<int>(date.year());
  std::string text = fmt::format(
      "{}{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:06}", year < 0 ? "-" : "", std::abs(year),
      static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), clock.hours().count(),
      clock.minutes().count(), clock.seconds().count(), clock.subseconds().count());
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) {
    text.pop_back();
  }
  return text + "Z";
}

std::optional<DurationParts> DurationParts::Parse(std::string_view text) {
  const double sign = Consume(text, "-") ? -1 : 1;
  if (!Consume(text, "P") || text.empty() || text.ends_with('T')) {
    return std::nullopt;
  }
  const std::string_view date = text.substr(0, text.find('T'));
  text.remove_prefix(date.size());
  Consume(text, "T");
  constexpr auto kMonths = &DurationParts::months;
  constexpr auto kDays = &DurationParts::days;
  constexpr auto kSeconds = &DurationParts::seconds;
  DurationParts parts;
  if (!AddFields(date, {{'Y', kMonths, 12}, {'M', kMonths, 1}, {'W', kDays, 7}, {'D', kDays, 1}},
                 parts) ||
      !AddFields(text, {{'H', kSeconds, 3600}, {'M', kSeconds, 60}, {'S', kSeconds, 1}}, parts)) {
    return std::nullopt;
  }
  return DurationParts{sign * parts.months, sign * parts.days, sign * parts.seconds};
}

std::optional<double> ParseDuration(std::string_view text) {
  const auto parts = DurationParts::Parse(text);
  if (!parts) {
    return std::nullopt;
  }
  return (parts->months * kSecondsPerMonth) + (parts->days * kSecondsPerDay) + parts->seconds;
}

}  // namespace triad
