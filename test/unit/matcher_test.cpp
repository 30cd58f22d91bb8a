// The search against an enumeration of every way to place a pattern, and what it costs.
#include <gmock/gmock.h>

#include <algorithm>
#include <map>

#include "graph/interrupt.h"
#include "unit/dice.h"
#include "unit/test_graph.h"

namespace triad {
namespace {

using ::testing::ElementsAre;

struct PlainEdge {
  std::size_t from;
  std::size_t to;
  char label;
  std::size_t weight;
};

struct PlainGraph {
  std::vector<Number> numbers;
  std::vector<bool> typed;
  // Zero where a node has none.
  std::vector<std::size_t> sizes;
  std::vector<PlainEdge> edges;
};

// Low nodes are hubs. There are loops and parallel edges.
PlainGraph Populate(TestGraph& graph, Dice& dice, std::size_t nodes, std::size_t edges) {
  PlainGraph plain;
  graph.Define({.property = "a", .cardinality = "collection"});
  graph.Define({.property = "b", .cardinality = "collection"});
  for (std::size_t i = 0; i < nodes; ++i) {
    plain.numbers.push_back(graph.Node(fmt::format("/n/{}", i)));
    plain.typed.push_back(!dice.OneIn(3));
    plain.sizes.push_back(dice.Below(4));
    if (plain.typed[i]) {
      graph.Link(plain.numbers[i], "/type/object/type", graph.Node("/class/T"));
    }
    if (plain.sizes[i] != 0) {
      graph.Set(plain.numbers[i], "size", std::to_string(plain.sizes[i]));
    }
  }
  for (std::size_t i = 0; i < edges; ++i) {
    const PlainEdge edge{dice.Below(1 + dice.Below(nodes)), dice.Below(nodes),
                         dice.OneIn(3) ? 'b' : 'a', dice.Below(3)};
    const Number link =
        graph.Link(plain.numbers[edge.from], {&edge.label, 1}, plain.numbers[edge.to]);
    graph.Set(link, "weight", std::to_string(edge.weight));
    plain.edges.push_back(edge);
  }
  return plain;
}

// A pattern as text, and as the tests that an assignment of nodes and edges must pass.
class RandomPattern {
 public:
  RandomPattern(Dice& dice, const PlainGraph& graph, std::size_t most_links)
      : graph_(&graph), repeatable_(dice.OneIn(4)) {
    const std::size_t link_count = 1 + dice.Below(most_links);
    for (std::size_t i = 0; i < link_count; ++i) {
      const std::size_t from = dice.Below(variables_);
      const std::size_t to = dice.OneIn(3) ? dice.Below(variables_) : variables_++;
      links_.push_back(
          {from, to, dice.Pick({"a", "a", "b", "a|b"}), dice.Pick({">", ">", "<", "-"})[0]});
    }
    for (std::size_t i = dice.Below(4); i > 0; --i) {
      AddCondition(dice);
    }
    for (std::size_t i = 0; i < variables_; ++i) {
      if (dice.OneIn(3)) {
        grouped_.push_back(i);
      }
    }
  }

  std::string Text() const {
    std::string text = repeatable_ ? "MATCH REPEATABLE ELEMENTS " : "MATCH ";
    for (std::size_t i = 0; i < links_.size(); ++i) {
      const Link& link = links_[i];
      text += fmt::format("{}(v{}){}-[e{}:{}]-{}(v{})", i == 0 ? "" : ", ", link.from,
                          link.arrow == '<' ? "<" : "", i, link.labels,
                          link.arrow == '>' ? ">" : "", link.to);
    }
    text += " WHERE true" + where_ + " RETURN ";
    for (const std::size_t variable : grouped_) {
      text += fmt::format("id(v{}), ", variable);
    }
    return text + "count(*)";
  }

  std::vector<std::string> Enumerate() {
    nodes_.assign(variables_, kUnbound);
    if (grouped_.empty()) {
      counts_[""] = 0;
    }
    Place();
    std::vector<std::string> rows;
    rows.reserve(counts_.size());
    for (const auto& [key, count] : counts_) {
      rows.push_back(key + std::to_string(count));
    }
    return rows;
  }

 private:
  static constexpr std::size_t kUnbound = SIZE_MAX;

  struct Link {
    std::size_t from;
    std::size_t to;
    std::string labels;
    char arrow;
  };

  void Require(const std::string& text, std::function<bool()> test) {
    where_ += " AND " + text;
    tests_.push_back(std::move(test));
  }

