#include "pg/table_writer.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "pg/batches.h"
#include "pg/datums.h"
#include "pg/row_locks.h"
#include "pg/row_writer.h"
#include "pg/saved_set.h"
#include "pg/settings.h"
#include "pg/sql.h"
#include "pg/triple_inserts.h"
#include "pg/write_scope.h"

extern "C" {
#include <catalog/pg_type.h>
#include <miscadmin.h>
#include <utils/acl.h>
}

namespace triad::pg {
namespace {

Oid Owner() { return OwnerOf(RelationNamed("triple")); }

// The columns that an insert and an update both set.
struct LiteralColumns {
  explicit LiteralColumns(std::span<const Fact> facts)
      : value(ColumnOf(
            facts, JSONBOID, JSONBARRAYOID,
            [](const Fact& f) { return f.IsLink() ? kNull : NotNull(ToJsonb(f.literal.json)); })),
        datatype(TextColumn(facts, [](const Fact& f) -> auto& { return f.literal.datatype; })),
        lang(TextColumn(facts, [](const Fact& f) -> auto& { return f.literal.lang; })),
        index(ColumnOf(facts, INT4OID, INT4ARRAYOID,
                       [](const Fact& f) { return PositionOrNull(f.index); })),
        reverse_index(ColumnOf(facts, INT4OID, INT4ARRAYOID,
                               [](const Fact& f) { return PositionOrNull(f.reverse_index); })) {}

