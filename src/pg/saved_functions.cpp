// triad.save_query and its companions.
#include "graph/limits.h"
#include "graph/text.h"
#include "graph/zone.h"
#include "pg/call.h"
#include "pg/commit_work.h"
#include "pg/datums.h"
#include "pg/queue.h"
#include "pg/queue_worker.h"
#include "pg/replication.h"
#include "pg/result_table.h"
#include "pg/saved_set.h"
#include "pg/settings.h"
#include "pg/sql.h"
#include "pg/table_writer.h"
#include "pg/write_scope.h"
#include "write/define.h"

extern "C" {
#include <access/xact.h>
#include <catalog/namespace.h>
#include <catalog/pg_type.h>
#include <commands/event_trigger.h>
#include <miscadmin.h>
#include <storage/lmgr.h>
#include <utils/acl.h>
#include <utils/lsyscache.h>
#include <utils/regproc.h>
}

namespace triad::pg {
namespace {

using Action = ResultTable::Action;

// The arguments of triad.save_query.
struct Request {
  std::string name;
  std::string_view text;
  Mode mode;
  std::optional<std::string> link;
  bool notifies;
};

// The table of the saved query with this name. It is not locked.
Oid TableNamed(const Call& call) {
  const std::string name(call.Text(0));
  const Oid table = Server([&] {
    return RangeVarGetRelidExtended(
        makeRangeVarFromNameList(stringToQualifiedNameList(name.c_str())), NoLock, RVR_MISSING_OK,
        nullptr, nullptr);
  });
  const Visibility latest(Visibility::Moment::kLatest);
  if (!Cursor(RelationNamed("saved_query_pkey"), latest).Seek({Bound::Equal(0, table)}).Next()) {
    throw Error(sqlstate::kUndefinedObject, "saved query \"{}\" does not exist", Abbreviate(name));
  }
  return table;
}

Oid TableToChange(const Call& call, const char* command) {
  const Oid table = TableNamed(call);
  Server([&] {
    PreventCommandIfReadOnly(command);
    if (!pg_class_ownercheck(table, GetUserId())) {
      aclcheck_error(ACLCHECK_NOT_OWNER, OBJECT_TABLE, get_rel_name(table));
    }
  });
  return table;
}

bool HasLinks(Oid table) {
  const Visibility latest(Visibility::Moment::kLatest);
  Cursor rows(RelationNamed("saved_query_pkey"), latest);
  const auto row = rows.Seek({Bound::Equal(0, table)}).Next();
  return row && !(*row)[saved_query_column::kLinkObject].isnull;
}

// Makes the object and the property if they are missing.
ResultLink PrepareLink(const Request& request, TableWriter& writer, Objects& objects) {
  const std::string property_name = request.link.value_or("");
  const RangeVar* name = Server(
      [&] { return makeRangeVarFromNameList(stringToQualifiedNameList(request.name.c_str())); });
  const std::string key = name->schemaname == nullptr
                              ? name->relname
                              : fmt::format("{}.{}", name->schemaname, name->relname);
  const ResultLink link{objects.Ensure("/query/" + EscapeKey(key)),
                        objects.EnsureProperty(property_name)};
  if (const SavedSet::Entry* other = SavedSet::Current()->WithObject(link.object)) {
    throw Error(sqlstate::kDuplicateObject, "object \"{}\" already stands for saved query \"{}\"",
                writer.catalog().IdOf(link.object), other->Name());
  }
  if (writer.catalog().Definition(link.property).cardinality == Cardinality::kOpen) {
    Define(writer, {.property = property_name, .cardinality = "collection"});
  }
  if (!CanHoldResults(writer.catalog().Definition(link.property))) {
    throw Error(sqlstate::kDatatypeMismatch,
                "property \"{}\" cannot list the members of a saved query",
                Abbreviate(property_name))
        .Detail("That takes a collection with a direction, and without a value type or a key.");
  }
  return link;
}

void RefuseCycle(Oid table) {
  const auto saved = SavedSet::Current();
  std::string names;
  for (const SavedSet::Entry* entry : saved->CycleThrough(*saved->Find(table))) {
    names += fmt::format("{}\"{}\"", names.empty() ? "" : ", ", entry->Name());
  }
  if (!names.empty()) {
    throw Error(sqlstate::kInvalidRecursion, "saved query would depend on its own result")
        .Detail("Each of these reads the links of the next: {}.", names)
        .Hint(
            "Name the query that is meant, as in ({{@id: '/query/name'}}), or choose another "
            "link.");
  }
}

// Makes its table, still empty, and its row in triad.saved_query.
Oid Record(const Request& request) {
  TableWriter writer(TableStore::Purpose::kRules);
  Objects objects(writer);
  const ResultLink link = request.link ? PrepareLink(request, writer, objects) : ResultLink();
  Bindings bindings;
  BoundNames names(writer.catalog(), bindings, &objects);
  const Syntax syntax = SyntaxOf(request.text);
  const SavedQuery query(request.text, syntax, names, writer);
  const Oid table = ResultTable::Create(request.name, query.columns());
  RowWriter(RelationNamed("saved_query"))
      .Insert({NotNull(ObjectIdGetDatum(table)), NotNull(ToText(request.text)),
               NotNull(ToText(kModeNames.at(static_cast<std::size_t>(request.mode)))),
               NotNull(ToText(LanguageSetting())), NotNull(ToText(TimeZoneSetting())),
               NotNull(ToJsonb(bindings.ToJson())),
               NotNull(ToText(kSyntaxNames.at(static_cast<std::size_t>(syntax)))),
               NumberOrNull(link.object), NumberOrNull(link.property),
               NotNull(BoolGetDatum(request.notifies))});
  writer.Refresh();
  return table;
}

// No turn is needed, since all other writers are kept out.
std::int64_t Save(const Request& request) {
  const Oid table = Record(request);
  if (request.link) {
    RefuseCycle(table);
  }
  const auto own = SavedSet::CompileAnew(table);
  return Corrector(true).Refresh(own->entries().front());
}

// The rows of queries that read them must follow.
void RemoveLinks(const ResultLink& link) {
  WriteScope& scope = WriteScope::Get();
  scope.Open();
  {
    TableWriter writer(TableStore::Purpose::kRules);
    Vector<Number> triples;
    writer.store().ForEach(Probe::Links(link.object, {link.property}), kNoLimit,
                           [&](const Entry& entry) { triples.push_back(entry.id); });
    writer.DeleteDependentTriples(triples);
  }
  scope.Close();
}

void RefuseInWrite(std::string_view what) {
  if (WriteScope::Get().IsOpen()) {
    throw Error(sqlstate::kObjectInUse, "cannot {} in the middle of a write", what);
  }
}

}  // namespace

TRIAD_FUNCTION(triad_save_query) {
  const Request request{std::string(call.Text(0)), call.Text(1), ModeNamed(call.Text(2)),
                        call.OptionalText(3), call.OptionalBoolean(4) == true};
  RequireAccess(Access::kWrite);
  if (RowSecurityApplies(GetUserId())) {
    throw Error(sqlstate::kFeatureNotSupported, "cannot save a query under row security")
        .Detail("A policy can change what a role sees without any write to the graph.");
  }
  RefuseInWrite("save a query");
  RefuseAsReplica();
  // A write that is under way would neither be seen now nor know of the query.
  const Oid triple = RelationNamed("triple");
  Server([&] {
    PreventCommandIfReadOnly("triad.save_query()");
    LockRelationOid(triple, ShareRowExclusiveLock);
  });
  WriteScope& scope = WriteScope::Get();
  scope.Open();
  const std::int64_t rows = Save(request);
  scope.Close();
  return Int64GetDatum(rows);
}

TRIAD_FUNCTION(triad_drop_query) {
  const Oid table = TableToChange(call, "triad.drop_query()");
  // Removing its links takes turns, and their holders may be waiting for its table.
  if (HasLinks(table)) {
    const OpenRelation triple(RelationNamed("triple"), RowExclusiveLock);
    TakeTurn(Mode::kQueued, false);
  }
  RunUtility("DROP TABLE " + QuotedNameOf(table));
  return 0;
}

TRIAD_FUNCTION(triad_refresh) {
  RequireAccess(Access::kWrite);
  const Oid table = TableToChange(call, "triad.refresh()");
  WriteScope& scope = WriteScope::Get();
  scope.Open();
  scope.upkeep().NoteRefresh(table);
  scope.Close();
  return 0;
}

TRIAD_FUNCTION(triad_flush) {
  RequireAccess(Access::kWrite);
  Server([] { PreventCommandIfReadOnly("triad.flush()"); });
  RefuseInWrite("flush saved queries");
  // The links of one query may leave work for another.
  Rounds rounds;
  for (bool has_more = true; has_more; rounds.Next()) {
    has_more = CommitWork::Get().Flush(false);
    has_more |= !SavedSet::Current()->Of(Mode::kQueued).entries.empty() && ApplyQueue(true);
  }
  return 0;
}

TRIAD_FUNCTION(triad_waiting) {
  RequireAccess(Access::kRead);
  WakeWorkerOnce();
  const Mode mode = ModeNamed(call.Text(0));
  return Int64GetDatum(mode == Mode::kQueued ? CountQueued()
                       : mode == Mode::kCommit
                           ? static_cast<std::int64_t>(CommitWork::Get().waiting())
                           : 0);
}

TRIAD_FUNCTION(triad_verify) {
  TableStore store(TableStore::Purpose::kQuery);
  const Oid table = TableNamed(call);
  Server([&] {
    if (pg_class_aclcheck(table, GetUserId(), ACL_SELECT) != ACLCHECK_OK) {
      aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, get_rel_name(table));
    }
  });
  const bool exists = ResultTable::Lock(table, Action::kCompare);
  const auto saved = SavedSet::CompileAnew(table);
  const SavedSet::Entry* entry = saved->Find(table);
  if (!exists || entry == nullptr) {
    throw Error(sqlstate::kUndefinedObject, "saved query has been dropped");
  }
  Catalog catalog(store);
  const LocalZone zone(entry->time_zone);
  Reader reader(catalog, entry->language);
  Topology topology(store);
  const ResultRows rows = entry->query.AllRows(reader, topology);
  return Int64GetDatum(
      ResultTable(table, entry->query.columns(), Action::kCompare, catalog).SyncAll(rows));
}

