// What the writer changes row by row, without a statement.
#include "pg/datums.h"
#include "pg/row_writer.h"
#include "pg/table_writer.h"
#include "pg/write_scope.h"

namespace triad::pg {
namespace {

// Moves rows of one table to the one that keeps its history. Neither is opened unless there is one.
class Retractor {
 public:
  Retractor(const char* table, const char* history, int write_column)
      : table_(table), history_(history), write_column_(write_column) {}

  void Retract(const Row& row) {
    if (!rows_) {
      rows_.emplace(RelationNamed(table_));
      past_rows_.emplace(RelationNamed(history_));
    }
    WriteScope& scope = WriteScope::Get();
    // What one write both makes and retracts was never true.
    if (!scope.IsOwnRecord(row.Int64(write_column_))) {
      const ScratchMemory scratch;
      std::vector<NullableDatum> columns = row.Columns();
      // A table without the column for an operation leaves it out.
      columns.insert(columns.end(),
                     {NumberOrNull(scope.EnsureRecord()), NotNull(ToText("delete"))});
      past_rows_->Insert(columns);
    }
    rows_->Delete(row.place());
  }

  void RetractAll(Cursor& cursor) {
    while (const auto row = cursor.Next()) {
      Retract(*row);
    }
  }

  static Retractor OfObjects() { return {"object", "past_object", object_column::kWrite}; }
  static Retractor OfKeys() { return {"key", "past_key", key_column::kWrite}; }
  static Retractor OfSchemaLinks() { return {"schema_link", "history", triple_column::kWrite}; }

 private:
  const char* table_;
  const char* history_;
  int write_column_;
  std::optional<RowWriter> rows_;
  std::optional<RowWriter> past_rows_;
};

}  // namespace

void TableWriter::DeleteObjects(std::span<const Number> objects) {
  if (objects.empty()) {
    return;
  }
  Upkeep& upkeep = WriteScope::Get().upkeep();
  upkeep.NoteDeletedObjects(objects, catalog_);
  Vector<Number> namespaces;
  {
    Retractor keys = Retractor::OfKeys();
    for (const Number object : objects) {
      Cursor& cursor = store_.RowsOfKeys(object);
      while (const auto key = cursor.Next()) {
        namespaces.push_back(key->Int64(key_column::kNamespace));
        keys.Retract(*key);
      }
    }
  }
  {
    Retractor links = Retractor::OfSchemaLinks();
    for (const Number object : objects) {
      links.RetractAll(store_.RowsOfSchemaLinks({object}));
      if (const auto row = store_.RowOfContent(object).Next()) {
        RowWriter(RelationNamed("content")).Delete(row->place());
      }
    }
  }
  {
    Retractor rows = Retractor::OfObjects();
    for (const Number object : objects) {
      rows.RetractAll(store_.RowOfElement(object));
    }
  }
  Refresh();
  upkeep.NoteObjects(namespaces);
}

void TableWriter::DeleteKey(const KeyRecord& key) {
  Cursor& cursor = store_.RowsOfKeys(key.object);
  while (const auto row = cursor.Next()) {
    if (row->Int64(key_column::kNumber) == key.number) {
      Retractor::OfKeys().Retract(*row);
    }
  }
  Refresh();
  WriteScope::Get().upkeep().NoteObjects({&key.key.name_space, 1});
}

void TableWriter::SetParent(Number part, Number parent) {
  LockElement(part, Hold::kExclusive);
  if (const auto row = store_.RowOfElement(part).Next()) {
    std::vector<NullableDatum> columns = row->Columns();
    columns.at(object_column::kParent) = NumberOrNull(parent);
    RowWriter(RelationNamed("object")).Update(row->place(), columns);
  }
  Refresh();
}

void TableWriter::InsertSchemaLink(const Fact& link) {
  WriteScope& scope = WriteScope::Get();
  {
    const ScratchMemory scratch;
    const std::int64_t write = scope.EnsureRecord();
    RowWriter(RelationNamed("schema_link"))
        .Insert({NumberOrNull(scope.NextTripleNumber()), NumberOrNull(link.subject),
                 NumberOrNull(link.predicate), NumberOrNull(link.object),
                 link.IsLink() ? kNull : NotNull(ToJsonb(link.literal.json)),
                 TextOrNull(link.literal.datatype), kNull, NumberOrNull(write)});
  }
  Refresh();
}

void TableWriter::DeleteSchemaLink(const Fact& link) {
  Cursor& cursor = store_.RowsOfSchemaLinks({link.subject, link.predicate});
  while (const auto row = cursor.Next()) {
    if (row->Int64(triple_column::kId) == link.id) {
      Retractor::OfSchemaLinks().Retract(*row);
    }
  }
  Refresh();
}

void TableWriter::InsertContent(Number object, std::string_view bytes) {
  const ScratchMemory scratch;
  RowWriter(RelationNamed("content")).Insert({NumberOrNull(object), NotNull(ToText(bytes))});
}

void TableWriter::NoteKeyChange(Number object, bool changes_ids) {
  WriteScope::Get().upkeep().NoteKeyChange(object, changes_ids, catalog_);
}

// Only the one who retracts a triple deletes its entries, so nobody else is at these rows.
void TableWriter::DeleteWords(std::span<const WordEntry> words) {
  if (words.empty()) {
    return;
  }
  {
    RowWriter rows(RelationNamed("word"));
    for (const WordEntry& word : words) {
      const Datum token = ToText(word.token);
      Cursor& cursor = store_.RowsOfWord(word, token);
      while (const auto row = cursor.Next()) {
        rows.Delete(row->place());
      }
      pfree(DatumGetPointer(token));
    }
  }
  Refresh();
}

bool TableWriter::HasWord(const WordEntry& word) {
  const Datum token = ToText(word.token);
  const bool has = store_.RowsOfWord(word, token).Next().has_value();
  pfree(DatumGetPointer(token));
  return has;
}

}  // namespace triad::pg
