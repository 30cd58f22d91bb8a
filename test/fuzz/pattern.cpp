// Patterns: parsed, formatted, completed and run.
#include "fuzz/harness.h"
#include "graph/json.h"
#include "lang/complete/complete.h"
#include "lang/pattern/syntax_json.h"

namespace triad::fuzz {

void Try(std::string_view text) {
  TestGraph& graph = SharedGraph();
  Catalog catalog(graph.memory());
  Accepts([&] { Complete(catalog, text, "pattern"); });
  Accepts([&] { FormatPattern(ParseJson(text)); });
  Value tree;
  if (!Accepts([&] { tree = ParsePatternToJson(text); })) {
    return;
  }
  Accepts([&] {
    Require(Print(ParsePatternToJson(FormatPattern(tree))) == Print(tree),
            "a formatted pattern has the same tree");
  });
  Accepts([&] { graph.Match(text, R"({"a": 1, "name": "Alien"})"); });
}

}  // namespace triad::fuzz
