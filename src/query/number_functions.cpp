// Arithmetic, logic and conversions.
#include <array>
#include <cmath>
#include <limits>

#include "graph/calendar.h"
#include "graph/json.h"
#include "graph/limits.h"
#include "graph/text.h"
#include "query/aggregate.h"
#include "query/functions.h"

namespace triad {
namespace {

bool BothIntegers(const Arguments& args) {
  return args[0].Is(Kind::kInteger) && args[1].Is(Kind::kInteger);
}

Value Concatenate(const Arguments& args) {
  List items;
  for (const Value& part : {args[0], args[1]}) {
    if (part.Is(Kind::kList)) {
      items.insert(items.end(), part.list().begin(), part.list().end());
    } else {
      items.push_back(part);
    }
  }
  return Value(std::move(items));
}

Value Add(const Arguments& args) {
  if (BothIntegers(args)) {
    return Value::Integer(CheckedAdd(args[0].integer(), args[1].integer()));
  }
  if (args[0].Is(Kind::kList) || args[1].Is(Kind::kList)) {
    return Concatenate(args);
  }
  if (const std::size_t i = args[1].Is(Kind::kDuration) ? 1 : 0; args[i].Is(Kind::kDuration)) {
    return args[1 - i].Is(Kind::kTime) ? AddToTime(args[1 - i], args[i])
                                       : AddDurations(args.Expect(1 - i, Kind::kDuration), args[i]);
  }
  if (args[0].Is(Kind::kString) || args[1].Is(Kind::kString)) {
    const auto text = [&](std::size_t i) {
      return args[i].IsNumber() ? FormatScalar(args[i]) : std::string(args.String(i));
    };
    return Value::String(text(0) + text(1));
  }
  return Value::Float(args.Real(0) + args.Real(1));
}

Value Subtract(const Arguments& args) {
  if (args[1].Is(Kind::kDuration)) {
    const Value negated = ScaleDuration(args[1], -1);
    return args[0].Is(Kind::kTime) ? AddToTime(args[0], negated)
                                   : AddDurations(args.Expect(0, Kind::kDuration), negated);
  }
  if (args[1].Is(Kind::kTime)) {
    return DurationBetween(args[1], args.Expect(0, Kind::kTime));
  }
  if (!BothIntegers(args)) {
    return Value::Float(args.Real(0) - args.Real(1));
  }
  std::int64_t difference = 0;
  if (__builtin_sub_overflow(args[0].integer(), args[1].integer(), &difference)) {
    ThrowIntegerOutOfRange();
  }
  return Value::Integer(difference);
}

Value Negate(const Arguments& args) {
  if (args[0].Is(Kind::kDuration)) {
    return ScaleDuration(args[0], -1);
  }
  if (args[0].Is(Kind::kDecimal)) {
    std::string_view digits = args[0].text();
    const bool was_negative = !Consume(digits, "+") && Consume(digits, "-");
    return Value::ParseNumber((was_negative ? "" : "-") + std::string(digits)).value_or(Value());
  }
  return args[0].Is(Kind::kInteger) ? Value::Integer(CheckedMultiply(args[0].integer(), -1))
                                    : Value::Float(-args.Real(0));
}

Value Minus(const Arguments& args) { return args.size() == 1 ? Negate(args) : Subtract(args); }

Value Multiply(const Arguments& args) {
  if (const std::size_t i = args[1].Is(Kind::kDuration) ? 1 : 0; args[i].Is(Kind::kDuration)) {
    return ScaleDuration(args[i], args.Real(1 - i));
  }
  return BothIntegers(args) ? Value::Integer(CheckedMultiply(args[0].integer(), args[1].integer()))
                            : Value::Float(args.Real(0) * args.Real(1));
}

std::int64_t Divisor(const Arguments& args) {
  if (args[1].integer() == 0) {
    throw Error(sqlstate::kDivisionByZero, "division by zero");
  }
  return args[1].integer();
}

// The processor traps on the least integer over -1, so both of these set -1 apart.
Value Divide(const Arguments& args) {
  if (args[0].Is(Kind::kDuration)) {
    return ScaleDuration(args[0], 1 / args.Real(1));
  }
  if (!BothIntegers(args)) {
    return Value::Float(args.Real(0) / args.Real(1));
  }
  return Divisor(args) == -1 ? Negate(args) : Value::Integer(args[0].integer() / Divisor(args));
}

Value Remainder(const Arguments& args) {
  if (!BothIntegers(args)) {
    return Value::Float(std::fmod(args.Real(0), args.Real(1)));
  }
  return Value::Integer(Divisor(args) == -1 ? 0 : args[0].integer() % Divisor(args));
}

Value Power(const Arguments& args) { return Value::Float(std::pow(args.Real(0), args.Real(1))); }

Value Abs(const Arguments& args) { return args.Real(0) < 0 ? Negate(args) : args[0]; }

Value Sign(const Arguments& args) {
  return Value::Integer((args.Real(0) > 0 ? 1 : 0) - (args.Real(0) < 0 ? 1 : 0));
}

// Halves go up, as in openCypher.
double RoundHalfUp(double number) {
  const double below = std::floor(number);
  return number - below >= 0.5 ? below + 1 : below;
}

template <double (*Compute)(double)>
Value OfReal(const Arguments& args) {
  return Value::Float(Compute(args.Real(0)));
}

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
  return Value::Integer(static_cast<std::int64_t>(number.real()));
}

Value ToFloat(const Arguments& args) {
  const Value number = NumberFrom(args);
  return number.IsNull() ? number : Value::Float(number.real());
}

Value ToBoolean(const Arguments& args) {
  if (args[0].Is(Kind::kBoolean) || args[0].Is(Kind::kInteger)) {
    return Value::Boolean(args[0].integer() != 0);
  }
  const std::string word = ToAsciiLower(args.String(0));
  return word == "true" || word == "false" ? Value::Boolean(word == "true") : Value();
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

Value Xor(const Arguments& args) { return Value::Boolean(args.Boolean(0) != args.Boolean(1)); }

Value IsNull(const Arguments& args) { return Value::Boolean(args[0].IsNull()); }

Value Coalesce(const Arguments& args) {
  for (std::size_t i = 0; i < args.size(); ++i) {
    if (!args[i].IsNull()) {
      return args[i];
    }
  }
  return {};
}

constexpr auto kFunctions = std::to_array<Function>({
    {"+", 2, 2, Add},
    {"-", 1, 2, Minus},
    {"*", 2, 2, Multiply},
    {"/", 2, 2, Divide},
    {"%", 2, 2, Remainder},
    {"^", 2, 2, Power, Kind::kFloat},
    {"abs", 1, 1, Abs},
    {"sign", 1, 1, Sign, Kind::kInteger},
    {"ceil", 1, 1, OfReal<std::ceil>, Kind::kFloat},
    {"floor", 1, 1, OfReal<std::floor>, Kind::kFloat},
    {"round", 1, 1, OfReal<RoundHalfUp>, Kind::kFloat},
    {"sqrt", 1, 1, OfReal<std::sqrt>, Kind::kFloat},
    {"exp", 1, 1, OfReal<std::exp>, Kind::kFloat},
    {"log", 1, 1, OfReal<std::log>, Kind::kFloat},
    {"log10", 1, 1, OfReal<std::log10>, Kind::kFloat},
    {"toInteger", 1, 1, ToInteger, Kind::kInteger},
    {"toFloat", 1, 1, ToFloat, Kind::kFloat},
    {"toBoolean", 1, 1, ToBoolean, Kind::kBoolean},
    {"@roundAwayFromZero", 1, 1, OfReal<std::round>, Kind::kFloat},
    {"@asDecimal", 1, 1, AsDecimal},
    {"@asNumber", 1, 1, AsNumber},
    {"@asQuantity", 1, 1, AsQuantity},
    {"@asInteger", 1, 1, IfKind<Kind::kInteger>, Kind::kInteger},
    {"@asBoolean", 1, 1, IfKind<Kind::kBoolean>, Kind::kBoolean},
    {"@asString", 1, 1, IfKind<Kind::kString>, Kind::kString},
    {"@asNode", 1, 1, IfKind<Kind::kNode>},
    {"@xor", 2, 2, Xor, Kind::kBoolean},
    {"@isNull", 1, 1, IsNull, Kind::kBoolean, true},
    {"coalesce", 1, Function::kAnyNumber, Coalesce, std::nullopt, true},
});

}  // namespace

std::span<const Function> NumberFunctions() { return kFunctions; }

}  // namespace triad
