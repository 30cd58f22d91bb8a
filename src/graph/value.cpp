#include "graph/value.h"

#include <algorithm>
#include <array>

#include "graph/decimal.h"
#include "graph/disposal.h"
#include "graph/limits.h"

namespace triad {
namespace {

// A result wraps each of 200 levels of objects in a list, and may end in a value as deep again.
constexpr std::int64_t kMaxHeight = std::int64_t{4} * kMaxNesting;

struct SpelledTime : Text {
  SpelledTime(std::string_view spelling, const Time& parsed) : Text(spelling), time(parsed) {}
  Time time;
};

std::shared_ptr<Text> ShareText(std::string_view text) {
  CheckValueSize(text.size());
  return MakeCounted<Text>(text);
}

}  // namespace

Value::Value(List items) : kind_(Kind::kList) {
  for (const Value& item : items) {
    Enclose(item);
  }
  payload_ = std::shared_ptr<const List>(MakeCounted<Bulky<List>>(std::move(items)));
}

Value::Value(Map members) : kind_(Kind::kMap) {
  for (const auto& member : members) {
    Enclose(member.second);
  }
  payload_ = MakeCounted<Map>(std::move(members));
}

Value::Value(Span span) : kind_(Kind::kSpan), payload_(MakeCounted<Span>(std::move(span))) {}

Value Value::Path(List elements) {
  return {Kind::kPath, 0, MakeCounted<List>(std::move(elements))};
}

void Value::Enclose(const Value& inner) {
  if (inner.Is(Kind::kList) || inner.Is(Kind::kMap)) {
    word_ = std::max(word_, inner.word_ + 1);
    if (word_ > kMaxHeight) {
      throw TooDeep("value");
    }
  }
}

Value Value::String(std::string_view text) { return {Kind::kString, 0, ShareText(text)}; }

Value Value::RawString(std::string_view text) { return {Kind::kString, 1, ShareText(text)}; }

std::optional<Value> Value::ParseNumber(std::string_view text) {
  if (const auto integer = ParseInteger(text)) {
    return Integer(*integer);
  }
  const auto decimal = Decimal::Parse(text);
  if (!decimal) {
    return std::nullopt;
  }
  const double nearest = decimal->ToDouble();
  const std::string shortest = FormatFloat(nearest);
  const bool has_exponent = text.find_first_of("eE") != std::string_view::npos;
  if (has_exponent ? Decimal::Parse(shortest) == decimal : shortest == text) {
    return Float(nearest);
  }
  return Value(Kind::kDecimal, std::bit_cast<std::int64_t>(nearest), ShareText(text));
}

std::optional<Value> Value::ParseTime(std::string_view text) {
  const auto time = Time::Parse(text);
  if (!time) {
    return std::nullopt;
  }
  std::shared_ptr<Text> spelling = MakeCounted<SpelledTime>(text, *time);
  std::ranges::replace(*spelling, ' ', 'T');
  return Value(Kind::kTime, 0, std::move(spelling));
}

std::optional<Value> Value::ParseDuration(std::string_view text) {
  const auto seconds = triad::ParseDuration(text);
  if (!seconds) {
    return std::nullopt;
  }
  return Value(Kind::kDuration, std::bit_cast<std::int64_t>(*seconds), ShareText(text));
}

const Time& Value::time() const { return static_cast<const SpelledTime&>(Payload<Text>()).time; }

const Value* Value::Find(std::string_view key) const {
  for (const auto& [name, value] : map()) {
    if (name == key) {
      return &value;
    }
  }
  return nullptr;
}

std::string_view Value::NameOf(Kind kind) {
  static constexpr std::array kNames{"a map",     "a node",    "a relationship", "a list",
                                     "a path",    "a span",    "a datetime",     "a duration",
                                     "a string",  "a boolean", "an integer",     "a float",
                                     "a decimal", "null"};
  return kNames.at(static_cast<std::size_t>(kind));
}

}  // namespace triad
