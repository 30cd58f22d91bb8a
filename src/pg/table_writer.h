// The Writer on the extension's tables. It needs an open WriteScope. Triples are written
// with the caller's rights, and the other tables on the strength of those.
#pragma once

#include "pg/guard.h"
#include "pg/table_store.h"
#include "write/writer.h"

namespace triad::pg {

class TableWriter final : public Writer, public ServerNotices {
 public:
  explicit TableWriter(TableStore::Purpose purpose) : store_(purpose) {}

  Catalog& catalog() override { return catalog_; }
  void Refresh() override { store_.Refresh(); }

  Inference inference() const override;
  bool HidesValues() override;
  std::uint64_t Random() override { return RandomBits(); }

  std::string CurrentRole() override;
  bool IsAdministrator() override;
  bool HasRole(std::string_view name) override;
  void Unrestricted(FunctionRef<void(Writer&)> work) override;

  Number NextObjectNumber() override;
  Vector<Number> InsertForeignObjects(std::span<const NewObject> objects) override;
  Vector<Number> InsertKeys(std::span<const NewKey> keys) override;
  void InsertNativeObjects(std::span<const NewObject> objects) override;
  void DeleteObjects(std::span<const Number> objects) override;

  void DeleteKey(const KeyRecord& key) override;
  void SetParent(Number part, Number parent) override;
  void InsertSchemaLink(const Fact& link) override;
  void DeleteSchemaLink(const Fact& link) override;
  void InsertContent(Number object, std::string_view bytes) override;
  void NoteKeyChange(Number object, bool changes_ids) override;

  void InsertWords(std::span<const WordEntry> words) override;
  void DeleteWords(std::span<const WordEntry> words) override;
  bool HasWord(const WordEntry& word) override;

  void InsertTriples(std::span<Fact> facts) override;
  void UpdateTriples(std::span<const Fact> facts) override;
  void DeleteTriples(std::span<const Number> ids) override;
  void DeleteDependentTriples(std::span<const Number> ids) override;

  void RegisterType(Number object, std::string_view local_name) override;
  void RegisterProperty(Number object, std::string_view local_name) override;
  void Rename(Number object, std::string_view local_name) override;
  void UpdateProperty(const Property& property) override;

  bool LockElement(Number element, Hold hold) override;
  void LockValues(std::span<const ValueLock> values) override;
  void LockDefinition(Number property) override;
  void ExcludeWriters(Number property) override;

  std::string SavedQueryReadingOne(Number property) override;
  Memory& memory() override;

  std::size_t triples_inserted() const { return triples_inserted_; }

 private:
  void Register(const char* sql, Number object, std::string_view local_name);
  void CheckAllChanged(std::size_t wanted, std::size_t changed);

  TableStore store_;
  Catalog catalog_{store_};
  Oid object_numbers_ = InvalidOid;
  std::size_t triples_inserted_ = 0;
};

}  // namespace triad::pg
