// The SQL functions that write.
#include "pg/call.h"
#include "pg/change_log.h"
#include "pg/datums.h"
#include "pg/query_source.h"
#include "pg/replication.h"
#include "pg/settings.h"
#include "pg/sql.h"
#include "pg/table_writer.h"
#include "pg/write_scope.h"
#include "write/content.h"
#include "write/define.h"
#include "write/documents.h"
#include "write/eraser.h"
#include "write/graph_lines.h"
#include "write/merge.h"
#include "write/rdf.h"
#include "write/tree_write.h"

extern "C" {
#include <catalog/pg_type.h>
#include <miscadmin.h>
#include <storage/lmgr.h>
#include <utils/rel.h>
}

namespace triad::pg {
namespace {

using Purpose = TableStore::Purpose;

void RequireWriting() {
  RequireAccess(Access::kWrite);
  Server([] { PreventCommandIfReadOnly("a write to the graph"); });
  RefuseAsReplica();
}

// Runs the work as one write. Returns how many triples it inserted.
std::size_t Write(Purpose purpose, FunctionRef<void(Writer&)> work) {
  RequireWriting();
  WriteScope& scope = WriteScope::Get();
  scope.Open();
  const std::size_t inserted = [&] {
    TableWriter writer(purpose);
    work(writer);
    return writer.triples_inserted();
  }();
  scope.Close();
  return inserted;
}

// At once, but only if that waits for nobody, and only the columns that joins use. Autovacuum still
// comes for the rest, which take ten times as long.
void AnalyzeIfGrown(std::size_t inserted) {
  constexpr double kThreshold = 50;
  constexpr double kScaleFactor = 0.1;
  const Oid triple = RelationNamed("triple");
  const double known = OpenRelation(triple, NoLock).get()->rd_rel->reltuples;
  if (static_cast<double>(inserted) > kThreshold + (kScaleFactor * known) &&
      Server([&] { return ConditionalLockRelationOid(triple, ShareUpdateExclusiveLock); })) {
    const RunAs owner(OwnerOf(triple));
    RunUtility("ANALYZE triad.triple (subject, predicate, object)");
  }
}

Datum Load(FunctionRef<std::int64_t(Writer&)> load) {
  std::int64_t count = 0;
  const std::size_t inserted = Write(Purpose::kEdit, [&](Writer& writer) { count = load(writer); });
  if (!WriteScope::Get().IsOpen()) {
    AnalyzeIfGrown(inserted);
  }
  return Int64GetDatum(count);
}

// What exists already is found without the locks of a write.
Datum FindOrCreate(FunctionRef<Number(Catalog&)> find, FunctionRef<Number(Objects&)> create) {
  RequireAccess(Access::kRead);
  Number number = [&] {
    TableStore store(Purpose::kRules);
    Catalog catalog(store);
    return find(catalog);
  }();
  if (number == kNoNumber) {
    Write(Purpose::kEdit, [&](Writer& writer) {
      Objects objects(writer);
      number = create(objects);
    });
  }
  return Int64GetDatum(number);
}

Datum EditAndReturnIds(const Call& call, Edit edit) {
  call.BeginRows();
  const Value documents = call.Json(0);
  const DocumentOptions options{call.OptionalText(1), call.OptionalText(2)};
  Write(Purpose::kEdit, [&](Writer& writer) {
    for (const Number object : EditDocuments(writer, edit, documents, options)) {
      const std::string id = object == kNoNumber ? "" : writer.catalog().IdOf(object);
      const ScratchMemory scratch;
      call.AddRow({TextOrNull(id)});
    }
  });
  return 0;
}

}  // namespace

TRIAD_FUNCTION(triad_node) {
  const std::string_view id = call.Text(0);
  return FindOrCreate([&](Catalog& catalog) { return catalog.Find(id); },
                      [&](Objects& objects) { return objects.Ensure(id); });
}

TRIAD_FUNCTION(triad_predicate) {
  const std::string_view name = call.Text(0);
  return FindOrCreate([&](Catalog& catalog) { return catalog.PropertyToWrite(name); },
                      [&](Objects& objects) { return objects.EnsureProperty(name); });
}

TRIAD_FUNCTION(triad_define) {
  const Declaration declaration{.property = std::string(call.Text(0)),
                                .cardinality = call.OptionalText(1),
                                .value_type = call.OptionalText(2),
                                .key = call.OptionalBoolean(3),
                                .unit = call.OptionalText(4),
                                .reverse = call.OptionalText(5),
                                .undirected = call.OptionalBoolean(6),
                                .loops = call.OptionalBoolean(7),
                                .from_types = call.OptionalTexts(8),
                                .to_types = call.OptionalTexts(9),
                                .on_conflict = std::string(call.Text(10))};
  Write(Purpose::kRules, [&](Writer& writer) { Define(writer, declaration); });
  return 0;
}

TRIAD_FUNCTION(triad_add) { return EditAndReturnIds(call, Edit::kAdd); }

TRIAD_FUNCTION(triad_replace) { return EditAndReturnIds(call, Edit::kReplace); }

TRIAD_FUNCTION(triad_remove) { return EditAndReturnIds(call, Edit::kRemove); }

TRIAD_FUNCTION(triad_delete) {
  const std::string_view id = call.Text(0);
  bool deleted = false;
  RequireAccess(Access::kWrite);
  ExcludeWritersIfNamed(id);
  Write(Purpose::kRules, [&](Writer& writer) { deleted = Delete(writer, id); });
  return BoolGetDatum(deleted);
}

TRIAD_FUNCTION(triad_write) {
  const Value query = call.JsonQuery(0);
  Value result;
  Write(Purpose::kTreeWrite,
        [&](Writer& writer) { result = WriteTree(writer, query, LanguageSetting()); });
  return ToJsonb(result);
}

TRIAD_FUNCTION(triad_merge) {
  const std::string_view keep = call.Text(0);
  const std::string_view other = call.Text(1);
  std::string id;
  Write(Purpose::kRules, [&](Writer& writer) {
    const Number kept = Merge(writer, keep, other);
    id = writer.catalog().IdOf(kept);
  });
  return ToText(id);
}

TRIAD_FUNCTION(triad_put_content) {
  const std::string_view bytes = call.Bytes(0);
  const std::string_view media_type = call.Text(1);
  std::string id;
  Write(Purpose::kEdit,
        [&](Writer& writer) { id = writer.catalog().IdOf(PutContent(writer, bytes, media_type)); });
  return ToText(id);
}

TRIAD_FUNCTION(triad_prune_history) {
  const Datum before = call.Required(0);
  RequireAccess(Access::kAdminister);
  const RunAs owner(OwnerOf(RelationNamed("triple")));
  return Int64GetDatum(
      RunSql("SELECT triad.delete_history($1)", {{TIMESTAMPTZOID, before}}).front());
}

TRIAD_FUNCTION(triad_load_nodes) {
  return Load([&](Writer& writer) {
    QuerySource source(call.Text(0));
    return LoadNodes(writer, source, call.OptionalText(1), call.OptionalText(2));
  });
}

TRIAD_FUNCTION(triad_load_links) {
  return Load([&](Writer& writer) {
    QuerySource source(call.Text(0));
    return LoadLinks(writer, source, call.Text(1), call.OptionalText(2), call.OptionalText(3));
  });
}

TRIAD_FUNCTION(triad_load_rdf) {
  const RdfOptions options{RdfSyntaxNamed(call.Text(1)), call.OptionalText(2),
                           call.OptionalText(3)};
  return Load([&](Writer& writer) { return LoadRdf(writer, call.Text(0), options); });
}

TRIAD_FUNCTION(triad_load_graph) {
  return Load([&](Writer& writer) { return LoadGraph(writer, call.Text(0)); });
}

TRIAD_FUNCTION(triad_begin_load) {
  RequireWriting();
  WriteScope::Get().BeginLoad();
  return 0;
}

TRIAD_FUNCTION(triad_end_load) {
  call.BeginRows();
  const std::map<Number, std::int64_t> before = WriteScope::Get().EndLoad();
  TableStore store(Purpose::kRules);
  Catalog catalog(store);
  std::size_t inserted = 0;
  for (const auto& [predicate, count] : ChangeLog::Get().PendingCounts()) {
    const std::int64_t gained = count - (before.contains(predicate) ? before.at(predicate) : 0);
    inserted += static_cast<std::size_t>(std::max<std::int64_t>(gained, 0));
    if (gained != 0 || !before.contains(predicate)) {
      call.AddRow({TextOrNull(catalog.PropertyName(predicate)), NotNull(Int64GetDatum(gained))});
    }
  }
  AnalyzeIfGrown(inserted);
  return 0;
}

}  // namespace triad::pg
