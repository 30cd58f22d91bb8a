#include "graph/calendar.h"

#include <gmock/gmock.h>

#include "graph/words.h"
#include "unit/test_graph.h"

namespace triad {
namespace {

TEST(Calendar, MonthsEndOnTheLastDayOfAShortMonth) {
  EXPECT_EQ(Return("date('2000-01-31') + duration('P1M'), date('2000-02-29') - duration('P1Y')"),
            R"("2000-02-29","1999-02-28")");
  EXPECT_EQ(Return("date('0001-01-01') - duration('P1Y1D')"), R"("-0001-12-31")");
}

TEST(Calendar, ATimeKeepsItsZone) {
  EXPECT_EQ(Return("datetime('1999-12-31T23:30-05:00') + duration('PT30M0.5S')"),
            R"("2000-01-01T00:00:00.5-05:00")");
  EXPECT_EQ(Return("date('1999-12-31T23:30-05:00'), localtime('23:30') + duration('PT1H')"),
            R"("1999-12-31","00:30:00")");
  EXPECT_EQ(Return("date('2000-01-01') - duration('PT36H'), date('2000-01-01') - 250 ms"),
            R"("1999-12-31","1999-12-31T23:59:59.75")");
}

TEST(Calendar, DurationsAreDifferencesAndCanBeScaled) {
  EXPECT_EQ(Return("datetime('2000-03-01T01:00Z') - date('2000-02-28'), date('2000-01-01') - "
                   "datetime('2000-01-01T00:00:01.5')"),
            R"("P2DT1H","PT-1.5S")");
  EXPECT_EQ(Return("duration('P1Y') + duration('P2M'), duration('P1D') / 2, -duration('PT90M'), "
                   "duration('P1D') * 0"),
            R"("P1Y2M","PT12H","PT-1H-30M","PT0S")");
}

TEST(Calendar, RefusesWhatIsOutOfRange) {
  for (const char* item : {"date('9999-12-31') + duration('P1D')",
                           "date('2000') + duration('P999999999999Y')", "duration('P1D') / 0"}) {
    EXPECT_THAT(FailureOf([&] { Return(item); }), ::testing::StartsWith("22008")) << item;
  }
}

TEST(Words, IgnoreCaseAndPunctuation) {
  EXPECT_EQ(SpacedWords("L'Été, 2x4 — 名前!"), " l été 2x4 名 前 ");
  EXPECT_EQ(SpacedWords("?!"), " ");
}

}  // namespace
}  // namespace triad
