// Everything that the engine changes. A Writer stands for one call within one transaction.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "graph/catalog.h"
#include "graph/error.h"
#include "write/made_objects.h"

namespace triad {

// The setting triad.infer.
enum class Inference : std::uint8_t { kWiden, kStrict, kOff };

// Where an object's guid came from. Only a native one tells the object's number.
enum class Origin : std::uint8_t { kNative, kGuid, kBlank };

struct NewObject {
  Number number = kNoNumber;
  Guid guid{};
  Origin origin = Origin::kNative;
  Number parent = kNoNumber;
};

struct NewKey {
  Key key;
  Number object = kNoNumber;
};

// How firmly a transaction holds an object or a triple until it ends.
enum class Hold : std::uint8_t {
  // Only checks that it is there: for what is never deleted.
  kNone,
  // Nobody else may delete it.
  kExists,
  // Nor may anybody else hold it so. Writers of a scalar take turns by this.
  kExclusive,
  // Nobody else may hold it at all.
  kDelete,
};

struct ValueLock {
  Number predicate;
  ObjectKey key;

  static ValueLock On(const Fact& fact) {
    return {fact.predicate, KeysEqualTo(fact.Target()).first};
  }
  auto operator<=>(const ValueLock&) const = default;
};

// An empty batch costs nothing. The catalog's store shows each change as soon as it is made. What
// others have committed shows from the next change or Refresh on, so a lock is followed by a
// Refresh.
class Writer : public virtual Notices {
 public:
  virtual Catalog& catalog() = 0;
  Store& store() { return catalog().store(); }
  virtual void Refresh() = 0;

  virtual Inference inference() const = 0;
  // Whether the user may be unable to read what is stored, so that errors must not show it.
  virtual bool HidesValues() = 0;
  virtual std::uint64_t Random() = 0;

  virtual std::string CurrentRole() = 0;
  virtual bool IsAdministrator() = 0;
  // Whether the current role is that one, or a member of it.
  virtual bool HasRole(std::string_view name) = 0;
  // Runs the work with a writer whose store shows every row as last committed.
  virtual void Unrestricted(FunctionRef<void(Writer&)> work) = 0;

  virtual Number NextObjectNumber() = 0;
  // These two leave out a guid or a key that is taken, waiting first if it is not yet committed.
  // They return the objects of those that they did insert.
  virtual Vector<Number> InsertForeignObjects(std::span<const NewObject> objects) = 0;
  virtual Vector<Number> InsertKeys(std::span<const NewKey> keys) = 0;
  virtual void InsertNativeObjects(std::span<const NewObject> objects) = 0;
  // With their keys, their schema links and their content.
  virtual void DeleteObjects(std::span<const Number> objects) = 0;

  // For these the caller holds the object, or the subject, exclusively.
  virtual void DeleteKey(const KeyRecord& key) = 0;
  virtual void SetParent(Number part, Number parent) = 0;
  virtual void InsertSchemaLink(const Fact& link) = 0;
  virtual void DeleteSchemaLink(const Fact& link) = 0;
  virtual void InsertContent(Number object, std::string_view bytes) = 0;
  // Tells saved queries that an object which they may have met has gained or is to lose a key.
  // `changes_ids` if more follows than that a path leads to it, or no longer does.
  virtual void NoteKeyChange(Number object, bool changes_ids) = 0;

  virtual void InsertWords(std::span<const WordEntry> words) = 0;
  // These two go by the band, the token and the triple.
  virtual void DeleteWords(std::span<const WordEntry> words) = 0;
  virtual bool HasWord(const WordEntry& word) = 0;

  // These three pass through the rules, as any statement on triad.triple does. The first fills in
  // the ids. The second sets all but the predicate.
  virtual void InsertTriples(std::span<Fact> facts) = 0;
  virtual void UpdateTriples(std::span<const Fact> facts) = 0;
  virtual void DeleteTriples(std::span<const Number> ids) = 0;
  // The same whatever the user may delete, as a foreign key cascades.
  virtual void DeleteDependentTriples(std::span<const Number> ids) = 0;

  // These two do nothing to an object that is one already.
  virtual void RegisterType(Number object, std::string_view local_name) = 0;
  virtual void RegisterProperty(Number object, std::string_view local_name) = 0;
  // Records what the id of a type or a property now ends in.
  virtual void Rename(Number object, std::string_view local_name) = 0;
  // Needs LockDefinition. Makes the catalog forget the old definition.
  virtual void UpdateProperty(const Property& property) = 0;

  // Returns false if there is no such object or triple.
  virtual bool LockElement(Number element, Hold hold) = 0;
  // Writers of one value of a key property take turns by this. The values are sorted and distinct.
  // Includes a Refresh.
  virtual void LockValues(std::span<const ValueLock> values) = 0;
  // Excludes other changes of the definition.
  virtual void LockDefinition(Number property) = 0;
  // Waits for all who have written triples of the property, and keeps new writers out.
  virtual void ExcludeWriters(Number property) = 0;

  // The name of a saved query that reads the property as one value, or "".
  virtual std::string SavedQueryReadingOne(Number property) = 0;

  // What a write remembers across its statements.
  struct Memory {
    // Properties that it has itself taken for scalars, by count.
    HashSet<Number> guesses;
    MadeObjects made;
    // Links whose ends must have certain types, and objects that have lost a type. They are checked
    // last, since a load may give an object its type after its links.
    Vector<Number> typed_links;
    Vector<Number> untyped_objects;
    // By the labels that the lines of an export give them.
    Vector<Number> labelled_triples;

    bool HasChecksLeft() const {
      return !typed_links.empty() || !untyped_objects.empty() || made.HasWellLinked();
    }
  };
  virtual Memory& memory() = 0;
};

}  // namespace triad
