#include "query/time_builder.h"

#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <string>
#include <vector>

#include "graph/decimal.h"
#include "graph/error.h"
#include "graph/json.h"
#include "graph/text.h"

namespace triad {
namespace {

namespace chrono = std::chrono;

constexpr std::int64_t kLastYear = 9999;

constexpr std::int64_t FloorTo(std::int64_t number, std::int64_t unit) {
  return number - (((number % unit) + unit) % unit);
}

std::int64_t DayOf(int year, int month) {
  return chrono::sys_days(chrono::year(year) / 1 / 1 + chrono::months(month - 1))
      .time_since_epoch()
      .count();
}

// The fourth of January is always in the first week, and 1970 began on a Thursday.
std::int64_t FirstMondayOf(int week_year) { return FloorTo(DayOf(week_year, 1) + 6, 7) - 3; }

bool HasDate(TimeForm form) { return form <= TimeForm::kDateTime; }

// The fields of a map, each of which must be taken.
class Fields {
 public:
  explicit Fields(const Map& map) : map_(&map) {}

  bool Has(std::string_view name) const {
    return std::ranges::any_of(
        *map_, [&](const auto& member) { return EqualsIgnoringAsciiCase(member.first, name); });
  }

  Value Take(std::string_view name, Kind kind) {
    asked_.emplace_back(name);
    for (const auto& [key, value] : *map_) {
      if (!EqualsIgnoringAsciiCase(key, name)) {
        continue;
      }
      if (!value.Is(kind)) {
        throw Error(sqlstate::kDatatypeMismatch, "field \"{}\" takes {}, not {}", name,
                    Value::NameOf(kind), value.KindName());
      }
      return value;
    }
    return {};
  }

  std::int64_t Take(std::string_view name, std::int64_t otherwise, std::int64_t least,
                    std::int64_t most) {
    const Value value = Take(name, Kind::kInteger);
    if (!value.IsNull() && (value.integer() < least || value.integer() > most)) {
      throw Error(sqlstate::kDatetimeFieldOverflow, "{} {} is out of range", name, value.integer());
    }
    return value.IsNull() ? std::min(otherwise, most) : value.integer();
  }

  void RefuseOthers() const {
    for (const auto& member : *map_) {
      if (std::ranges::none_of(asked_, [&](const std::string& name) {
            return EqualsIgnoringAsciiCase(member.first, name);
          })) {
        throw Error(sqlstate::kInvalidParameterValue, "field \"{}\" does not belong here",
                    Abbreviate(member.first))
            .Hint("{}", SuggestNearest(member.first, asked_));
      }
    }
  }

