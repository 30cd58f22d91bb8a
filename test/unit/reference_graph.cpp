#include "unit/reference_graph.h"

#include <algorithm>
#include <cmath>

#include "graph/json.h"

namespace triad::reference {
namespace {

void Declare(TestGraph& stored) {
  for (const char* property : {"a", "b", "tags"}) {
    stored.Define({.property = property, .cardinality = "collection"});
  }
  stored.Define({.property = "u", .cardinality = "collection", .undirected = true});
  stored.Define({.property = "height", .cardinality = "scalar", .unit = "cm"});
  stored.Define({.property = "at", .cardinality = "scalar", .value_type = "/type/datetime"});
}

void AddProperties(Dice& dice, TestGraph& stored, Element& element) {
  const auto store = [&](const char* name, std::initializer_list<const char*> choices) {
    const std::string json = dice.Pick(choices);
    stored.Set(element.self.element(), name, json);
    return ParseJson(json);
  };
  const bool is_node = element.self.Is(Kind::kNode);
  if (const char* name = is_node ? "k" : "w"; !dice.OneIn(5)) {
    element.properties[name] = store(name, {"0", "1", "1", "2", "2", "3", "1.5", "2.0"});
  }
  if (!dice.OneIn(4)) {
    element.properties["m"] = store("m", {"1", "1.0", "2", R"("a")", R"("ab")", R"("1")", "true"});
  }
  if (!dice.OneIn(4)) {
    const Value text = store("at", {R"("2020-01-30")", R"("2020-02-01")", R"("2020-02-04")"});
    element.properties["at"] = Value::ParseTime(text.text()).value_or(Value());
  }
  if (is_node && !dice.OneIn(4)) {
    element.properties["height"] =
        store("height", {"50", "100", "180"}).WithUnit(Unit::Parse("cm").value_or(Unit()), true);
  }
  if (is_node && !dice.OneIn(3)) {
    List tags;
    for (std::size_t i = 1 + dice.Below(3); i > 0; --i) {
      tags.push_back(store("tags", {"1", "2", "3"}));
    }
    element.properties["tags"] = Value(std::move(tags));
  }
}

std::string ShowContents(const Element& element) {
  std::string text = Show(element.self);
  for (const std::string& label : element.labels) {
    text += ":" + label;
  }
  for (const auto& [name, value] : element.properties) {
    text += fmt::format(" {}={}", name, Show(value));
  }
  return text;
}

}  // namespace

const Element& Graph::Find(const Value& element) const {
  if (element.Is(Kind::kLink)) {
    return FindEdge(element);
  }
  return *std::ranges::find(nodes, element.element(),
                            [](const Element& node) { return node.self.element(); });
}

const Edge& Graph::FindEdge(const Value& link) const {
  return *std::ranges::find(edges, link.element(),
                            [](const Edge& edge) { return edge.self.element(); });
}

Graph MakeRandomGraph(Dice& dice, TestGraph& stored) {
  Declare(stored);
  Graph graph;
  graph.nodes.resize(3 + dice.Below(4));
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    Element& node = graph.nodes[i];
    const std::string id = fmt::format("/n/{}", i);
    node.self = Value::Node(stored.Node(id));
    node.properties["@id"] = Value::String(id);
    for (const std::string label : {"A", "B", "C"}) {
      if (dice.OneIn(2)) {
        stored.Link(id, "/type/object/type", "/class/" + label);
        node.labels.push_back(label);
      }
    }
    AddProperties(dice, stored, node);
  }
  graph.edges.resize(graph.nodes.size() + dice.Below(4));
  for (Edge& edge : graph.edges) {
    const std::string type = dice.Pick({"a", "a", "a", "b", "b", "u"});
    edge.from = dice.Pick(graph.nodes).self;
    edge.to = dice.Pick(graph.nodes).self;
    edge.self = Value::Link(stored.Link(edge.from.element(), type, edge.to.element()));
    edge.labels = {type};
    edge.is_undirected = type == "u";
    AddProperties(dice, stored, edge);
  }
  return graph;
}

std::string Show(const Value& value) {
  std::string text;
  switch (value.kind()) {
    case Kind::kNode: return fmt::format("n{}", value.element());
    case Kind::kLink: return fmt::format("r{}", value.element());
    case Kind::kList:
    case Kind::kPath:
      for (const Value& item : value.list()) {
        text += (text.empty() ? "" : ",") + Show(item);
      }
      return value.Is(Kind::kList) ? "[" + text + "]" : "<" + text + ">";
    case Kind::kMap:
      for (const auto& [key, member] : value.map()) {
        text += fmt::format("{}:{};", std::string_view(key), Show(member));
      }
      return "{" + text + "}";
    case Kind::kSpan: return Show(value.span().lo) + ".." + Show(value.span().hi);
    case Kind::kInteger:
    case Kind::kFloat:
    case Kind::kDuration:
      // Adding zero takes the sign from a negative zero.
      return std::isnan(value.real()) ? "NaN" : fmt::format("{:.10g}", value.real() + 0.0);
    default: return Print(value);
  }
}

std::string Show(const Graph& graph) {
  std::string text;
  for (const Element& node : graph.nodes) {
    text += fmt::format("({})\n", ShowContents(node));
  }
  for (const Edge& edge : graph.edges) {
    text += fmt::format("{}-[{}]->{}\n", Show(edge.from), ShowContents(edge), Show(edge.to));
  }
  return text;
}

}  // namespace triad::reference
