#include "pg/table_writer.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "pg/datums.h"
#include "pg/row_locks.h"
#include "pg/row_writer.h"
#include "pg/saved_set.h"
#include "pg/settings.h"
#include "pg/sql.h"
#include "pg/write_scope.h"

extern "C" {
#include <catalog/pg_type.h>
#include <miscadmin.h>
#include <utils/acl.h>
}

namespace triad::pg {
namespace {

Oid Owner() { return OwnerOf(RelationNamed("triple")); }

NullableDatum PositionOrNull(std::optional<std::int32_t> position) {
  return position ? NotNull(Int32GetDatum(*position)) : kNull;
}

NullableDatum GuidOf(const NewObject& object) { return NotNull(PointerGetDatum(&object.guid)); }

NullableDatum OriginOf(const NewObject& object) {
  constexpr std::string_view kLetters = "ngb";
  return NotNull(CharGetDatum(kLetters.at(static_cast<std::size_t>(object.origin))));
}

// One column of a batch, as an array for unnest.
template <typename Items, typename Get>
Parameter ColumnOf(const Items& items, Oid element_type, Oid array_type, const Get& get) {
  Vector<NullableDatum> elements;
  elements.reserve(items.size());
  for (const auto& item : items) {
    CheckCancel();
    elements.push_back(get(item));
  }
  return {array_type, ToArray(element_type, elements)};
}

template <typename Items, typename Get>
Parameter NumberColumn(const Items& items, const Get& get) {
  return ColumnOf(items, INT8OID, INT8ARRAYOID,
                  [&](const auto& item) { return NumberOrNull(std::invoke(get, item)); });
}

template <typename Items, typename Get>
Parameter TextColumn(const Items& items, const Get& get) {
  return ColumnOf(items, TEXTOID, TEXTARRAYOID,
                  [&](const auto& item) { return TextOrNull(get(item)); });
}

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

// Cuts the items into batches whose arrays are of a modest size, each with scratch memory.
template <typename Item, typename Bytes, typename Run>
void InBatches(std::span<Item> items, const Bytes& bytes_of, const Run& run) {
  constexpr std::size_t kBatchBytes = std::size_t{8} << 20;
  constexpr std::size_t kBytesPerRow = 256;
  while (!items.empty()) {
    std::size_t count = 0;
    for (std::size_t bytes = 0; count < items.size() && bytes < kBatchBytes; ++count) {
      bytes += kBytesPerRow + bytes_of(items[count]);
    }
    const ScratchMemory scratch;
    run(items.first(count));
    items = items.subspan(count);
  }
}

std::size_t BytesOfFact(const Fact& fact) {
  return RoughBytes(fact.literal.json) + fact.literal.datatype.size();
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

Vector<Number> TableWriter::InsertForeignObjects(std::span<const NewObject> objects) {
  Vector<Number> inserted;
  InBatches(
      objects, [](const NewObject&) { return 0; },
      [&](std::span<const NewObject> batch) {
        const Datum write = Int64GetDatum(WriteScope::Get().EnsureRecord());
        const RunAs owner(Owner());
        std::ranges::copy(
            RunSql(
                "INSERT INTO triad.object (number, write, guid, origin, parent) "
                "SELECT pg_catalog.unnest($1), $2, pg_catalog.unnest($3), pg_catalog.unnest($4), "
                "pg_catalog.unnest($5) ON CONFLICT (guid) WHERE origin OPERATOR(pg_catalog.<>) 'n' "
                "DO NOTHING "
                "RETURNING number",
                {NumberColumn(batch, &NewObject::number),
                 {INT8OID, write},
                 ColumnOf(batch, UUIDOID, UUIDARRAYOID, GuidOf),
                 ColumnOf(batch, CHAROID, CHARARRAYOID, OriginOf),
                 NumberColumn(batch, &NewObject::parent)}),
            std::back_inserter(inserted));
        Refresh();
      });
  WriteScope::Get().upkeep().NoteObjects(inserted);
  return inserted;
}

Vector<Number> TableWriter::InsertKeys(std::span<const NewKey> keys) {
  Vector<Number> inserted;
  Vector<Number> namespaces;
  InBatches(
      keys, [](const NewKey& k) { return k.key.value.size(); },
      [&](std::span<const NewKey> batch) {
        const Datum write = Int64GetDatum(WriteScope::Get().EnsureRecord());
        const RunAs owner(Owner());
        std::ranges::copy(
            RunSql("INSERT INTO triad.key (object, namespace, write, value) "
                   "SELECT pg_catalog.unnest($1), pg_catalog.unnest($2), $3, pg_catalog.unnest($4) "
                   "ON CONFLICT (namespace, triad.key_token(value)) DO NOTHING RETURNING object",
                   {NumberColumn(batch, &NewKey::object),
                    NumberColumn(batch, [](const NewKey& k) { return k.key.name_space; }),
                    {INT8OID, write},
                    TextColumn(batch, [](const NewKey& k) -> auto& { return k.key.value; })}),
            std::back_inserter(inserted));
        Refresh();
      });
  for (const NewKey& key : keys) {
    namespaces.push_back(key.key.name_space);
  }
  SortUnique(namespaces);
  WriteScope::Get().upkeep().NoteObjects(namespaces);
  return inserted;
}

void TableWriter::InsertNativeObjects(std::span<const NewObject> objects) {
  if (objects.empty()) {
    return;
  }
  const NullableDatum write = NumberOrNull(WriteScope::Get().EnsureRecord());
  Vector<Number> numbers;
  {
    RowWriter rows(RelationNamed("object"));
    for (const NewObject& object : objects) {
      rows.Insert({NumberOrNull(object.number), write, GuidOf(object), OriginOf(object),
                   NumberOrNull(object.parent)});
      numbers.push_back(object.number);
    }
  }
  Refresh();
  WriteScope::Get().upkeep().NoteObjects(numbers);
}

void TableWriter::InsertTriples(std::span<Fact> facts) {
  InBatches(facts, BytesOfFact, [&](std::span<Fact> batch) {
    const LiteralColumns literal(batch);
    const Vector<Number> ids = RunSql(
        "INSERT INTO triad.triple "
        "(subject, predicate, object, value, datatype, lang, index, reverse_index) "
        "SELECT pg_catalog.unnest($1), pg_catalog.unnest($2), pg_catalog.unnest($3), "
        "pg_catalog.unnest($4), pg_catalog.unnest($5), pg_catalog.unnest($6), "
        "pg_catalog.unnest($7), pg_catalog.unnest($8) RETURNING id",
        {NumberColumn(batch, &Fact::subject), NumberColumn(batch, &Fact::predicate),
         NumberColumn(batch, &Fact::object), literal.value, literal.datatype, literal.lang,
         literal.index, literal.reverse_index});
    if (ids.size() != batch.size()) {
      throw Error(sqlstate::kTriggerProtocolViolated,
                  "a trigger on triad.triple has skipped a row");
    }
    for (std::size_t i = 0; i < ids.size(); ++i) {
      batch[i].id = ids[i];
    }
    triples_inserted_ += ids.size();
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
