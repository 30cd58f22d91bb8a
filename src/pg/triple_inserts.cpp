#include "pg/triple_inserts.h"

#include <map>

#include "graph/limits.h"
#include "pg/bulk_writer.h"
#include "pg/change_log.h"
#include "pg/datums.h"
#include "pg/replication.h"
#include "pg/table_writer.h"
#include "pg/write_scope.h"
#include "write/rules.h"

extern "C" {
#include <miscadmin.h>
}

namespace triad::pg {
namespace {

// Also gives the literal the form in which it would be read back.
Datum StoredValue(Literal& literal) {
  const Datum json = ToJsonb(literal.json);
  if (!literal.json.IsProse() && (!literal.json.Is(Kind::kInteger) || literal.json.HasUnit())) {
    CheckValueSize(Unpacked(json).bytes().size());
    literal.json = FromJsonb(json);
  }
  return json;
}

void AddRow(Fact& fact, BulkWriter& rows) {
  WriteScope& scope = WriteScope::Get();
  Datum value = fact.IsLink() ? 0 : StoredValue(fact.literal);
  if (PrepareTriple(fact)) {
    value = StoredValue(fact.literal);
  }
  fact.id = scope.NextTripleNumber();
  fact.write = scope.EnsureRecord();
  rows.Add({NumberOrNull(fact.id),
            NumberOrNull(fact.subject),
            NumberOrNull(fact.predicate),
            NumberOrNull(fact.object),
            {value, fact.IsLink()},
            TextOrNull(fact.literal.datatype),
            TextOrNull(fact.literal.lang),
            NumberOrNull(fact.write),
            PositionOrNull(fact.index),
            PositionOrNull(fact.reverse_index),
            NotNull(Int64GetDatum(fact.Key()))});
}

}  // namespace

bool PrepareTriple(Fact& fact) {
  const bool is_marked = !fact.literal.datatype.empty() || !fact.literal.lang.empty();
  fact.literal = Normalize(std::move(fact.literal));
  const Property& definition = WriteScope::Get().HoldDefinition(fact.predicate);
  if (!Prepare(fact, definition)) {
    TableWriter writer(TableStore::Purpose::kRules);
    RefuseUnprepared(writer, fact, definition);
  }
  return !fact.IsLink() && (is_marked || definition.value_type != kNoNumber);
}

void AdmitTriples(Writer& writer, std::span<const Fact> facts) {
  CheckAdded(writer, facts);
  WriteScope::Get().upkeep().NoteTriples(facts, true);
}

bool InsertTriplesDirectly(std::span<Fact> facts) {
  constexpr int kOwnTriggers = 6;
  WriteScope& scope = WriteScope::Get();
  if (IsReplica() || !HasAccess(GetUserId(), Access::kWrite)) {
    return false;
  }
  Vector<Fact> stored;
  std::map<Number, std::int64_t> counts;
  {
    BulkWriter rows(RelationNamed("triple"), RelationNamed("triple_forward"));
    if (!rows.Serves(triple_column::kCount, kOwnTriggers)) {
      return false;
    }
    scope.Open();
    stored.reserve(facts.size());
    for (Fact& fact : facts) {
      AddRow(stored.emplace_back(fact), rows);
      fact.id = stored.back().id;
      ++counts[fact.predicate];
    }
    rows.Finish();
  }
  {
    TableWriter writer(TableStore::Purpose::kRules);
    AdmitTriples(writer, stored);
  }
  for (const auto& [predicate, count] : counts) {
    ChangeLog::Get().Note(predicate, count);
  }
  scope.Close();
  return true;
}

}  // namespace triad::pg
