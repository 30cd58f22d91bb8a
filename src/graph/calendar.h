// The fields of times, and arithmetic on times and durations. A time keeps the zone in which it was
// written.
#pragma once

#include <cstdint>
#include <string_view>
#include <utility>

#include "graph/value.h"
#include "graph/zone.h"

namespace triad {

struct CalendarFields {
  int year;
  int month;
  int day;
  int hour;
  int minute;
  int second;
  std::int32_t nanosecond;
  int offset_minutes;
};

enum class TimeForm : std::uint8_t { kDate, kLocalDateTime, kDateTime, kLocalTime, kTime };

// What a clock on the wall shows, counted from 1970.
struct WallClock {
  std::int64_t seconds;
  std::int32_t nanoseconds = 0;

  auto operator<=>(const WallClock&) const = default;
};

// Where a day stands in its year, its quarter and its ISO week. Each is counted from 1.
struct DayNumbers {
  int of_year;
  int of_quarter;
  int of_week;
  int week;
  int week_year;
};

DayNumbers DayNumbersOf(WallClock clock);

TimeForm FormOf(const Value& time);
// In the zone in which the time is written. Those that it lacks are those of its first instant.
CalendarFields FieldsOf(const Value& time);
CalendarFields FieldsOf(WallClock clock);
WallClock AsWritten(const Value& time);
// A date and time that names its zone is moved to `zone`. Any other is read as it is written.
WallClock WallClockOf(const Value& time, const Zone& zone = Zone::Local());
// The instant of a time, which is in the local zone if it names none.
Time InstantOf(const Value& time);
// Two times in a form in which they can be compared.
std::pair<Time, Time> OnOneClock(const Value& a, const Value& b);

// These throw beyond the year 9999. What the form lacks is dropped.
Value MakeTime(TimeForm form, WallClock clock, const Zone& zone = Zone::Local());
Value MakeInstant(const Time& instant, const Zone& zone = Zone::Local());

Value Now();

// While it lives, Now throws: for a result that must not change unless the graph does.
class Timeless {
 public:
  Timeless();
  ~Timeless();
  Timeless(const Timeless&) = delete;
  Timeless& operator=(const Timeless&) = delete;

 private:
  bool outer_;
};

// A duration in whole units. Fractions of months and of days have gone to the next smaller unit.
struct WholeParts {
  explicit WholeParts(DurationParts parts);

  std::int64_t months;
  std::int64_t days;
  std::int64_t seconds;
  std::int64_t nanoseconds;
};

DurationParts PartsOf(const Value& duration);
Value MakeDuration(const DurationParts& parts);

// Months go first, and end on the last day of a month that is too short.
WallClock AddToClock(WallClock clock, const WholeParts& parts);
// A date stays one, and so gains only whole days.
Value AddToTime(const Value& time, const Value& duration);
Value DurationBetween(const Value& from, const Value& to);
Value AddDurations(const Value& a, const Value& b);
Value ScaleDuration(const Value& duration, double factor);

}  // namespace triad
