// The arithmetic operators, on numbers, quantities, times, strings and lists.

#include <array>
#include <cmath>

#include "graph/calendar.h"
#include "graph/json.h"
#include "graph/quantity.h"
#include "graph/text.h"
#include "query/aggregate.h"
#include "query/functions.h"

namespace triad {
namespace {

bool BothIntegers(const Value& a, const Value& b) {
  return a.Is(Kind::kInteger) && b.Is(Kind::kInteger);
}

bool IsTemporal(const Value& value) { return value.Is(Kind::kTime) || value.Is(Kind::kDuration); }

// For the operators whose operands and result have one unit.
template <typename OfIntegers, typename OfReals>
Value Combine(const Arguments& args, OfIntegers of_integers, OfReals of_reals) {
  const auto compute = [&](const Value& a, const Value& b) {
    return BothIntegers(a, b) ? Value::Integer(of_integers(a.integer(), b.integer()))
                              : Value::Float(of_reals(a.real(), b.real()));
  };
  if (!args[0].IsNumber() || !args[1].IsNumber()) {
    throw args.Mismatch();
  }
  if (!args[0].HasUnit() && !args[1].HasUnit()) {
    return compute(args[0], args[1]);
  }
  const auto [a, b] = InOneUnit(args[0], args[1]);
  return compute(a, b).WithUnitOf(a);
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

// A time or a duration, plus `sign` times a duration or a length of time.
Value Shift(const Arguments& args, Value base, const Value& amount, int sign) {
  Value duration = QuantityAsDuration(amount);
  base = QuantityAsDuration(base);
  if (!duration.Is(Kind::kDuration) || !IsTemporal(base)) {
    throw args.Mismatch();
  }
  if (sign < 0) {
    duration = ScaleDuration(duration, -1);
  }
  if (base.Is(Kind::kDuration)) {
    return AddDurations(base, duration);
  }
  // Only openCypher's durations have their hours dropped beside a date.
  if (amount.HasUnit() && FormOf(base) == TimeForm::kDate && PartsOf(duration).seconds != 0) {
    base = MakeTime(TimeForm::kLocalDateTime, WallClockOf(base));
  }
  return AddToTime(base, duration);
}

Value Add(const Arguments& args) {
  if (args[0].Is(Kind::kList) || args[1].Is(Kind::kList)) {
    return Concatenate(args);
  }
  if (IsTemporal(args[0]) || IsTemporal(args[1])) {
    const std::size_t base = args[1].Is(Kind::kTime) ? 1 : 0;
    return Shift(args, args[base], args[1 - base], 1);
  }
  if (args[0].Is(Kind::kString) || args[1].Is(Kind::kString)) {
    const auto text = [&](std::size_t i) {
      return args[i].IsNumber() ? FormatScalar(args[i]) : std::string(args.String(i));
    };
    return Value::String(text(0) + text(1));
  }
  return Combine(args, CheckedAdd, std::plus());
}

Value Join(const Arguments& args) {
  if (args[0].kind() != args[1].kind() || !(args[0].Is(Kind::kList) || args[0].Is(Kind::kString))) {
    throw args.Mismatch();
  }
  return Add(args);
}

Value Subtract(const Arguments& args) {
  if (args[1].Is(Kind::kTime)) {
    return DurationBetween(args[1], args.Expect(0, Kind::kTime));
  }
  if (IsTemporal(args[0]) || IsTemporal(args[1])) {
    return Shift(args, args[0], args[1], -1);
  }
  const auto of_integers = [](std::int64_t a, std::int64_t b) {
    if (__builtin_sub_overflow(a, b, &a)) {
      ThrowIntegerOutOfRange();
    }
    return a;
  };
  return Combine(args, of_integers, std::minus());
}

Value Negate(const Arguments& args) {
  if (args[0].Is(Kind::kDuration)) {
    return ScaleDuration(args[0], -1);
  }
  Value negated = Value::Float(-args.Real(0));
  if (args[0].Is(Kind::kInteger)) {
    negated = Value::Integer(CheckedMultiply(args[0].integer(), -1));
  } else if (args[0].Is(Kind::kDecimal)) {
    std::string_view digits = args[0].text();
    const bool was_negative = !Consume(digits, "+") && Consume(digits, "-");
    negated = Value::ParseNumber((was_negative ? "" : "-") + std::string(digits)).value_or(negated);
  }
  return negated.WithUnitOf(args[0]);
}

Value Minus(const Arguments& args) { return args.size() == 1 ? Negate(args) : Subtract(args); }

Value Abs(const Arguments& args) {
  return (args[0].Is(Kind::kDuration) ? args[0].real() : args.Real(0)) < 0 ? Negate(args) : args[0];
}

bool IsBare(const Value& value) { return value.IsNumber() && !value.HasUnit(); }

Value Measure(const Arguments& args, std::size_t i) {
  Value quantity = DurationAsQuantity(args[i]);
  if (!quantity.IsNumber()) {
    throw args.Mismatch();
  }
  return quantity;
}

Value Multiply(const Arguments& args) {
  if (!IsBare(args[0]) && !IsBare(args[1])) {
    return MultiplyQuantities(Measure(args, 0), Measure(args, 1), 1);
  }
  const std::size_t scaled = IsBare(args[1]) ? 0 : 1;
  if (args[scaled].Is(Kind::kDuration)) {
    return ScaleDuration(args[scaled], args.Real(1 - scaled));
  }
  return (BothIntegers(args[0], args[1])
              ? Value::Integer(CheckedMultiply(args[0].integer(), args[1].integer()))
              : Value::Float(args.Real(0) * args.Real(1)))
      .WithUnitOf(args[scaled]);
}

// The processor traps on the least integer over -1, so both of these set -1 apart.
std::int64_t Divisor(std::int64_t divisor) {
  if (divisor == 0) {
    throw Error(sqlstate::kDivisionByZero, "division by zero");
  }
  return divisor;
}

Value Divide(const Arguments& args) {
  if (!IsBare(args[1])) {
    return MultiplyQuantities(Measure(args, 0), Measure(args, 1), -1);
  }
  if (args[0].Is(Kind::kDuration)) {
    return ScaleDuration(args[0], 1 / args.Real(1));
  }
  // Declaring a property's unit does not change what its integers do.
  if (!BothIntegers(args[0], args[1]) || (args[0].HasUnit() && !args[0].LendsUnit())) {
    return Value::Float(args.Real(0) / args.Real(1)).WithUnitOf(args[0]);
  }
  return Divisor(args[1].integer()) == -1
             ? Negate(args)
             : Value::Integer(args[0].integer() / args[1].integer()).WithUnitOf(args[0]);
}

Value Remainder(const Arguments& args) {
  return Combine(
      args, [](std::int64_t a, std::int64_t b) { return Divisor(b) == -1 ? 0 : a % b; },
      [](double a, double b) { return std::fmod(a, b); });
}

Value Power(const Arguments& args) { return Value::Float(std::pow(args.Real(0), args.Real(1))); }

Value Xor(const Arguments& args) { return Value::Boolean(args.Boolean(0) != args.Boolean(1)); }
Value IsNull(const Arguments& args) { return Value::Boolean(args[0].IsNull()); }

template <bool kTruth>
Value Is(const Arguments& args) {
  return Value::Boolean(!args[0].IsNull() && args.Boolean(0) == kTruth);
}

constexpr auto kOperatorFunctions = std::to_array<Function>({
    {"+", 2, 2, Add},
    {"-", 1, 2, Minus},
    {"*", 2, 2, Multiply},
    {"/", 2, 2, Divide},
    {"%", 2, 2, Remainder},
    {"^", 2, 2, Power, Kind::kFloat},
    {"||", 2, 2, Join},
    {"abs", 1, 1, Abs},
    {"@xor", 2, 2, Xor, Kind::kBoolean},
    {"@isNull", 1, 1, IsNull, Kind::kBoolean, true},
    {"@isTrue", 1, 1, Is<true>, Kind::kBoolean, true},
    {"@isFalse", 1, 1, Is<false>, Kind::kBoolean, true},
});

}  // namespace

std::span<const Function> OperatorFunctions() { return kOperatorFunctions; }

}  // namespace triad
