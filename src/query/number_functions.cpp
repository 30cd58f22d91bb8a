// Mathematical functions.

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <random>

#include "graph/decimal.h"
#include "graph/json.h"
#include "graph/text.h"
#include "query/functions.h"

namespace triad {
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;

template <double (*Compute)(double)>
Value OfReal(const Arguments& args) {
  return Value::Float(Compute(args.Real(0)));
}

template <double (*Compute)(double)>
Value OfAmount(const Arguments& args) {
  return OfReal<Compute>(args).WithUnitOf(args[0]);
}

Value Sign(const Arguments& args) {
  return Value::Integer((args.Real(0) > 0 ? 1 : 0) - (args.Real(0) < 0 ? 1 : 0));
}

// Halves go up, as in openCypher.
double RoundHalfUp(double number) {
  const double below = std::floor(number);
  return number - below >= 0.5 ? below + 1 : below;
}

// Whether a number whose digits are cut short goes away from zero. `rest` is what is cut off.
bool RoundsAway(std::string_view mode, bool is_negative, std::string_view rest, bool is_odd) {
  const auto modes = std::to_array<std::pair<std::string_view, bool>>({
      {"UP", true},
      {"DOWN", false},
      {"CEILING", !is_negative},
      {"FLOOR", is_negative},
      {"HALF_UP", rest >= "5"},
      {"HALF_DOWN", rest > "5"},
      {"HALF_EVEN", rest > "5" || (rest == "5" && is_odd)},
  });
  for (const auto& [name, goes_away] : modes) {
    if (name == mode) {
      return goes_away && !rest.empty();
    }
  }
  throw Error(sqlstate::kInvalidParameterValue, "rounding mode \"{}\" is not known",
              Abbreviate(mode))
      .Hint("The modes are UP, DOWN, CEILING, FLOOR, HALF_UP, HALF_DOWN and HALF_EVEN.");
}

// (number[, decimals[, mode]]). It rounds the digits that are shown, so 1.005 goes up to 1.01.
Value Round(const Arguments& args) {
  constexpr std::int64_t kMostDecimals = 400;
  if (args.size() == 1 || (args.size() == 2 && args.Integer(1) == 0) ||
      !std::isfinite(args.Real(0))) {
    return OfAmount<RoundHalfUp>(args);
  }
  const std::int64_t decimals = std::clamp(args.Integer(1), -kMostDecimals, kMostDecimals);
  const Decimal number = Decimal::Parse(FormatScalar(args[0])).value_or(Decimal());
  const std::int64_t kept = std::min(number.exponent + decimals, std::ssize(number.digits));
  const std::size_t cut = static_cast<std::size_t>(std::max<std::int64_t>(kept, 0));
  std::string digits = "0" + number.digits.substr(0, cut);
  const std::string rest = (kept < 0 && number.sign != 0 ? "0" : "") + number.digits.substr(cut);
  if (RoundsAway(args.size() == 3 ? args.String(2) : "HALF_UP", number.sign < 0, rest,
                 digits.back() % 2 != 0)) {
    const std::size_t last = digits.find_last_not_of('9');
    ++digits[last];
    std::fill(digits.begin() + static_cast<std::ptrdiff_t>(last) + 1, digits.end(), '0');
  }
  const auto rounded = Decimal::Parse(
      fmt::format("{}{}e{}", number.sign < 0 ? "-" : "", digits, number.exponent - kept));
  return Value::Float(rounded.value_or(Decimal()).ToDouble()).WithUnitOf(args[0]);
}

double Cot(double angle) { return 1 / std::tan(angle); }
double Haversin(double angle) { return (1 - std::cos(angle)) / 2; }
double Degrees(double angle) { return angle / kRadiansPerDegree; }
double Radians(double angle) { return angle * kRadiansPerDegree; }

Value Atan2(const Arguments& args) { return Value::Float(std::atan2(args.Real(0), args.Real(1))); }
Value Pi(const Arguments& /*args*/) { return Value::Float(std::numbers::pi); }
Value E(const Arguments& /*args*/) { return Value::Float(std::numbers::e); }
Value IsNan(const Arguments& args) { return Value::Boolean(std::isnan(args.Real(0))); }

Value Rand(const Arguments& /*args*/) {
  static std::mt19937_64 engine{std::random_device()()};
  return Value::Float(static_cast<double>(engine() >> 11) * 0x1p-53);
}

constexpr auto kNumberFunctions = std::to_array<Function>({
    {"sign", 1, 1, Sign, Kind::kInteger},
    {"ceil", 1, 1, OfAmount<std::ceil>, Kind::kFloat},
    {"floor", 1, 1, OfAmount<std::floor>, Kind::kFloat},
    {"round", 1, 3, Round, Kind::kFloat},
    {"sqrt", 1, 1, OfReal<std::sqrt>, Kind::kFloat},
    {"exp", 1, 1, OfReal<std::exp>, Kind::kFloat},
    {"log", 1, 1, OfReal<std::log>, Kind::kFloat},
    {"log10", 1, 1, OfReal<std::log10>, Kind::kFloat},
    {"sin", 1, 1, OfReal<std::sin>, Kind::kFloat},
    {"cos", 1, 1, OfReal<std::cos>, Kind::kFloat},
    {"tan", 1, 1, OfReal<std::tan>, Kind::kFloat},
    {"cot", 1, 1, OfReal<Cot>, Kind::kFloat},
    {"asin", 1, 1, OfReal<std::asin>, Kind::kFloat},
    {"acos", 1, 1, OfReal<std::acos>, Kind::kFloat},
    {"atan", 1, 1, OfReal<std::atan>, Kind::kFloat},
    {"atan2", 2, 2, Atan2, Kind::kFloat},
    {"haversin", 1, 1, OfReal<Haversin>, Kind::kFloat},
    {"degrees", 1, 1, OfReal<Degrees>, Kind::kFloat},
    {"radians", 1, 1, OfReal<Radians>, Kind::kFloat},
    {"pi", 0, 0, Pi, Kind::kFloat},
    {"e", 0, 0, E, Kind::kFloat},
    {"isNaN", 1, 1, IsNan, Kind::kBoolean},
    {"rand", 0, 0, Rand, Kind::kFloat, false, Reads::kChance},
    {"@roundAwayFromZero", 1, 1, OfReal<std::round>, Kind::kFloat},
});

}  // namespace

std::span<const Function> NumberFunctions() { return kNumberFunctions; }

}  // namespace triad
