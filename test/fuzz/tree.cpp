// Tree queries: completed, read and written.
#include "fuzz/harness.h"
#include "graph/json.h"
#include "lang/complete/complete.h"

namespace triad::fuzz {

void Try(std::string_view text) {
  TestGraph& shared = SharedGraph();
  Catalog catalog(shared.memory());
  Accepts([&] { Complete(catalog, text, "tree"); });
  if (!Accepts([&] { ParseJson(text); })) {
    return;
  }
  Accepts([&] { shared.Read(text); });
  TestGraph own;
  Fill(own);
  Accepts([&] { own.Write(text); });
}

}  // namespace triad::fuzz
