// Functions on times and durations.
#include <array>

#include "graph/calendar.h"
#include "graph/json.h"
#include "query/functions.h"

namespace triad {
namespace {

// The argument as a time or a duration, if it is one or a string that spells one, and else null.
template <Kind kKind>
Value Spelled(const Arguments& args) {
  if (!args[0].Is(Kind::kString)) {
    return args[0].Is(kKind) ? args[0] : Value();
  }
  const std::string_view text = args[0].text();
  return (kKind == Kind::kTime ? Value::ParseTime(text) : Value::ParseDuration(text))
      .value_or(Value());
}

Value ToTime(const Arguments& args) {
  Value time = Spelled<Kind::kTime>(args);
  if (time.IsNull()) {
    throw Error(sqlstate::kInvalidDatetimeFormat, "{} is not a date or time", ShowJson(args[0]))
        .Hint("Use ISO 8601, as in '1987-03-09' or '1987-03-09T21:30:00Z'.");
  }
  return time;
}

Value ToDate(const Arguments& args) {
  const Value time = ToTime(args);
  return time.time().precision <= 3 ? time : DateOf(time);
}

Value ToDuration(const Arguments& args) {
  Value duration = Spelled<Kind::kDuration>(args);
  if (duration.IsNull()) {
    throw Error(sqlstate::kInvalidDatetimeFormat, "{} is not a duration", ShowJson(args[0]))
        .Hint("Use ISO 8601, as in 'P1DT2H30M'.");
  }
  return duration;
}

// A time of day has none of the fields of a date.
template <int CalendarFields::* kField, bool kIsOfDate = false>
Value Field(const Arguments& args) {
  const Value& time = args.Expect(0, Kind::kTime);
  return kIsOfDate && time.time().lacks_date ? Value() : Value::Integer(FieldsOf(time).*kField);
}

Value FractionOfSecond(const Arguments& args) {
  return Value::Float(args.Expect(0, Kind::kTime).time().nanoseconds / 1e9);
}

Value TimePart(const Arguments& args) { return TimeOfDay(args.Expect(0, Kind::kTime)); }

Value TotalSeconds(const Arguments& args) {
  return Value::Float(args.Expect(0, Kind::kDuration).real());
}

constexpr auto kFunctions = std::to_array<Function>({
    {"date", 1, 1, ToDate, Kind::kTime},
    {"datetime", 1, 1, ToTime, Kind::kTime},
    {"duration", 1, 1, ToDuration, Kind::kDuration},
    {"@asTime", 1, 1, Spelled<Kind::kTime>, Kind::kTime},
    {"@asDuration", 1, 1, Spelled<Kind::kDuration>, Kind::kDuration},
    {"@year", 1, 1, Field<&CalendarFields::year, true>, Kind::kInteger},
    {"@month", 1, 1, Field<&CalendarFields::month, true>, Kind::kInteger},
    {"@day", 1, 1, Field<&CalendarFields::day, true>, Kind::kInteger},
    {"@hour", 1, 1, Field<&CalendarFields::hour>, Kind::kInteger},
    {"@minute", 1, 1, Field<&CalendarFields::minute>, Kind::kInteger},
    {"@second", 1, 1, Field<&CalendarFields::second>, Kind::kInteger},
    {"@offsetMinutes", 1, 1, Field<&CalendarFields::offset_minutes>, Kind::kInteger},
    {"@fractionOfSecond", 1, 1, FractionOfSecond, Kind::kFloat},
    {"@timeOfDay", 1, 1, TimePart, Kind::kTime},
    {"@totalSeconds", 1, 1, TotalSeconds, Kind::kFloat},
});

}  // namespace

std::span<const Function> TimeFunctions() { return kFunctions; }

}  // namespace triad
