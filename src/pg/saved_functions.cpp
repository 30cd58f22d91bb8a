// triad.save_query and its companions.
#include "graph/limits.h"
#include "graph/text.h"
#include "graph/zone.h"
#include "pg/call.h"
#include "pg/datums.h"
#include "pg/result_table.h"
#include "pg/saved_set.h"
#include "pg/settings.h"
#include "pg/sql.h"
#include "pg/table_writer.h"
#include "pg/write_scope.h"
#include "saved/refusals.h"

extern "C" {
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

void CheckOptions(const Call& call) {
  const std::string_view mode = call.Text(2);
  if (mode == "commit" || mode == "queued") {
    throw CannotSave(fmt::format("mode \"{}\"", mode)).Hint("Use 'immediate'.");
  }
  if (mode != "immediate") {
    throw Error(sqlstate::kInvalidParameterValue, "invalid mode \"{}\"", Abbreviate(mode))
        .Hint("Use 'immediate'.");
  }
  if (!call.IsNull(3) || call.OptionalBoolean(4) == true) {
    throw CannotSave(call.IsNull(3) ? "notify" : "link");
  }
  const std::string_view query = call.Text(1);
  const std::size_t start = query.find_first_not_of(" \t\r\n");
  if (start != std::string_view::npos && (query[start] == '{' || query[start] == '[')) {
    throw Error(sqlstate::kFeatureNotSupported, "cannot save a tree query")
        .Hint("Write it as a pattern.");
  }
}

// The table of the saved query with this name. It is not locked.
Oid TableNamed(const Call& call) {
  const std::string name(call.Text(0));
  const Oid table = Server([&] {
    return RangeVarGetRelidExtended(
        makeRangeVarFromNameList(stringToQualifiedNameList(name.c_str())), NoLock, RVR_MISSING_OK,
        nullptr, nullptr);
  });
  const Visibility latest(Visibility::Moment::kLatest);
  if (!Cursor(RelationNamed("saved_query_pkey"), latest).Seek({Bound::EqualOid(0, table)}).Next()) {
    throw Error(sqlstate::kUndefinedObject, "saved query \"{}\" does not exist", Abbreviate(name));
  }
  return table;
}

void Record(Oid table, std::string_view text, const Bindings& bindings) {
  RowWriter(RelationNamed("saved_query"))
      .Insert({NotNull(ObjectIdGetDatum(table)), NotNull(ToText(text)),
               NotNull(ToText("immediate")), NotNull(ToText(LanguageSetting())),
               NotNull(ToText(TimeZoneSetting())), NotNull(ToJsonb(bindings.ToJson()))});
}

std::int64_t Save(const std::string& name, std::string_view text) {
  TableWriter writer(TableStore::Purpose::kRules);
  Objects objects(writer);
  Bindings bindings;
  BoundNames names(writer.catalog(), bindings, &objects);
  const SavedQuery query(text, names, writer);
  const Oid table = ResultTable::Create(name, query.columns());
  Record(table, text, bindings);
  writer.Refresh();
  const LocalZone zone(TimeZoneSetting());
  Reader reader(writer.catalog(), LanguageSetting());
  Topology topology(writer.store());
  const Vector<ResultRow> rows = query.AllRows(reader, topology);
  return ResultTable(table, query.columns(), Action::kCorrect, writer.catalog()).SyncAll(rows);
}

}  // namespace

TRIAD_FUNCTION(triad_save_query) {
  const std::string name(call.Text(0));
  CheckOptions(call);
  RequireAccess(Access::kWrite);
  if (RowSecurityApplies(GetUserId())) {
    throw Error(sqlstate::kFeatureNotSupported, "cannot save a query under row security")
        .Detail("A policy can change what a role sees without any write to the graph.");
  }
  WriteScope& scope = WriteScope::Get();
  if (scope.IsOpen()) {
    throw Error(sqlstate::kObjectInUse, "cannot save a query in the middle of a write");
  }
  // A write that is under way would neither be seen now nor know of the query.
  const Oid triple = RelationNamed("triple");
  Server([&] {
    PreventCommandIfReadOnly("triad.save_query()");
    LockRelationOid(triple, ShareRowExclusiveLock);
  });
  scope.Open();
  const std::int64_t rows = Save(name, call.Text(1));
  scope.Close();
  return Int64GetDatum(rows);
}

TRIAD_FUNCTION(triad_drop_query) {
  RunUtility("DROP TABLE " + QuotedNameOf(TableNamed(call)));
  return 0;
}

TRIAD_FUNCTION(triad_refresh) {
  RequireAccess(Access::kWrite);
  const Oid table = TableNamed(call);
  Server([&] {
    PreventCommandIfReadOnly("triad.refresh()");
    if (!pg_class_ownercheck(table, GetUserId())) {
      aclcheck_error(ACLCHECK_NOT_OWNER, OBJECT_TABLE, get_rel_name(table));
    }
  });
  WriteScope& scope = WriteScope::Get();
  scope.Open();
  scope.upkeep().NoteRefresh(table);
  scope.Close();
  return 0;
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
  const Vector<ResultRow> rows = entry->query.AllRows(reader, topology);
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
  const Visibility latest(Visibility::Moment::kLatest);
  Cursor rows(RelationNamed("saved_query_pkey"), latest);
  for (const std::int64_t table : dropped) {
    if (const auto row = rows.Seek({Bound::EqualOid(0, static_cast<Oid>(table))}).Next()) {
      RowWriter(RelationNamed("saved_query")).Delete(row->place());
    }
  }
  return 0;
}

}  // namespace triad::pg
