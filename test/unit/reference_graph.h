// A graph as plain vectors, for the reference evaluator.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "graph/value.h"
#include "unit/dice.h"
#include "unit/test_graph.h"

namespace triad::reference {

struct Element {
  Value self;
  // The labels of a node, or the one type of an edge.
  std::vector<std::string> labels{};
  std::map<std::string, Value> properties{};
};

struct Edge : Element {
  Value from{};
  Value to{};
  bool is_undirected = false;
};

struct Graph {
  std::vector<Element> nodes;
  std::vector<Edge> edges;

  const Element& Find(const Value& element) const;
  const Edge& FindEdge(const Value& link) const;
};

// Makes the same small graph in `stored` and in the result. Nodes have the labels A, B and C, and
// edges the types a, b and the undirected u. Any property may be missing:
//   k of a node, w of an edge   a number
//   m, at                       a value of any kind, and a date
//   height, tags of a node      a length, and a collection of numbers
Graph MakeRandomGraph(Dice& dice, TestGraph& stored);

// Text that is the same for values that sort together, but for the last digits of a number.
std::string Show(const Value& value);
std::string Show(const Graph& graph);

}  // namespace triad::reference
