// Everything that the engine reads. A Store shows one consistent state of the graph.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graph/function_ref.h"
#include "graph/ids.h"
#include "graph/literal.h"
#include "graph/object_key.h"
#include "graph/schema.h"

namespace triad {

// A row of triad.triple.
struct Fact {
  Number id = kNoNumber;
  Number subject = kNoNumber;
  Number predicate = kNoNumber;
  // The other end of a link. Without one, the fact holds `literal`.
  Number object = kNoNumber;
  Literal literal{};
  // Its place among the subject's values of the predicate, and among the object's subjects.
  std::optional<std::int32_t> index{};
  std::optional<std::int32_t> reverse_index{};
  std::int64_t write = 0;

  bool IsLink() const { return object != kNoNumber; }
  ObjectKey Key() const { return IsLink() ? object : KeyOf(literal); }
  Value Target() const { return IsLink() ? Value::Held(object) : literal.Interpret(); }
  bool SameTarget(const Fact& other) const {
    return object == other.object && (IsLink() || literal.SameAs(other.literal));
  }
};

// What the indexes hold of a triple.
struct Entry {
  Number subject;
  Number predicate;
  ObjectKey key;
  Number id;
};

// Selects triples. The subject or the predicate may be left open, but not both; with an open
// predicate the keys must be too.
struct Probe {
  Number subject = kNoNumber;
  Number predicate = kNoNumber;
  KeyRange keys{};

  // The links that `step` follows from `node`, or only those that lead to `other`.
  static Probe Links(Number node, Step step, Number other = kNoNumber) {
    if (step.backward) {
      return {other, step.predicate, {node, node}};
    }
    return {node, step.predicate, other == kNoNumber ? kLinkKeys : KeyRange{other, other}};
  }
  // The links and the values.
  static Probe Along(Number node, Step step) {
    return step.backward ? Links(node, step) : Probe{node, step.predicate};
  }
};

struct ObjectRecord {
  Guid guid;
  // The object or triple of which this is a part.
  Number parent = kNoNumber;
  std::int64_t write = 0;
  // It came from a blank node of RDF.
  bool is_blank = false;
};

struct Key {
  Number name_space = kNoNumber;
  std::string value;
};

struct KeyRecord {
  Number object = kNoNumber;
  Key key;
  // The oldest key of an object has the lowest.
  std::int64_t number = 0;
  std::int64_t write = 0;
};

// Selects keys: those of an object, oldest first, or else those in a namespace.
struct KeyProbe {
  Number object = kNoNumber;
  Number name_space = kNoNumber;
};

struct WriteRecord {
  std::int64_t microseconds_since_1970 = 0;
  std::string role;
};

struct PredicateState {
  // For planning only: no answer may depend on it.
  std::size_t triples = 0;
  // Two stores with the same version show the same triples of the predicate. There is none where
  // that cannot be promised.
  std::optional<std::uint64_t> version;
};

inline constexpr std::size_t kNoLimit = std::numeric_limits<std::size_t>::max();

template <typename Record>
struct Past {
  Record record;
  std::int64_t retracting_write = 0;
};

// What has been retracted.
class Archive {
 public:
  virtual ~Archive() = default;

  virtual Vector<Past<Fact>> PastFacts(const Probe& probe) = 0;
  // Of one triple, in no order.
  virtual Vector<Past<Fact>> PastVersions(Number id) = 0;
  virtual Vector<Past<KeyRecord>> PastKeys(KeyProbe probe) = 0;
  virtual Vector<Past<KeyRecord>> PastOwners(Number name_space, std::string_view value) = 0;
  virtual std::optional<Past<ObjectRecord>> FindPastObject(Number object) = 0;
  // Those that had the guid, or all.
  virtual Vector<Number> PastObjects(std::optional<Guid> guid) = 0;
  // The moment from which it is whole, in microseconds since 1970, if it has been pruned.
  virtual std::optional<std::int64_t> Horizon() = 0;
};

// A row of the index of names: see name_index.h.
struct WordEntry {
  std::int64_t band = 0;
  std::string token;
  Number triple = kNoNumber;
  Number object = kNoNumber;
  std::int64_t links = 0;
};

enum class Direction : std::uint8_t { kAscending, kDescending };

// No callback may use the store that calls it.
class Store {
 public:
  virtual ~Store() = default;