  Parameter value;
  Parameter datatype;
  Parameter lang;
  Parameter index;
  Parameter reverse_index;
};

std::size_t RoughBytes(const Value& value) {
  constexpr std::size_t kOverhead = 32;
  std::size_t bytes = kOverhead;
  if (value.Is(Kind::kList)) {
    for (const Value& item : value.list()) {
      bytes += RoughBytes(item);
    }
  } else if (value.Is(Kind::kMap)) {
    for (const auto& [key, member] : value.map()) {
      bytes += key.size() + RoughBytes(member);
    }
  } else if (value.Is(Kind::kString)) {
    bytes += value.text().size();
  }
  return bytes;
}

std::size_t BytesOfFact(const Fact& fact) {
  return RoughBytes(fact.literal.json) + fact.literal.datatype.size();
}

void InsertByStatement(std::span<Fact> facts) {
  const LiteralColumns literal(facts);
  const Vector<Number> ids = RunSql(
      "INSERT INTO triad.triple "
      "(subject, predicate, object, value, datatype, lang, index, reverse_index) "
      "SELECT pg_catalog.unnest($1), pg_catalog.unnest($2), pg_catalog.unnest($3), "
      "pg_catalog.unnest($4), pg_catalog.unnest($5), pg_catalog.unnest($6), "
      "pg_catalog.unnest($7), pg_catalog.unnest($8) RETURNING id",
      {NumberColumn(facts, &Fact::subject), NumberColumn(facts, &Fact::predicate),
       NumberColumn(facts, &Fact::object), literal.value, literal.datatype, literal.lang,
       literal.index, literal.reverse_index});
  if (ids.size() != facts.size()) {
    throw Error(sqlstate::kTriggerProtocolViolated, "a trigger on triad.triple has skipped a row");
  }
  for (std::size_t i = 0; i < ids.size(); ++i) {
    facts[i].id = ids[i];
  }
}

}  // namespace

Inference TableWriter::inference() const { return InferenceSetting(); }

bool TableWriter::HidesValues() {
  return !HasAccess(GetUserId(), Access::kRead) || RowSecurityApplies(GetUserId());
}

std::string TableWriter::CurrentRole() {
  return Server([] { return GetUserNameFromId(GetUserId(), false); });
}

bool TableWriter::IsAdministrator() { return HasAccess(GetUserId(), Access::kAdminister); }

bool TableWriter::HasRole(std::string_view name) {
  const Oid role = FindRole(name);
  return role != InvalidOid && Server([&] { return is_member_of_role(GetUserId(), role); });
}

void TableWriter::Unrestricted(FunctionRef<void(Writer&)> work) {
  {
    TableWriter writer(TableStore::Purpose::kRules);
    work(writer);
  }
  Refresh();
  catalog_.Forget();
}

Writer::Memory& TableWriter::memory() { return WriteScope::Get().memory(); }

std::string TableWriter::SavedQueryReadingOne(Number property) {
  const auto saved = SavedSet::Current();
  for (const SavedSet::Entry& entry : saved->entries()) {
    if (entry.query.footprint().scalars.contains(property)) {
      return entry.Name();
    }
  }
  return "";
}

Number TableWriter::NextObjectNumber() {
  if (object_numbers_ == InvalidOid) {
    object_numbers_ = RelationNamed("object_number");
  }
  return NextValue(object_numbers_);
}

void TableWriter::InsertTriples(std::span<Fact> facts) {
  InBatches(facts, BytesOfFact, [&](std::span<Fact> batch) {
    if (!InsertTriplesDirectly(batch)) {
      InsertByStatement(batch);
    }
    triples_inserted_ += batch.size();
    Refresh();
  });
}

// Row security hides a triple from a statement in silence, which would leave an edit half made.
void TableWriter::CheckAllChanged(std::size_t wanted, std::size_t changed) {
  Refresh();
  if (changed < wanted && RowSecurityApplies(GetUserId())) {
    throw Error(sqlstate::kInsufficientPrivilege,
                "row security forbids a change that the call has to make");
  }
}

void TableWriter::UpdateTriples(std::span<const Fact> facts) {
  InBatches(facts, BytesOfFact, [&](std::span<const Fact> batch) {
    const LiteralColumns literal(batch);
    const Vector<Number> changed = RunSql(
        "UPDATE triad.triple SET subject = new.subject, object = new.object, value = new.value, "
        "datatype = new.datatype, lang = new.lang, index = new.index, reverse_index = "
        "new.reverse_index "
        "FROM (SELECT pg_catalog.unnest($1), pg_catalog.unnest($2), pg_catalog.unnest($3), "
        "pg_catalog.unnest($4), pg_catalog.unnest($5), pg_catalog.unnest($6), "
        "pg_catalog.unnest($7), "
        "pg_catalog.unnest($8)) "
        "AS new (id, subject, object, value, datatype, lang, index, reverse_index) "
        "WHERE triple.id OPERATOR(pg_catalog.=) new.id RETURNING triple.id",
        {NumberColumn(batch, &Fact::id), NumberColumn(batch, &Fact::subject),
         NumberColumn(batch, &Fact::object), literal.value, literal.datatype, literal.lang,
         literal.index, literal.reverse_index},
        {.reads = store_.snapshot(), .crosscheck = FixedSnapshot()});
    CheckAllChanged(batch.size(), changed.size());
  });
}

void TableWriter::DeleteTriples(std::span<const Number> ids) {
  if (ids.empty()) {
    return;
  }
  // One statement, since the rules would delete those that are about an earlier batch.
  const ScratchMemory scratch;
  const Vector<Number> deleted = RunSql(
      "DELETE FROM triad.triple WHERE id OPERATOR(pg_catalog.=) ANY ($1) RETURNING id",
      {{INT8ARRAYOID, ToArray(ids)}}, {.reads = store_.snapshot(), .crosscheck = FixedSnapshot()});
  CheckAllChanged(ids.size(), deleted.size());
}

void TableWriter::DeleteDependentTriples(std::span<const Number> ids) {
  if (!ids.empty()) {
    const RunAs owner(Owner());
    DeleteTriples(ids);
  }
}

void TableWriter::Register(const char* sql, Number object, std::string_view local_name) {
  {
    const RunAs owner(Owner());
    RunSql(sql, {{INT8OID, Int64GetDatum(object)}, {TEXTOID, ToText(local_name)}});
  }
  Refresh();
  WriteScope::Get().upkeep().NoteSchemaObject(object);
}

void TableWriter::RegisterType(Number object, std::string_view local_name) {
  Register("INSERT INTO triad.type VALUES ($1, $2) ON CONFLICT DO NOTHING", object, local_name);
}

void TableWriter::RegisterProperty(Number object, std::string_view local_name) {
  Register("INSERT INTO triad.property VALUES ($1, $2) ON CONFLICT DO NOTHING", object, local_name);
}

void TableWriter::Rename(Number object, std::string_view local_name) {
  Register(
      "WITH type AS (UPDATE triad.type SET name = $2 WHERE number OPERATOR(pg_catalog.=) $1) "
      "UPDATE triad.property SET name = $2 WHERE number OPERATOR(pg_catalog.=) $1",
      object, local_name);
}

void TableWriter::UpdateProperty(const Property& property) {
  WriteScope& scope = WriteScope::Get();
  const auto row = store_.RowOfProperty(property.number).Next();
  if (!row) {
    throw Error(sqlstate::kInternalError, "property {} is not registered", property.number);
  }
  scope.upkeep().NoteDefinition(PropertyIn(*row), property);
  RowWriter(RelationNamed("property"))
      .Update(row->place(), ColumnsOf(property, row->Text(property_column::kName)));
  Refresh();
  catalog_.ForgetDefinition(property.number);
  scope.ForgetDefinitions();
}

bool TableWriter::LockElement(Number element, Hold hold) {
  Cursor& cursor = store_.RowOfElement(element);
  const auto row = cursor.Next();
  // A built-in object cannot be deleted.
  return row &&
         LockRow(cursor, *row, IsBuiltIn(element) && hold == Hold::kExists ? Hold::kNone : hold);
}

void TableWriter::LockValues(std::span<const ValueLock> values) {
  if (values.empty()) {
    return;
  }
  {
    RowWriter locks(RelationNamed("value_lock"));
    Vector<ItemPointerData> places;
    for (const auto& [predicate, key] : values) {
      places.push_back(locks.Insert({NumberOrNull(predicate), NotNull(Int64GetDatum(key))}));
    }
    Refresh();
    for (const ItemPointerData place : places) {
      locks.Delete(place);
    }
  }
  Refresh();
}

void TableWriter::LockDefinition(Number property) {
  Cursor& cursor = store_.RowOfProperty(property);
  if (const auto row = cursor.Next()) {
    LockRow(cursor, *row, Hold::kExclusive);
  }
}

void TableWriter::ExcludeWriters(Number property) { LockProperty(property, ShareRowExclusiveLock); }

}  // namespace triad::pg
