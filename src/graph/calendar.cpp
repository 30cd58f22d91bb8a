#include "graph/calendar.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "graph/error.h"
#include "graph/json.h"

namespace triad {
namespace {

bool is_timeless = false;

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

// Beyond the years that a time can have, and within those of the standard library's calendar.
constexpr std::int64_t kFarSeconds = 500'000'000'000;

Value Spell(TimeForm form, WallClock clock, std::string_view zone) {
  const CalendarFields fields = FieldsOf(clock);
  switch (form) {
    case TimeForm::kDate: return TimeSpelled(DateText(fields));
    case TimeForm::kLocalDateTime: return TimeSpelled(DateText(fields) + "T" + ClockText(fields));
    case TimeForm::kDateTime:
      return TimeSpelled(fmt::format("{}T{}{}", DateText(fields), ClockText(fields), zone));
    case TimeForm::kLocalTime: return TimeSpelled(ClockText(fields));
    case TimeForm::kTime: break;
  }
  return TimeSpelled(ClockText(fields) + std::string(zone));
}

}  // namespace

WallClock AsWritten(const Value& time) {
  return {time.time().seconds + OffsetSeconds(ZoneOf(time)), time.time().nanoseconds};
}

TimeForm FormOf(const Value& time) {
  constexpr int kPrecisionOfDay = 3;
  if (time.time().lacks_date) {
    return ZoneOf(time).empty() ? TimeForm::kLocalTime : TimeForm::kTime;
  }
  if (time.time().precision <= kPrecisionOfDay) {
    return TimeForm::kDate;
  }
  return ZoneOf(time).empty() ? TimeForm::kLocalDateTime : TimeForm::kDateTime;
}

CalendarFields FieldsOf(WallClock clock) {
  if (std::abs(clock.seconds) > kFarSeconds) {
    throw OutOfRange();
  }
  const chrono::sys_seconds instant{chrono::seconds(clock.seconds)};
  const auto midnight = chrono::floor<chrono::days>(instant);
  const chrono::year_month_day date(midnight);
  const chrono::hh_mm_ss time(instant - midnight);
  return {static_cast<int>(date.year()),
          static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day())),
          static_cast<int>(time.hours().count()),
          static_cast<int>(time.minutes().count()),
          static_cast<int>(time.seconds().count()),
          clock.nanoseconds,
          0};
}

CalendarFields FieldsOf(const Value& time) {
  CalendarFields fields = FieldsOf(AsWritten(time));
  fields.offset_minutes = static_cast<int>(OffsetSeconds(ZoneOf(time)) / 60);
  return fields;
}

DayNumbers DayNumbersOf(WallClock clock) {
  const CalendarFields fields = FieldsOf(clock);
  const chrono::year year(fields.year);
  const chrono::sys_days day = year / fields.month / fields.day;
  const auto counted_from = [](chrono::sys_days first, chrono::sys_days last) {
    return static_cast<int>((last - first).count() + 1);
  };
  const auto of_week = static_cast<int>(chrono::weekday(day).iso_encoding());
  // A week belongs to the year of its Thursday.
  const chrono::sys_days thursday = day + chrono::days(4 - of_week);
  const chrono::year week_year = chrono::year_month_day(thursday).year();
  return {counted_from(year / 1 / 1, day),
          counted_from(year / (((fields.month - 1) / 3 * 3) + 1) / 1, day), of_week,
          (counted_from(week_year / 1 / 1, thursday) + 6) / 7, static_cast<int>(week_year)};
}

WallClock WallClockOf(const Value& time, const Zone& zone) {
  const Time& instant = time.time();
  return FormOf(time) == TimeForm::kDateTime
             ? WallClock{instant.seconds + zone.OffsetAt(instant.seconds), instant.nanoseconds}
             : AsWritten(time);
}

Time InstantOf(const Value& time) {
  Time instant = time.time();
  if (!Zone::Local().IsUtc() && FormOf(time) <= TimeForm::kLocalDateTime) {
    instant.seconds = Zone::Local().InstantOf(instant.seconds);
  }
  return instant;
}

std::pair<Time, Time> OnOneClock(const Value& a, const Value& b) {
  if (Zone::Local().IsUtc() || ZoneOf(a).empty() == ZoneOf(b).empty()) {
    return {a.time(), b.time()};
  }
  return {InstantOf(a), InstantOf(b)};
}

