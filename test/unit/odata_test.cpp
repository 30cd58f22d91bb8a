// OData and completion on input that makes no sense. sql/odata.sql and sql/complete.sql have their
// answers. Under the sanitizers these find any fault that is not an Error.
#include <gmock/gmock.h>

#include <ranges>

#include "lang/complete/complete.h"
#include "unit/dice.h"
#include "unit/test_graph.h"

namespace triad {
namespace {

std::vector<std::string> Split(std::string_view text) {
  std::vector<std::string> words;
  for (const auto word : std::views::split(text, '|')) {
    words.emplace_back(word.begin(), word.end());
  }
  return words;
}

class Books : public ::testing::Test {
 protected:
  void SetUp() override {
    graph.Add(
        R"([{"k": 1, "t": "x", "a": ["y", 2], "p": {"@id": "/Book/2", "a": []}, "r": [{"t": "2001-02-03"}]},
                  {"k": 2, "t": 3.5}])",
        {"Book", "k"});
  }

  std::string Mangle(const std::vector<std::string>& valid) {
    std::string text;
    for (const std::string& word : valid) {
      text += dice.OneIn(valid.size() / 2) ? dice.Pick(valid) : word;
    }
    return text;
  }

  std::string Run(const std::string& request) {
    return FailureOf([&] { graph.OData(request); });
  }

  TestGraph graph;
  Dice dice{1};
};

TEST_F(Books, ODataSurvivesMangledRequests) {
  const std::vector<std::string> valid = Split(
      "Book|?|$filter=|not |(|a| eq |'y'|)| or |r|/any(x:|(|year(|x|/|t|)| add |1|)| in "
      "|(1,null)|)| and |t|"
      "/all(z:|z| ne "
      "|2001-02-03|)|&|$expand=|p|(|$select=|a|(|$top=1|)|;|$levels=2|)|,|r|/$count|&|"
      "$orderby=|a|/$count| desc|,|$it|&|$search=|NOT |%22q%22");
  int accepted = 0;
  for (int i = 0; i < 3000; ++i) {
    const std::string request = Mangle(valid);
    const std::string failure = Run(request);
    accepted += failure == "no error" ? 1 : 0;
    EXPECT_THAT(failure, ::testing::Not(::testing::StartsWith("XX"))) << request;
  }
  EXPECT_GT(accepted, 100);
}

TEST_F(Books, CompletionTakesAnyText) {
  const std::vector<std::string> words = Split(
      R"x(Book|?|$filter|$expand|=|(|)|/|any|:|a|p| |eq|in|'|"|`|\|{|}|[|]|,|;|&|.|-|<|"type"|$count|é)x");
  Catalog catalog(graph.memory());
  std::size_t offered = 0;
  for (int i = 0; i < 6000; ++i) {
    std::string partial = dice.Pick({"", "Book?", "Book?$filter=", "{", "MATCH (b:Book"});
    for (std::size_t length = dice.Below(9); length > 0; --length) {
      partial += dice.Pick(words);
    }
    for (const char* language : {"odata", "tree", "pattern"}) {
      offered += Complete(catalog, partial, language).size();
    }
  }
  EXPECT_GT(offered, 1000);
}

}  // namespace
}  // namespace triad
