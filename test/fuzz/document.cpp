// Documents: added, read back, replaced and removed.
#include "fuzz/harness.h"
#include "graph/json.h"

namespace triad::fuzz {

void Try(std::string_view text) {
  Value documents;
  if (!Accepts([&] { documents = ParseJson(text); })) {
    return;
  }
  Accepts([&] {
    Require(Canonical(FormatJson(documents)) == Print(documents), "JSON is read back as written");
  });
  TestGraph graph;
  Fill(graph);
  Accepts([&] {
    for (const std::string& id : graph.Add(text)) {
      Require(graph.Get(id, 2) != "null", "an added document is found");
    }
    graph.Edit(Edit::kReplace, text);
    graph.Edit(Edit::kRemove, text);
  });
}

}  // namespace triad::fuzz
