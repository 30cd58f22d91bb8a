#include "graph/calendar.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "graph/error.h"
#include "graph/json.h"

namespace triad {
namespace {

namespace chrono = std::chrono;

constexpr std::int64_t kNanosecondsPerSecond = 1'000'000'000;

Error OutOfRange() {
  return {sqlstate::kDatetimeFieldOverflow, "time or duration is out of range"};
}

// "Z", an offset such as "+01:00", or nothing.
std::string_view ZoneOf(const Value& time) {
  const std::string_view text = time.text();
  const std::size_t clock = time.time().lacks_date ? 0 : text.find('T');
  return text.substr(std::min(text.find_first_of("Z+-", clock), text.size()));
}

std::int64_t OffsetSeconds(std::string_view zone) {
  return -Time::Parse(fmt::format("00{}", zone)).value_or(Time()).seconds;
}

// ".25" for a quarter of a second, and nothing for none.
std::string Fraction(std::int64_t nanoseconds) {
  std::string digits = fmt::format(".{:09}", nanoseconds);
  digits.erase(digits.find_last_not_of(".0") + 1);
  return digits;
}

std::string DateText(const CalendarFields& f) {
  return fmt::format("{}{:04}-{:02}-{:02}", f.year < 0 ? "-" : "", std::abs(f.year), f.month,
                     f.day);
}

std::string ClockText(const CalendarFields& f) {
  return fmt::format("{:02}:{:02}:{:02}{}", f.hour, f.minute, f.second, Fraction(f.nanosecond));
}

Value TimeSpelled(const std::string& text) {
  auto time = Value::ParseTime(text);
  if (!time) {
    throw OutOfRange();
  }
  return std::move(*time);
}

CalendarFields FieldsAt(std::int64_t local_seconds, std::int32_t nanosecond, std::int64_t offset) {
  const chrono::sys_seconds instant{chrono::seconds(local_seconds)};
  const auto midnight = chrono::floor<chrono::days>(instant);
  const chrono::year_month_day date(midnight);
  const chrono::hh_mm_ss clock(instant - midnight);
  return {static_cast<int>(date.year()),
          static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day())),
          static_cast<int>(clock.hours().count()),
          static_cast<int>(clock.minutes().count()),
          static_cast<int>(clock.seconds().count()),
          nanosecond,
          static_cast<int>(offset / 60)};
}

// A duration in whole units. Fractions of months and of days have gone to the next smaller unit.
struct WholeParts {
  explicit WholeParts(DurationParts parts) {
    constexpr double kLongest = 1e12;
    if (!(std::abs(parts.months) * kSecondsPerMonth + std::abs(parts.days) * kSecondsPerDay +
              std::abs(parts.seconds) <
          kLongest)) {
      throw OutOfRange();
    }
    const auto carry = [](double amount, double& smaller, double factor) {
      smaller += (amount - std::trunc(amount)) * factor;
      return static_cast<std::int64_t>(amount);
    };
    double fraction = 0;
    months = carry(parts.months, parts.days, double{kSecondsPerMonth} / kSecondsPerDay);
    days = carry(parts.days, parts.seconds, kSecondsPerDay);
    seconds = carry(parts.seconds, fraction, kNanosecondsPerSecond);
    // Beside many seconds a double has no room for the last digits.
    const double grain = std::abs(seconds) < 1'000'000 ? 1 : 1000;
    nanoseconds = static_cast<std::int64_t>(std::round(fraction / grain) * grain);
    seconds += nanoseconds / kNanosecondsPerSecond;
    nanoseconds %= kNanosecondsPerSecond;
  }

  std::int64_t months;
  std::int64_t days;
  std::int64_t seconds;
  std::int64_t nanoseconds;
};

DurationParts PartsOf(const Value& duration) {
  return DurationParts::Parse(duration.text()).value_or(DurationParts());
}

