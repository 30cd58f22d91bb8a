#include "graph/object_key.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "graph/json.h"

namespace triad {
namespace {

Literal Of(std::string_view json, std::string datatype = "") {
  return {ParseJson(json), std::move(datatype)};
}

// Computed apart from the code, by the description in docs/storage.md. Indexes on disk hold them.
TEST(ObjectKey, KeepsTheStoredFormat) {
  EXPECT_EQ(KeyOf(Of("42")), 0x1c04500000000000);
  EXPECT_EQ(KeyOf(Of("-1.5")), 0x1400800000000001);
  EXPECT_EQ(KeyOf(Of(R"("Casablanca")")), 0x279d5beb42693063);
  EXPECT_EQ(KeyOf(Of(R"("ÉMILE")")), 0x2ec1d2bc1c01bc31);
  EXPECT_EQ(KeyOf(Of("true")), 0x3000000000000002);
  EXPECT_EQ(KeyOf(Of(R"("1970-01-02T00:00:00Z")", "/type/datetime")), 0x480000283baec000);
  EXPECT_EQ(KeyOf(Of(R"("PT1M30S")", "/type/duration")), 0x5c05680000000001);
}

std::vector<Literal> Samples() {
  std::vector<Literal> samples;
  for (const char* json : {"-1e300",
                           "-9223372036854775808",
                           "-281474976710656",
                           "-1",
                           "-0.0",
                           "0",
                           "1e-300",
                           "0.1",
                           "0.10",
                           "1",
                           "1.0",
                           "281474976710655",
                           "281474976710657",
                           "9007199254740993",
                           "123456789012345678901234567890",
                           "true",
                           "false",
                           R"("")",
                           R"("a")",
                           R"("A")",
                           R"("b")",
                           "[1]",
                           "[1.0]",
                           R"({"a": 1, "b": 2})",
                           R"({"b": 2, "a": 1})"}) {
    samples.push_back(Of(json));
  }
  for (const char* time :
       {R"("-0044")", R"("1987")", R"("1987-01-01")", R"("1987-01-01T01:00:00+01:00")",
        R"("1987-01-01T00:00:00Z")", R"("1987-01-01T00:00:00.000000001Z")", R"("9999-12-31")",
        R"("00:30+02:00")", R"("21:30")"}) {
    samples.push_back(Of(time, "/type/datetime"));
  }
  samples.push_back(Of(R"("01")", "http://www.w3.org/2001/XMLSchema#integer"));
  return samples;
}

TEST(ObjectKey, RangesHoldEverythingThatPassesAComparison) {
  using enum Comparison;
  for (const Literal& stored : Samples()) {
    for (const Literal& other : Samples()) {
      for (const Comparison comparison :
           {kEqual, kNotEqual, kLess, kLessOrEqual, kGreater, kGreaterOrEqual}) {
        for (const Collation collation : {Collation::kExact, Collation::kTree}) {
          const bool passes =
              triad::Test(stored.Interpret(), comparison, other.Interpret(), collation) == true;
          const bool is_found =
              std::ranges::any_of(KeysWhere(comparison, other.Interpret(), collation),
                                  [&](KeyRange keys) { return keys.Contains(KeyOf(stored)); });
          EXPECT_TRUE(is_found || !passes)
              << ShowJson(stored.json) << " against " << ShowJson(other.json);
        }
      }
    }
  }
}

TEST(ObjectKey, GivesBackOnlyTheLiteralThatMadeIt) {
  int exact = 0;
  for (const Literal& literal : Samples()) {
    if (const auto decoded = LiteralOf(KeyOf(literal))) {
      ++exact;
      EXPECT_EQ(ShowJson(decoded->json) + decoded->datatype,
                ShowJson(literal.json) + literal.datatype);
    }
  }
  // Four small integers, both booleans, and the one instant written in full.
  EXPECT_EQ(exact, 7);
}

}  // namespace
}  // namespace triad
