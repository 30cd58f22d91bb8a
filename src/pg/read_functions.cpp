// The SQL functions that read, but for those that take a pattern or a tree query.
#include "graph/text.h"
#include "lang/complete/complete.h"
#include "lang/odata/odata.h"
#include "pg/call.h"
#include "pg/datums.h"
#include "pg/graph_view.h"
#include "search/executor.h"
#include "write/define.h"

namespace triad::pg {
namespace {

using Purpose = TableStore::Purpose;

Datum ReturnText(const Call& call, std::string_view text) {
  return text.empty() ? call.ReturnNull() : ToText(text);
}

}  // namespace

TRIAD_FUNCTION(triad_lookup) {
  const std::string_view name = call.Text(0);
  GraphView graph(Purpose::kLookup);
  Number number = graph.catalog.Find(name);
  if (number == kNoNumber && !IsId(name)) {
    number = graph.catalog.PropertyToRead(name);
  }
  return number == kNoNumber ? call.ReturnNull() : Int64GetDatum(number);
}

TRIAD_FUNCTION(triad_id) {
  return ReturnText(call,
                    GraphView(Purpose::kLookup).catalog.IdOf(DatumGetInt64(call.Required(0))));
}

TRIAD_FUNCTION(triad_property_name) {
  return ReturnText(
      call, GraphView(Purpose::kLookup).catalog.PropertyName(DatumGetInt64(call.Required(0))));
}

TRIAD_FUNCTION(triad_type_name) {
  return ReturnText(call,
                    GraphView(Purpose::kLookup).catalog.TypeName(DatumGetInt64(call.Required(0))));
}

TRIAD_FUNCTION(triad_get) {
  const int depth = DatumGetInt32(call.Required(1));
  if (depth < 0) {
    throw Error(sqlstate::kInvalidParameterValue, "depth must not be negative");
  }
  GraphView graph(Purpose::kLookup);
  const Number object = graph.catalog.Find(call.Text(0));
  if (object == kNoNumber) {
    return call.ReturnNull();
  }
  return ToJsonb(graph.reader.Document(Value::Element(object), depth));
}

TRIAD_FUNCTION(triad_get_content) {
  const std::string_view id = call.Text(0);
  GraphView graph(Purpose::kLookup);
  const Number object = graph.catalog.Find(id);
  if (object == kNoNumber) {
    throw Error(sqlstate::kUndefinedObject, "object \"{}\" does not exist", Abbreviate(id));
  }
  const auto bytes = graph.store.FindContent(object);
  if (!bytes) {
    throw Error(sqlstate::kWrongObjectType, "object \"{}\" is not content", Abbreviate(id));
  }
  return ToText(*bytes);
}

TRIAD_FUNCTION(triad_odata) {
  GraphView graph(Purpose::kQuery);
  ServerNotices notices;
  const Value response =
      OnlyResult(CompileOData(call.Text(0), DatumGetBool(call.Required(1)), graph.names, notices),
                 graph.reader, graph.topology);
  return response.IsNull() ? call.ReturnNull() : ToJsonb(response);
}

TRIAD_FUNCTION(triad_complete) {
  call.BeginRows();
  GraphView graph(Purpose::kQuery);
  for (const auto& [text, detail] : Complete(graph.catalog, call.Text(0), call.Text(1))) {
    call.AddRow({TextOrNull(text), TextOrNull(detail)});
  }
  return 0;
}

TRIAD_FUNCTION(triad_violations_of) {
  call.BeginRows();
  GraphView graph(Purpose::kQuery);
  const auto add_row = [&](const Violation& violation) {
    const ScratchMemory scratch;
    call.AddRow({TextOrNull(graph.catalog.PropertyName(violation.property)),
                 TextOrNull(graph.catalog.IdOf(violation.object)), TextOrNull(violation.rule),
                 TextOrNull(violation.error.report().detail)});
  };
  const Number property = DatumGetInt64(call.Required(0));
  if (graph.catalog.IsProperty(property)) {
    FindViolations(graph.catalog, property, false, add_row, [](const Fact&) {});
  }
  return 0;
}

}  // namespace triad::pg
