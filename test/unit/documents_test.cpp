#include "write/documents.h"

#include <gmock/gmock.h>

#include "unit/dice.h"
#include "unit/test_graph.h"
#include "write/eraser.h"

namespace triad {
namespace {

using ::testing::ElementsAre;
using ::testing::StartsWith;

// A key that ends in "s" always has an array, and any other never.
class RandomDocuments {
 public:
  explicit RandomDocuments(int seed) : dice_(seed) {}

  std::string Members(int depth) {
    std::string text = R"("first": )" + Scalar();
    for (const std::string key :
         {"id", "type", "name", "count", "a/b", "名前", "parts", "tags", "value"}) {
      if (!dice_.OneIn(3)) {
        continue;
      }
      text += fmt::format(", \"{}\": ", key);
      if (!key.ends_with('s')) {
        text += Item(depth);
        continue;
      }
      text += "[" + Item(depth);
      for (std::size_t i = dice_.Below(4); i > 0; --i) {
        text += ", " + (dice_.OneIn(6) ? dice_.Pick({"null", "[]", "[1, [null, {\"a\": 2}]]"})
                                       : Item(depth));
      }
      text += "]";
    }
    return text;
  }

 private:
  std::string Scalar() {
    return dice_.Pick({"0", "0", "0.0", "-1.5", "1.50", "123456789012345678901234567890", "true",
                       R"("")", R"("x")", R"("X")", R"("/a")"});
  }
  std::string Item(int depth) {
    if (depth == 0 || !dice_.OneIn(3)) {
      return Scalar();
    }
    return dice_.OneIn(5) ? "{}" : "{" + Members(depth - 1) + "}";
  }

  Dice dice_;
};

TEST(Documents, ComeBackAsTheyWentInAndAreAddedOnlyOnce) {
  for (int seed = 0; seed < 200; ++seed) {
    TestGraph graph;
    const std::string document = R"({"@id": "/d", )" + RandomDocuments(seed).Members(3) + "}";
    graph.Add(document);
    ASSERT_EQ(graph.Get("/d"), Canonical(document)) << "seed " << seed;
    graph.memory().TakeChanges();
    graph.Add(document);
    graph.Edit(Edit::kReplace, document);
    ASSERT_TRUE(graph.memory().TakeChanges().triples.empty()) << document;
    graph.Edit(Edit::kRemove, document);
    ASSERT_TRUE(graph.memory().triples().empty()) << document;
  }
}

TEST(Documents, AddAppendsTheOccurrencesBeyondThoseHeld) {
  TestGraph graph;
  graph.Add(R"({"@id": "/d", "n": [1, 2, 1]})");
  graph.Add(R"({"@id": "/d", "n": [3, 1, 1, 1]})");
  EXPECT_EQ(graph.Get("/d"), R"({"@id":"/d","n":[1,2,1,3,1]})");
}

TEST(Documents, ReplaceSetsTheOrderAndLeavesOtherProperties) {
  TestGraph graph;
  graph.Add(R"({"@id": "/d", "n": [1, 2, 3], "a": 1, "b": 1})");
  graph.Edit(Edit::kReplace, R"({"@id": "/d", "n": [3, 4, 1], "a": null})");
  EXPECT_EQ(graph.Get("/d"), R"({"@id":"/d","b":1,"n":[3,4,1]})");
}

TEST(Documents, ADeclaredKeyMakesOneObjectOfSeveralDocuments) {
  TestGraph graph;
  graph.Define({.property = "code", .key = true});
  const auto ids = graph.Add(R"([{"code": 1, "a": 1}, {"code": 2, "to": {"code": 1, "b": 2}}])");
  EXPECT_EQ(graph.Get(ids[0]), fmt::format(R"({{"@id":"{}","a":1,"b":2,"code":1}})", ids[0]));
  EXPECT_THAT(graph.Add(R"({"code": 2})"), ElementsAre(ids[1]));
}

TEST(Documents, DeleteTakesPartsAndLinksAlong) {
  TestGraph graph;
  graph.Add(
      R"({"@id": "/a", "to": {"@id": "/b", "@link": {"since": 1}, "part": {"inner": {"x": 1}}}})");
  EXPECT_TRUE(Delete(graph.memory(), "/b"));
  EXPECT_TRUE(graph.memory().triples().empty());
  EXPECT_THAT(graph.Match("MATCH (n) RETURN n.@id"), ElementsAre(R"("/a")"));
}

TEST(Documents, AnErrorGivesItsPath) {
  TestGraph graph;
  EXPECT_EQ(FailureOf([&] { graph.Add(R"([{}, {"a b": [{"@id": 7}]}])"); }),
            R"(22023 "@id" must be a string, and not 7 at $[1]["a b"][0]["@id"])");
}

TEST(Rules, AGuessWidensUnlessInferenceIsStrict) {
  TestGraph graph;
  graph.Link("/a", "p", "/x");
  graph.Link("/a", "q", "/x");
  graph.Link("/a", "p", "/y");
  EXPECT_THAT(graph.memory().notices(), ElementsAre("property \"p\" is now a collection"));
  graph.memory().set_inference(Inference::kStrict);
  EXPECT_THAT(FailureOf([&] { graph.Link("/a", "q", "/y"); }), StartsWith("23514"));
}

}  // namespace
}  // namespace triad