  void AddCondition(Dice& dice) {
    const std::size_t x = dice.Below(variables_);
    const std::size_t y = dice.Below(variables_);
    const std::size_t e = dice.Below(links_.size());
    const std::size_t node = dice.Below(graph_->numbers.size());
    const auto size = [this](std::size_t variable) { return graph_->sizes[nodes_[variable]]; };
    switch (dice.Below(8)) {
      case 0:
        Require(fmt::format("v{}:T", x), [=, this] { return graph_->typed[nodes_[x]]; });
        break;
      case 1: Require(fmt::format("v{}.size = 2", x), [=] { return size(x) == 2; }); break;
      case 2:
        Require(fmt::format("v{}.size < v{}.size", x, y),
                [=] { return size(x) != 0 && size(x) < size(y); });
        break;
      case 3:
        Require(fmt::format("v{} <> v{}", x, y), [=, this] { return nodes_[x] != nodes_[y]; });
        break;
      case 4:
        Require(fmt::format("v{}.@id = '/n/{}'", x, node), [=, this] { return nodes_[x] == node; });
        break;
      case 5:
        Require(fmt::format("e{}.weight > 0", e), [=, this] { return edges_[e]->weight > 0; });
        break;
      case 6:
        Require(fmt::format("NOT EXISTS {{ (v{})-[:b]->(v{}) }}", x, y), [=, this] {
          return !HasEdge([&](const PlainEdge& edge) {
            return edge.from == nodes_[x] && edge.to == nodes_[y];
          });
        });
        break;
      default:
        Require(fmt::format("(v{0}.size = 1 OR (v{0})-[:b]->({{size: 3}}))", x), [=, this] {
          return size(x) == 1 || HasEdge([&](const PlainEdge& edge) {
                   return edge.from == nodes_[x] && graph_->sizes[edge.to] == 3;
                 });
        });
    }
  }

  bool HasEdge(const std::function<bool(const PlainEdge&)>& fits) const {
    return std::ranges::any_of(graph_->edges,
                               [&](const PlainEdge& e) { return e.label == 'b' && fits(e); });
  }

  void Place() {
    if (edges_.size() == links_.size()) {
      Count();
      return;
    }
    const Link& link = links_[edges_.size()];
    for (const PlainEdge& edge : graph_->edges) {
      if (link.labels.find(edge.label) == std::string::npos ||
          (!repeatable_ && std::ranges::count(edges_, &edge) != 0)) {
        continue;
      }
      if (link.arrow != '<') {
        Try(link, edge, edge.from, edge.to);
      }
      if (link.arrow == '<' || (link.arrow == '-' && edge.from != edge.to)) {
        Try(link, edge, edge.to, edge.from);
      }
    }
  }

  void Try(const Link& link, const PlainEdge& edge, std::size_t from, std::size_t to) {
    const std::size_t old_from = nodes_[link.from];
    if (old_from != kUnbound && old_from != from) {
      return;
    }
    nodes_[link.from] = from;
    const std::size_t old_to = nodes_[link.to];
    if (old_to == kUnbound || old_to == to) {
      nodes_[link.to] = to;
      edges_.push_back(&edge);
      Place();
      edges_.pop_back();
    }
    nodes_[link.to] = old_to;
    nodes_[link.from] = old_from;
  }

  void Count() {
    if (std::ranges::all_of(tests_, [](const auto& test) { return test(); })) {
      std::string key;
      for (const std::size_t variable : grouped_) {
        key += fmt::format("{},", graph_->numbers[nodes_[variable]]);
      }
      ++counts_[key];
    }
  }

  const PlainGraph* graph_;
  bool repeatable_;
  std::size_t variables_ = 1;
  std::vector<Link> links_;
  std::string where_;
  std::vector<std::function<bool()>> tests_;
  std::vector<std::size_t> grouped_;

