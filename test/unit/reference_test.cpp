// The engine against the reference evaluator, on random graphs and patterns.
// TRIAD_SEEDS=n tries n graphs, from the one that TRIAD_FIRST_SEED names, and TRIAD_STEPS=n
// lets the reference work longer before it gives a query up.
#include <gmock/gmock.h>

#include <algorithm>
#include <cstdlib>

#include "graph/interrupt.h"
#include "lang/pattern/parser.h"
#include "lang/pattern/pattern.h"
#include "lang/pattern/syntax_json.h"
#include "search/executor.h"
#include "unit/random_query.h"
#include "unit/reference_evaluator.h"

namespace triad::reference {
namespace {

using Lines = std::vector<std::string>;

constexpr int kQueriesPerGraph = 20;

// Each must occur in a query that has rows.
constexpr auto kConstructs = std::to_array<std::string_view>({"OPTIONAL MATCH",
                                                              "REPEATABLE ELEMENTS",
                                                              " WHERE ",
                                                              "WITH DISTINCT",
                                                              "UNWIND",
                                                              "LET",
                                                              "FILTER",
                                                              "RETURN DISTINCT",
                                                              "ORDER BY",
                                                              "SKIP",
                                                              "LIMIT",
                                                              "UNION MATCH",
                                                              "UNION ALL",
                                                              "CALL {",
                                                              "CALL (",
                                                              "OPTIONAL CALL",
                                                              "EXISTS {",
                                                              "COUNT {",
                                                              "COLLECT {",
                                                              "sort([(",
                                                              "reduce(",
                                                              "CASE",
                                                              "single(",
                                                              ":A&!B",
                                                              ":!a",
                                                              ":u",
                                                              "*0..",
                                                              "*1..2",
                                                              "){1,3}",
                                                              ")+",
                                                              " | (",
                                                              "WALK",
                                                              "TRAIL",
                                                              "SIMPLE",
                                                              "ACYCLIC",
                                                              "ANY SHORTEST",
                                                              "ALL SHORTEST",
                                                              "SHORTEST 3",
                                                              "GROUPS",
                                                              "shortestPath",
                                                              "allShortestPaths",
                                                              "[1..-1] WHERE",
                                                              "none(",
                                                              "size([",
                                                              " ALL OF",
                                                              "ANY OF",
                                                              "NONE OF",
                                                              "NOT ALL OF",
                                                              "MATCH EXACTLY",
                                                              "NOT EXACTLY",
                                                              "MORE THAN",
                                                              "AT LEAST",
                                                              "FEWER THAN",
                                                              "AT MOST",
                                                              "MATCH BETWEEN",
                                                              "NOT BETWEEN",
                                                              " PER (",
                                                              "FOR EACH",
                                                              "lag(",
                                                              "lead(",
                                                              "KEEP TOP",
                                                              "KEEP BOTTOM",
                                                              "ALL BUT TOP",
                                                              "ALL BUT BOTTOM",
                                                              "unionOf",
                                                              "bagUnionOf",
                                                              "intersectionOf",
                                                              "span(",
                                                              " 1 m",
                                                              "date(",
                                                              "toSet(",
                                                              "bagDifference("});

int Setting(const char* name, int otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : std::stoi(text);
}

Lines ReferenceRows(const Graph& graph, TestGraph& stored, const std::string& query) {
  Catalog catalog(stored.memory());
  Reader reader(catalog, "en");
  const auto most_steps = static_cast<std::size_t>(Setting("TRIAD_STEPS", 600));
  const Table table =
      Evaluator(graph, reader, most_steps).Run(pattern::Parser::Parse(query), TableOf({}));
  Lines lines;
  for (const Row& row : table.rows) {
    lines.push_back(Show(ValuesOf(row, table.columns)));
  }
  return lines;
}

// Makes a failure of a search that does not end.
class Deadline {
 public:
  Deadline() {
    static constexpr std::sig_atomic_t kPending = 1;
    static int checks_left = 0;
    checks_left = 3'000'000;
    interrupt_hooks = {.pending = &kPending, .service = [] {
                         if (--checks_left == 0) {
                           throw Error(SqlState{"57014"}, "the search does not end");
                         }
                       }};
  }
  ~Deadline() { interrupt_hooks = {}; }
  Deadline(const Deadline&) = delete;
  Deadline& operator=(const Deadline&) = delete;
};

Lines EngineRows(TestGraph& stored, const std::string& query, Cache* cache,
                 const SearchOptions& options) {
  const Deadline deadline;
  Catalog catalog(stored.memory());
  Names names(catalog);
  Reader reader(catalog, "en");
  Topology topology(stored.memory(), cache, options);
  Lines lines;
  Execute(CompilePattern(query, Value(Map()), names, stored.memory()), reader, topology,
          [&](const List& row, Weight copies) {
            lines.insert(lines.end(), static_cast<std::size_t>(copies), Show(Value(row)));
          });
  return lines;
}

// Returns whether the query has rows.
bool Check(const Graph& graph, TestGraph& stored, const RandomQuery& query) {
  const auto arranged = [&](Lines lines) {
    if (!query.is_ordered()) {
      std::ranges::sort(lines);
    }
    return lines;
  };
  const Value tree = ParsePatternToJson(query.text());
  const std::string formatted = FormatPattern(tree);
  EXPECT_EQ(Print(ParsePatternToJson(formatted)), Print(tree)) << formatted;

  const Lines expected = arranged(ReferenceRows(graph, stored, query.text()));
  EXPECT_EQ(arranged(EngineRows(stored, query.text(), nullptr, {})), expected);
  EXPECT_EQ(arranged(EngineRows(stored, formatted, &stored.cache(), stored.options())), expected)
      << formatted;
  return !expected.empty() && expected != Lines{"[0]"};
}

TEST(Reference, AgreesWithTheEngineOnRandomPatterns) {
  const int first = Setting("TRIAD_FIRST_SEED", 0);
  const int seeds = SeedCount(40);
  int with_rows = 0;
  int too_costly = 0;
  std::set<std::string_view> unseen(kConstructs.begin(), kConstructs.end());
  for (int seed = first; seed < first + seeds; ++seed) {
    Dice dice(seed);
    Dice for_options(seed);
    TestGraph stored;
    stored.cache().SetCapacity(1 << 20);
    const Graph graph = MakeRandomGraph(dice, stored);
    SCOPED_TRACE(fmt::format("seed {}\n{}", seed, Show(graph)));
    for (int i = 0; i < kQueriesPerGraph; ++i) {
      const RandomQuery query(dice);
      SCOPED_TRACE(query.text());
      stored.options() = RandomOptions(for_options);
      try {
        if (Check(graph, stored, query)) {
          ++with_rows;
          std::erase_if(unseen, [&](std::string_view construct) {
            return query.text().find(construct) != std::string::npos;
          });
        }
      } catch (const TooMuchWork&) {
        ++too_costly;
      } catch (const std::exception& error) {
        ADD_FAILURE() << error.what();
      }
    }
  }
  RecordProperty("with_rows", with_rows);
  RecordProperty("too_costly", too_costly);
  EXPECT_GT(with_rows, seeds * kQueriesPerGraph / 3);
  EXPECT_LT(too_costly, seeds * kQueriesPerGraph / 5);
  EXPECT_THAT(unseen, ::testing::IsEmpty());
}

}  // namespace
}  // namespace triad::reference
