#include "query/fields.h"

#include <array>
#include <string>
#include <vector>

#include "graph/calendar.h"
#include "graph/places.h"
#include "graph/span.h"
#include "graph/text.h"
#include "query/aggregate.h"
#include "query/functions.h"

namespace triad {
namespace {

constexpr std::int64_t kThousand = 1000;
constexpr std::int64_t kMillion = kThousand * kThousand;
constexpr std::int64_t kBillion = kThousand * kMillion;

// Looks for one field among those that it is shown.
class FieldFinder {
 public:
  FieldFinder(const Value& owner, std::string_view name) : owner_(&owner), name_(name) {}

  // Whether this is the field.
  bool operator()(std::string_view field) {
    shown_.at(count_++) = field;
    return EqualsIgnoringAsciiCase(field, name_);
  }

  template <std::size_t kSize>
  std::optional<Value> Among(const std::pair<std::string_view, std::int64_t> (&fields)[kSize]) {
    for (const auto& [field, value] : fields) {
      if ((*this)(field)) {
        return Value::Integer(value);
      }
    }
    return std::nullopt;
  }

  Error Missing() const {
    return Error(sqlstate::kUndefinedColumn, "{} has no field \"{}\"", owner_->KindName(),
                 Abbreviate(name_))
        .Hint("{}", SuggestNearest(
                        name_, std::vector<std::string>(shown_.begin(), shown_.begin() + count_)));
  }