TRIAD_FUNCTION(triad_saved_query_changed) {
  if (call.info()->context == nullptr || call.info()->context->type != T_TriggerData) {
    throw Error(sqlstate::kTriggerProtocolViolated, "function is only for a trigger");
  }
  SavedSet::InvalidateEverywhere();
  return 0;
}

TRIAD_FUNCTION(triad_forget_dropped_queries) {
  const Vector<std::int64_t> dropped = RunSql(
      "SELECT objid::bigint FROM pg_catalog.pg_event_trigger_dropped_objects() "
      "WHERE object_type OPERATOR(pg_catalog.=) 'table' AND NOT is_temporary",
      {});
  if (dropped.empty()) {
    return 0;
  }
  using namespace saved_query_column;
  const Visibility latest(Visibility::Moment::kLatest);
  Cursor rows(RelationNamed("saved_query_pkey"), latest);
  std::vector<ResultLink> links;
  for (const std::int64_t table : dropped) {
    if (const auto row = rows.Seek({Bound::Equal(0, static_cast<Oid>(table))}).Next()) {
      links.push_back({row->Int64(kLinkObject), row->Int64(kLinkProperty)});
      RowWriter(RelationNamed("saved_query")).Delete(row->place());
      WorkCounters().Forget(static_cast<Oid>(table));
    }
  }
  Server([] { CommandCounterIncrement(); });
  for (const ResultLink& link : links) {
    if (link.object != kNoNumber && !IsSubscriber()) {
      RemoveLinks(link);
    }
  }
  return 0;
}

}  // namespace triad::pg
