// The SQL functions that see the graph as tree queries do.
#include "graph/json.h"
#include "lang/tree/field.h"
#include "lang/tree/tree.h"
#include "pg/call.h"
#include "pg/datums.h"
#include "pg/graph_view.h"
#include "search/executor.h"
#include "search/pager.h"
#include "search/suggest.h"
#include "search/tree_graph.h"

extern "C" {
#include <catalog/pg_type.h>
}

namespace triad::pg {
namespace {

struct TreeCall {
  explicit TreeCall(const Value& given)
      : options(given.IsNull() ? TreeOptions() : TreeOptions::Parse(given)),
        language(options.language.value_or(std::string(LanguageSetting()))) {}

  TreeOptions options;
  std::string language;
  TableStore store{TableStore::Purpose::kQuery};
  TreeGraph graph{store, options.as_of_time, language, &ConnectionCache(), SearchSettings()};
};

Value OptionsOf(const Call& call, int position) {
  return call.IsNull(position) ? Value() : call.JsonQuery(position);
}

NullableDatum NameOf(Number object, Reader& reader) {
  const List names = reader.Values(object, {{builtin::kName}});
  return names.empty() || !names[0].Is(Kind::kString) ? kNull : NotNull(ToText(names[0].text()));
}

NullableDatum TypesOf(Number object, Reader& reader) {
  Vector<NullableDatum> names;
  HashSet<Number> seen;
  for (const Value& type : reader.Values(object, tree::StepsOf({builtin::kType}, false))) {
    if (seen.insert(type.element()).second) {
      names.push_back(NotNull(ToText(reader.catalog().TypeName(type.element()))));
    }
  }
  return NotNull(ToArray(TEXTOID, names));
}

}  // namespace

TRIAD_FUNCTION(triad_read) {
  if (call.IsNull(0)) {
    return call.ReturnNull();
  }
  TreeCall read(OptionsOf(call, 1));
  TreeGraph& graph = read.graph;
  return ToJsonb(OnlyResult(CompileTree(call.JsonQuery(0), read.options, graph.names()),
                            graph.reader(), graph.topology()));
}

TRIAD_FUNCTION(triad_read_page) {
  if (call.IsNull(0)) {
    return call.ReturnNull();
  }
  const Value query = call.JsonQuery(0);
  TreeCall read(OptionsOf(call, 2));
  const std::string identity =
      fmt::format("{} {} {} {}", FormatJson(query), read.language,
                  read.options.as_of_time.value_or(0), read.options.soft_uniqueness);
  const PagedQuery paged = CompileTreePages(query, read.options, read.graph.names());
  const auto after =
      call.IsNull(1) ? std::nullopt : std::optional(PageCursor::Decode(call.Text(1), identity));
  Page page = ReadPage(paged, after, read.graph.reader(), read.graph.topology());
  return ToJsonb(
      Value(Map{{"result", read.graph.reader().Render(Value(std::move(page.documents)))},
                {"cursor", page.next ? Value::String(page.next->Encode(identity)) : Value()}}));
}

TRIAD_FUNCTION(triad_suggest) {
  call.BeginRows();
  const int most = DatumGetInt32(call.Required(2));
  if (most < 0) {
    throw Error(sqlstate::kInvalidParameterValue, "max must not be negative");
  }
  TreeCall read({});
  Reader& reader = read.graph.reader();
  for (const auto [object, score] : Suggest(reader.catalog(), call.Text(0), call.OptionalText(1),
                                            static_cast<std::size_t>(most))) {
    const ScratchMemory scratch;
    call.AddRow({TextOrNull(reader.catalog().IdOf(object)), NameOf(object, reader),
                 TypesOf(object, reader), NotNull(Float8GetDatum(score))});
  }
  return 0;
}

}  // namespace triad::pg
