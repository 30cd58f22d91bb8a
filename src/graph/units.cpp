#include "graph/units.h"

#include <algorithm>
#include <cstdlib>

#include "graph/error.h"
#include "graph/text.h"

namespace triad {
namespace {

enum Dimension : std::uint8_t { kOfLength, kOfMass, kOfTime };

struct NamedUnit {
  std::string_view name;
  Dimension dimension;
  long double scale;
};

constexpr auto kUnits = std::to_array<NamedUnit>({
    {"mm", kOfLength, 0.001L},
    {"cm", kOfLength, 0.01L},
    {"m", kOfLength, 1},
    {"km", kOfLength, 1000},
    {"in", kOfLength, 0.0254L},
    {"ft", kOfLength, 0.3048L},
    {"mi", kOfLength, 1609.344L},
    {"nmi", kOfLength, 1852},
    {"g", kOfMass, 0.001L},
    {"kg", kOfMass, 1},
    {"t", kOfMass, 1000},
    {"lb", kOfMass, 0.45359237L},
    {"ms", kOfTime, 0.001L},
    {"s", kOfTime, 1},
    {"min", kOfTime, 60},
    {"h", kOfTime, 3600},
    {"d", kOfTime, 86400},
    {"wk", kOfTime, 604800},
});

std::optional<std::uint8_t> Named(std::string_view name) {
  const auto* found = std::ranges::find(kUnits, name, &NamedUnit::name);
  return found == kUnits.end() ? std::nullopt
                               : std::optional(static_cast<std::uint8_t>(found - kUnits.begin()));
}

long double Power(long double base, int exponent) {
  long double product = 1;
  for (int i = std::abs(exponent); i > 0; --i) {
    product *= base;
  }
  return exponent < 0 ? 1 / product : product;
}

}  // namespace

std::optional<Unit> Unit::Parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto above = Named(text.substr(0, slash));
  if (!above) {
    return std::nullopt;
  }
  Unit unit;
  unit.factors_[0] = {*above, 1};
  if (slash != std::string_view::npos) {
    const auto below = Named(text.substr(slash + 1));
    if (!below) {
      return std::nullopt;
    }
    unit.factors_[1] = {*below, -1};
  }
  return unit;
}

Unit Unit::Require(std::string_view text) {
  if (const auto unit = Parse(text)) {
    return *unit;
  }
  std::string names;
  for (const NamedUnit& known : kUnits) {
    names += fmt::format("{}, ", known.name);
  }
  throw Error(sqlstate::kInvalidParameterValue, "unit \"{}\" is not known", Abbreviate(text))
      .Hint("The units are {}and quotients such as km/h.", names);
}

Unit Unit::Metre() { return Require("m"); }
Unit Unit::Second() { return Require("s"); }

Unit::Dimensions Unit::dimensions() const {
  Dimensions powers{};
  for (const Factor factor : factors_) {
    powers[kUnits[factor.name].dimension] += factor.power;
  }
  return powers;
}

long double Unit::Scale() const {
  long double scale = 1;
  for (const Factor factor : factors_) {
    scale *= Power(kUnits[factor.name].scale, factor.power);
  }
  return scale;
}

std::string Unit::Name() const {
  std::string above;
  std::string below;
  for (const Factor factor : factors_) {
    std::string name(kUnits[factor.name].name);
    name += std::abs(factor.power) > 1 ? fmt::format("^{}", std::abs(factor.power)) : "";
    if (factor.power > 0) {
      above += (above.empty() ? "" : "*") + name;
    } else if (factor.power < 0) {
      below += "/" + name;
    }
  }
  return (above.empty() ? "1" : above) + below;
}

std::pair<Unit, long double> Unit::Times(Unit other, int power) const {
  constexpr int kHighestPower = 9;
  std::array<std::optional<std::uint8_t>, 3> names;
  Dimensions powers{};
  long double multiplier = 1;
  for (const auto& [unit, exponent] : {std::pair(*this, 1), std::pair(other, power)}) {
    for (const Factor factor : unit.factors_) {
      if (factor.power != 0) {
        const NamedUnit& named = kUnits[factor.name];
        const std::uint8_t kept = names[named.dimension].value_or(factor.name);
        names[named.dimension] = kept;
        powers[named.dimension] += factor.power * exponent;
        multiplier *= Power(named.scale / kUnits[kept].scale, factor.power * exponent);
      }
    }
  }
  Unit product;
  auto* next = product.factors_.begin();
  for (const Dimension dimension : {kOfLength, kOfMass, kOfTime}) {
    if (std::abs(powers[dimension]) > kHighestPower) {
      throw Error(sqlstate::kNumericValueOutOfRange, "power of a unit is out of range");
    }
    if (powers[dimension] != 0) {
      *next++ = {names[dimension].value_or(0), static_cast<std::int8_t>(powers[dimension])};
    }
  }
  return {product, multiplier};
}

}  // namespace triad
