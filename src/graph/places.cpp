#include "graph/places.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <algorithm>
#include <boost/geometry.hpp>
#include <cmath>
#include <limits>
#include <numbers>

#include "graph/compare.h"
#include "graph/error.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"

namespace triad {
namespace {

namespace geometry = boost::geometry;

using Point =
    geometry::model::point<double, 2, geometry::cs::spherical_equatorial<geometry::degree>>;
using Segment = geometry::model::segment<Point>;
using Ring = geometry::model::ring<Point, true, true, std::vector, Counted>;

constexpr double kEarthRadius = 6'371'008.8;
// In metres. Places that are nearer than this touch.
constexpr double kTolerance = 1e-3;

// A polygon's outline, and then its holes.
using Area = Vector<Ring>;

// A place taken apart. A point is a segment of no length, and a circle one with a radius.
struct Shape {
  // The edges of the areas are among them.
  Vector<Segment> segments;
  Vector<Area> areas;
  double radius = 0;
};

Error NoPlace(const Value& value) {
  return Error(sqlstate::kInvalidParameterValue, "{} is not a place", ShowJson(value))
      .Hint("A place is what point(), circle() or polygon() gives, or a GeoJSON geometry.");
}

const Value& Member(const Value& place, std::string_view key, Kind kind) {
  const Value* member = place.Is(Kind::kMap) ? place.Find(key) : nullptr;
  if (member == nullptr || !member->Is(kind)) {
    throw NoPlace(place);
  }
  return *member;
}

const List& Items(const Value& list, std::size_t fewest) {
  if (!list.Is(Kind::kList) || list.list().size() < fewest) {
    throw NoPlace(list);
  }
  return list.list();
}

Point PointAt(Position position) {
  if (!(std::abs(position.latitude) <= 90 && std::abs(position.longitude) <= 180)) {
    throw Error(sqlstate::kNumericValueOutOfRange, "latitude {} and longitude {} are off the globe",
                position.latitude, position.longitude);
  }
  return {position.longitude, position.latitude};
}

Point ReadPoint(const Value& coordinates) {
  const List& numbers = Items(coordinates, 2);
  if (!numbers[0].IsNumber() || !numbers[1].IsNumber()) {
    throw NoPlace(coordinates);
  }
  return PointAt({numbers[0].real(), numbers[1].real()});
}

void AddPoint(const Value& coordinates, Shape& shape) {
  const Point point = ReadPoint(coordinates);
  shape.segments.emplace_back(point, point);
}

void AddLine(const Value& coordinates, Shape& shape) {
  const List& points = Items(coordinates, 2);
  for (std::size_t i = 1; i < points.size(); ++i) {
    CheckCancel();
    shape.segments.emplace_back(ReadPoint(points[i - 1]), ReadPoint(points[i]));
  }
}

void AddArea(const Value& coordinates, Shape& shape) {
  Area& area = shape.areas.emplace_back();
  for (const Value& line : Items(coordinates, 1)) {
    if (!ValueEqual()(Items(line, 4).front(), line.list().back())) {
      throw Error(sqlstate::kInvalidParameterValue,
                  "ring of a polygon does not end where it began");
    }
    AddLine(line, shape);
    std::ranges::transform(line.list(), std::back_inserter(area.emplace_back()), ReadPoint);
    geometry::correct(area.back());
  }
}

void AddPlace(const Value& place, Shape& shape) {
  CheckStack();
  std::string_view type = Member(place, "type", Kind::kString).text();
  if (type == "Feature") {
    AddPlace(Member(place, "geometry", Kind::kMap), shape);
    return;
  }
  if (type == "GeometryCollection" || type == "FeatureCollection") {
    const auto* key = type == "GeometryCollection" ? "geometries" : "features";
    for (const Value& part : Member(place, key, Kind::kList).list()) {
      AddPlace(part, shape);
    }
    return;
  }
  const bool is_multiple = Consume(type, "Multi");
  const auto add = type == "Point"        ? AddPoint
                   : type == "LineString" ? AddLine
                   : type == "Polygon"    ? AddArea
                                          : throw NoPlace(place);
  const Value& coordinates = Member(place, "coordinates", Kind::kList);
  for (const Value& part :
       is_multiple ? std::span(coordinates.list()) : std::span(&coordinates, 1)) {
    add(part, shape);
  }
}

Shape ShapeOf(const Value& place) {
  Shape shape;
  if (Member(place, "type", Kind::kString).text() != "Circle") {
    AddPlace(place, shape);
    return shape;
  }
  const Value* radius = place.Find("radius");
  if (radius == nullptr || !radius->IsNumber() || !(radius->real() >= 0)) {
    throw NoPlace(place);
  }
  AddPoint(Member(place, "coordinates", Kind::kList), shape);
  shape.radius = radius->real();
  return shape;
}

double Metres(const Point& a, const Point& b) { return geometry::distance(a, b) * kEarthRadius; }

double Metres(const Point& point, const Segment& segment) {
  CheckCancel();
  return geometry::distance(point, segment) * kEarthRadius;
}

bool IsPoint(const Segment& segment) { return Metres(segment.first, segment.second) == 0; }

double Metres(const Segment& a, const Segment& b) {
  if (!IsPoint(a) && !IsPoint(b) && geometry::intersects(a, b)) {
    return 0;
  }
  return std::min(
      {Metres(a.first, b), Metres(a.second, b), Metres(b.first, a), Metres(b.second, a)});
}

// To the nearest of its lines and edges.
template <typename From>
double MetresToOutline(const From& from, const Shape& shape) {
  double least = std::numeric_limits<double>::infinity();
  for (const Segment& segment : shape.segments) {
    least = std::min(least, Metres(from, segment));
  }
  return least;
}

// For a point on an edge it may go either way.
bool Encloses(const Shape& shape, const Point& point) {
  return std::ranges::any_of(shape.areas, [&](const Area& area) {
    const auto encloses = [&](const Ring& ring) {
      CheckCancel();
      return geometry::covered_by(point, ring);
    };
    return encloses(area.front()) && std::none_of(area.begin() + 1, area.end(), encloses);
  });
}

bool Covers(const Shape& shape, const Point& point) {
  return Encloses(shape, point) || MetresToOutline(point, shape) < kTolerance;
}

Point Midpoint(const Point& a, const Point& b) {
  Point middle = a;
  if (Metres(a, b) > kTolerance) {
    geometry::line_interpolate(Segment(a, b), geometry::distance(a, b) / 2, middle);
  }
  return middle;
}

// Cuts the segment wherever it meets the outline of the shape, so that each piece lies on one side,
// and tests the middle of each.
template <typename Passes>
bool AllPieces(const Segment& segment, const Shape& shape, const Passes& passes) {
  if (IsPoint(segment)) {
    return passes(segment.first);
  }
  std::vector<Point> cuts{segment.first, segment.second};
  for (const Segment& edge : shape.segments) {
    CheckCancel();
    if (!IsPoint(edge)) {
      geometry::intersection(segment, edge, cuts);
    }
  }
  std::ranges::sort(cuts, {}, [&](const Point& cut) { return Metres(segment.first, cut); });
  return std::ranges::adjacent_find(cuts, [&](const Point& a, const Point& b) {
           return !passes(Midpoint(a, b));
         }) == cuts.end();
}

Point Antipode(const Point& point) {
  return {point.get<0>() + (point.get<0>() > 0 ? -180 : 180), -point.get<1>()};
}

bool IsWithinCircle(const Shape& inner, const Shape& circle) {
  const Point& centre = circle.segments.front().first;
  const double half_way_round = std::numbers::pi * kEarthRadius;
  double farthest = 0;
  for (const Segment& segment : inner.segments) {
    farthest = std::max({farthest, Metres(centre, segment.first), Metres(centre, segment.second)});
  }
  // Beyond a hemisphere, a segment can bulge out of a circle that holds its ends.
  if (circle.radius > half_way_round / 2) {
    const Point far = Antipode(centre);
    farthest = half_way_round - (Encloses(inner, far) ? 0 : MetresToOutline(far, inner));
  }
  return std::min(farthest + inner.radius, half_way_round) < circle.radius + kTolerance;
}

// A point inside the area, just beside the middle of one of its edges.
std::optional<Point> PointInside(const Shape& shape, const Segment& edge) {
  constexpr double kDegreesAside = 1e-7;
  const Point middle = Midpoint(edge.first, edge.second);
  for (const auto& [east, north] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
    const Point beside(middle.get<0>() + (east * kDegreesAside),
                       std::clamp(middle.get<1>() + (north * kDegreesAside), -90.0, 90.0));
    if (Encloses(shape, beside) && MetresToOutline(beside, shape) > kTolerance) {
      return beside;
    }
  }
  return std::nullopt;
}

bool IsWithinShape(const Shape& inner, const Shape& outer) {
  const auto is_covered = [&](const Point& point) { return Covers(outer, point); };
  if (inner.radius > 0) {
    const Point& centre = inner.segments.front().first;
    return Encloses(outer, centre) && MetresToOutline(centre, outer) + kTolerance > inner.radius;
  }
  if (!std::ranges::all_of(inner.segments,
                           [&](const Segment& s) { return AllPieces(s, outer, is_covered); })) {
    return false;
  }
  // An area's outline may lie in the outer shape while the area holds one of its holes, or is one.
  const auto is_not_inside = [&](const Point& point) {
    return !Encloses(inner, point) || MetresToOutline(point, inner) < kTolerance;
  };
  return inner.areas.empty() ||
         (std::ranges::all_of(
              outer.segments,
              [&](const Segment& s) { return AllPieces(s, inner, is_not_inside); }) &&
          std::ranges::all_of(inner.areas, [&](const Area& area) {
            const auto point = PointInside(inner, {area.front()[0], area.front()[1]});
            return !point || is_covered(*point);
          }));
}

}  // namespace

Value MakePoint(Position position) {
  PointAt(position);
  return Value(Map{{"type", Value::String("Point")},
                   {"coordinates", Value(List{Value::Float(position.longitude),
                                              Value::Float(position.latitude)})}});
}

Value MakeCircle(const Value& centre, double radius) {
  if (!PositionOf(centre) || !(radius >= 0 && std::isfinite(radius))) {
    throw Error(sqlstate::kInvalidParameterValue,
                "a circle needs a point, and a radius that is not negative");
  }
  Value circle(Map{{"type", Value::String("Circle")},
                   {"coordinates", Member(centre, "coordinates", Kind::kList)},
                   {"radius", Value::Float(radius)}});
  CheckPlace(circle);
  return circle;
}

void CheckPlace(const Value& place) { ShapeOf(place); }

std::optional<Position> PositionOf(const Value& point) {
  const Value* type = point.Is(Kind::kMap) ? point.Find("type") : nullptr;
  if (type == nullptr || !type->Is(Kind::kString) || type->text() != "Point") {
    return std::nullopt;
  }
  const Value* pair = point.Find("coordinates");
  if (pair == nullptr || !pair->Is(Kind::kList) || pair->list().size() < 2 ||
      !pair->list()[0].IsNumber() || !pair->list()[1].IsNumber()) {
    return std::nullopt;
  }
  return Position{pair->list()[0].real(), pair->list()[1].real()};
}

std::optional<double> DistanceBetween(const Value& a, const Value& b) {
  if (const auto from = PositionOf(a), to = PositionOf(b); from && to) {
    return Metres(PointAt(*from), PointAt(*to));
  }
  const Shape x = ShapeOf(a);
  const Shape y = ShapeOf(b);
  if (x.segments.empty() || y.segments.empty()) {
    return std::nullopt;
  }
  const auto enters = [](const Shape& shape, const Shape& other) {
    return std::ranges::any_of(
        shape.segments, [&](const Segment& segment) { return Encloses(other, segment.first); });
  };
  if (enters(x, y) || enters(y, x)) {
    return 0;
  }
  double least = std::numeric_limits<double>::infinity();
  for (const Segment& segment : x.segments) {
    least = std::min(least, MetresToOutline(segment, y));
  }
  return std::max(least - x.radius - y.radius, 0.0);
}

bool IsWithin(const Value& inner, const Value& outer) {
  const Shape x = ShapeOf(inner);
  const Shape y = ShapeOf(outer);
  return y.radius > 0 ? IsWithinCircle(x, y) : IsWithinShape(x, y);
}

}  // namespace triad
