// Functions on times and durations.
#include <algorithm>
#include <array>

#include "graph/calendar.h"
#include "graph/error.h"
#include "graph/json.h"
#include "graph/quantity.h"
#include "graph/text.h"
#include "query/functions.h"
#include "query/time_builder.h"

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

// (), (text), (time) or (map of fields)
template <TimeForm kForm>
Value ToTime(const Arguments& args) {
  if (args.size() == 0) {
    return BuildTime(kForm, {}, {});
  }
  if (args[0].Is(Kind::kString)) {
    return ParseTimeAs(kForm, args[0].text());
  }
  if (args[0].Is(Kind::kTime)) {
    return BuildTime(kForm, args[0], {});
  }
  const Map& fields = args.Expect(0, Kind::kMap).map();
  const bool lacks_one =
      std::ranges::any_of(fields, [](const auto& f) { return f.second.IsNull(); });
  return lacks_one ? Value() : BuildTime(kForm, {}, fields);
}

// (unit, time[, map of fields])
template <TimeForm kForm>
Value Truncate(const Arguments& args) {
  return TruncateTime(kForm, args.String(0), args.Expect(1, Kind::kTime),
                      args.size() == 3 ? args.Expect(2, Kind::kMap).map() : Map());
}

Value FromEpoch(const Arguments& args) {
  return BuildTime(TimeForm::kDateTime, {}, {{"epochSeconds", args[0]}, {"nanosecond", args[1]}});
}

Value FromEpochMillis(const Arguments& args) {
  return BuildTime(TimeForm::kDateTime, {}, {{"epochMillis", args[0]}});
}

Value MillisecondsNow(const Arguments& /*args*/) {
  return Value::Integer(clock_hooks.now() / 1000);
}

Value DurationOfFields(const Map& fields) {
  struct Field {
    std::string_view name;
    double DurationParts::* part;
    double size;
  };
  constexpr auto kMonths = &DurationParts::months;
  constexpr auto kDays = &DurationParts::days;
  constexpr auto kSeconds = &DurationParts::seconds;
  constexpr auto kFields = std::to_array<Field>({{"years", kMonths, 12},
                                                 {"quarters", kMonths, 3},
                                                 {"months", kMonths, 1},
                                                 {"weeks", kDays, 7},
                                                 {"days", kDays, 1},
                                                 {"hours", kSeconds, 3600},
                                                 {"minutes", kSeconds, 60},
                                                 {"seconds", kSeconds, 1},
                                                 {"milliseconds", kSeconds, 1e-3},
                                                 {"microseconds", kSeconds, 1e-6},
                                                 {"nanoseconds", kSeconds, 1e-9}});
  DurationParts parts;
  for (const auto& [name, amount] : fields) {
    const auto* field = std::ranges::find(kFields, ToAsciiLower(name), &Field::name);
    if (amount.IsNull()) {
      return {};
    }
    if (field == kFields.end() || !amount.IsNumber()) {
      throw Error(sqlstate::kInvalidParameterValue, "a duration cannot have {} as its \"{}\"",
                  ShowJson(amount), Abbreviate(name))
          .Hint("It takes numbers of years, months, weeks, days, hours, minutes and seconds.");
    }
    parts.*field->part += amount.real() * field->size;
  }
  return MakeDuration(parts);
}

Value ToDuration(const Arguments& args) {
  if (args[0].Is(Kind::kMap)) {
    return DurationOfFields(args[0].map());
  }
  Value duration = args[0].HasUnit() ? QuantityAsDuration(args[0]) : Spelled<Kind::kDuration>(args);
  if (duration.IsNull()) {
    throw Error(sqlstate::kInvalidDatetimeFormat, "{} is not a duration", ShowJson(args[0]))
        .Hint("Use ISO 8601, as in 'P1DT2H30M'.");
  }
  return MakeDuration(PartsOf(duration));
}

