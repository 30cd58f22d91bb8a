// The SQL functions that read.
#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/limits.h"
#include "lang/complete/complete.h"
#include "lang/odata/odata.h"
#include "lang/pattern/pattern.h"
#include "lang/tree/tree.h"
#include "pg/call.h"
#include "pg/datums.h"
#include "pg/settings.h"
#include "pg/table_store.h"
#include "search/executor.h"
#include "write/define.h"

namespace triad::pg {
namespace {

using Purpose = TableStore::Purpose;

// The graph as one call sees it.
struct Graph {
  explicit Graph(Purpose purpose) : store(purpose) {}

  TableStore store;
  Catalog catalog{store};
};

// Passes on each row in its JSON form.
void Run(const Statement& statement, Graph& graph, std::string_view language,
         FunctionRef<void(List, Weight)> consume) {
  static Cache cache;
  cache.SetCapacity(CacheSizeSetting());
  Reader reader(graph.catalog, language);
  Topology topology(graph.store, &cache);
  Execute(statement, reader, topology, [&](const List& row, Weight copies) {
    List rendered;
    rendered.reserve(row.size());
    for (const Value& value : row) {
      rendered.push_back(reader.Render(value));
    }
    consume(std::move(rendered), copies);
  });
}

Value OnlyResult(const Statement& statement, Graph& graph, std::string_view language) {
  Value result;
  Run(statement, graph, language,
      [&](List row, Weight /*copies*/) { result = std::move(row.front()); });
  return result;
}

Datum ReturnText(const Call& call, std::string_view text) {
  return text.empty() ? call.ReturnNull() : ToText(text);
}

}  // namespace

TRIAD_FUNCTION(triad_lookup) {
  const std::string_view name = call.Text(0);
  Graph graph(Purpose::kLookup);
  Number number = graph.catalog.Find(name);
  if (number == kNoNumber && !IsId(name)) {
    number = graph.catalog.PropertyToRead(name);
  }
  return number == kNoNumber ? call.ReturnNull() : Int64GetDatum(number);
}

TRIAD_FUNCTION(triad_id) {
  return ReturnText(call, Graph(Purpose::kLookup).catalog.IdOf(DatumGetInt64(call.Required(0))));
}

TRIAD_FUNCTION(triad_property_name) {
  return ReturnText(call,
                    Graph(Purpose::kLookup).catalog.PropertyName(DatumGetInt64(call.Required(0))));
}

TRIAD_FUNCTION(triad_type_name) {
  return ReturnText(call,
                    Graph(Purpose::kLookup).catalog.TypeName(DatumGetInt64(call.Required(0))));
}

TRIAD_FUNCTION(triad_get) {
  const int depth = DatumGetInt32(call.Required(1));
  if (depth < 0) {
    throw Error(sqlstate::kInvalidParameterValue, "depth must not be negative");
  }
  Graph graph(Purpose::kLookup);
  const Number object = graph.catalog.Find(call.Text(0));
  if (object == kNoNumber) {
    return call.ReturnNull();
  }
  return ToJsonb(Reader(graph.catalog, LanguageSetting()).Document(Value::Element(object), depth));
}

TRIAD_FUNCTION(triad_read) {
  if (call.IsNull(0)) {
    return call.ReturnNull();
  }
  Graph graph(Purpose::kQuery);
  const TreeOptions options =
      call.IsNull(1) ? TreeOptions() : TreeOptions::Parse(call.JsonQuery(1));
  Names names(graph.catalog);
  return ToJsonb(OnlyResult(CompileTree(call.JsonQuery(0), options, names), graph,
                            options.language.value_or(std::string(LanguageSetting()))));
}

TRIAD_FUNCTION(triad_odata) {
  Graph graph(Purpose::kQuery);
  Names names(graph.catalog);
  ServerNotices notices;
  const Value response =
      OnlyResult(CompileOData(call.Text(0), DatumGetBool(call.Required(1)), names, notices), graph,
                 LanguageSetting());
  return response.IsNull() ? call.ReturnNull() : ToJsonb(response);
}

TRIAD_FUNCTION(triad_complete) {
  call.BeginRows();
  Graph graph(Purpose::kQuery);
  for (const auto& [text, detail] : Complete(graph.catalog, call.Text(0), call.Text(1))) {
    call.AddRow({TextOrNull(text), TextOrNull(detail)});
  }
  return 0;
}

TRIAD_FUNCTION(triad_match) {
  call.BeginRows();
  if (call.IsNull(0)) {
    return 0;
  }
  Graph graph(Purpose::kQuery);
  Names names(graph.catalog);
  ServerNotices notices;
  const Statement statement =
      CompilePattern(call.Text(0), call.IsNull(1) ? Value(Map()) : call.Json(1), names, notices);
  Run(statement, graph, LanguageSetting(), [&](List row, Weight copies) {
    Map members;
    members.reserve(row.size());
    for (const Column& column : statement.query.columns) {
      members.emplace_back(column.name, std::move(row[members.size()]));
    }
    const ScratchMemory scratch;
    const Datum json = ToJsonb(Value(std::move(members)));
    for (; copies > 0; --copies) {
      CheckCancel();
      call.AddRow({NotNull(json)});
    }
  });
  return 0;
}

TRIAD_FUNCTION(triad_violations_of) {
  call.BeginRows();
  Graph graph(Purpose::kQuery);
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
