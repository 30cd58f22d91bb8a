// The fields of times, and arithmetic on times and durations. A time keeps the zone in which it was
// written, and its fields are those of that zone.
#pragma once

#include <cstdint>
#include <string_view>

#include "graph/value.h"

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

// Those that the time lacks are those of its first instant.
CalendarFields FieldsOf(const Value& time);
// The date alone, and the time of day alone without a zone.
Value DateOf(const Value& time);
Value TimeOfDay(const Value& time);

// Months go first, and end on the last day of a month that is too short.
Value AddToTime(const Value& time, const Value& duration);
Value DurationBetween(const Value& from, const Value& to);
Value AddDurations(const Value& a, const Value& b);
Value ScaleDuration(const Value& duration, double factor);

}  // namespace triad