// The whole months from one time to another, then the whole days, and then the rest. Those that are
// not wanted go to the next smaller unit that is.
template <bool kMonths, bool kDays, bool kSeconds>
Value Between(const Arguments& args) {
  const Value& from = args.Expect(0, Kind::kTime);
  const Value& to = args.Expect(1, Kind::kTime);
  if (from.time().lacks_date || to.time().lacks_date) {
    const bool are_zoned = FormOf(from) == TimeForm::kTime && FormOf(to) == TimeForm::kTime;
    const TimeForm form = are_zoned ? TimeForm::kTime : TimeForm::kLocalTime;
    return kSeconds ? DurationBetween(BuildTime(form, from, {}), BuildTime(form, to, {}))
                    : MakeDuration({});
  }
  const WallClock start = WallClockOf(from);
  const WallClock end = WallClockOf(to);
  const auto reached = [&](const DurationParts& parts) {
    return AddToClock(start, WholeParts(parts));
  };
  DurationParts parts;
  const auto take = [&](double& part, std::int64_t estimate) {
    part = static_cast<double>(estimate);
    if (part != 0 && (start < end ? end < reached(parts) : reached(parts) < end)) {
      part += start < end ? -1 : 1;
    }
  };
  if (kMonths) {
    const auto month = [](const CalendarFields& f) { return (f.year * 12) + f.month; };
    take(parts.months, month(FieldsOf(end)) - month(FieldsOf(start)));
  }
  if (kDays) {
    take(parts.days, (end.seconds - reached(parts).seconds) / kSecondsPerDay);
  }
  if (kSeconds) {
    const bool has_moved = parts.months != 0 || parts.days != 0;
    parts.seconds =
        DurationBetween(has_moved ? MakeTime(TimeForm::kLocalDateTime, reached(parts)) : from, to)
            .real();
  }
  return MakeDuration(parts);
}

// The rest serve OData, whose fields are those of the zone in which a time is written.

// A time of day has none of the fields of a date.
template <int CalendarFields::* kField, bool kIsOfDate = false>
Value Field(const Arguments& args) {
  const Value& time = args.Expect(0, Kind::kTime);
  return kIsOfDate && time.time().lacks_date ? Value() : Value::Integer(FieldsOf(time).*kField);
}

Value FractionOfSecond(const Arguments& args) {
  return Value::Float(args.Expect(0, Kind::kTime).time().nanoseconds / 1e9);
}

Value DatePart(const Arguments& args) {
  const Value& time = args.Expect(0, Kind::kTime);
  return time.time().lacks_date ? Value() : MakeTime(TimeForm::kDate, AsWritten(time));
}

Value TimePart(const Arguments& args) {
  return MakeTime(TimeForm::kLocalTime, AsWritten(args.Expect(0, Kind::kTime)));
}

Value TotalSeconds(const Arguments& args) {
  return Value::Float(args.Expect(0, Kind::kDuration).real());
}

constexpr auto kTimeFunctions = std::to_array<Function>({
    {"date", 0, 1, ToTime<TimeForm::kDate>, Kind::kTime, false, Reads::kClock},
    {"datetime", 0, 1, ToTime<TimeForm::kDateTime>, Kind::kTime, false, Reads::kClock},
    {"localdatetime", 0, 1, ToTime<TimeForm::kLocalDateTime>, Kind::kTime, false, Reads::kClock},
    {"time", 0, 1, ToTime<TimeForm::kTime>, Kind::kTime, false, Reads::kClock},
    {"localtime", 0, 1, ToTime<TimeForm::kLocalTime>, Kind::kTime, false, Reads::kClock},
    {"date.truncate", 2, 3, Truncate<TimeForm::kDate>, Kind::kTime},
    {"datetime.truncate", 2, 3, Truncate<TimeForm::kDateTime>, Kind::kTime},
    {"localdatetime.truncate", 2, 3, Truncate<TimeForm::kLocalDateTime>, Kind::kTime},
    {"time.truncate", 2, 3, Truncate<TimeForm::kTime>, Kind::kTime},
    {"localtime.truncate", 2, 3, Truncate<TimeForm::kLocalTime>, Kind::kTime},
    {"datetime.fromEpoch", 2, 2, FromEpoch, Kind::kTime},
    {"datetime.fromEpochMillis", 1, 1, FromEpochMillis, Kind::kTime},
    {"timestamp", 0, 0, MillisecondsNow, Kind::kInteger, false, Reads::kClock},
    {"duration.between", 2, 2, Between<true, true, true>, Kind::kDuration},
    {"duration.inMonths", 2, 2, Between<true, false, false>, Kind::kDuration},
    {"duration.inDays", 2, 2, Between<false, true, false>, Kind::kDuration},
    {"duration.inSeconds", 2, 2, Between<false, false, true>, Kind::kDuration},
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
    {"@date", 1, 1, DatePart, Kind::kTime},
    {"@timeOfDay", 1, 1, TimePart, Kind::kTime},
    {"@totalSeconds", 1, 1, TotalSeconds, Kind::kFloat},
});

}  // namespace

std::span<const Function> TimeFunctions() { return kTimeFunctions; }

}  // namespace triad
