// JSON, numbers, times and their comparison.
#include <gmock/gmock.h>

#include "graph/compare.h"
#include "graph/json.h"
#include "graph/units.h"
#include "unit/test_graph.h"

namespace triad {
namespace {

using enum Comparison;

std::string JsonFailure(const std::string& text) {
  return FailureOf([&] { ParseJson(text); });
}

Value TimeOf(std::string_view text) { return Value::ParseTime(text).value_or(Value()); }

std::optional<bool> Holds(std::string_view a, Comparison comparison, std::string_view b) {
  return triad::Test(ParseJson(a), comparison, ParseJson(b));
}

TEST(Json, KeepsEveryDigitAndTheOrderOfKeys) {
  const Value value = ParseJson(R"({"z": 123456789012345678901234567890, "a": [0.10, 1.5, -7]})");
  EXPECT_EQ(ShowJson(value), R"({"z": 123456789012345678901234567890, "a": [0.10, 1.5, -7]})");
}

TEST(Json, SaysWhereItIsMalformed) {
  EXPECT_EQ(JsonFailure("{\n \"é\": ?}"), "22P02 invalid JSON at line 2, column 7");
  EXPECT_EQ(JsonFailure(std::string(100'000, '[')),
            "54001 JSON is nested more than 200 levels deep at line 1, column 201");
  EXPECT_THAT(JsonFailure(R"({"a": 1, "a": 2})"), ::testing::StartsWith("22030"));
  EXPECT_THAT(JsonFailure(R"("\u0000")"), ::testing::StartsWith("22P05"));
  EXPECT_THAT(JsonFailure(""), ::testing::StartsWith("22P02"));
}

TEST(Compare, NumbersCompareExactlyAcrossKinds) {
  EXPECT_EQ(Holds("1", kEqual, "1.0"), true);
  EXPECT_EQ(Holds("0.10", kEqual, "0.1"), true);
  EXPECT_EQ(Holds("9007199254740993", kGreater, "9007199254740992.0"), true);
  EXPECT_EQ(Holds("123456789012345678901234567890", kLess, "123456789012345678901234567891"), true);
  EXPECT_EQ(ValueHash()(ParseJson("1")), ValueHash()(ParseJson("1.00")));
}

TEST(Compare, HasThreeValues) {
  EXPECT_EQ(Holds("null", kEqual, "null"), std::nullopt);
  EXPECT_EQ(Holds("1", kEqual, R"("1")"), false);
  EXPECT_EQ(Holds("1", kLess, R"("1")"), std::nullopt);
  EXPECT_EQ(Holds("[1, null]", kEqual, "[1, 2]"), std::nullopt);
  EXPECT_EQ(Holds("[1, null]", kEqual, "[2, 2]"), false);
}

TEST(Compare, OnlyTreeQueriesIgnoreCase) {
  EXPECT_EQ(triad::Test(Value::String("Émile"), kEqual, Value::String("éMILE")), false);
  EXPECT_EQ(triad::Test(Value::String("Émile"), kEqual, Value::String("éMILE"), Collation::kTree),
            true);
  EXPECT_EQ(triad::Test(Value::RawString("A"), kEqual, Value::String("a"), Collation::kTree),
            false);
}

TEST(Time, PrecedesWhatExtendsIt) {
  EXPECT_LT(TimeOf("1987").time(), TimeOf("1987-01").time());
  EXPECT_LT(TimeOf("1987-01").time(), TimeOf("1987-01-01").time());
  EXPECT_LT(TimeOf("-0044").time(), TimeOf("0001").time());
  EXPECT_LT(TimeOf("9999-12-31").time(), TimeOf("00:00").time());
  EXPECT_EQ(TimeOf("1987-03-09 22:30+01:00").time(), TimeOf("1987-03-09T21:30Z").time());
  EXPECT_EQ(TimeOf("2000-03-01").time().seconds, 951'868'800);
}

TEST(Time, RefusesWhatIsImpossible) {
  for (const char* text :
       {"1900-02-29", "1987-13", "1987-00-00", "25:00", "1987-03T10", "87-03-09", ""}) {
    EXPECT_FALSE(Time::Parse(text)) << text;
  }
}

TEST(Duration, IsCountedInSeconds) {
  EXPECT_EQ(ParseDuration("P1DT2H3M4.5S"), 86'400 + 7'200 + 180 + 4.5);
  EXPECT_EQ(ParseDuration("P1M"), 2'629'746);
  EXPECT_EQ(ParseDuration("P"), std::nullopt);
}

TEST(Literal, ConvertsOnlyWhereNothingIsLost) {
  const auto convert = [](std::string_view json, ValueType type) {
    const auto literal = Convert({ParseJson(json)}, type);
    return literal ? ShowJson(literal->json) + literal->datatype : "refused";
  };
  EXPECT_EQ(convert(R"("12")", ValueType::kInt), "12");
  EXPECT_EQ(convert("12.0", ValueType::kInt), "12");
  EXPECT_EQ(convert("12.5", ValueType::kInt), "refused");
  EXPECT_EQ(convert(R"("007")", ValueType::kInt), "refused");
  EXPECT_EQ(convert("3", ValueType::kFloat), "3.0");
  EXPECT_EQ(convert(R"("1965-08")", ValueType::kDatetime), R"("1965-08"/type/datetime)");
  EXPECT_EQ(convert("12", ValueType::kText), "refused");
}

TEST(Unit, IsAQuotientAtMost) {
  const Unit speed = Unit::Require("km/h");
  EXPECT_EQ(speed.dimensions(), (Unit::Dimensions{1, 0, -1}));
  EXPECT_DOUBLE_EQ(static_cast<double>(speed.Scale()), 1000.0 / 3600);
  EXPECT_FALSE(Unit::Parse("furlong"));
}

}  // namespace
}  // namespace triad
