// OData requests: completed and run.
#include "fuzz/harness.h"
#include "lang/complete/complete.h"

namespace triad::fuzz {

void Try(std::string_view text) {
  TestGraph& graph = SharedGraph();
  Catalog catalog(graph.memory());
  Accepts([&] { Complete(catalog, text, "odata"); });
  Accepts([&] { graph.OData(text); });
}

}  // namespace triad::fuzz
