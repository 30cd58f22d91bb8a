// Places on the Earth, taken as a sphere. A place is a GeoJSON geometry, or a circle in that style:
// {"type": "Circle", "coordinates": [longitude, latitude], "radius": metres}.
#pragma once

#include <optional>

#include "graph/value.h"

namespace triad {

struct Position {
  double longitude;
  double latitude;
};

// Each of these throws on what is no place, or lies off the globe.
Value MakePoint(Position position);
Value MakeCircle(const Value& centre, double radius);
void CheckPlace(const Value& place);

// Nothing for any other value than a point.
std::optional<Position> PositionOf(const Value& point);

// In metres, between their nearest points. There is none from a place without points.
std::optional<double> DistanceBetween(const Value& a, const Value& b);

// Whether no point of `inner` lies outside `outer`.
bool IsWithin(const Value& inner, const Value& outer);

}  // namespace triad
