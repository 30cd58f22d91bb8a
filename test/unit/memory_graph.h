// A Store and a Writer in memory, whose writes pass through the rules as the triggers make them.
// It keeps no history, and its one user is an administrator.
#pragma once

#include <map>
#include <random>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "saved/changes.h"
#include "write/writer.h"

namespace triad {

class MemoryGraph final : public Store, public Writer {
 public:
  MemoryGraph();

  // What the writes since the last call have changed.
  Changes TakeChanges() { return std::exchange(changes_, {}); }
  const std::map<Number, Fact>& triples() const { return triples_; }
  const std::vector<std::string>& notices() const { return notices_; }
  // The calls of Scan and Facts so far, and the entries that they have read.
  std::size_t scans() const { return scans_; }
  std::size_t entries_read() const { return entries_read_; }
  std::size_t word_count() const { return words_.size(); }
  void set_inference(Inference inference) { inference_ = inference; }

  bool Scan(const Probe& probe, std::size_t limit,
            FunctionRef<void(std::span<const Entry>)> consume) override;
  Vector<Fact> Facts(const Probe& probe) override;
  std::optional<Fact> FindFact(Number id) override;
  Vector<Number> LinksToTriple(Number id) override;
  PredicateState StateOf(Number predicate) override { return states_[predicate]; }
  void WalkEntries(Number predicate, KeyRange keys, Number least_subject, Direction direction,
                   FunctionRef<bool(const Entry&)> visit) override;
  void WalkWords(std::int64_t band, std::string_view token, Direction direction,
                 FunctionRef<bool(const WordEntry&)> visit) override;
  Vector<Fact> SchemaLinks(const Probe& probe) override;
  Archive* archive() override { return nullptr; }
  std::optional<ObjectRecord> FindObject(Number object) override;
  Vector<Fact> FactsAfter(Number& last) override;
  Number FindGuid(const Guid& guid) override;
  void ScanObjects(FunctionRef<void(Number)> consume) override;
  std::optional<WriteRecord> FindWrite(std::int64_t /*write*/) override { return WriteRecord(); }
  Number FindKey(Number name_space, std::string_view value) override;
  std::optional<Key> OldestKey(Number object) override;
  Vector<KeyRecord> Keys(KeyProbe probe, std::size_t limit) override;
  bool IsNamespace(Number object) override;
  bool IsRole(std::string_view name) override { return name == CurrentRole(); }
  std::vector<std::string> Users() override { return {CurrentRole()}; }
  std::optional<Text> FindContent(Number object) override;
  std::optional<Property> FindProperty(Number object) override;
  std::vector<Property> AllProperties() override;
  std::vector<Number> PropertiesReadBackward() override;
  std::vector<Number> PropertiesNamed(std::string_view local_name) override;
  bool IsType(Number object) override { return type_names_.contains(object); }
  std::vector<Number> AllTypes() override;
  std::vector<Number> TypesNamed(std::string_view local_name) override;

  void Notice(const Report& report) override { notices_.push_back(report.message); }
  void Warning(const Report& report) override { notices_.push_back(report.message); }
  Catalog& catalog() override { return catalog_; }
  void Refresh() override {}
  Inference inference() const override { return inference_; }
  bool HidesValues() override { return false; }
  std::uint64_t Random() override { return random_(); }
  std::string CurrentRole() override { return "owner"; }
  bool IsAdministrator() override { return true; }
  bool HasRole(std::string_view name) override { return IsRole(name); }
  void Unrestricted(FunctionRef<void(Writer&)> work) override { work(*this); }
  Number NextObjectNumber() override { return next_object_ += 2; }
  Vector<Number> InsertForeignObjects(std::span<const NewObject> objects) override;
  Vector<Number> InsertKeys(std::span<const NewKey> keys) override;
  void InsertNativeObjects(std::span<const NewObject> objects) override;
  void DeleteObjects(std::span<const Number> objects) override;
  void DeleteKey(const KeyRecord& key) override;
  void SetParent(Number part, Number parent) override { objects_.at(part).parent = parent; }
  void InsertSchemaLink(const Fact& link) override;
  void DeleteSchemaLink(const Fact& link) override;
  void InsertContent(Number object, std::string_view bytes) override { contents_[object] = bytes; }
  void NoteKeyChange(Number /*object*/, bool /*changes_ids*/) override {}
  void InsertWords(std::span<const WordEntry> words) override;
  void DeleteWords(std::span<const WordEntry> words) override;
  bool HasWord(const WordEntry& word) override { return words_.contains(PlaceOf(word)); }
  void InsertTriples(std::span<Fact> facts) override;
  void UpdateTriples(std::span<const Fact> facts) override;
  void DeleteTriples(std::span<const Number> ids) override;
  void DeleteDependentTriples(std::span<const Number> ids) override { DeleteTriples(ids); }
  void RegisterType(Number object, std::string_view local_name) override;
  void RegisterProperty(Number object, std::string_view local_name) override;
  void Rename(Number object, std::string_view local_name) override;
  void UpdateProperty(const Property& property) override;
  bool LockElement(Number element, Hold hold) override;
  void LockValues(std::span<const ValueLock> /*values*/) override {}
  void LockDefinition(Number /*property*/) override {}
  void ExcludeWriters(Number /*property*/) override {}
  std::string SavedQueryReadingOne(Number /*property*/) override { return ""; }
  Memory& memory() override { return memory_; }

 private:
  using IndexKey = std::tuple<Number, Number, Number, Number>;
  using WordPlace = std::tuple<std::int64_t, std::string, Number>;

  static WordPlace PlaceOf(const WordEntry& word) { return {word.band, word.token, word.triple}; }
  void PutKey(const KeyRecord& key);
  void Put(Fact& fact);
  Fact Take(Number id);

  std::map<Number, Fact> triples_;
  std::set<IndexKey> by_subject_;
  std::set<IndexKey> by_predicate_;
  std::map<Number, PredicateState> states_;
  std::map<Number, ObjectRecord> objects_;
  std::map<Guid, Number> guids_;
  std::map<std::pair<Number, std::string>, Number> keys_;
  std::map<Number, Vector<KeyRecord>> keys_of_;
  std::vector<Fact> schema_links_;
  std::map<WordPlace, WordEntry> words_;
  std::map<Number, Text> contents_;
  std::map<Number, Property> properties_;
  std::map<Number, std::string> property_names_;
  std::map<Number, std::string> type_names_;

  Number next_object_ = 65536;
  Number next_triple_ = 65537;
  std::int64_t next_key_ = 65536;
  std::mt19937_64 random_;
  Inference inference_ = Inference::kWiden;
  Catalog catalog_{*this};
  Memory memory_;
  Changes changes_;
  std::vector<std::string> notices_;
  std::size_t scans_ = 0;
  std::size_t entries_read_ = 0;
};

}  // namespace triad
