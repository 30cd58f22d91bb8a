#include "write/rdf.h"

#include <gmock/gmock.h>

#include "unit/dice.h"
#include "unit/test_graph.h"

namespace triad {
namespace {

using ::testing::ElementsAre;
using ::testing::StartsWith;

TEST(Rdf, PathsAreIdsAndBarePredicatesAreNames) {
  TestGraph graph;
  graph.Load(
      "</en/a> <name> \"A\" .\n</en/a> <type> </film/film> .\n</en/a> </film/film/by> </en/b> .\n",
      {RdfSyntax::kNTriples});
  EXPECT_EQ(graph.Get("/en/a"),
            R"({"/film/film/by":{"@id":"/en/b"},"@id":"/en/a","@type":["/film/film"],"name":"A"})");
}

TEST(Rdf, ALiteralKeepsItsSpellingAndMeansItsValue) {
  TestGraph graph;
  graph.Load("</a> <n> 007, 7, \"7\" .");
  std::vector<std::string> spellings;
  for (const auto& [id, fact] : graph.memory().triples()) {
    spellings.push_back(Print(fact.literal.json));
  }
  EXPECT_THAT(spellings, ElementsAre(R"("007")", R"("7")", R"("7")"));
  EXPECT_THAT(graph.Match("MATCH (a) WHERE 7 IN a.n RETURN a.n"), ElementsAre(R"([7,7,"7"])"));
}

TEST(Rdf, BlankNodesAreNewUnlessCallsShareAScope) {
  TestGraph graph;
  const char* const rdf = "</a> <p> _:b1, _:B1, </c>, </c> .";
  EXPECT_EQ(graph.Load(rdf), 4);
  EXPECT_EQ(graph.memory().triples().size(), 3);
  graph.Load(rdf);
  EXPECT_EQ(graph.memory().triples().size(), 5);
  graph.Load(rdf, {.scope = "s"});
  graph.Load(rdf, {.scope = "s"});
  EXPECT_EQ(graph.memory().triples().size(), 7);
}

TEST(Rdf, SaysWhereItIsMalformed) {
  const auto failure = [](const std::string& rdf) {
    return FailureOf([&] { TestGraph().Load(rdf); });
  };
  EXPECT_THAT(failure("</a> <p> 1 .\n</a> <p> ? ."),
              StartsWith("22P02 invalid RDF at line 2, column 10"));
  EXPECT_THAT(failure("</a> <p> x:y ."), StartsWith("22P02 invalid RDF at line 1"));
  EXPECT_THAT(failure("</a> <p> " + std::string(100'000, '(')), StartsWith("54001"));
}

// Under the sanitizers this finds any fault that is not an Error.
TEST(Rdf, SurvivesMangledInput) {
  const std::string valid =
      "@prefix e: <http://e/> . e:a e:p [ e:q ( 1 'x'@en \"\"\"y\\u00e9\"\"\"^^e:t ) ], _:b ; a "
      "<http://e/T> . # end";
  Dice dice(1);
  for (int i = 0; i < 2000; ++i) {
    std::string text = valid;
    text[dice.Below(text.size())] = valid[dice.Below(valid.size())];
    text.erase(dice.Below(text.size()), dice.Below(dice.OneIn(4) ? text.size() : 3));
    EXPECT_THAT(FailureOf([&] { TestGraph().Load(text); }), ::testing::Not(StartsWith("XX")))
        << text;
  }
}

}  // namespace
}  // namespace triad
