// The SQL functions that take a pattern.

#include "graph/interrupt.h"
#include "graph/limits.h"
#include "graph/zone.h"
#include "lang/pattern/pattern.h"
#include "lang/pattern/syntax_json.h"
#include "pg/call.h"
#include "pg/datums.h"
#include "pg/graph_view.h"
#include "pg/typed_row.h"
#include "query/subgraph.h"
#include "search/executor.h"
#include "search/explain.h"

namespace triad::pg {
namespace {

pattern::ParseCache& ConnectionTrees() {
  static pattern::ParseCache trees;
  return trees;
}

// The pattern and the parameters that are the first two arguments of a call.
struct PatternCall {
  explicit PatternCall(const Call& call, Unnamed unnamed = Unnamed::kLeftOut)
      : statement(CompilePattern(call.Text(0), call.IsNull(1) ? Value(Map()) : call.Json(1),
                                 graph.names, notices, unnamed, &ConnectionTrees())) {}

  void Run(ResultSink consume) { Execute(statement, graph.reader, graph.topology, consume); }

  Subgraph RunForSubgraph() {
    Subgraph subgraph(graph.reader, statement.query.columns);
    Run([&](const List& row, Weight copies) { subgraph.AddRow(row, copies); });
    return subgraph;
  }

  LocalZone zone{TimeZoneSetting()};
  GraphView graph{TableStore::Purpose::kQuery};
  ServerNotices notices;
  Statement statement;
};

void AddCopies(const Call& call, std::span<const NullableDatum> row, Weight copies) {
  for (; copies > 0; --copies) {
    CheckCancel();
    call.AddRow(row);
  }
}

}  // namespace

TRIAD_FUNCTION(triad_match) {
  call.BeginRows();
  if (call.IsNull(0)) {
    return 0;
  }
  PatternCall pattern(call);
  ScratchMemory::Reusable memory;
  pattern.Run([&](const List& row, Weight copies) {
    Map members;
    members.reserve(row.size());
    for (const Column& column : pattern.statement.query.columns) {
      members.emplace_back(column.name, pattern.graph.reader.Render(row[members.size()]));
    }
    const ScratchMemory scratch(memory);
    AddCopies(call, std::array{NotNull(ToJsonb(Value(std::move(members))))}, copies);
  });
  return 0;
}

TRIAD_FUNCTION(triad_match_rows) {
  TupleDesc description = call.BeginRowsOfCaller();
  if (call.IsNull(0)) {
    return 0;
  }
  PatternCall pattern(call);
  TypedRow typed(description, pattern.statement.query.columns);
  ScratchMemory::Reusable memory;
  pattern.Run([&](const List& row, Weight copies) {
    const ScratchMemory scratch(memory);
    AddCopies(call, typed.Convert(row, pattern.graph.reader), copies);
  });
  return 0;
}

TRIAD_FUNCTION(triad_subgraph) {
  if (call.IsNull(0)) {
    return call.ReturnNull();
  }
  return ToJsonb(PatternCall(call, Unnamed::kReturned).RunForSubgraph().ToJson());
}

TRIAD_FUNCTION(triad_dot) {
  if (call.IsNull(0)) {
    return call.ReturnNull();
  }
  const Text dot = PatternCall(call, Unnamed::kReturned).RunForSubgraph().ToDot();
  CheckValueSize(dot.size());
  return ToText(dot);
}

TRIAD_FUNCTION(triad_explain) {
  call.BeginRows();
  if (call.IsNull(0)) {
    return 0;
  }
  PatternCall pattern(call);
  for (const std::string& line : Explain(pattern.statement, pattern.graph.reader,
                                         pattern.graph.topology, DatumGetBool(call.Required(2)))) {
    call.AddRow({NotNull(ToText(line))});
  }
  return 0;
}

TRIAD_FUNCTION(triad_parse) { return ToJsonb(ParsePatternToJson(call.Text(0))); }

TRIAD_FUNCTION(triad_format) {
  // Each level of an expression is an object in an array.
  return ToText(FormatPattern(FromJsonb(call.Required(0), 4 * kMaxNesting)));
}

}  // namespace triad::pg
