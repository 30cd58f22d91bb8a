// The function library beyond strings and lists. Each answer is worked out by hand.

#include <gmock/gmock.h>

#include "graph/zone.h"
#include "unit/test_graph.h"

namespace triad {
namespace {

using ::testing::ElementsAre;
using ::testing::StartsWith;

std::string Over(const std::string& list, const std::string& items) {
  return TestGraph().Match("UNWIND " + list + " AS x RETURN " + items).at(0);
}

std::string FailureToReturn(const std::string& items) {
  return FailureOf([&] { Return(items); });
}

TEST(Numbers, RoundTheDigitsThatAreShown) {
  EXPECT_EQ(Return("round(1.005, 2), round(-1.5), round(-1.55, 1), round(1250, -2), round(0.004, "
                   "2), round(9.99, 1)"),
            "1.01,-1.0,-1.6,1300.0,0.0,10.0");
  EXPECT_EQ(Return("round(2.5, 0, 'HALF_EVEN'), round(3.5, 0, 'HALF_EVEN'), round(0.001, 1, 'UP'), "
                   "round(-0.11, 1, 'FLOOR')"),
            "2.0,4.0,0.1,-0.2");
}

TEST(Numbers, EqualRowsGetTheirOwnRandomNumbers) {
  TestGraph graph;
  graph.Add(R"({"@id": "/a", "to": [{"@id": "/b"}, {"@id": "/c"}, {"@id": "/d"}]})");
  EXPECT_THAT(graph.Match("MATCH ()-[:to]->() RETURN count(DISTINCT rand())"), ElementsAre("3"));
}

TEST(Conversions, GiveNullWhereTheyAreAskedTo) {
  EXPECT_EQ(
      Return("toIntegerOrNull([1]), toFloatList(['1.5', true, null]), nullIf(1, 1.0), isEmpty({})"),
      "null,[1.5,null,null],null,true");
  EXPECT_EQ(Return("reduce(n = 1, x IN [2, 3] | n * x), 'a' || 'b', null IS NOT FALSE"),
            R"(6,"ab",true)");
}

TEST(Aggregates, DescribeADistribution) {
  EXPECT_EQ(
      Over("[2, 4, 4, 4, 5, 5, 7, 9]", "stDevP(x), percentileDisc(x, 0.5), percentileCont(x, 0.5)"),
      "2.0,4,4.5");
  EXPECT_EQ(Over("[[1, 2, 2], [2, 3], null]", "unionOf(x), intersectionOf(x), bagUnionOf(x)"),
            "[1,2,3],[2],[1,2,2,2,3]");
  EXPECT_EQ(Over("[date('2000-01-01'), date('2000-01-04')]", "avg(x), sum(x - date('2000-01-01'))"),
            R"("2000-01-02T12:00:00","P3D")");
}

TEST(Times, AreMadeFromFieldsAndFromEveryFormOfIso8601) {
  EXPECT_EQ(Return("date('2015-W30-2'), date('2015202'), date('20150721'), date({year: 2015, "
                   "quarter: 3, dayOfQuarter: 21})"),
            R"("2015-07-21","2015-07-21","2015-07-21","2015-07-21")");
  EXPECT_EQ(Return("date('2015'), date({year: 2015, week: 1}), localtime({hour: 9, millisecond: 5, "
                   "microsecond: 7})"),
            R"("2015-01-01","2014-12-29","09:00:00.005007")");
  EXPECT_EQ(Return("datetime({epochMillis: -1}), datetime({year: 2000, month: 2, day: 29, hour: 1, "
                   "timezone: '+01:00'})"),
            R"("1969-12-31T23:59:59.999Z","2000-02-29T01:00:00+01:00")");
  EXPECT_THAT(FailureToReturn("date({year: 2001, month: 2, day: 29})"), StartsWith("22008"));
  EXPECT_THAT(FailureToReturn("date({year: 2001, hour: 2})"), StartsWith("22023"));
}

TEST(Times, HaveFieldsAndCanBeTruncated) {
  EXPECT_EQ(Over("[datetime('2021-01-03T10:20:30.5Z')]",
                 "x.weekYear, x.week, x.dayOfWeek, x.millisecond, x.epochSeconds"),
            "2020,53,7,500,1609669230");
  EXPECT_EQ(Over("[datetime('2021-08-19T10:20:30Z')]",
                 "date.truncate('quarter', x), datetime.truncate('hour', x), date.truncate('week', "
                 "x, {dayOfWeek: 2})"),
            R"("2021-07-01","2021-08-19T10:00:00Z","2021-08-17")");
  EXPECT_EQ(Over("[duration({years: 1, months: 4, days: 9, minutes: 90})]",
                 "x.months, x.monthsOfYear, x.weeks, x.hours, x.minutesOfHour"),
            "16,4,1,1,30");
  EXPECT_EQ(Over("[date('2000-01-31')]",
                 "duration.between(x, datetime('2000-03-30T06:00')), duration.inDays(x, "
                 "date('1999-12-31'))"),
            R"("P1M30DT6H","P-31D")");
}

// Two hours ahead from the first instant of 2000 on, and one before.
TEST(Times, FollowTheLocalZone) {
  clock_hooks.offset_at = [](const std::string&, std::int64_t instant) {
    return std::optional(instant < 946'684'800 ? 3600 : 7200);
  };
  TestGraph graph;
  graph.Define({.property = "at", .value_type = "/type/datetime"});
  graph.Add(R"([{"at": "2000-05-31T22:30:00Z"}, {"at": "2000-05-31T21:30:00Z"}])");
  {
    const LocalZone zone("Somewhere");
    EXPECT_EQ(Return("datetime('1999-12-31T23:30Z').hour, datetime('2000-01-01T00:30Z').hour, "
                     "datetime('2000-06-01')"),
              R"(0,2,"2000-06-01T00:00:00+02:00")");
    EXPECT_THAT(graph.Match("MATCH (n) WHERE n.at >= date('2000-06-01') RETURN n.at.day"),
                ElementsAre("1"));
  }
  clock_hooks = {};
}

TEST(Spans, HoldWhatLiesBetweenTheirEnds) {
  EXPECT_EQ(Return("1 IN span(1, 3), 3 IN span(1, 3), 3 IN span(1, 3, '[]'), 9 IN span(1, null), "
                   "'a' IN span(1, 3)"),
            "true,false,true,true,null");
  EXPECT_EQ(Return("span(1, 5) CONTAINS span(1, 5, '()'), span(1, 5) CONTAINS span(1, 5, '[]'), "
                   "span(1, 5) CONTAINS span(9, 9)"),
            "true,false,true");
  EXPECT_EQ(Return("overlap(span(1, 5), span(3, null), span(null, 4, '(]')) = span(3, 4, '[]'), "
                   "overlap(span(1, 2), span(2, 3))"),
            "true,null");
  EXPECT_EQ(Return("span(1, 4).length, span(1, null).length, span(1, 2) < span(1, 2, '[]'), "
                   "span(null, 9) < span(1, 2)"),
            "3,null,true,true");
  EXPECT_EQ(Return("days(span(date('2000-02-28'), date('2000-03-01'), '(]'))"),
            R"(["2000-02-29","2000-03-01"])");
  EXPECT_THAT(FailureToReturn("days(span(date('2000-02-28'), null))"), StartsWith("22023"));
  EXPECT_THAT(FailureToReturn("span(2, 1)"), StartsWith("22023"));
  EXPECT_THAT(FailureToReturn("span(1, 'a')"), StartsWith("42804"));
}

TEST(Quantities, ConvertWithinADimension) {
  EXPECT_EQ(Return("1.1 km = 1100 m, 12 in = 1 ft, 90 min > duration('PT1H'), 36 km/h = 10 m/s, 5 "
                   "in IN [127mm]"),
            "true,true,true,true,true");
  EXPECT_EQ(Return("1 km + 500 m, 100 km / 30 min = 200 km/h, 3 km / 1 m, 20 cm * 30 cm, 1 in [1]"),
            "1.5,true,3000.0,600.0,true");
  EXPECT_EQ(Over("[1 km, 1000 m, 1 mi]", "count(DISTINCT x), max(x) = 1 mi, sum(x)"),
            "2,true,3.609344");
  for (const char* item :
       {"1 km = 1 kg", "1 km < 5", "1 km + duration('PT1S')", "date('2000') + 1 m"}) {
    EXPECT_THAT(FailureToReturn(item), StartsWith("42804")) << item;
  }
}

TEST(Quantities, OfAPropertyLendTheirUnit) {
  TestGraph graph;
  graph.Define({.property = "weight", .unit = "kg"});
  graph.Add(
      R"([{"name": "a", "weight": 0.45359237}, {"name": "b", "weight": 2}, {"name": "c", "size": 3}])");
  EXPECT_THAT(graph.Match("MATCH (n {weight: 1 lb}) RETURN n.name"), ElementsAre("\"a\""));
  EXPECT_THAT(
      graph.Match("MATCH (n) WHERE n.weight > 1500 g RETURN {w: n.weight}.w + 1, 1 t + n.weight"),
      ElementsAre("3,1002"));
  EXPECT_THAT(graph.Match("MATCH (n) RETURN n.name ORDER BY coalesce(n.weight, 1)"),
              ElementsAre("\"a\"", "\"c\"", "\"b\""));
  EXPECT_THAT(FailureOf([&] { graph.Match("MATCH (n) WHERE n.size > 1 m RETURN n"); }),
              StartsWith("42804"));
}

TEST(Sets, AreSortedAndHoldNoNull) {
  EXPECT_EQ(Return("toSet([3, null, 1, 3.0]), setSymmetricDifference([1, 2], [2, 3]), "
                   "bagDifference([1, 1, 1, 2], [1, 3])"),
            "[1,3],[1,3],[1,1,2]");
  EXPECT_EQ(Return("bagUnion([1], [1, 0]), bagIntersection([1, 1, 2], [1, 1, 1]), isSubset([1, 1], "
                   "[1]), multiplicity([1, 1.0], 1)"),
            "[0,1,1],[1,1],true,2");
  EXPECT_EQ(Return("sort([2, null, 1]), largest([1, 3, 2], 2), smallest([1], 5), listSum([]), "
                   "listAvg([1, null, 2])"),
            "[1,2,null],[3,2],[1],0,1.5");
  EXPECT_EQ(Return("subsets([7, 7, 8], 0, 2)"), "[[],[7],[7],[8],[7,7],[7,8],[7,8]]");
}

TEST(Sets, AreUnwoundWithoutBeingMade) {
  const MemoryLimit limit(1 << 20);
  EXPECT_THAT(
      TestGraph().Match("UNWIND subsets(range(1, 100), 50, 60) AS s RETURN listSum(s) LIMIT 1"),
      ElementsAre("1275"));
}

// A degree of a great circle is 111,195.08 m. The corner of the ring that is nearest to `far` is
// acos(cos 3° cos 4°) from its antipode.
TEST(Places, AreMeasuredBetweenTheirNearestPoints) {
  const auto with_places = [](const std::string& items) {
    return TestGraph()
        .Match(
            "LET o = point({latitude: 0, longitude: 0}), far = point({latitude: 0, longitude: "
            "-179}), "
            "ring = polygon({type: 'Polygon', coordinates: [[[-3, -3], [3, -3], [3, 3], [-3, 3], "
            "[-3, -3]], "
            "  [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]]}), "
            "box = polygon({type: 'Polygon', coordinates: [[[-2, -2], [-2, 2], [2, 2], [2, -2], "
            "[-2, -2]]]}), "
            "hole = polygon({type: 'Polygon', coordinates: [ring.coordinates[1]]}), "
            "line = {type: 'LineString', coordinates: [[-2, 0], [2, 0]]} RETURN " +
            items)
        .at(0);
  };
  EXPECT_EQ(with_places("[p IN [point({latitude: 0, longitude: 179}), circle(o, 100 km), ring] | "
                        "round(point.distance(far, p))]"),
            "[222390.0,19803919.0,19459302.0]");
  EXPECT_EQ(with_places("round(point.distance(o, ring)), point.distance(o, box), "
                        "point.distance(line, ring), o.latitude"),
            "111195.0,0.0,0.0,0.0");
  EXPECT_EQ(with_places("[p IN [o, line, box, hole, ring] | within(p, ring)], [p IN [o, line, "
                        "hole, ring] | within(p, box)]"),
            "[false,false,false,false,true],[true,true,true,false]");
  EXPECT_EQ(with_places("within(line, circle(o, 223 km)), within(line, circle(o, 222 km)), "
                        "within(circle(o, 222 km), box), "
                        "within(circle(o, 223 km), box)"),
            "true,false,true,false");
  EXPECT_THAT(FailureToReturn("point({latitude: 91, longitude: 0})"), StartsWith("22003"));
  EXPECT_THAT(FailureToReturn("polygon({type: 'Polygon', coordinates: [[[0, 0], [1, 1]]]})"),
              StartsWith("22023"));
}

}  // namespace
}  // namespace triad