  // Passes on the entries in batches, in index order: by predicate, key, subject and id. Returns
  // false, having passed on that many, if there are more than `limit`.
  virtual bool Scan(const Probe& probe, std::size_t limit,
                    FunctionRef<void(std::span<const Entry>)> consume) = 0;
  virtual Vector<Fact> Facts(const Probe& probe) = 0;
  virtual std::optional<Fact> FindFact(Number id) = 0;
  // The next few after `last`, by id. Moves that on, or makes it kNoNumber at the end.
  virtual Vector<Fact> FactsAfter(Number& last) = 0;
  // The triples whose object is this triple.
  virtual Vector<Number> LinksToTriple(Number id) = 0;
  virtual PredicateState StateOf(Number predicate) = 0;
  // These two pass on entries in index order or against it, from a given one on and for as long as
  // the callback returns true. Unlike other callbacks, theirs may use the rest of the store. They
  // give only candidates, which row security may hide.
  virtual void WalkEntries(Number predicate, KeyRange keys, Number least_subject,
                           Direction direction, FunctionRef<bool(const Entry&)> visit) = 0;
  virtual void WalkWords(std::int64_t band, std::string_view token, Direction direction,
                         FunctionRef<bool(const WordEntry&)> visit) = 0;
  // The rows of triad.schema_link.
  virtual Vector<Fact> SchemaLinks(const Probe& probe) = 0;
  // Null if history is hidden from the user.
  virtual Archive* archive() = 0;

  // Nothing for a triple.
  virtual std::optional<ObjectRecord> FindObject(Number object) = 0;
  virtual Number FindGuid(const Guid& guid) = 0;
  // In ascending order.
  virtual void ScanObjects(FunctionRef<void(Number)> consume) = 0;
  virtual std::optional<WriteRecord> FindWrite(std::int64_t write) = 0;

  virtual Number FindKey(Number name_space, std::string_view value) = 0;
  virtual std::optional<Key> OldestKey(Number object) = 0;
  virtual Vector<KeyRecord> Keys(KeyProbe probe, std::size_t limit) = 0;
  virtual bool IsNamespace(Number object) = 0;
  // As FindKey, for a user or a language that is known to be one.
  virtual Number Imply(Number name_space, std::string_view value) {
    return FindKey(name_space, value);
  }

  virtual bool IsRole(std::string_view name) = 0;
  // The roles that may read the graph.
  virtual std::vector<std::string> Users() = 0;
  virtual std::optional<Text> FindContent(Number object) = 0;

  virtual std::optional<Property> FindProperty(Number object) = 0;
  virtual std::vector<Property> AllProperties() = 0;
  // Those that are reverse or undirected.
  virtual std::vector<Number> PropertiesReadBackward() = 0;
  virtual std::vector<Number> PropertiesNamed(std::string_view local_name) = 0;
  virtual bool IsType(Number object) = 0;
  virtual std::vector<Number> AllTypes() = 0;
  virtual std::vector<Number> TypesNamed(std::string_view local_name) = 0;

  bool HasMoreThan(std::size_t count, const Probe& probe) {
    return !Scan(probe, count, [](std::span<const Entry>) {});
  }
  bool Has(const Probe& probe) { return HasMoreThan(0, probe); }

  // Unlike other callbacks, this one may use the store.
  void ForEachFact(FunctionRef<void(const Fact&)> visit) {
    Number last = kNoNumber;
    do {
      for (const Fact& fact : FactsAfter(last)) {
        visit(fact);
      }
    } while (last != kNoNumber);
  }

  template <typename Visit>
  bool ForEach(const Probe& probe, std::size_t limit, const Visit& visit) {
    return Scan(probe, limit, [&](std::span<const Entry> entries) {
      for (const Entry& entry : entries) {
        visit(entry);
      }
    });
  }
};

}  // namespace triad
