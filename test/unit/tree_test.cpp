// Paging and suggestions against plain sorting, and tree queries made of random pieces.
#include "lang/tree/tree.h"

#include <gmock/gmock.h>

#include <map>

#include "graph/json.h"
#include "graph/word_pattern.h"
#include "search/pager.h"
#include "search/suggest.h"
#include "search/tree_graph.h"
#include "unit/test_graph.h"

namespace triad {
namespace {

TEST(WordPattern, MatchesWholeWords) {
  const std::vector<std::tuple<const char*, const char*, bool>> cases{
      {"tide", "Low Tide", true},
      {"tide", "Tides", false},
      {"tide*", "Tides", true},
      {"*tide", "Riptide", true},
      {"low * tide", "Low Tide", false},
      {"t*e", "t e", false},
      {"ÉTÉ", "un été", true},
      {"c\\+\\+", "C++ primer", true},
      {"c\\+\\+", "C primer", false},
      {"007", "Pier 7", true},
      {"0", "00", true},
      {"7", "a07", false},
      {"10", "1", false},
      {"^low$", "\"Low\"", true},
      {"5\\$", "5$ each", true},
      {"東京", "大東京都", true},
      {"(a|b)", "a b", true},
      {"(a|b)", "a", false}};
  for (const auto& [pattern, text, matches] : cases) {
    EXPECT_EQ(MatchesWords(text, pattern), matches) << pattern << " on " << text;
  }
}

// The pages, joined. `most_read` gets the most index entries that one of them but the last has
// read.
std::string ReadInPages(TestGraph& graph, const std::string& query,
                        std::size_t* most_read = nullptr) {
  List documents;
  std::optional<PageCursor> cursor;
  do {
    const std::size_t before = graph.memory().entries_read();
    TreeGraph tree(graph.memory(), std::nullopt, "en", nullptr, {});
    const Page page = ReadPage(CompileTreePages(ParseJson(query), {}, tree.names()), cursor,
                               tree.reader(), tree.topology());
    documents.insert(documents.end(), page.documents.begin(), page.documents.end());
    cursor = page.next ? std::optional(PageCursor::Decode(page.next->Encode(query), query))
                       : std::nullopt;
    if (most_read != nullptr && cursor) {
      *most_read = std::max(*most_read, graph.memory().entries_read() - before);
    }
  } while (cursor);
  return Print(Value(documents));
}

TEST(Paging, GivesWhatOneReadDoes) {
  for (int seed = 0; seed < SeedCount(12); ++seed) {
    Dice dice(seed);
    TestGraph graph;
    graph.Define({"t", "scalar", "/type/datetime"});
    for (const char* property : {"n", "mixed"}) {
      graph.Define({property, "scalar"});
    }
    for (int i = 0; i < 60; ++i) {
      const Number node = graph.Node(fmt::format("/o{}", i));
      graph.Link(node, "/type/object/type", graph.Node(dice.OneIn(4) ? "/class/B" : "/class/A"));
      const auto maybe = [&](const char* property, std::initializer_list<const char*> values,
                             const char* lang = "") {
        if (!dice.OneIn(5)) {
          graph.Set(node, property, dice.Pick(values), lang);
        }
      };
      maybe("name",
            {R"("a")", R"("A")", R"("b")", R"("")", R"("Ä")",
             R"("one long beginning of two names, z")", R"("one long beginning of two names, Y")"});
      maybe("name", {R"("c")", R"("a")"}, "fr");
      maybe("n", {"1", "1.0", "2", "-3.5", "1e300", "281474976710657", "281474976710658"});
      maybe("t",
            {R"("1987")", R"("1987-01")", R"("1987-01-01T00:00Z")", R"("21:30")", R"("-0044")"});
      if (dice.OneIn(3)) {
        graph.Set(node, "mixed", dice.Pick({R"("Z")", R"("b")"}), "", "/type/rawstring");
      } else {
        maybe("mixed", {"1", R"("a")", R"("B")", "true"});
      }
    }
    if (dice.OneIn(4)) {
      graph.Set(graph.Node("/odd"), "name", "7");
    }
    for (const char* sort : {"[]", R"("name")", R"("-name")", R"("n")", R"("-n")", R"("t")",
                             R"("-t")", R"("mixed")", R"(["n", "-name"])", R"(["-t", "n"])"}) {
      const std::string clause = fmt::format(
          R"("id": null, "name": null, "n": null, "t": null, "mixed": null, "sort": {}{})", sort,
          dice.Pick({"", R"(, "type": "A")", R"(, "type": "B", "n>": 0)"}));
      EXPECT_EQ(
          ReadInPages(graph, fmt::format(R"([{{{}, "limit": {}}}])", clause, 1 + dice.Below(9))),
          graph.Read(fmt::format("[{{{}}}]", clause)))
          << "seed " << seed << ": " << clause;
    }
  }
}

TEST(Paging, ReadsOnlyItsOwnPartOfTheIndex) {
  TestGraph graph;
  std::string documents;
  for (int i = 0; i < 1000; ++i) {
    documents += fmt::format(R"({}{{"name": "n{}", "n": {}}})", i == 0 ? "[" : ",", i * 7919 % 1000,
                             i * 31 % 1000);
  }
  graph.Add(documents + "]", {"A"});
  for (const char* sort : {"[]", R"("name")", R"("n")"}) {
    std::size_t most_read = 0;
    ReadInPages(
        graph,
        fmt::format(R"([{{"type": "A", "name": null, "n": null, "sort": {}, "limit": 10}}])", sort),
        &most_read);
    EXPECT_LT(most_read, 100) << sort;
  }
}

TEST(Suggest, FindsTheBestLinkedAmongMany) {
  TestGraph graph;
  // The last six have many links, which come one write at a time.
  for (int i = 0; i < 400; ++i) {
    const Number node = graph.Node(fmt::format("/o{}", i));
    graph.Set(node, "name",
              fmt::format(R"("{} {}")", i % 2 == 0 ? "sea" : "the sea", i * 7919 % 400));
    for (int link = 0; link < (i < 394 ? i % 3 : (i - 392) * (i - 392) * 8); ++link) {
      graph.Link(graph.Node(fmt::format("/fan{}", link)), "likes", node);
    }
  }
  const auto best = [&](const char* prefix, std::size_t most) {
    std::string ids;
    for (const Suggestion& found : Suggest(graph.memory().catalog(), prefix, std::nullopt, most)) {
      ids += graph.memory().catalog().IdOf(found.object);
    }
    return ids;
  };
  EXPECT_EQ(best("S", 3), "/o398/o396/o394");
  EXPECT_EQ(best("the s", 2), "/o399/o397");

  std::vector<Number> all;
  for (const auto& [id, fact] : graph.memory().triples()) {
    all.push_back(id);
  }
  graph.Unlink(all);
  EXPECT_EQ(graph.memory().word_count(), 0);
}

std::string RandomClause(Dice& dice, int depth, bool writes) {
  std::map<std::string, std::string> members;
  for (std::size_t count = dice.Below(4); count > 0; --count) {
    const std::string key =
        dice.OneIn(2)
            ? dice.Pick({"name", "to", "!to", "n", "type", "id", "key", "value", "namespace"})
            : dice.Pick({"guid",
                         "creator",
                         "permission",
                         "timestamp",
                         "lang",
                         "link",
                         "index",
                         "*",
                         "n<",
                         "name~=",
                         "to|=",
                         "a:type",
                         "!type",
                         "sort",
                         "limit",
                         "optional",
                         "count",
                         "source",
                         "target",
                         "target_value",
                         "valid",
                         "master_property",
                         "/type/namespace/keys",
                         "/type/reflect/any_master",
                         "/type/reflect/any_value",
                         "/type/reflect/any_reverse",
                         "/type/property/unique",
                         "/type/property/expected_type",
                         "/type/property/master_property",
                         "/type/property/schema",
                         "/type/type/domain",
                         "/type/type/instance",
                         "/type/type/default_property",
                         "/type/type/extends",
                         "/type/domain/owners",
                         "/type/namespace/unique",
                         "/common/topic/alias"});
    std::string value = depth > 0 && dice.OneIn(2) ? RandomClause(dice, depth - 1, writes)
                                                   : dice.Pick({"null",
                                                                "null",
                                                                "[]",
                                                                "{}",
                                                                "0",
                                                                "1",
                                                                "true",
                                                                R"("a")",
                                                                R"("name")",
                                                                R"("/a")",
                                                                R"("/b")",
                                                                R"("/")",
                                                                R"("T")",
                                                                R"("/type/link")",
                                                                R"("/type/type")",
                                                                R"("/type/domain")",
                                                                R"("/type/property")",
                                                                R"("/property/to")",
                                                                R"("/user/owner")",
                                                                R"("/lang/fr")"});
    members[key] = dice.OneIn(3) ? "[" + value + "]" : value;
  }
  if (writes && !dice.OneIn(4)) {
    members["create"] = dice.Pick({R"("unless_exists")", R"("unconditional")"});
  }
  if (writes && depth < 2 && dice.OneIn(2)) {
    members.erase("create");
    members["connect"] = dice.Pick({R"("insert")", R"("update")", R"("replace")", R"("delete")"});
    members[dice.OneIn(2) ? "id" : "value"] =
        dice.Pick({R"("/a")", R"("/b")", R"("/property/to")", R"("/class/T")", "true"});
  }
  std::string json;
  for (const auto& [key, value] : members) {
    json += fmt::format("{}\"{}\":{}", json.empty() ? "" : ",", key, value);
  }
  return "{" + json + "}";
}

TEST(TreeQueries, AnswerOrRefuseWhateverTheyAreGiven) {
  // As in a server. It is what keeps the links of the schema from being loaded.
  const MemoryLimit limit(std::size_t{1} << 30);
  int answers = 0;
  for (int seed = 0; seed < SeedCount(40); ++seed) {
    Dice dice(seed);
    TestGraph graph;
    graph.Add(
        R"({"@id": "/a", "@type": "T", "name": "a", "n": 1, "to": [{"@id": "/b"}, {"n": 2}, "text"]})");
    for (int i = 0; i < 200; ++i) {
      const bool writes = dice.OneIn(2);
      const std::string query = RandomClause(dice, 2, writes);
      const std::string failure =
          FailureOf([&] { writes ? graph.Write(query) : graph.Read("[" + query + "]"); });
      answers += failure == "no error" ? 1 : 0;
      EXPECT_THAT(failure, testing::Not(testing::StartsWith("XX"))) << query;
      // Nothing here takes back the half of a write that has failed.
      graph.memory().memory() = {};
      graph.memory().catalog().Forget();
    }
  }
  EXPECT_GT(answers, 1000);
}

}  // namespace
}  // namespace triad
