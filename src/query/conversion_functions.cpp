// Conversions, and choices between values.
#include <array>
#include <cmath>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"
#include "query/aggregate.h"
#include "query/functions.h"

namespace triad {
namespace {

// The number that the argument is or spells; null for a string that spells none.
Value NumberFrom(const Arguments& args) {
  return args[0].IsNumber() ? args[0] : Value::ParseNumber(args.String(0)).value_or(Value());
}

Value ToInteger(const Arguments& args) {
  if (args[0].Is(Kind::kBoolean)) {
    return Value::Integer(args[0].boolean() ? 1 : 0);
  }
  Value number = NumberFrom(args);
  if (number.IsNull() || number.Is(Kind::kInteger)) {
    return number;
  }
  if (!(std::abs(number.real()) < 0x1p63)) {
    ThrowIntegerOutOfRange();
  }
  return Value::Integer(static_cast<std::int64_t>(number.real())).WithUnitOf(number);
}

Value ToFloat(const Arguments& args) {
  const Value number = NumberFrom(args);
  return number.IsNull() ? number : Value::Float(number.real()).WithUnitOf(number);
}

Value ToBoolean(const Arguments& args) {
  if (args[0].Is(Kind::kBoolean) || args[0].Is(Kind::kInteger)) {
    return Value::Boolean(args[0].integer() != 0);
  }
  const std::string word = ToAsciiLower(args.String(0));
  return word == "true" || word == "false" ? Value::Boolean(word == "true") : Value();
}

Value ToString(const Arguments& args) {
  if (args[0].kind() < Kind::kTime) {
    throw args.Mismatch();
  }
  return Value::String(FormatScalar(args[0]));
}

template <Value (*Convert)(const Arguments&)>
Value OrNull(const Arguments& args) {
  try {
    return args[0].IsNull() ? Value() : Convert(args);
  } catch (const Error& error) {
    if (error.state() != sqlstate::kDatatypeMismatch &&
        error.state() != sqlstate::kNumericValueOutOfRange) {
      throw;
    }
    return {};
  }
}

template <Value (*Convert)(const Arguments&)>
Value OfEach(const Arguments& args) {
  List converted;
  for (const Value& item : args.Items(0)) {
    CheckCancel();
    converted.push_back(OrNull<Convert>({"", {&item, 1}, args.reader()}));
  }
  return Value(std::move(converted));
}

// (value, quantity): a bare number takes the unit of the quantity.
Value InUnitOf(const Arguments& args) {
  return args[0].IsNumber() && !args[0].HasUnit() ? args[0].WithUnitOf(args[1]) : args[0];
}

Value NullIf(const Arguments& args) {
  return Test(args[0], Comparison::kEqual, args[1]) == true ? Value() : args[0];
}

// These three give null for what is not of their kind.
template <Kind kKind>
Value IfKind(const Arguments& args) {
  return args[0].Is(kKind) ? args[0] : Value();
}

Value AsNumber(const Arguments& args) { return args[0].IsNumber() ? args[0] : Value(); }

// A number, a time or a duration. A string may spell one of the last two.
Value AsQuantity(const Arguments& args) {
  if (!args[0].Is(Kind::kString)) {
    return args[0].Is(Kind::kTime) || args[0].Is(Kind::kDuration) ? args[0] : AsNumber(args);
  }
  const auto time = Value::ParseTime(args[0].text());
  return time ? *time : Value::ParseDuration(args[0].text()).value_or(Value());
}

// Rounds a float to the digits that a double always keeps, so that 2.55 - 0.55 is 2.
Value AsDecimal(const Arguments& args) {
  if (!args[0].Is(Kind::kFloat) || !std::isfinite(args[0].real())) {
    return args[0];
  }
  return Value::Float(
      Value::ParseNumber(fmt::format("{:.14e}", args[0].real())).value_or(args[0]).real());
}

Value Coalesce(const Arguments& args) {
  for (std::size_t i = 0; i < args.size(); ++i) {
    if (!args[i].IsNull()) {
      return args[i];
    }
  }
  return {};
}

constexpr auto kConversionFunctions = std::to_array<Function>({
    {"toInteger", 1, 1, ToInteger, Kind::kInteger},
    {"toFloat", 1, 1, ToFloat, Kind::kFloat},
    {"toBoolean", 1, 1, ToBoolean, Kind::kBoolean},
    {"toString", 1, 1, ToString, Kind::kString},
    {"toIntegerOrNull", 1, 1, OrNull<ToInteger>, Kind::kInteger},
    {"toFloatOrNull", 1, 1, OrNull<ToFloat>, Kind::kFloat},
    {"toBooleanOrNull", 1, 1, OrNull<ToBoolean>, Kind::kBoolean},
    {"toStringOrNull", 1, 1, OrNull<ToString>, Kind::kString},
    {"toIntegerList", 1, 1, OfEach<ToInteger>, Kind::kList},
    {"toFloatList", 1, 1, OfEach<ToFloat>, Kind::kList},
    {"toBooleanList", 1, 1, OfEach<ToBoolean>, Kind::kList},
    {"toStringList", 1, 1, OfEach<ToString>, Kind::kList},
    {"@inUnitOf", 2, 2, InUnitOf},
    {"@asDecimal", 1, 1, AsDecimal},
    {"@asNumber", 1, 1, AsNumber},
    {"@asQuantity", 1, 1, AsQuantity},
    {"@asInteger", 1, 1, IfKind<Kind::kInteger>, Kind::kInteger},
    {"@asBoolean", 1, 1, IfKind<Kind::kBoolean>, Kind::kBoolean},
    {"@asString", 1, 1, IfKind<Kind::kString>, Kind::kString},
    {"@asNode", 1, 1, IfKind<Kind::kNode>},
    {"nullIf", 2, 2, NullIf, std::nullopt, true},
    {"coalesce", 1, Function::kAnyNumber, Coalesce, std::nullopt, true},
});

}  // namespace

std::span<const Function> ConversionFunctions() { return kConversionFunctions; }

}  // namespace triad
