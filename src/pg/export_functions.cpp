// The SQL functions that export the graph.

#include "pg/call.h"
#include "pg/datums.h"
#include "pg/table_store.h"
#include "write/graph_lines.h"
#include "write/rdf_export.h"

namespace triad::pg {
namespace {

Datum ReturnLines(const Call& call,
                  FunctionRef<void(Catalog&, FunctionRef<void(std::string_view)>)> write) {
  call.BeginRows();
  TableStore store(TableStore::Purpose::kQuery);
  Catalog catalog(store);
  ScratchMemory::Reusable memory;
  write(catalog, [&](std::string_view line) {
    const ScratchMemory scratch(memory);
    call.AddRow({NotNull(ToText(line))});
  });
  return 0;
}

}  // namespace

TRIAD_FUNCTION(triad_export_rdf) {
  ServerNotices notices;
  return ReturnLines(call, [&](Catalog& catalog, FunctionRef<void(std::string_view)> consume) {
    ExportRdf(catalog, call.OptionalText(0).value_or(""), notices, consume);
  });
}

TRIAD_FUNCTION(triad_export_graph) {
  return ReturnLines(call, [](Catalog& catalog, FunctionRef<void(std::string_view)> consume) {
    ExportGraph(catalog, consume);
  });
}

}  // namespace triad::pg
