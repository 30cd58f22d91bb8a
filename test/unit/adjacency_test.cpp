#include "graph/adjacency.h"

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "search/cache.h"
#include "search/intersect.h"
#include "unit/dice.h"

namespace triad {
namespace {

// Nodes `spacing` apart, which decides between the dense and the sparse form.
void CompareWithMap(NodeIndex spacing) {
  Dice dice(1);
  const auto node = [&] { return 40'000 + (static_cast<NodeIndex>(dice.Below(300)) * spacing); };
  std::map<NodeIndex, std::multiset<std::pair<NodeIndex, Number>>> expected;
  Vector<Edge> edges;
  for (Number link = 1; link < 2000; link += 2) {
    const Edge& edge = edges.emplace_back(Edge{node(), node(), link});
    expected[edge.from].emplace(edge.to, link);
  }
  const Adjacency adjacency(edges);
  const Adjacency twice_turned = adjacency.Reversed().Reversed();
  EXPECT_EQ(adjacency.Sources().size(), expected.size());
  for (int i = 0; i < 2000; ++i) {
    const NodeIndex from = node() + static_cast<NodeIndex>(dice.Below(3)) - 1;
    for (const Neighbors neighbors : {adjacency.Of(from), twice_turned.Of(from)}) {
      std::multiset<std::pair<NodeIndex, Number>> found;
      for (std::size_t j = 0; j < neighbors.size(); ++j) {
        found.emplace(neighbors.nodes[j], neighbors.link(j));
      }
      EXPECT_TRUE(std::ranges::is_sorted(neighbors.nodes));
      EXPECT_EQ(found, expected[from]);
    }
  }
}

TEST(Adjacency, HoldsDenseSources) { CompareWithMap(1); }

TEST(Adjacency, HoldsSourcesSpreadOverAllNumbers) { CompareWithMap(14'000'000); }

TEST(Adjacency, GivesParallelLinksTheSamePlacesHoweverTheyCame) {
  for (const Number last : {Number{9}, Number{1} << 40}) {
    const Adjacency direct({{1, 2, last}, {1, 2, 3}, {1, 4, 1}, {1, 2, 5}, {2, 4, 7}});
    const Adjacency turned =
        Adjacency({{4, 2, 7}, {2, 1, 5}, {4, 1, 1}, {2, 1, last}, {2, 1, 3}}).Reversed();
    for (std::size_t i = 0; const Number link : std::array<Number, 5>{3, 5, last, 1, 7}) {
      EXPECT_EQ(direct.All().link(i), link);
      EXPECT_EQ(turned.All().link(i++), link);
    }
  }
}

TEST(NodeSet, TestsMembersWithAndWithoutBits) {
  for (const NodeIndex last : {70U, 4'000'000'000U}) {
    const NodeSet set({last, 5, 5, 64});
    EXPECT_EQ(set.nodes().size(), 3);
    EXPECT_TRUE(set.Contains(5) && set.Contains(64) && set.Contains(last));
    EXPECT_FALSE(set.Contains(4) || set.Contains(63) || set.Contains(last + 1));
  }
}

TEST(Gallop, FindsTheLowerBoundFromAnyStart) {
  const std::vector<NodeIndex> nodes{1, 3, 3, 3, 8, 9, 15, 15, 20, 31, 32};
  for (std::size_t start = 0; start <= nodes.size(); ++start) {
    for (NodeIndex node = 0; node < 34; ++node) {
      const auto bound =
          static_cast<std::size_t>(std::ranges::lower_bound(nodes, node) - nodes.begin());
      EXPECT_EQ(Gallop(nodes, start, node), std::max(start, bound));
    }
  }
}

TEST(Cache, KeepsOneVersionAndDropsTheLeastRecentlyUsed) {
  const Cache::Content content = std::make_shared<const NodeSet>(Vector<NodeIndex>{1});
  const auto name = [](Number type) { return Cache::Name{Cache::Name::kInstances, {}, {type}}; };
  Cache cache;
  cache.SetCapacity(1 << 20);
  cache.Put(name(2), 1, content);
  cache.Put(name(2), 2, content);
  cache.SetCapacity(2 * cache.bytes());
  cache.Put(name(4), 1, content);
  EXPECT_EQ(cache.Find(name(2), 1), nullptr);
  EXPECT_NE(cache.Find(name(2), 2), nullptr);
  cache.Put(name(6), 1, content);
  EXPECT_EQ(cache.Find(name(4), 1), nullptr);
  EXPECT_NE(cache.Find(name(2), 2), nullptr);
}

}  // namespace
}  // namespace triad