Value DurationOf(const DurationParts& parts) {
  const auto [months, days, seconds, nanoseconds] = WholeParts(parts);
  const auto field = [](std::int64_t amount, char unit) {
    return amount == 0 ? "" : fmt::format("{}{}", amount, unit);
  };
  const std::string date = field(months / 12, 'Y') + field(months % 12, 'M') + field(days, 'D');
  std::string clock = field(seconds / 3600, 'H') + field(seconds / 60 % 60, 'M');
  if (seconds % 60 != 0 || nanoseconds != 0 || (date.empty() && clock.empty())) {
    clock += fmt::format("{}{}{}S", seconds < 0 || nanoseconds < 0 ? "-" : "",
                         std::abs(seconds % 60), Fraction(std::abs(nanoseconds)));
  }
  return Value::ParseDuration("P" + date + (clock.empty() ? "" : "T") + clock).value_or(Value());
}

}  // namespace

CalendarFields FieldsOf(const Value& time) {
  const std::int64_t offset = OffsetSeconds(ZoneOf(time));
  return FieldsAt(time.time().seconds + offset, time.time().nanoseconds, offset);
}

Value DateOf(const Value& time) {
  return time.time().lacks_date ? Value() : TimeSpelled(DateText(FieldsOf(time)));
}

Value TimeOfDay(const Value& time) { return TimeSpelled(ClockText(FieldsOf(time))); }

Value AddToTime(const Value& time, const Value& duration) {
  constexpr int kLastYear = 9999;
  constexpr std::int64_t kFarSeconds = 500'000'000'000;
  const WholeParts parts(PartsOf(duration));
  const CalendarFields start = FieldsOf(time);
  const std::int64_t months = (std::int64_t{start.year} * 12) + start.month - 1 + parts.months;
  if (std::abs(months / 12) > kLastYear) {
    throw OutOfRange();
  }
  const chrono::year_month month = chrono::year(0) / 1 + chrono::months(months);
  const chrono::sys_days day =
      std::min(month / start.day, chrono::year_month_day(month / chrono::last));
  const std::int64_t nanoseconds = start.nanosecond + parts.nanoseconds + kNanosecondsPerSecond;
  const std::int64_t seconds = ((day.time_since_epoch().count() + parts.days) * kSecondsPerDay) +
                               (((start.hour * std::int64_t{60}) + start.minute) * 60) +
                               start.second + parts.seconds +
                               (nanoseconds / kNanosecondsPerSecond) - 1;
  if (std::abs(seconds) > kFarSeconds) {
    throw OutOfRange();
  }
  const CalendarFields end =
      FieldsAt(seconds, static_cast<std::int32_t>(nanoseconds % kNanosecondsPerSecond), 0);
  const std::string clock = ClockText(end) + std::string(ZoneOf(time));
  if (time.time().lacks_date) {
    return TimeSpelled(clock);
  }
  const bool stays_a_date = time.time().precision <= 3 && clock == "00:00:00";
  return TimeSpelled(stays_a_date ? DateText(end) : DateText(end) + "T" + clock);
}

Value DurationBetween(const Value& from, const Value& to) {
  const std::int64_t seconds = to.time().seconds - from.time().seconds;
  const std::int64_t days = seconds / kSecondsPerDay;
  const double fraction = (to.time().nanoseconds - from.time().nanoseconds) * 1e-9;
  return DurationOf(
      {0, static_cast<double>(days), static_cast<double>(seconds % kSecondsPerDay) + fraction});
}

Value AddDurations(const Value& a, const Value& b) {
  const DurationParts x = PartsOf(a);
  const DurationParts y = PartsOf(b);
  return DurationOf({x.months + y.months, x.days + y.days, x.seconds + y.seconds});
}

Value ScaleDuration(const Value& duration, double factor) {
  const DurationParts parts = PartsOf(duration);
  return DurationOf({parts.months * factor, parts.days * factor, parts.seconds * factor});
}

}  // namespace triad
