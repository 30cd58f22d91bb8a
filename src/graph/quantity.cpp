#include "graph/quantity.h"

#include <cmath>
#include <limits>

#include "graph/calendar.h"
#include "graph/error.h"
#include "graph/json.h"

namespace triad {
namespace {

long double AmountOf(const Value& number) {
  return number.Is(Kind::kInteger) ? static_cast<long double>(number.integer()) : number.real();
}

std::string Show(const Value& number) {
  return number.HasUnit() ? fmt::format("{} {}", ShowJson(number), number.unit().Name())
                          : fmt::format("the bare number {}", ShowJson(number));
}

Error UnlikeDimensions(const Value& a, const Value& b) {
  return Error(sqlstate::kDatatypeMismatch, "{} and {} have unlike dimensions", Show(a), Show(b))
      .Hint("{}", a.HasUnit() && b.HasUnit()
                      ? ""
                      : "Give the number a unit, or declare that of its property with "
                        "triad.define(property, unit => ...).");
}

}  // namespace

double RoundToQuantityDigits(long double amount) {
  constexpr double kDecimals = 14;
  const auto nearest = static_cast<double>(amount);
  if (!std::isnormal(nearest)) {
    return nearest;
  }
  const double shift = kDecimals - std::floor(std::log10(std::abs(nearest)));
  if (std::abs(shift) > std::numeric_limits<double>::max_exponent10) {
    return nearest;
  }
  const long double power = std::pow(10.0, std::abs(shift));
  return static_cast<double>(shift < 0 ? std::round(amount / power) * power
                                       : std::round(amount * power) / power);
}

double StandardAmount(const Value& quantity) {
  return RoundToQuantityDigits(AmountOf(quantity) * quantity.unit().Scale());
}

Value ConvertQuantity(const Value& quantity, Unit unit) {
  if (quantity.unit() == unit) {
    return quantity;
  }
  const auto amount =
      static_cast<double>(AmountOf(quantity) * quantity.unit().Scale() / unit.Scale());
  const bool is_whole =
      quantity.Is(Kind::kInteger) && amount == std::trunc(amount) && std::abs(amount) < 0x1p53;
  return (is_whole ? Value::Integer(static_cast<std::int64_t>(amount)) : Value::Float(amount))
      .WithUnit(unit, quantity.LendsUnit());
}

std::pair<Value, Value> InOneUnit(const Value& a, const Value& b) {
  const Value& model = !a.HasUnit() || (b.LendsUnit() && !a.LendsUnit()) ? b : a;
  const auto adapt = [&](const Value& number) {
    if (number.HasUnit() ? number.unit().dimensions() != model.unit().dimensions()
                         : model.HasUnit() && !model.LendsUnit() && number.real() != 0) {
      throw UnlikeDimensions(a, b);
    }
    return (number.HasUnit() ? ConvertQuantity(number, model.unit()) : number).WithUnitOf(model);
  };
  return {adapt(a), adapt(b)};
}

Value DurationAsQuantity(const Value& value) {
  return value.Is(Kind::kDuration) ? Value::Float(value.real()).WithUnit(Unit::Second(), false)
                                   : value;
}

Value QuantityAsDuration(const Value& value) {
  if (!value.HasUnit()) {
    return value;
  }
  if (!value.unit().IsOfTime()) {
    throw Error(sqlstate::kDatatypeMismatch, "{} is not a length of time", Show(value));
  }
  const double seconds = StandardAmount(value);
  const double rest = std::fmod(seconds, kSecondsPerDay);
  return MakeDuration({0, (seconds - rest) / kSecondsPerDay, rest});
}

Value MultiplyQuantities(const Value& a, const Value& b, int power) {
  const auto [unit, multiplier] = a.unit().Times(b.unit(), power);
  const long double amount = power < 0 ? AmountOf(a) / AmountOf(b) : AmountOf(a) * AmountOf(b);
  return Value::Float(static_cast<double>(amount * multiplier))
      .WithUnit(unit, a.LendsUnit() || b.LendsUnit());
}

}  // namespace triad
