// How the writer inserts objects, keys and words, which a load makes in great numbers.
#include <algorithm>

#include "pg/batches.h"
#include "pg/bulk_writer.h"
#include "pg/id_turn.h"
#include "pg/table_writer.h"
#include "pg/write_scope.h"

extern "C" {
#include <utils/snapmgr.h>
}

namespace triad::pg {
namespace {

NullableDatum GuidOf(const NewObject& object) { return NotNull(PointerGetDatum(&object.guid)); }

NullableDatum OriginOf(const NewObject& object) {
  constexpr std::string_view kLetters = "ngb";
  return NotNull(CharGetDatum(kLetters.at(static_cast<std::size_t>(object.origin))));
}

auto RowOf(const NewObject& object, std::int64_t write) {
  return std::array{NumberOrNull(object.number), NumberOrNull(write), GuidOf(object),
                    OriginOf(object), NumberOrNull(object.parent)};
}

std::size_t NoBytes(const NewObject& /*object*/) { return 0; }

template <typename Item, typename MakeRow>
void InsertRows(Oid table, std::span<const Item> items, const MakeRow& make_row) {
  constexpr int kColumns = std::tuple_size_v<decltype(make_row(items[0]))>;
  if (BulkWriter rows(table); rows.Serves(kColumns)) {
    for (const Item& item : items) {
      rows.Add(make_row(item));
    }
    rows.Finish();
    return;
  }
  RowWriter rows(table);
  for (const Item& item : items) {
    rows.Insert(make_row(item));
  }
}

// Whether no transaction has had an entry for any of the items in the index. `seek` begins the scan
// for one.
template <typename Item, typename Seek>
bool AreUnheardOf(const char* index, std::span<const Item> items, const Seek& seek) {
  LeafScan leaves(RelationNamed(index));
  return std::ranges::all_of(items, [&](const Item& item) {
    CheckCancel();
    seek(leaves, item);
    return Server([&] {
      while (leaves.Next() && leaves.items().empty()) {
      }
      return leaves.items().empty();
    });
  });
}

Vector<Number> InsertUnlessTaken(std::span<const NewObject> objects, std::int64_t write) {
  const Oid table = RelationNamed("object");
  const auto seek = [](LeafScan& leaves, const NewObject& object) {
    leaves.Seek({Bound::EqualGuid(0, object.guid)}, SnapshotAny);
  };
  IdTurn turn(table);
  if (turn.TryAlone([&] { return AreUnheardOf("object_guid", objects, seek); })) {
    InsertRows(table, objects, [&](const NewObject& object) { return RowOf(object, write); });
    Vector<Number> numbers(objects.size());
    std::ranges::transform(objects, numbers.begin(), &NewObject::number);
    return numbers;
  }
  const RunAs owner(OwnerOf(table));
  return RunSql(
      "INSERT INTO triad.object (number, write, guid, origin, parent) "
      "SELECT pg_catalog.unnest($1), $2, pg_catalog.unnest($3), pg_catalog.unnest($4), "
      "pg_catalog.unnest($5) ON CONFLICT (guid) WHERE origin OPERATOR(pg_catalog.<>) 'n' "
      "DO NOTHING RETURNING number",
      {NumberColumn(objects, &NewObject::number),
       {INT8OID, Int64GetDatum(write)},
       ColumnOf(objects, UUIDOID, UUIDARRAYOID, GuidOf),
       ColumnOf(objects, CHAROID, CHARARRAYOID, OriginOf),
       NumberColumn(objects, &NewObject::parent)});
}

Vector<Number> InsertUnlessTaken(std::span<const NewKey> keys, std::int64_t write) {
  const Oid table = RelationNamed("key");
  const auto seek = [](LeafScan& leaves, const NewKey& k) {
    leaves.Seek({Bound::Equal(0, k.key.name_space), Bound::EqualToken(1, KeyToken(k.key.value))},
                SnapshotAny);
  };
  IdTurn turn(table);
  if (turn.TryAlone([&] { return AreUnheardOf("key_value", keys, seek); })) {
    const Oid sequence = RelationNamed("key_number");
    InsertRows(table, keys, [&](const NewKey& k) {
      return std::array{NumberOrNull(k.object), NumberOrNull(NextValue(sequence)),
                        NumberOrNull(k.key.name_space), NumberOrNull(write),
                        NotNull(ToText(k.key.value))};
    });
    Vector<Number> objects(keys.size());
    std::ranges::transform(keys, objects.begin(), &NewKey::object);
    return objects;
  }
  const RunAs owner(OwnerOf(table));
  return RunSql(
      "INSERT INTO triad.key (object, namespace, write, value) "
      "SELECT pg_catalog.unnest($1), pg_catalog.unnest($2), $3, pg_catalog.unnest($4) "
      "ON CONFLICT (namespace, triad.key_token(value)) DO NOTHING RETURNING object",
      {NumberColumn(keys, &NewKey::object),
       NumberColumn(keys, [](const NewKey& k) { return k.key.name_space; }),
       {INT8OID, Int64GetDatum(write)},
       TextColumn(keys, [](const NewKey& k) -> auto& { return k.key.value; })});
}

}  // namespace

Vector<Number> TableWriter::InsertForeignObjects(std::span<const NewObject> objects) {
  Vector<Number> inserted;
  InBatches(objects, NoBytes, [&](std::span<const NewObject> batch) {
    std::ranges::copy(InsertUnlessTaken(batch, WriteScope::Get().EnsureRecord()),
                      std::back_inserter(inserted));
    Refresh();
  });
  WriteScope::Get().upkeep().NoteObjects(inserted);
  return inserted;
}

Vector<Number> TableWriter::InsertKeys(std::span<const NewKey> keys) {
  Vector<Number> inserted;
  InBatches(
      keys, [](const NewKey& k) { return k.key.value.size(); },
      [&](std::span<const NewKey> batch) {
        std::ranges::copy(InsertUnlessTaken(batch, WriteScope::Get().EnsureRecord()),
                          std::back_inserter(inserted));
        Refresh();
      });
  Vector<Number> namespaces;
  for (const NewKey& key : keys) {
    namespaces.push_back(key.key.name_space);
  }
  SortUnique(namespaces);
  WriteScope::Get().upkeep().NoteObjects(namespaces);
  return inserted;
}

void TableWriter::InsertNativeObjects(std::span<const NewObject> objects) {
  InBatches(objects, NoBytes, [&](std::span<const NewObject> batch) {
    const std::int64_t write = WriteScope::Get().EnsureRecord();
    InsertRows(RelationNamed("object"), batch,
               [&](const NewObject& object) { return RowOf(object, write); });
    Refresh();
  });
  Vector<Number> numbers(objects.size());
  std::ranges::transform(objects, numbers.begin(), &NewObject::number);
  WriteScope::Get().upkeep().NoteObjects(numbers);
}

void TableWriter::InsertWords(std::span<const WordEntry> words) {
  InBatches(
      words, [](const WordEntry& word) { return word.token.size(); },
      [&](std::span<const WordEntry> batch) {
        InsertRows(RelationNamed("word"), batch, [](const WordEntry& word) {
          return std::array{NotNull(Int64GetDatum(word.band)), NumberOrNull(word.triple),
                            NumberOrNull(word.object), NotNull(Int64GetDatum(word.links)),
                            NotNull(ToText(word.token))};
        });
        Refresh();
      });
}

}  // namespace triad::pg
