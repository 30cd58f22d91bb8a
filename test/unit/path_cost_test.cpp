// What the search for paths visits, on graphs where the paths are too many to list.

#include <gmock/gmock.h>

#include "unit/test_graph.h"

namespace triad {
namespace {

using ::testing::ElementsAre;

std::string Id(int x, int y) { return fmt::format("/{}_{}", x, y); }

// Links lead right and down. The nodes of the diagonal are marked.
void MakeGrid(TestGraph& graph, int side) {
  graph.Define({.property = "to", .cardinality = "collection"});
  for (int x = 0; x < side; ++x) {
    graph.Set(graph.Node(Id(x, x)), "marked", "true");
    for (int y = 0; y + 1 < side; ++y) {
      graph.Link(Id(x, y), "to", Id(x, y + 1));
      graph.Link(Id(y, x), "to", Id(y + 1, x));
    }
  }
}

TEST(Paths, ReachabilityCostsWhatItVisits) {
  TestGraph graph;
  MakeGrid(graph, 30);
  EXPECT_THAT(graph.Match("MATCH ({@id: '/0_0'})-[:to*]->(b) RETURN count(DISTINCT b)"),
              ElementsAre("899"));
  EXPECT_LT(graph.counters().candidates, 5000);
  EXPECT_THAT(graph.Match("MATCH (a)-[:to*40..]->({@id: '/29_29'}) RETURN count(DISTINCT a)"),
              ElementsAre("190"));
}

TEST(Paths, CountsOnTheWayPruneTheSearch) {
  TestGraph graph;
  MakeGrid(graph, 30);
  const auto shortest_with = [&](const std::string& condition) {
    return graph.Match("MATCH ANY SHORTEST (p = ({@id: '/0_1'})-[:to]-+({@id: '/29_28'}) WHERE " +
                       condition + ") RETURN length(p)");
  };
  EXPECT_THAT(shortest_with("size([n IN nodes(p)[1..-1] WHERE n.marked]) <= 1"), ElementsAre("56"));
  EXPECT_THAT(shortest_with("all(n IN nodes(p) WHERE n.marked IS NULL)"), ElementsAre());
}

// Every walk from the leaf back to itself uses its one link twice.
TEST(Paths, ATrailThatCannotReturnIsGivenUp) {
  TestGraph graph;
  MakeGrid(graph, 20);
  graph.Link("/leaf", "to", "/10_10");
  EXPECT_THAT(graph.Match("MATCH (a {@id: '/leaf'})-[:to*]-(b) RETURN count(DISTINCT b)"),
              ElementsAre("400"));
  EXPECT_THAT(
      graph.Match("MATCH p = shortestPath((a {@id: '/10_10'})-[:to*]-(a)) RETURN length(p)"),
      ElementsAre("4"));
}

// Two trees of 1,365 nodes each, which meet at one leaf.
TEST(Paths, ShortestPathsAreSearchedFromBothEnds) {
  TestGraph graph;
  graph.Define({.property = "to", .cardinality = "collection"});
  for (int node = 1; node < 1365; ++node) {
    graph.Link(Id(0, (node - 1) / 4), "to", Id(0, node));
    graph.Link(Id(1, node), "to", Id(1, (node - 1) / 4));
  }
  graph.Link(Id(0, 5), "to", Id(1, 5));
  EXPECT_THAT(
      graph.Match(
          "MATCH p = ALL SHORTEST ({@id: '/0_0'})-[:to]->+({@id: '/1_0'}) RETURN length(p)"),
      ElementsAre("5"));
  EXPECT_LT(graph.counters().candidates, 300);
}

TEST(Paths, MayBeFarLongerThanAStackIsDeep) {
  TestGraph graph;
  for (int i = 0; i < 20'000; ++i) {
    graph.Link(Id(0, i), "next", Id(0, i + 1));
  }
  EXPECT_THAT(
      graph.Match("MATCH p = ({@id: '/0_0'})-[:next*]->({@id: '/0_20000'}) RETURN length(p)"),
      ElementsAre("20000"));
  EXPECT_THAT(graph.Match("MATCH ({@id: '/0_10000'})-[:next*]-(b) RETURN count(DISTINCT b)"),
              ElementsAre("20000"));
}

}  // namespace
}  // namespace triad
