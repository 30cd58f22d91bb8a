// The Store on the extension's tables, read by direct index scans.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "graph/store.h"
#include "pg/cursor.h"
#include "pg/entry_scan.h"
#include "pg/table_archive.h"

namespace triad::pg {

class TableStore final : public Store {
 public:
  enum class Purpose : std::uint8_t {
    // These two check the caller's privileges, and obey row security.
    kQuery,
    // Also shows what earlier calls in the statement have written.
    kLookup,
    // These two see every row, and the latest. Under SERIALIZABLE an edit reads triples in the
    // transaction's snapshot, since what it writes depends on them.
    kEdit,
    kRules,
    // An edit that finds its objects by their values, and so obeys row security.
    kTreeWrite,
  };

  explicit TableStore(Purpose purpose);

  // For the last three purposes: moves on to the present.
  void Refresh();

  bool Scan(const Probe& probe, std::size_t limit,
            FunctionRef<void(std::span<const Entry>)> consume) override;
  Vector<Fact> Facts(const Probe& probe) override;
  std::optional<Fact> FindFact(Number id) override;
  Vector<Fact> FactsAfter(Number& last) override;
  Vector<Number> LinksToTriple(Number id) override;
  PredicateState StateOf(Number predicate) override;
  void WalkEntries(Number predicate, KeyRange keys, Number least_subject, Direction direction,
                   FunctionRef<bool(const Entry&)> visit) override;
  void WalkWords(std::int64_t band, std::string_view token, Direction direction,
                 FunctionRef<bool(const WordEntry&)> visit) override;
  Vector<Fact> SchemaLinks(const Probe& probe) override;
  Archive* archive() override { return has_row_security_ ? nullptr : &archive_; }

  std::optional<ObjectRecord> FindObject(Number object) override;
  Number FindGuid(const Guid& guid) override;
  void ScanObjects(FunctionRef<void(Number)> consume) override;
  std::optional<WriteRecord> FindWrite(std::int64_t write) override;

  Number FindKey(Number name_space, std::string_view value) override;
  std::optional<Key> OldestKey(Number object) override;
  Vector<KeyRecord> Keys(KeyProbe probe, std::size_t limit) override;
  bool IsNamespace(Number object) override;

  bool IsRole(std::string_view name) override { return FindRole(name) != InvalidOid; }
  std::vector<std::string> Users() override;
  std::optional<Text> FindContent(Number object) override;

  std::optional<Property> FindProperty(Number object) override;
  std::vector<Property> AllProperties() override;
  std::vector<Number> PropertiesReadBackward() override;
  std::vector<Number> PropertiesNamed(std::string_view local_name) override;
  bool IsType(Number object) override;
  std::vector<Number> AllTypes() override;
  std::vector<Number> TypesNamed(std::string_view local_name) override;

  // For writers: a scan of the rows, as last committed, of an object or a triple, of a property,
  // of an object's keys, schema links and content, and of an entry of the index of names.
  Cursor& RowOfElement(Number element);
  Cursor& RowOfProperty(Number property);
  Cursor& RowsOfKeys(Number object);
  Cursor& RowsOfSchemaLinks(const Probe& probe);
  Cursor& RowOfContent(Number object);
  Cursor& RowsOfWord(const WordEntry& word, Datum token);
  Snapshot snapshot() const { return visibility_.snapshot(); }

 private:
  // Each has a cursor of its own, so that one can be used while another is being read.
  enum class Way : std::uint8_t {
    kFactsBySubject,
    kFactsByPredicate,
    kFactById,
    kFactsInOrder,
    kFactsToTriple,
    kTripleRow,
    kChanges,
    kObject,
    kObjectByGuid,
    kAllObjects,
    kWrite,
    kKeyByValue,
    kKeysInNamespace,
    kKeysOfObject,
    kProperty,
    kAllProperties,
    kPropertiesReadBackward,
    kPropertiesByName,
    kType,
    kAllTypes,
    kTypesByName,
    kSchemaLinksBySubject,
    kSchemaLinksByPredicate,
    kWordsInOrder,
    kWord,
    kContent,
    kCount,
  };

  Cursor& Open(Way way);
  const Visibility& ForTriples() const { return for_triples_ ? *for_triples_ : visibility_; }
  bool ScanIndex(const Probe& probe, std::size_t limit,
                 FunctionRef<void(std::span<const Entry>)> consume);
  std::vector<Number> Named(Way way, std::string_view local_name);
  template <typename Items>
  void KeepPermitted(Items& items);

  MemoryContext memory_ = CurrentMemoryContext;
  Visibility visibility_;
  std::optional<Visibility> for_triples_;
  TableArchive archive_{visibility_, memory_};
  bool has_row_security_ = false;
  bool can_cache_ = false;
  std::array<std::unique_ptr<Cursor>, static_cast<std::size_t>(Way::kCount)> cursors_;
  std::array<std::unique_ptr<EntryScan>, 2> entry_scans_;
};

}  // namespace triad::pg