 private:
  const Map* map_;
  std::vector<std::string> asked_;
};

// Days since 1970, by the week, the quarter, the day of the year, or the month.
std::int64_t TakeDay(Fields& fields, WallClock base) {
  const CalendarFields date = FieldsOf(base);
  const DayNumbers day = DayNumbersOf(base);
  const bool by_week = fields.Has("week") || fields.Has("dayOfWeek");
  const auto year = static_cast<int>(
      fields.Take("year", by_week ? day.week_year : date.year, -kLastYear, kLastYear));
  const auto within = [&](const char* name, std::int64_t otherwise, int month, int months) {
    const std::int64_t first = DayOf(year, month);
    return first + fields.Take(name, otherwise, 1, DayOf(year, month + months) - first) - 1;
  };
  if (by_week) {
    const std::int64_t first = FirstMondayOf(year);
    const std::int64_t week =
        fields.Take("week", day.week, 1, (FirstMondayOf(year + 1) - first) / 7);
    return first + ((week - 1) * 7) + fields.Take("dayOfWeek", day.of_week, 1, 7) - 1;
  }
  if (fields.Has("quarter") || fields.Has("dayOfQuarter")) {
    const auto quarter = static_cast<int>(fields.Take("quarter", (date.month + 2) / 3, 1, 4));
    return within("dayOfQuarter", day.of_quarter, (quarter * 3) - 2, 3);
  }
  if (fields.Has("ordinalDay")) {
    return within("ordinalDay", 1, 1, 12);
  }
  return within("day", date.day, static_cast<int>(fields.Take("month", date.month, 1, 12)), 1);
}

WallClock TakeTimeOfDay(Fields& fields, WallClock base) {
  const CalendarFields time = FieldsOf(base);
  WallClock clock{fields.Take("hour", time.hour, 0, 23) * 3600, 0};
  clock.seconds += fields.Take("minute", time.minute, 0, 59) * 60;
  clock.seconds += fields.Take("second", time.second, 0, 59);
  // Each of these fills the digits that the larger ones leave.
  std::int64_t nanoseconds = 0;
  std::int64_t room = 1'000'000'000;
  std::int64_t unit = room;
  for (const char* name : {"millisecond", "microsecond", "nanosecond"}) {
    unit /= 1000;
    const std::int64_t given = fields.Take(name, 0, 0, (room / unit) - 1);
    if (fields.Has(name) && given >= 1000) {
      nanoseconds = given * unit;
    } else {
      nanoseconds += (fields.Has(name) ? given : time.nanosecond / unit % 1000) * unit;
    }
    room = fields.Has(name) ? unit : room;
  }
  clock.nanoseconds = static_cast<std::int32_t>(nanoseconds);
  return clock;
}

Zone TakeZone(Fields& fields, const Value& base) {
  const Value name = fields.Take("timezone", Kind::kString);
  if (name.IsNull() && !base.IsNull() && FormOf(base) == TimeForm::kTime) {
    return Zone::Parse(FormatOffset(FieldsOf(base).offset_minutes * 60));
  }
  return name.IsNull() ? Zone::Local() : Zone::Parse(name.text());
}

// The instant that epochSeconds or epochMillis gives, or null.
Value TakeEpoch(Fields& fields) {
  const Value seconds = fields.Take("epochSeconds", Kind::kInteger);
  const Value milliseconds = fields.Take("epochMillis", Kind::kInteger);
  if (milliseconds.IsNull()) {
    return seconds.IsNull() ? seconds : MakeInstant({false, seconds.integer()});
  }
  const std::int64_t rest = ((milliseconds.integer() % 1000) + 1000) % 1000;
  return MakeInstant({false,
                      (milliseconds.integer() / 1000) - (milliseconds.integer() % 1000 < 0 ? 1 : 0),
                      static_cast<std::int32_t>(rest * 1'000'000)});
}

Value FirstOf(std::initializer_list<Value> values) {
  const auto* found = std::ranges::find_if_not(values, &Value::IsNull);
  return found == values.end() ? Value() : *found;
}

Error NotA(TimeForm form, std::string_view text) {
  return Error(sqlstate::kInvalidDatetimeFormat, "\"{}\" is not a {}", Abbreviate(text),
               HasDate(form) ? "date" : "time of day")
      .Hint("Use ISO 8601, as in {}.",
            HasDate(form) ? "'1987-03-09' or '1987-03-09T21:30:00Z'" : "'21:30:05'");
}

// The names of the groups are those of fields.
const RE2& SyntaxOf(TimeForm form) {
  static const std::string clock =
      R"((?P<hour>\d\d)(?::?(?P<minute>\d\d)(?::?(?P<second>\d\d)(?:[.,](?P<nanosecond>\d{1,9}))?)?)?)"
      R"((?P<timezone>Z|[+-]\d\d(?::?\d\d)?)?)";
  static const RE2 of_date(R"((?P<year>[+-]?\d{4})(?:-?(?P<month>\d\d)(?:-?(?P<day>\d\d))?)"
                           R"(|-?W(?P<week>\d\d)(?:-?(?P<dayOfWeek>\d))?|-?(?P<ordinalDay>\d{3}))"
                           R"(|-?Q(?P<quarter>\d)(?:-?(?P<dayOfQuarter>\d\d))?)?(?:[T ])" +
                           clock + ")?");
  static const RE2 of_time("T?" + clock);
  return HasDate(form) ? of_date : of_time;
}

Map FieldsSpelled(TimeForm form, std::string_view text) {
  const RE2& syntax = SyntaxOf(form);
  std::array<re2::StringPiece, 16> groups;
  if (!syntax.Match({text.data(), text.size()}, 0, text.size(), RE2::ANCHOR_BOTH, groups.data(),
                    syntax.NumberOfCapturingGroups() + 1)) {
    throw NotA(form, text);
  }
  Map fields;
  for (const auto& [name, index] : syntax.NamedCapturingGroups()) {
    const re2::StringPiece group = groups.at(static_cast<std::size_t>(index));
    std::string spelling(group.data(), group.size());
    if (spelling.empty()) {
      continue;
    }
    if (name == "nanosecond") {
      spelling.resize(9, '0');
    }
    fields.emplace_back(
        name, name == "timezone" ? Value::String(spelling) : Value::Integer(std::stoi(spelling)));
  }
  return fields;
}

WallClock StartOf(std::string_view unit, WallClock clock) {
  constexpr auto kInSeconds = std::to_array<std::pair<std::string_view, std::int64_t>>(
      {{"day", kSecondsPerDay}, {"hour", 3600}, {"minute", 60}, {"second", 1}});
  constexpr auto kInMonths =
      std::to_array<std::pair<std::string_view, std::int64_t>>({{"millennium", 12'000},
                                                                {"century", 1200},
                                                                {"decade", 120},
                                                                {"year", 12},
                                                                {"quarter", 3},
                                                                {"month", 1}});
  const std::string name = ToAsciiLower(unit);
  for (const auto& [known, seconds] : kInSeconds) {
    if (name == known) {
      return {FloorTo(clock.seconds, seconds)};
    }
  }
  for (const auto& [known, months] : kInMonths) {
    if (name == known) {
      const CalendarFields date = FieldsOf(clock);
      const std::int64_t first = FloorTo((std::int64_t{date.year} * 12) + date.month - 1, months);
      return {DayOf(0, static_cast<int>(first + 1)) * kSecondsPerDay};
    }
  }
  if (name == "millisecond" || name == "microsecond") {
    return {clock.seconds, static_cast<std::int32_t>(FloorTo(
                               clock.nanoseconds, name == "millisecond" ? 1'000'000 : 1000))};
  }
  const DayNumbers day = DayNumbersOf(clock);
  if (name == "week") {
    return {FloorTo(clock.seconds, kSecondsPerDay) - ((day.of_week - 1) * kSecondsPerDay)};
  }
  if (name == "weekyear") {
    return {FirstMondayOf(day.week_year) * kSecondsPerDay};
  }
  throw Error(sqlstate::kInvalidParameterValue, "cannot truncate to \"{}\"", Abbreviate(unit))
      .Hint(
          "The units are millennium, century, decade, year, weekYear, quarter, month, week, day, "
          "hour, minute, second, millisecond and microsecond.");
}

}  // namespace

Value BuildTime(TimeForm form, const Value& base, const Map& map) {
  Fields fields(map);
  Value whole = FirstOf({fields.Take("datetime", Kind::kTime), TakeEpoch(fields), base});
  if (whole.IsNull() && map.size() == (fields.Has("timezone") ? 1 : 0)) {
    whole = Now();
  }
  const Value date = FirstOf({fields.Take("date", Kind::kTime), whole});
  const Value time = FirstOf({fields.Take("time", Kind::kTime), whole});
  const Zone zone = TakeZone(fields, time);

  WallClock clock{0};
  if (form != TimeForm::kDate) {
    WallClock start = time.IsNull() ? clock : WallClockOf(time, zone);
    if (!time.IsNull() && FormOf(time) == TimeForm::kTime) {
      start.seconds = time.time().seconds + zone.OffsetAt(clock_hooks.now() / 1'000'000);
    }
    clock = TakeTimeOfDay(fields, start);
  }
  if (HasDate(form)) {
    if (date.IsNull() ? !fields.Has("year") : date.time().lacks_date) {
      throw Error(sqlstate::kInvalidParameterValue, "a date needs a year");
    }
    for (const auto& [part, whole_of_it] :
         {std::pair("day", "month"), {"dayOfWeek", "week"}, {"dayOfQuarter", "quarter"}}) {
      if (date.IsNull() && fields.Has(part) && !fields.Has(whole_of_it)) {
        throw Error(sqlstate::kInvalidParameterValue, "field \"{}\" needs field \"{}\"", part,
                    whole_of_it);
      }
    }
    // The year 1 began on a Monday, so it is on the first day by every count.
    const WallClock first{DayOf(1, 1) * kSecondsPerDay};
    clock.seconds +=
        TakeDay(fields, date.IsNull() ? first : WallClockOf(date, zone)) * kSecondsPerDay;
  }
  fields.RefuseOthers();
  // In the hour that clocks repeat, what they show does not tell the instant.
  const bool is_unmoved = form == TimeForm::kDateTime && !whole.IsNull() && FormOf(whole) == form &&
                          WallClockOf(whole, zone) == clock;
  return is_unmoved ? MakeInstant(whole.time(), zone) : MakeTime(form, clock, zone);
}

Value ParseTimeAs(TimeForm form, std::string_view text) {
  if (const std::size_t bracket = text.find('['); bracket != text.npos && text.ends_with(']')) {
    const Value zone = Value::String(text.substr(bracket + 1, text.size() - bracket - 2));
    const Value time =
        BuildTime(TimeForm::kLocalDateTime, {}, FieldsSpelled(form, text.substr(0, bracket)));
    const bool has_offset =
        text.substr(0, bracket).find_first_of("Z+-", text.find('T')) != text.npos;
    return BuildTime(form,
                     has_offset ? ParseTimeAs(TimeForm::kDateTime, text.substr(0, bracket)) : time,
                     {{"timezone", zone}});
  }
  constexpr int kPrecisionOfDay = 3;
  if (auto time = Value::ParseTime(text);
      time && FormOf(*time) == form && time->time().precision >= kPrecisionOfDay) {
    return std::move(*time);
  }
  const Map fields = FieldsSpelled(form, text);
  if (form != TimeForm::kDate) {
    return BuildTime(form, {}, fields);
  }
  return BuildTime(form, BuildTime(TimeForm::kLocalDateTime, {}, fields), {});
}

Value TruncateTime(TimeForm form, std::string_view unit, const Value& time, const Map& map) {
  Fields fields(map);
  const Zone zone = TakeZone(fields, time);
  const WallClock clock = WallClockOf(time, zone);
  const WallClock start = StartOf(unit, clock);
  // Within an hour the offset stays, even in one that clocks repeat.
  if (FormOf(time) == TimeForm::kDateTime && clock.seconds - start.seconds < 3600) {
    const Value instant = MakeInstant(
        {false, time.time().seconds - (clock.seconds - start.seconds), start.nanoseconds}, zone);
    if (WallClockOf(instant, zone) == start) {
      return BuildTime(form, instant, map);
    }
  }
  const bool lacks_date = time.time().lacks_date;
  return BuildTime(
      form, MakeTime(lacks_date ? FormOf(time) : TimeForm::kLocalDateTime, start, zone), map);
}

}  // namespace triad