 private:
  const Value* owner_;
  std::string_view name_;
  std::array<std::string_view, 32> shown_{};
  std::size_t count_ = 0;
};

Value FieldOfTime(const Value& time, FieldFinder& is) {
  const WallClock clock = WallClockOf(time);
  const CalendarFields fields = FieldsOf(clock);
  if (auto found = is.Among({{"hour", fields.hour},
                             {"minute", fields.minute},
                             {"second", fields.second},
                             {"millisecond", fields.nanosecond / kMillion},
                             {"microsecond", fields.nanosecond / kThousand},
                             {"nanosecond", fields.nanosecond}})) {
    return *found;
  }
  const Time instant = InstantOf(time);
  const int offset = static_cast<int>(clock.seconds - instant.seconds);
  if (auto found = is.Among({{"offsetSeconds", offset}, {"offsetMinutes", offset / 60}})) {
    return *found;
  }
  if (is("offset")) {
    return Value::String(FormatOffset(offset));
  }
  if (is("timezone")) {
    return Value::String(instant.lacks_date ? FormatOffset(offset) : Zone::Local().Name());
  }
  const DayNumbers day = DayNumbersOf(clock);
  if (auto found = is.Among(
          {{"year", fields.year},
           {"quarter", (fields.month + 2) / 3},
           {"month", fields.month},
           {"week", day.week},
           {"weekYear", day.week_year},
           {"day", fields.day},
           {"ordinalDay", day.of_year},
           {"dayOfQuarter", day.of_quarter},
           {"quarterDay", day.of_quarter},
           {"dayOfWeek", day.of_week},
           {"weekDay", day.of_week},
           {"epochSeconds", instant.seconds},
           {"epochMillis", (instant.seconds * kThousand) + (instant.nanoseconds / kMillion)}})) {
    return instant.lacks_date ? Value() : *found;
  }
  throw is.Missing();
}

// Months, days and seconds do not carry into each other.
Value FieldOfDuration(const Value& duration, FieldFinder& is) {
  auto [months, days, seconds, nanoseconds] = WholeParts(PartsOf(duration));
  if (nanoseconds < 0) {
    nanoseconds += kBillion;
    --seconds;
  }
  if (auto found = is.Among({{"years", months / 12},
                             {"quarters", months / 3},
                             {"months", months},
                             {"weeks", days / 7},
                             {"days", days},
                             {"hours", seconds / 3600},
                             {"minutes", seconds / 60},
                             {"seconds", seconds},
                             {"milliseconds", (seconds * kThousand) + (nanoseconds / kMillion)},
                             {"microseconds", (seconds * kMillion) + (nanoseconds / kThousand)},
                             {"quartersOfYear", months % 12 / 3},
                             {"monthsOfYear", months % 12},
                             {"monthsOfQuarter", months % 3},
                             {"daysOfWeek", days % 7},
                             {"minutesOfHour", seconds / 60 % 60},
                             {"secondsOfMinute", seconds % 60},
                             {"millisecondsOfSecond", nanoseconds / kMillion},
                             {"microsecondsOfSecond", nanoseconds / kThousand},
                             {"nanosecondsOfSecond", nanoseconds}})) {
    return *found;
  }
  if (is("nanoseconds")) {
    return Value::Integer(CheckedAdd(CheckedMultiply(seconds, kBillion), nanoseconds));
  }
  throw is.Missing();
}

Value FieldOfSpan(const Span& span, FieldFinder& is, Reader& reader) {
  if (is("lo")) {
    return span.is_empty ? Value() : span.lo;
  }
  if (is("hi")) {
    return span.is_empty ? Value() : span.hi;
  }
  if (is("bounds")) {
    return Value::String(BoundsOf(span));
  }
  if (!is("length")) {
    throw is.Missing();
  }
  static const Function* const minus = FindFunction("-");
  return minus->Apply(std::array{span.hi, span.lo}, reader);
}

// A point has its degrees as fields, beside its members.
Value MemberOf(const Value& map, std::string_view name) {
  if (const Value* member = map.Find(name)) {
    return *member;
  }
  const bool is_latitude = name == "latitude" || name == "y";
  const auto position =
      is_latitude || name == "longitude" || name == "x" ? PositionOf(map) : std::nullopt;
  if (!position) {
    return {};
  }
  return Value::Float(is_latitude ? position->latitude : position->longitude);
}

}  // namespace

Value WithUnitOfProperty(const Value& value, Unit unit) {
  if (unit.IsNone() || !value.Is(Kind::kSpan)) {
    return value.IsNumber() && !unit.IsNone() ? value.WithUnit(unit, true) : value;
  }
  Span span = value.span();
  span.lo = WithUnitOfProperty(span.lo, unit);
  span.hi = WithUnitOfProperty(span.hi, unit);
  return Value(std::move(span));
}

op::Read ReadingOf(std::string name, Number property, Catalog& catalog) {
  op::Read read{std::move(name), property};
  if (property != kNoNumber) {
    const Property& definition = catalog.Definition(property);
    read.steps = definition.StepsFrom();
    read.shape = definition.IsCollection() ? op::Read::Shape::kListOrNull : op::Read::Shape::kOne;
    read.unit = Unit::Parse(definition.unit).value_or(Unit());
  }
  return read;
}

Value ReadProperty(Reader& reader, Number element, const op::Read& read) {
  using enum op::Read::Shape;
  if (read.shape == kOne) {
    return WithUnitOfProperty(reader.OnlyValue(element, read.property, read.steps), read.unit);
  }
  List values =
      read.shape == kList || read.shape == kListOrNull
          ? reader.Values(element, read.steps)
          : reader.ExpandedValues(element, read.steps, read.shape == kExpandedInEveryLanguage);
  for (Value& value : values) {
    value = WithUnitOfProperty(value, read.unit);
  }
  return values.empty() && read.shape == kListOrNull ? Value() : Value(std::move(values));
}

Value ReadPropertyNamed(Reader& reader, Number element, std::string_view name) {
  Catalog& catalog = reader.catalog();
  if (name == "@id") {
    return Value::RawString(catalog.IdOf(element));
  }
  return ReadProperty(reader, element, ReadingOf("", catalog.PropertyToRead(name), catalog));
}

std::optional<Value> ReadField(const Value& owner, std::string_view name, Reader& reader) {
  if (owner.Is(Kind::kMap)) {
    return MemberOf(owner, name);
  }
  FieldFinder is(owner, name);
  switch (owner.kind()) {
    case Kind::kTime: return FieldOfTime(owner, is);
    case Kind::kDuration: return FieldOfDuration(owner, is);
    case Kind::kSpan: return FieldOfSpan(owner.span(), is, reader);
    default: return std::nullopt;
  }
}

}  // namespace triad
