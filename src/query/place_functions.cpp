// Functions on places.

#include <array>

#include "graph/json.h"
#include "graph/places.h"
#include "graph/quantity.h"
#include "query/functions.h"

namespace triad {
namespace {

// GeoJSON in a document is stored as a part.
Value Place(const Arguments& args, std::size_t i) {
  return args[i].Is(Kind::kNode) ? args.reader().Render(args[i]) : args.Expect(i, Kind::kMap);
}

Value Point(const Arguments& args) {
  Value given = Place(args, 0);
  if (const auto position = PositionOf(given)) {
    return MakePoint(*position);
  }
  const Value* latitude = given.Find("latitude");
  const Value* longitude = given.Find("longitude");
  if (given.Find("x") != nullptr || given.Find("height") != nullptr || given.Find("z") != nullptr) {
    throw Error(sqlstate::kFeatureNotSupported, "a point with x, y, z or a height is not supported")
        .Hint("Give its latitude and longitude.");
  }
  if (latitude == nullptr || longitude == nullptr) {
    throw Error(sqlstate::kInvalidParameterValue, "a point needs a latitude and a longitude");
  }
  if (latitude->IsNull() || longitude->IsNull()) {
    return {};
  }
  const std::array degrees{*longitude, *latitude};
  const Arguments numbers("point", degrees, args.reader());
  return MakePoint({numbers.Real(0), numbers.Real(1)});
}

Value Metres(double amount) {
  static const Unit metre = Unit::Metre();
  return Value::Float(amount).WithUnit(metre, true);
}

Value Circle(const Arguments& args) {
  args.Real(1);
  return MakeCircle(Place(args, 0), InOneUnit(Metres(1), args[1]).second.real());
}

Value Polygon(const Arguments& args) {
  Value place = args[0].Is(Kind::kString) ? ParseJson(args[0].text()) : Place(args, 0);
  CheckPlace(place);
  return place;
}

Value Distance(const Arguments& args) {
  const auto distance = DistanceBetween(Place(args, 0), Place(args, 1));
  return distance ? Metres(*distance) : Value();
}

Value Within(const Arguments& args) {
  return Value::Boolean(IsWithin(Place(args, 0), Place(args, 1)));
}

// (point, south-west corner, north-east corner). The box may reach across the 180th meridian.
Value WithinBox(const Arguments& args) {
  const auto point = PositionOf(Place(args, 0));
  const auto low = PositionOf(Place(args, 1));
  const auto high = PositionOf(Place(args, 2));
  if (!point || !low || !high) {
    throw Error(sqlstate::kDatatypeMismatch, "point.withinBBox() takes three points");
  }
  const bool is_east = point->longitude >= low->longitude;
  const bool is_west = point->longitude <= high->longitude;
  return Value::Boolean(
      point->latitude >= low->latitude && point->latitude <= high->latitude &&
      (low->longitude <= high->longitude ? is_east && is_west : is_east || is_west));
}

constexpr auto kPlaceFunctions = std::to_array<Function>({
    {"point", 1, 1, Point, Kind::kMap, false, Reads::kDocuments},
    {"circle", 2, 2, Circle, Kind::kMap, false, Reads::kDocuments},
    {"polygon", 1, 1, Polygon, Kind::kMap, false, Reads::kDocuments},
    {"point.distance", 2, 2, Distance, Kind::kFloat, false, Reads::kDocuments},
    {"point.withinBBox", 3, 3, WithinBox, Kind::kBoolean, false, Reads::kDocuments},
    {"within", 2, 2, Within, Kind::kBoolean, false, Reads::kDocuments},
});

}  // namespace

std::span<const Function> PlaceFunctions() { return kPlaceFunctions; }

}  // namespace triad