  std::vector<std::size_t> nodes_;
  std::vector<const PlainEdge*> edges_;
  std::map<std::string, std::int64_t> counts_;
};

void CompareWithEnumeration(int seed, std::size_t nodes, std::size_t edges,
                            std::size_t most_links) {
  Dice dice(seed);
  TestGraph graph;
  const PlainGraph plain = Populate(graph, dice, nodes, edges);
  // With a cache, later patterns run on what earlier ones have loaded.
  graph.cache().SetCapacity(seed % 2 == 0 ? 1 << 20 : 0);
  for (int i = 0; i < 20; ++i) {
    RandomPattern pattern(dice, plain, most_links);
    graph.options() = dice.OneIn(2) ? SearchOptions() : RandomOptions(dice);
    std::vector<std::string> rows = graph.Match(pattern.Text());
    std::ranges::sort(rows);
    ASSERT_EQ(rows, pattern.Enumerate()) << "seed " << seed << ": " << pattern.Text();
  }
}

TEST(Matcher, AgreesWithEnumerationOnDenseGraphs) {
  for (int seed = 0; seed < SeedCount(30); ++seed) {
    CompareWithEnumeration(seed, 7, 16, 4);
  }
}

TEST(Matcher, AgreesWithEnumerationOnGraphsThatGetLoaded) {
  for (int seed = 100; seed < 110; ++seed) {
    CompareWithEnumeration(seed, 70, 160, 3);
  }
}

// /hub links to 2,000 leaves, of which the first three link to /rare.
void MakeStar(TestGraph& graph) {
  graph.Define({.property = "to", .cardinality = "collection"});
  for (int i = 0; i < 2000; ++i) {
    const std::string leaf = fmt::format("/leaf/{}", i);
    graph.Link("/hub", "to", leaf);
    graph.Link(leaf, "on", i < 3 ? "/rare" : "/common_end");
  }
}

TEST(Matcher, GrowsFromTheEndWithFewerEdges) {
  TestGraph graph;
  MakeStar(graph);
  const std::size_t before = graph.memory().entries_read();
  EXPECT_THAT(
      graph.Match("MATCH ({@id: '/hub'})-[:to]->()-[:on]->({@id: '/rare'}) RETURN count(*)"),
      ElementsAre("3"));
  EXPECT_LT(graph.memory().entries_read() - before, 100);
  EXPECT_EQ(graph.counters().loads, 0);
}

TEST(Matcher, LoadsOnceProbesHaveCostAsMuchAndThenUsesTheCache) {
  const char* const query = "MATCH ()-[:to]->(x)-[:on]->(y) RETURN count(DISTINCT [x, y])";
  TestGraph graph;
  graph.cache().SetCapacity(1 << 20);
  MakeStar(graph);
  EXPECT_THAT(graph.Match(query), ElementsAre("2000"));
  EXPECT_GT(graph.counters().loads, 0);
  EXPECT_LT(graph.counters().probes, 200);

  EXPECT_THAT(graph.Match(query), ElementsAre("2000"));
  EXPECT_GT(graph.counters().cache_hits, 0);

  graph.Link("/hub", "to", "/late");
  graph.Link("/late", "on", "/rare");
  EXPECT_THAT(graph.Match(query), ElementsAre("2001"));
}

TEST(Matcher, CountsIndependentBranchesWithoutEnumeratingThem) {
  TestGraph graph;
  MakeStar(graph);
  EXPECT_THAT(graph.Match("MATCH REPEATABLE ELEMENTS (h {@id: '/hub'})-[:to]->(), (h)-[:to]->(), "
                          "(h)-[:to]->() RETURN count(*)"),
              ElementsAre("8000000000"));
  EXPECT_LT(graph.counters().candidates, 10);
}

TEST(Matcher, StopsAtTheLimit) {
  TestGraph graph;
  MakeStar(graph);
  EXPECT_EQ(graph.Match("MATCH (a)<-[:to]-()-[:to]->(b) RETURN a.@id, b.@id LIMIT 2").size(), 2);
  EXPECT_LT(graph.counters().candidates, 10);
}

TEST(Matcher, ObeysTheMemoryLimitAndFreesWhatItTook) {
  TestGraph graph;
  MakeStar(graph);
  const std::size_t before = MemoryLimit::Used();
  const MemoryLimit limit(1 << 20);
  EXPECT_THAT(
      FailureOf([&] { graph.Match("MATCH (a)<-[:to]-()-[:to]->(b) RETURN collect([a, b])"); }),
      ::testing::StartsWith("53200"));
  EXPECT_EQ(MemoryLimit::Used(), before);
}

TEST(Matcher, CanBeCancelled) {
  static constexpr std::sig_atomic_t kPending = 1;
  static int checks = 0;
  TestGraph graph;
  MakeStar(graph);
  interrupt_hooks = {.pending = &kPending, .service = [] {
                       if (++checks == 100'000) {
                         throw Error(SqlState{"57014"}, "cancelled");
                       }
                     }};
  const std::string failure = FailureOf([&] {
    graph.Match(
        "MATCH (h)-[:to]->(a), (h)-[:to]->(b), (h)-[:to]->(c) WHERE id(a) + id(b) = id(c) RETURN "
        "count(*)");
  });
  interrupt_hooks = {};
  EXPECT_EQ(failure, "57014 cancelled");
}

}  // namespace
}  // namespace triad
