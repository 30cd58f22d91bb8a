// Corners of the pattern language that random queries reach only now and then.
#include <gmock/gmock.h>

#include "lang/pattern/parse_cache.h"
#include "unit/test_graph.h"

namespace triad {
namespace {

using ::testing::ElementsAre;

class PatternCorners : public ::testing::Test {
 protected:
  // Two nodes with a link each way.
  PatternCorners() {
    graph_.Link("/x", "to", "/y");
    graph_.Link("/y", "to", "/x");
  }

  std::vector<std::string> Match(std::string_view query) {
    return graph_.Match(query, R"({"n": 1})");
  }

 private:
  TestGraph graph_;
};

TEST_F(PatternCorners, GroupsStandsOnEitherSideOfTheMode) {
  EXPECT_THAT(Match("MATCH SHORTEST 2 GROUPS WALK ()-->+() RETURN count(*)"), ElementsAre("8"));
  EXPECT_THAT(Match("MATCH SHORTEST 2 WALK GROUPS ()-->+() RETURN count(*)"), ElementsAre("8"));
}

TEST_F(PatternCorners, SearchAmongWalksFollowsAnyNumberAsABound) {
  const auto count = [&](std::string_view bound) {
    return Match(fmt::format(
        "MATCH p = ANY SHORTEST WALK (()-->+() WHERE length(p) {}) RETURN count(*)", bound));
  };
  for (const char* bound : {"< 0", "<= -1", "= -1", "= 1.5", "< 0.5"}) {
    EXPECT_THAT(count(bound), ElementsAre("0")) << bound;
  }
  EXPECT_THAT(count("<= 1.5"), ElementsAre("2"));
  EXPECT_THAT(count("= 2.0"), ElementsAre("2"));
  EXPECT_THAT(count("> -1"), ElementsAre("4"));
}

TEST_F(PatternCorners, SecondNameOfABoundNodeIsNullWhereOptionalMatchFails) {
  for (const char* path : {"(a)(b:Z)", "(a) ((b)-[:z]->())", "(a) ((b)-[:z]->() | (b)<-[:z]-())"}) {
    EXPECT_THAT(Match(fmt::format("MATCH (a) OPTIONAL MATCH {} RETURN count(a), count(b)", path)),
                ElementsAre("2,0"))
        << path;
  }
  EXPECT_THAT(Match("MATCH (a) OPTIONAL MATCH (a) ((b)-->()) RETURN a = b"),
              ElementsAre("true", "true"));
}

TEST_F(PatternCorners, RingOfEmptyPathsMatchesNoSchemaObject) {
  EXPECT_THAT(Match("MATCH (a)-[*0..1]->(b)-[*0..1]->(a) RETURN count(DISTINCT a)"),
              ElementsAre("2"));
  EXPECT_THAT(Match("MATCH (a)-[*0]->(b), (b)-[*0]->(c), (c)-[*0]->(a) RETURN count(*)"),
              ElementsAre("2"));
}

TEST_F(PatternCorners, SubqueryMayBeginWithOrderOrSlice) {
  EXPECT_THAT(Match("RETURN COUNT { LIMIT 0 }, COUNT { ORDER BY 1 }, COUNT { limit = ()-->() }"),
              ElementsAre("0,1,2"));
}

TEST_F(PatternCorners, AmountOfAQuantityMayAlsoBeAGroupingKey) {
  EXPECT_THAT(Match("RETURN 1, max(2 m) > 1 m"), ElementsAre("1,true"));
  EXPECT_THAT(Match("RETURN $n, max(2 m) > $n m"), ElementsAre("1,true"));
}

TEST_F(PatternCorners, SpellingsOfOtherCyphersAreReadOrRefused) {
  EXPECT_THAT(Match("MATCH (a {@id: '/x'}) RETURN size((a)--()), 1_000.0_1, duration('PT90M'), "
                    "point({latitude: 1.5, longitude: 2.5}).x"),
              ElementsAre("2,1000.01,\"PT1H30M\",2.5"));
  const auto state = [&](const char* query) {
    return FailureOf([&] { Match(query); }).substr(0, 5);
  };
  EXPECT_EQ(state("RETURN 017"), "0A000");
  EXPECT_EQ(state("RETURN trim(BOTH 'x' FROM 'xax')"), "0A000");
  EXPECT_EQ(state("RETURN 1__0"), "42601");
  EXPECT_EQ(state("RETURN date({year: 2020, day: 3})"), "22023");
}

TEST_F(PatternCorners, TimeOfDayHasNoOrderBesideADate) {
  EXPECT_THAT(Match("RETURN localtime('10:00') < date('2020-01-01')"), ElementsAre("null"));
}

TEST(ParseCache, KeepsTheTreesThatWereUsedLast) {
  pattern::ParseCache cache;
  const auto used = cache.Parse("RETURN 'used'");
  const auto unused = cache.Parse("RETURN 'unused'");
  for (int i = 0; i < 100; ++i) {
    cache.Parse(fmt::format("RETURN {:1000}", i));
    ASSERT_EQ(cache.Parse("RETURN 'used'"), used);
  }
  EXPECT_NE(cache.Parse("RETURN 'unused'"), unused);
}

}  // namespace
}  // namespace triad
