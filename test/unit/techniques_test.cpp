// No technique of the search changes an answer, and each spares the work that it is meant to.
#include <gmock/gmock.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "graph/interrupt.h"
#include "search/block.h"
#include "unit/test_graph.h"

namespace triad {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::StartsWith;

constexpr SearchOptions kPlain{
    .derives_constraints = false, .counts_edges = false, .sorts_properties = false};

// The values that one property has, and the constants with which it is compared.
struct Domain {
  const char* property;
  std::vector<std::string> values;
  std::vector<std::string> limits;
  std::vector<std::string> gaps;
  const char* datatype = "";
};

const std::vector<Domain>& Domains() {
  static const std::vector<Domain> domains{
      {"whole",
       {"-3", "0", "1", "2", "3", "5", "8", "13"},
       {"0", "2", "2.5", "-0.5", "8", "1e300", "0.0 / 0.0", "null", "'2'"},
       {"0", "1", "3", "-2", "2.5", "9007199254740993", "null"}},
      {"real",
       {"-1.5", "0", "0.1", "0.2", "0.30000000000000004", "1", "2.5", "1e300"},
       {"0", "0.2", "0.3", "1", "-1.0 / 0.0"},
       {"0.1", "0.2", "1", "-0.1"}},
      {"huge",
       {"1", "281474976710655", "281474976710657", "9007199254740993", "-9007199254740992"},
       {"281474976710656", "9007199254740992.0"},
       {"2", "281474976710656"}},
      {"mixed", {"1", "2.5", "\"2\"", "true", "3", "\"b\""}, {"2", "'a'", "false"}, {}},
      {"far",
       {"1", "2", "5", "1000", "1609"},
       {"2", "1 km", "1 mi", "0.005 km"},
       {"3", "1 km", "100 cm"}},
      {"at",
       {"\"2020-01-31T00:00:00Z\"", "\"2020-01-31T00:00:01Z\"", "\"2020-01-31T01:00:00Z\"",
        "\"2020-02-29T00:00:00Z\"", "\"2020-03-01T00:00:00.5Z\""},
       {"date('2020-01-31')", "datetime('2020-01-31T02:00+01:00')", "5"},
       {"duration('PT1S')", "duration('PT1H')", "duration('P1M')", "duration('P29D')"},
       "/type/datetime"}};
  return domains;
}

// Low nodes are hubs. There are loops, parallel links and missing values.
void PopulateWithHubs(TestGraph& graph, Dice& dice, std::size_t nodes, std::size_t links) {
  graph.Define({.property = "a", .cardinality = "collection"});
  graph.Define({.property = "far", .unit = "m"});
  std::vector<Number> elements;
  for (std::size_t i = 0; i < nodes; ++i) {
    elements.push_back(graph.Node(fmt::format("/n/{}", i)));
    if (!dice.OneIn(4)) {
      graph.Link(elements[i], "/type/object/type", graph.Node("/class/T"));
    }
  }
  for (std::size_t i = 0; i < links; ++i) {
    const Number from = elements[dice.Below(1 + dice.Below(nodes))];
    elements.push_back(graph.Link(from, "a", elements[dice.Below(nodes)]));
  }
  graph.Define({.property = "rare", .cardinality = "collection"});
  for (std::size_t i = 0; i < 3; ++i) {
    const Number from = elements[dice.Below(nodes)];
    graph.Link(from, "rare", elements[dice.Below(nodes)]);
  }
  for (const Number element : elements) {
    for (const Domain& domain : Domains()) {
      if (!dice.OneIn(8)) {
        graph.Set(element, domain.property, dice.Pick(domain.values), "", domain.datatype);
      }
    }
  }
}

std::string RandomComparison(Dice& dice, const Domain& domain, const std::string& x,
                             const std::string& y) {
  const std::string left = fmt::format("{}.{}", x, domain.property);
  const std::string right = fmt::format("{}.{}", y, domain.property);
  const std::string symbol = dice.Pick({"<", "<", "<=", ">", ">=", "=", "<>"});
  switch (dice.Below(domain.gaps.empty() ? 3 : 6)) {
    case 0: return fmt::format("{} {} {}", left, symbol, dice.Pick(domain.limits));
    case 1:
    case 2: return fmt::format("{} {} {}", left, symbol, right);
    case 3: return fmt::format("{} - {} {} {}", left, right, symbol, dice.Pick(domain.gaps));
    case 4: return fmt::format("{} {} {} + {}", left, symbol, right, dice.Pick(domain.gaps));
    default: return fmt::format("{} - {} {} {}", left, dice.Pick(domain.gaps), symbol, right);
  }
}

// A query, and the same with conditions that only the evaluator understands.
std::pair<std::string, std::string> RandomQueryPair(Dice& dice) {
  const std::string shape = dice.Pick(
      {"(x)-[p:a]->(y)-[q:a]->(z)-[r:a]->(w)", "(x)-[p:a]->(y:T)-[q:a]->(z), (x)-[r:a]->(z)",
       "(x:T)-[p:a]-(y)-[q:a]-(z), (y)-[r:a]->(w:T)", "(x)-[p:a]->(y), (x)-[q:a]->(y)<-[r:a]-(z)",
       "REPEATABLE ELEMENTS (x)-[p:a]->(y), (x)-[q:a]->(z), (z)-[r:a]->(x)"});
  const Domain& domain = dice.Pick(Domains());
  const auto element = [&, is_link = !dice.OneIn(3)] {
    return is_link != dice.OneIn(6) ? dice.Pick({"p", "q", "r"}) : dice.Pick({"x", "y", "z"});
  };
  std::string open = "true";
  std::string opaque = "true";
  for (std::size_t i = dice.Below(5); i > 0; --i) {
    const std::string first = element();
    const std::string condition =
        dice.OneIn(4)
            ? dice.Pick({"x <> z", "x < y", "z >= x", "NOT (x)-[:a]-(z)", "(z)-[:a]->(y)"})
            : RandomComparison(dice, domain, first, element());
    open += " AND " + condition;
    opaque += fmt::format(" AND coalesce({}, false)", condition);
  }
  for (std::size_t i = dice.OneIn(3) ? 1 + dice.Below(2) : 0; i > 0; --i) {
    const std::string leaf = dice.Pick({"(y)<-[:a]-(:T)", "(x)-[:rare]->()", "(:T)-[:rare]-(z)"});
    open += " OPTIONAL MATCH " + leaf;
    opaque += " OPTIONAL MATCH " + leaf + " WHERE id(x) > 0";
  }
  const std::string result =
      dice.Pick({"count(*)", "count(*)", "id(y), count(*)", "id(x), id(q), id(z)", "id(p), id(r)",
                 "count(DISTINCT z)", "true LIMIT 1"});
  return {fmt::format("MATCH {} WHERE {} RETURN {}", shape, open, result),
          fmt::format("MATCH {} WHERE {} RETURN {}", shape, opaque, result)};
}

std::vector<std::string> SortedRows(TestGraph& graph, const std::string& query) {
  std::vector<std::string> rows = graph.Match(query);
  std::ranges::sort(rows);
  return rows;
}

void CompareWithPlainSearch(int seed, std::size_t nodes, std::size_t links, int queries) {
  Dice dice(seed);
  TestGraph graph;
  PopulateWithHubs(graph, dice, nodes, links);
  for (int i = 0; i < queries; ++i) {
    const auto [query, opaque] = RandomQueryPair(dice);
    SCOPED_TRACE(fmt::format("seed {}: {}", seed, query));
    graph.options() = kPlain;
    graph.cache().SetCapacity(0);
    const auto expected = SortedRows(graph, opaque);
    // The cache is empty, then filled, and then too small for all that the query loads.
    for (const std::size_t capacity : {1 << 20, 1 << 20, 1 << 10}) {
      graph.options() = RandomOptions(dice);
      graph.cache().SetCapacity(capacity);
      ASSERT_EQ(SortedRows(graph, query), expected);
    }
  }
}

TEST(Techniques, GiveTheAnswersOfThePlainSearch) {
  for (int seed = 0; seed < SeedCount(12); ++seed) {
    CompareWithPlainSearch(seed, 12, 48, 25);
  }
}

TEST(Techniques, GiveThemWhereBlocksFillUp) {
  for (int seed = 0; seed < SeedCount(2); ++seed) {
    CompareWithPlainSearch(seed, 60, 300, 8);
  }
}

// /hub has a link to each of 300 nodes, with its number as the time, and each of these has ten
// more.
class Hub : public ::testing::Test {
 protected:
  Hub() {
    constexpr int kSpokes = 300;
    graph.Define({.property = "to", .cardinality = "collection"});
    const auto link = [&](const std::string& from, int to, int time) {
      graph.Set(graph.Link(from, "to", fmt::format("/n/{}", to)), "time", std::to_string(time));
    };
    for (int i = 0; i < kSpokes; ++i) {
      link("/hub", i, i);
      for (int step = 1; step <= 10; ++step) {
        link(fmt::format("/n/{}", i), (i + step) % kSpokes, 1000 * step);
      }
    }
    graph.cache().SetCapacity(1 << 24);
  }

