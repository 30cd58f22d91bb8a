// The triggers on triad.triple, which hold each statement to the rules.
#include <map>

#include "graph/interrupt.h"
#include "graph/limits.h"
#include "pg/call.h"
#include "pg/change_log.h"
#include "pg/datums.h"
#include "pg/replication.h"
#include "pg/row_former.h"
#include "pg/row_writer.h"
#include "pg/sql.h"
#include "pg/table_writer.h"
#include "pg/triple_inserts.h"
#include "pg/write_scope.h"
#include "write/rules.h"

extern "C" {
#include <access/htup_details.h>
#include <catalog/pg_type.h>
#include <commands/trigger.h>
#include <executor/executor.h>
#include <utils/rel.h>
#include <utils/tuplestore.h>
}

namespace triad::pg {
namespace {

using Purpose = TableStore::Purpose;

const TriggerData& TriggerOf(const Call& call, TriggerEvent timing_and_level) {
  FunctionCallInfo info = call.info();
  const auto* trigger = reinterpret_cast<const TriggerData*>(info->context);
  if (trigger == nullptr || trigger->type != T_TriggerData ||
      (trigger->tg_event & (TRIGGER_EVENT_TIMINGMASK | TRIGGER_EVENT_ROW)) != timing_and_level ||
      (info->flinfo->fn_extra == nullptr &&
       RelationGetRelid(trigger->tg_relation) != RelationNamed("triple"))) {
    throw Error(sqlstate::kTriggerProtocolViolated,
                "function is only for a trigger of triad.triple");
  }
  // It lasts for the statement, and also spares each further row the look-up.
  if (info->flinfo->fn_extra == nullptr) {
    info->flinfo->fn_extra = Server([&] {
      MemoryContext outer = MemoryContextSwitchTo(info->flinfo->fn_mcxt);
      auto* former = new (palloc(sizeof(RowFormer)))
          RowFormer(CreateTupleDescCopyConstr(RelationGetDescr(trigger->tg_relation)));
      MemoryContextSwitchTo(outer);
      return former;
    });
  }
  return *trigger;
}

void RefuseSetting(std::string_view column, bool is_set) {
  if (is_set) {
    throw Error(sqlstate::kGeneratedAlways, "column \"{}\" of triad.triple cannot be set", column)
        .Hint("Leave it out, and it is filled in.");
  }
}

void CheckShape(const Row& row) {
  using namespace triple_column;
  if (row[kSubject].isnull || row[kPredicate].isnull) {
    throw Error(sqlstate::kNotNullViolation, "triple has no {}",
                row[kSubject].isnull ? "subject" : "predicate")
        .Hint(
            "triad.lookup gives NULL for what is missing; triad.node and triad.predicate create "
            "it.");
  }
  if (row[kObject].isnull == row[kValue].isnull) {
    throw Error(sqlstate::kCheckViolation, "triple must have either an object or a value");
  }
  if (!row[kObject].isnull && !(row[kDatatype].isnull && row[kLang].isnull)) {
    throw Error(sqlstate::kCheckViolation, "a link cannot have a datatype or a language");
  }
  if (!row[kObject].isnull && row.Int64(kObject) == kNoNumber) {
    throw Error(sqlstate::kForeignKeyViolation, "object 0 does not exist");
  }
}

// Checks what can be checked of one row, and gives its literal the form in which it is stored.
void PrepareRow(Row& row) {
  using namespace triple_column;
  CheckShape(row);
  Fact fact = FactIn(row);
  if (PrepareTriple(fact)) {
    row.Set(kValue, NotNull(ToJsonb(fact.literal.json)));
    row.Set(kDatatype, TextOrNull(fact.literal.datatype));
    row.Set(kLang, TextOrNull(fact.literal.lang));
  }
  // The size of a string was checked as it was read.
  if (!fact.IsLink() && !fact.literal.json.Is(Kind::kString)) {
    CheckValueSize(Unpacked(row[kValue].value).bytes().size());
  }
}

// Passes on the rows of a transition table.
void ForEachRow(const TriggerData& trigger, Tuplestorestate* rows,
                FunctionRef<void(const Row&)> visit) {
  TupleTableSlot* slot = Server([&] {
    tuplestore_select_read_pointer(rows, tuplestore_alloc_read_pointer(rows, EXEC_FLAG_REWIND));
    tuplestore_rescan(rows);
    return MakeSingleTupleTableSlot(RelationGetDescr(trigger.tg_relation), &TTSOpsMinimalTuple);
  });
  while (Server([&] { return tuplestore_gettupleslot(rows, true, false, slot); })) {
    CheckCancel();
    visit(Row(slot));
  }
  Server([&] { ExecDropSingleTupleTableSlot(slot); });
}

// Notes each row in the change log, and passes on in batches those to which the rules apply.
void ForEachBatch(const TriggerData& trigger, bool added,
                  FunctionRef<void(std::span<const Fact>)> consume) {
  using namespace triple_column;
  constexpr std::size_t kMostFacts = 65536;
  const std::size_t least_available = MemoryLimit::Available() / 8 * 7;
  WriteScope& scope = WriteScope::Get();
  std::map<Number, std::int64_t> counts;
  Vector<Fact> facts;
  ForEachRow(trigger, added ? trigger.tg_newtable : trigger.tg_oldtable, [&](const Row& row) {
    std::int64_t& count = counts[row.Int64(kPredicate)];
    // The counts of rows that are restored or replicated arrive as rows of triad.change.
    if (IsReplica() || (added && !scope.IsOwnRecord(row.Int64(kWrite)))) {
      return;
    }
    count += added ? 1 : -1;
    facts.push_back(FactIn(row));
    if (facts.size() == kMostFacts || MemoryLimit::Available() < least_available) {
      consume(std::exchange(facts, {}));
    }
  });
  if (!facts.empty()) {
    consume(facts);
  }
  for (const auto& [predicate, count] : counts) {
    ChangeLog::Get().Note(predicate, count);
  }
}

void KeepHistory(const TriggerData& trigger) {
  using namespace triple_column;
  WriteScope& scope = WriteScope::Get();
  std::array<NullableDatum, kCount + 2> columns{};
  columns[kCount] = NumberOrNull(scope.EnsureRecord());
  columns[kCount + 1] =
      NotNull(ToText(TRIGGER_FIRED_BY_UPDATE(trigger.tg_event) ? "update" : "delete"));
  RowWriter history(RelationNamed("history"));
  ForEachRow(trigger, trigger.tg_oldtable, [&](const Row& row) {
    // What one write both makes and retracts was never true.
    if (!scope.IsOwnRecord(row.Int64(kWrite))) {
      for (int column = 0; column < kCount; ++column) {
        columns.at(column) = row[column];
      }
      history.Insert(columns);
    }
  });
}

void AfterRemoval(const TriggerData& trigger, TableWriter& writer) {
  WriteScope& scope = WriteScope::Get();
  if (!IsReplica()) {
    KeepHistory(trigger);
  }
  ForEachBatch(trigger, false, [&](std::span<const Fact> facts) {
    for (const Fact& fact : facts) {
      scope.HoldDefinition(fact.predicate);
    }
    scope.upkeep().NoteTriples(facts, false);
    NoteRemoved(writer, facts);
    if (TRIGGER_FIRED_BY_DELETE(trigger.tg_event)) {
      Cascade(writer, facts);
    }
  });
}

void BeforeTruncate() {
  TableStore store(Purpose::kRules);
  for (const Property& property : store.AllProperties()) {
    const auto count = static_cast<std::int64_t>(store.StateOf(property.number).triples);
    ChangeLog::Get().Note(property.number, IsReplica() ? 0 : -count);
  }
  if (IsReplica()) {
    return;
  }
  const Datum write = Int64GetDatum(WriteScope::Get().EnsureRecord());
  const RunAs owner(OwnerOf(RelationNamed("triple")));
  RunSql(
      "INSERT INTO triad.history SELECT id, subject, predicate, object, value, datatype, lang, "
      "write, index, reverse_index, $1, 'delete' FROM triad.triple",
      {{INT8OID, write}}, {.reads = store.snapshot()});
  RunSql("DELETE FROM triad.word", {}, {.reads = store.snapshot()});
  WriteScope::Get().upkeep().NoteEverything();
}

bool HasRows(Tuplestorestate* rows) { return rows != nullptr && tuplestore_tuple_count(rows) > 0; }

}  // namespace

TRIAD_FUNCTION(triad_before_statement) {
  const TriggerData& trigger = TriggerOf(call, TRIGGER_EVENT_BEFORE);
  WriteScope::Get().Open();
  if (TRIGGER_FIRED_BY_TRUNCATE(trigger.tg_event)) {
    BeforeTruncate();
  }
  return 0;
}

TRIAD_FUNCTION(triad_before_row) {
  using namespace triple_column;
  const TriggerData& trigger = TriggerOf(call, TRIGGER_EVENT_BEFORE | TRIGGER_EVENT_ROW);
  WriteScope& scope = WriteScope::Get();
  const bool is_update = TRIGGER_FIRED_BY_UPDATE(trigger.tg_event);
  Row row(is_update ? trigger.tg_newslot : trigger.tg_trigslot);
  if (is_update) {
    const Row old(trigger.tg_trigslot);
    RefuseSetting("id", row.Int64(kId) != old.Int64(kId));
    RefuseSetting("write", row.Int64(kWrite) != old.Int64(kWrite));
  } else if (!row[kWrite].isnull) {
    // It is being restored.
    RequireAccess(Access::kAdminister);
    return PointerGetDatum(trigger.tg_trigtuple);
  } else {
    RefuseSetting("id", !row[kId].isnull);
    row.Set(kId, NumberOrNull(scope.NextTripleNumber()));
  }
  PrepareRow(row);
  row.Set(kWrite, NumberOrNull(scope.EnsureRecord()));
  const TupleTableSlot& slot = *row.slot();
  return PointerGetDatum(Server([&] {
    return static_cast<const RowFormer*>(call.info()->flinfo->fn_extra)
        ->Form(slot.tts_values, slot.tts_isnull);
  }));
}

TRIAD_FUNCTION(triad_after_statement) {
  const TriggerData& trigger = TriggerOf(call, TRIGGER_EVENT_AFTER);
  WriteScope& scope = WriteScope::Get();
  if (HasRows(trigger.tg_oldtable) || HasRows(trigger.tg_newtable)) {
    TableWriter writer(Purpose::kRules);
    if (HasRows(trigger.tg_oldtable)) {
      AfterRemoval(trigger, writer);
    }
    if (HasRows(trigger.tg_newtable)) {
      ForEachBatch(trigger, true,
                   [&](std::span<const Fact> facts) { AdmitTriples(writer, facts); });
    }
  }
  scope.Close();
  return 0;
}

}  // namespace triad::pg