Value MakeTime(TimeForm form, WallClock clock, const Zone& zone) {
  if (std::abs(clock.seconds) > kFarSeconds) {
    throw OutOfRange();
  }
  if (form == TimeForm::kDateTime) {
    return MakeInstant({false, zone.InstantOf(clock.seconds), clock.nanoseconds}, zone);
  }
  // A time of day has no date to tell summer from winter, so the present does.
  return Spell(
      form, clock,
      form == TimeForm::kTime ? FormatOffset(zone.OffsetAt(clock_hooks.now() / 1'000'000)) : "");
}

Value MakeInstant(const Time& instant, const Zone& zone) {
  if (instant.seconds < -kFarSeconds || instant.seconds > kFarSeconds) {
    throw OutOfRange();
  }
  // ISO 8601 has no way to write the seconds of a local mean time's offset.
  const int offset = zone.OffsetAt(instant.seconds) / 60 * 60 % static_cast<int>(kSecondsPerDay);
  return Spell(TimeForm::kDateTime, {instant.seconds + offset, instant.nanoseconds},
               FormatOffset(offset));
}

Timeless::Timeless() : outer_(std::exchange(is_timeless, true)) {}

Timeless::~Timeless() { is_timeless = outer_; }

Value Now() {
  if (is_timeless) {
    throw Error(sqlstate::kFeatureNotSupported, "it asks for the present time");
  }
  const std::int64_t now = clock_hooks.now();
  return MakeInstant({false, now / 1'000'000, static_cast<std::int32_t>(now % 1'000'000 * 1000)});
}

WholeParts::WholeParts(DurationParts parts) {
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

DurationParts PartsOf(const Value& duration) {
  return DurationParts::Parse(duration.text()).value_or(DurationParts());
}

Value MakeDuration(const DurationParts& parts) {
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

WallClock AddToClock(WallClock clock, const WholeParts& parts) {
  constexpr int kLastYear = 9999;
  const CalendarFields start = FieldsOf(clock);
  const std::int64_t months = (std::int64_t{start.year} * 12) + start.month - 1 + parts.months;
  if (std::abs(months / 12) > kLastYear) {
    throw OutOfRange();
  }
  const chrono::year_month month = chrono::year(0) / 1 + chrono::months(months);
  const chrono::sys_days day =
      std::min(month / start.day, chrono::year_month_day(month / chrono::last));
  const std::int64_t nanoseconds = start.nanosecond + parts.nanoseconds + kNanosecondsPerSecond;
  return {((day.time_since_epoch().count() + parts.days) * kSecondsPerDay) +
              (((start.hour * std::int64_t{60}) + start.minute) * 60) + start.second +
              parts.seconds + (nanoseconds / kNanosecondsPerSecond) - 1,
          static_cast<std::int32_t>(nanoseconds % kNanosecondsPerSecond)};
}

Value AddToTime(const Value& time, const Value& duration) {
  WholeParts parts(PartsOf(duration));
  const TimeForm form = FormOf(time);
  if (form == TimeForm::kDate) {
    parts.seconds -= parts.seconds % kSecondsPerDay;
    parts.nanoseconds = 0;
  }
  return Spell(form, AddToClock(AsWritten(time), parts), ZoneOf(time));
}

Value DurationBetween(const Value& from, const Value& to) {
  if (from.time().lacks_date != to.time().lacks_date) {
    throw Error(sqlstate::kDatatypeMismatch, "cannot subtract a date and a time of day");
  }
  const auto [start, end] = OnOneClock(from, to);
  const bool is_short = end.seconds > start.seconds ? end.nanoseconds < start.nanoseconds
                                                    : end.nanoseconds > start.nanoseconds;
  const std::int64_t seconds = end.seconds - start.seconds;
  const std::int64_t days =
      (std::abs(seconds) - (is_short ? 1 : 0)) / kSecondsPerDay * (seconds < 0 ? -1 : 1);
  return MakeDuration({0, static_cast<double>(days),
                       static_cast<double>(seconds - (days * kSecondsPerDay)) +
                           ((end.nanoseconds - start.nanoseconds) * 1e-9)});
}

Value AddDurations(const Value& a, const Value& b) {
  const DurationParts x = PartsOf(a);
  const DurationParts y = PartsOf(b);
  return MakeDuration({x.months + y.months, x.days + y.days, x.seconds + y.seconds});
}

Value ScaleDuration(const Value& duration, double factor) {
  const DurationParts parts = PartsOf(duration);
  return MakeDuration({parts.months * factor, parts.days * factor, parts.seconds * factor});
}

}  // namespace triad