  // Those of a second run, which finds all that it needs in the cache.
  std::size_t Candidates(const SearchOptions& options, const char* query, const char* answer) {
    graph.options() = options;
    for (int run = 0; run < 2; ++run) {
      EXPECT_THAT(graph.Match(query), ElementsAre(answer));
    }
    return graph.counters().candidates;
  }

  TestGraph graph;
};

TEST_F(Hub, DerivedBoundsAndSortedLinksSparePairs) {
  // Any three links of the hub in a row.
  const char* const query =
      "MATCH (h {@id: '/hub'})-[p:to]->(), (h)-[q:to]->(), (h)-[r:to]->() "
      "WHERE p.time < q.time AND q.time < r.time AND r.time - p.time < 3 RETURN count(*)";
  const std::size_t with_both = Candidates({}, query, "298");
  EXPECT_LT(with_both, 1500);
  EXPECT_GT(Candidates({.sorts_properties = false}, query, "298"), 50 * with_both);
  EXPECT_GT(Candidates({.derives_constraints = false, .counts_edges = false}, query, "298"),
            20 * Candidates({.counts_edges = false}, query, "298"));
}

TEST_F(Hub, ContradictionReadsNothing) {
  const std::size_t before = graph.memory().entries_read();
  EXPECT_THAT(graph.Match("MATCH ()-[p:to]->()-[q:to]->() "
                          "WHERE p.time < q.time AND q.time < 10 AND p.time > 20 RETURN p"),
              IsEmpty());
  EXPECT_EQ(graph.memory().entries_read(), before);
}

TEST_F(Hub, CountsAreNotEnumerated) {
  // Of the 100 walks of two links from a node, 55 end more than ten further on, and the hub has a
  // link to every end.
  EXPECT_LT(Candidates({},
                       "MATCH (a)-[:to]->()-[:to]->(c) WHERE a <> c AND NOT (a)-[:to]->(c) "
                       "RETURN count(*)",
                       "16500"),
            4000);
  EXPECT_LT(
      Candidates({}, "MATCH ()-[:to]->(b) OPTIONAL MATCH (b)-[:to]->() RETURN count(*)", "33000"),
      1000);
}

TEST_F(Hub, InstancesOfATypeAreCountedAtOnce) {
  for (int i = 0; i < 100; ++i) {
    graph.Link(fmt::format("/n/{}", i), "/type/object/type", "/class/T");
  }
  EXPECT_EQ(Candidates({}, "MATCH (:T) RETURN count(*)", "100"), 0);
  EXPECT_EQ(Candidates({}, "MATCH (:T), (:T) RETURN count(*)", "10000"), 0);
  EXPECT_GT(Candidates({}, "MATCH (a:T), (b:T) WHERE a < b RETURN count(*)", "4950"), 0);
}

TEST_F(Hub, ScoutingAvoidsAStartThatIsFewButWide) {
  // "near" has the fewest ends, but one of them is the hub. Only one link of "far" leads to the
  // ring.
  graph.Link("/hub", "near", "/n/0");
  graph.Define({.property = "far", .cardinality = "collection"});
  for (int i = 0; i < 200; ++i) {
    graph.Link(fmt::format("/far/{}", i), "far", i == 0 ? "/n/3" : fmt::format("/off/{}", i));
  }
  // 100 walks of two links end at that node, and the hub has a link to the start of each.
  const char* const query =
      "MATCH REPEATABLE ELEMENTS ()<-[:near]-(h)-[:to]->(a)-[:to]->(b)-[:to]->(c)<-[:far]-(f) "
      "WHERE id(h) + id(a) + id(b) + id(c) + id(f) > 0 RETURN count(*)";
  EXPECT_LT(10 * Candidates({}, query, "100"), Candidates({.counts_edges = false}, query, "100"));
}

TEST_F(Hub, ThreadsShareASearchFromOneAnchor) {
  for (const std::size_t threads : {2, 3, 8}) {
    Candidates({.threads = threads},
               "MATCH ({@id: '/hub'})-[:to]->()-[:to]->()-[:to]->()-[:to]->()-[:to]->() "
               "RETURN count(*)",
               "3000000");
    EXPECT_GT(graph.counters().crews, 0);
  }
}

TEST_F(Hub, ThreadsStopAtALimitAndOnACancel) {
  const std::string endless =
      "MATCH (a)-[:to]-()-[:to]-()-[:to]-()-[:to]-()-[:to]-()-[:to]-()-[:to]-()-[:to]-(b) ";
  graph.options() = {.threads = 4, .is_eager = true};
  EXPECT_EQ(graph.Match(endless + "RETURN id(a), id(b) LIMIT 5000").size(), 5000);

  // Only the thread that has started the others may be asked, and it comes to wait for them.
  static constexpr std::sig_atomic_t kPending = 1;
  static const std::thread::id host = std::this_thread::get_id();
  static std::chrono::steady_clock::time_point deadline;
  deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(300);
  interrupt_hooks = {.pending = &kPending, .service = [] {
                       EXPECT_EQ(std::this_thread::get_id(), host);
                       if (std::chrono::steady_clock::now() > deadline) {
                         throw Error(SqlState{"57014"}, "cancelled");
                       }
                     }};
  const std::string failure = FailureOf([&] { graph.Match(endless + "RETURN count(*)"); });
  interrupt_hooks = {};
  EXPECT_THAT(failure, StartsWith("57014"));
}

// So that the wait for a cancel does not grow with the lists of a whole block.
TEST(Blocks, AskWhetherToStopAtEachLongList) {
  constexpr std::size_t kSources = 400;
  TestGraph graph;
  graph.Define({.property = "to", .cardinality = "collection"});
  for (std::size_t i = 0; i <= block::kLongList; ++i) {
    graph.Link("/hub", "to", fmt::format("/n/{}", i));
  }
  for (std::size_t i = 0; i < kSources; ++i) {
    const std::string source = fmt::format("/source/{}", i);
    graph.Link(source, "via", "/hub");
    for (std::size_t j = 0; j < 3; ++j) {
      graph.Link(source, "to", fmt::format("/n/{}", i + j));
    }
  }
  graph.options() = {.counts_edges = false, .is_eager = true};
  graph.cache().SetCapacity(1 << 24);
  const char* const query = "MATCH (a)-[:via]->(b)-[:to]->(c), (a)-[:to]->(c) RETURN count(*)";
  ASSERT_THAT(graph.Match(query), ElementsAre("1200"));

  static constexpr std::sig_atomic_t kPending = 1;
  static std::size_t checks;
  checks = 0;
  interrupt_hooks = {.pending = &kPending, .service = [] { ++checks; }};
  graph.Match(query);
  interrupt_hooks = {};
  EXPECT_EQ(graph.counters().loads, 0);
  EXPECT_GE(checks, kSources);
}

}  // namespace
}  // namespace triad
