#include "graph/units.h"

#include <algorithm>
#include <array>
#include <string>

#include "graph/error.h"
#include "graph/text.h"

namespace triad {
namespace {

struct NamedUnit {
  std::string_view name;
  Unit unit;
};

constexpr Unit Metres(double scale) { return {1, 0, 0, scale}; }
constexpr Unit Kilograms(double scale) { return {0, 1, 0, scale}; }
constexpr Unit Seconds(double scale) { return {0, 0, 1, scale}; }

constexpr auto kUnits = std::to_array<NamedUnit>({
    {"mm", Metres(0.001)},
    {"cm", Metres(0.01)},
    {"m", Metres(1)},
    {"km", Metres(1000)},
    {"in", Metres(0.0254)},
    {"ft", Metres(0.3048)},
    {"mi", Metres(1609.344)},
    {"nmi", Metres(1852)},
    {"g", Kilograms(0.001)},
    {"kg", Kilograms(1)},
    {"t", Kilograms(1000)},
    {"lb", Kilograms(0.45359237)},
    {"ms", Seconds(0.001)},
    {"s", Seconds(1)},
    {"min", Seconds(60)},
    {"h", Seconds(3600)},
    {"d", Seconds(86400)},
    {"wk", Seconds(604800)},
});

std::optional<Unit> Named(std::string_view name) {
  const auto* found = std::ranges::find(kUnits, name, &NamedUnit::name);
  return found == kUnits.end() ? std::nullopt : std::optional(found->unit);
}

}  // namespace

std::optional<Unit> Unit::Parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto above = Named(text.substr(0, slash));
  const auto below = slash == std::string_view::npos ? Unit() : Named(text.substr(slash + 1));
  if (!above || !below) {
    return std::nullopt;
  }
  return Unit{above->length - below->length, above->mass - below->mass, above->time - below->time,
              above->scale / below->scale};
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

}  // namespace triad
