// The pattern language's expressions and clauses, with openCypher's answers.
#include <gmock/gmock.h>

#include "unit/dice.h"
#include "unit/test_graph.h"

namespace triad {
namespace {

using ::testing::ElementsAre;
using ::testing::StartsWith;

std::vector<std::string> Rows(const std::string& query) { return TestGraph().Match(query); }

std::string Failure(const std::string& query) {
  return FailureOf([&] { Rows(query); });
}

TEST(Expression, Arithmetic) {
  EXPECT_EQ(Return("1 + 2 * 3, 7 / 2, -7 % 3, 7 / 2.0, 2 ^ 3, -2 ^ 2, 0x1F"),
            "7,3,-1,3.5,8.0,4.0,31");
  EXPECT_THAT(Failure("RETURN 9223372036854775807 + 1"), StartsWith("22003"));
  EXPECT_THAT(Failure("RETURN -9223372036854775808 / -1"), StartsWith("22003"));
  EXPECT_THAT(Failure("RETURN 1 / 0"), StartsWith("22012"));
  EXPECT_THAT(Failure("RETURN true * 2"), StartsWith("42804"));
}

TEST(Expression, LogicHasThreeValues) {
  EXPECT_EQ(Return("null AND false, null AND true, null OR true, NOT null, true XOR null"),
            "false,null,true,null,null");
  EXPECT_EQ(Return("1 IN [null, 1], 2 IN [null, 1], null IN [], 1 < 2 < 2"),
            "true,null,false,false");
  EXPECT_EQ(Return("all(x IN [1, null] WHERE x > 0), any(x IN [1, null] WHERE x > 0), "
                   "none(x IN [] WHERE x), single(x IN [1, 2] WHERE x > 1)"),
            "null,true,true,true");
}

TEST(Expression, StringsCountCharacters) {
  EXPECT_EQ(Return("size('名前'), substring('né à', 1, 1), reverse('añb'), toUpper('é'), "
                   "split('a,,b', ',')"),
            R"(2,"é","bña","É",["a","","b"])");
  EXPECT_EQ(Return("'abc' STARTS WITH 'ab', 'abc' CONTAINS 'B', 1 ENDS WITH '1'"),
            "true,false,null");
}

TEST(Expression, ListsMapsAndCase) {
  EXPECT_EQ(Return("[1, 2, 3][-1], [1, 2, 3][1..], [1][5], range(5, 1, -2), {a: {b: 1}}.a.b"),
            "3,[2,3],null,[5,3,1],1");
  EXPECT_EQ(Return("[x IN range(1, 5) WHERE x % 2 = 1 | x * x]"), "[1,9,25]");
  EXPECT_EQ(Return("CASE 2 WHEN 1 THEN 'a' WHEN 2 THEN 'b' END, CASE WHEN null THEN 1 ELSE 2 END"),
            R"("b",2)");
}

TEST(Clause, AggregatesIgnoreNulls) {
  EXPECT_THAT(Rows("UNWIND [1, 2, 2, null] AS x RETURN count(*), count(x), count(DISTINCT x), "
                   "sum(x), min(x), max(x), collect(x)"),
              ElementsAre("4,3,2,5,1,2,[1,2,2]"));
  EXPECT_THAT(Rows("UNWIND [] AS x RETURN count(*), sum(x), avg(x), collect(x)"),
              ElementsAre("0,0,null,[]"));
  EXPECT_THAT(Rows("UNWIND [] AS x RETURN x, count(*)"), ElementsAre());
}

TEST(Clause, OrderPutsKindsInSequenceAndNullLast) {
  EXPECT_THAT(Rows("UNWIND [null, 2, 'a', 1.5, [1], true, {}] AS x RETURN x ORDER BY x"),
              ElementsAre("{}", "[1]", "\"a\"", "true", "1.5", "2", "null"));
  EXPECT_THAT(Rows("UNWIND range(1, 5000) AS x RETURN x ORDER BY x % 10 DESC, x SKIP 1 LIMIT 2"),
              ElementsAre("19", "29"));
}

TEST(Clause, WithHidesWhatItDoesNotName) {
  EXPECT_THAT(Rows("UNWIND [1, 1, 2] AS x WITH x, count(*) AS n WHERE n > 1 RETURN x"),
              ElementsAre("1"));
  EXPECT_EQ(Failure("UNWIND [1] AS x WITH 2 AS y RETURN x"),
            "42703 variable \"x\" is not defined at line 1, column 36");
}

TEST(Parser, SaysWhereAPatternIsMalformed) {
  EXPECT_EQ(Failure("MATCH (a)\n-[:x]->\n RETURN a"),
            "42601 syntax error in pattern at line 3, column 2");
  EXPECT_THAT(Failure("RETURN " + std::string(100'000, '[')),
              StartsWith("54001 pattern is nested more than 200 levels deep at line 1"));
  EXPECT_THAT(Failure("MATCH (a) SET a.x = 1"), StartsWith("0A000 SET is not supported"));
}

// Under the sanitizers this finds any fault that is not an Error.
TEST(Parser, SurvivesMangledPatterns) {
  const std::vector<std::string> words{
      "MATCH",    "(a)",    "(b:T)", "-[r:p]->", "<--",   "WHERE", "RETURN",   "WITH",
      "a",        "a.p",    "r",     ",",        "(",     ")",     "[",        "]",
      "{",        "}",      "NOT",   "EXISTS",   "count", "*",     "AS",       "IN",
      "|",        "1",      "-",     "=",        "'é'",   "$x",    "ORDER BY", "LIMIT",
      "OPTIONAL", "UNWIND", "null",  ":",        "..",    "CASE",  "'"};
  const std::vector<std::string> valid{
      "MATCH", "(a)", "-[r:p]->", "(b:T)", "WHERE",    "NOT",   "[",     "1", "]",
      "IN",    "a.p", "WITH",     "a",     ",",        "count", "(",     "r", ")",
      "AS",    "n",   "RETURN",   "a",     "ORDER BY", "a.p",   "LIMIT", "1"};
  TestGraph graph;
  graph.Add(R"({"@id": "/a", "p": [{"@id": "/b", "@type": "T", "p": [1, "x"]}]})");
  Dice dice(1);
  int accepted = 0;
  for (int i = 0; i < 3000; ++i) {
    std::string text;
    for (const std::string& word : valid) {
      text += (dice.OneIn(12) ? dice.Pick(words) : word) + " ";
    }
    const std::string failure = FailureOf([&] { graph.Match(text, R"({"x": [1]})"); });
    accepted += failure == "no error" ? 1 : 0;
    EXPECT_THAT(failure, ::testing::Not(StartsWith("XX"))) << text;
  }
  EXPECT_GT(accepted, 20);
}

}  // namespace
}  // namespace triad
