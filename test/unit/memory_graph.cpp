#include "unit/memory_graph.h"

#include <re2/re2.h>

#include <fstream>
#include <ranges>
#include <stdexcept>

#include "write/rules.h"

namespace triad {
namespace {

template <typename Map>
std::optional<typename Map::mapped_type> ValueAt(const Map& map,
                                                 const typename Map::key_type& key) {
  const auto found = map.find(key);
  return found == map.end() ? std::nullopt : std::optional(found->second);
}

std::vector<Number> Named(const std::map<Number, std::string>& names, std::string_view wanted) {
  std::vector<Number> numbers;
  for (const auto& [number, name] : names) {
    if (name == wanted) {
      numbers.push_back(number);
    }
  }
  return numbers;
}

// As the extension's script has them. One without a key has no namespace.
std::vector<KeyRecord> ReadBuiltIns() {
  std::ifstream script("control/builtins.sql");
  if (!script) {
    throw std::runtime_error("the tests must run in the project's directory");
  }
  const RE2 row(R"(\((\d+), (?:NULL, NULL|(\d+), '(\w+)')\))");
  std::vector<KeyRecord> keys;
  for (std::string line; std::getline(script, line);) {
    KeyRecord key;
    if (std::string name_space;
        RE2::PartialMatch(line, row, &key.object, &name_space, &key.key.value)) {
      key.number = key.object;
      key.key.name_space = name_space.empty() ? kNoNumber : std::stoi(name_space);
      keys.push_back(key);
    }
  }
  return keys;
}

}  // namespace

MemoryGraph::MemoryGraph() {
  static const std::vector<KeyRecord> built_ins = ReadBuiltIns();
  for (const KeyRecord& key : built_ins) {
    const Guid guid = Guid::FromHalves(0, static_cast<std::uint64_t>(key.object));
    objects_[key.object] = {guid};
    guids_[guid] = key.object;
    if (key.key.name_space != kNoNumber) {
      PutKey(key);
    }
  }
  properties_[builtin::kName] = {builtin::kName, Cardinality::kScalar, Evidence::kDeclared};
  properties_[builtin::kType] = {builtin::kType, Cardinality::kCollection, Evidence::kDeclared};
}

void MemoryGraph::PutKey(const KeyRecord& key) {
  keys_of_[key.object].push_back(key);
  keys_[{key.key.name_space, key.key.value}] = key.object;
}

bool MemoryGraph::Scan(const Probe& probe, std::size_t limit,
                       FunctionRef<void(std::span<const Entry>)> consume) {
  constexpr Number kLast = std::numeric_limits<Number>::max();
  const auto [subject, predicate, keys] = probe;
  const bool by_subject = subject != kNoNumber;
  const std::set<IndexKey>& index = by_subject ? by_subject_ : by_predicate_;
  const IndexKey first = by_subject ? IndexKey{subject, predicate, keys.first, 0}
                                    : IndexKey{predicate, keys.first, 0, 0};
  const IndexKey last =
      by_subject ? IndexKey{subject, predicate == kNoNumber ? kLast : predicate, keys.last, kLast}
                 : IndexKey{predicate, keys.last, kLast, kLast};
  ++scans_;
  std::vector<Entry> entries;
  for (auto next = index.lower_bound(first); next != index.end() && *next <= last; ++next) {
    ++entries_read_;
    if (entries.size() == limit) {
      consume(entries);
      return false;
    }
    const auto [a, b, c, id] = *next;
    entries.push_back(by_subject ? Entry{a, b, c, id} : Entry{c, a, b, id});
  }
  consume(entries);
  return true;
}

Vector<Fact> MemoryGraph::Facts(const Probe& probe) {
  Vector<Fact> facts;
  ForEach(probe, kNoLimit, [&](const Entry& entry) { facts.push_back(triples_.at(entry.id)); });
  return facts;
}

std::optional<Fact> MemoryGraph::FindFact(Number id) { return ValueAt(triples_, id); }

Vector<Number> MemoryGraph::LinksToTriple(Number id) {
  Vector<Number> links;
  for (const auto& [property, definition] : properties_) {
    ForEach({kNoNumber, property, {id, id}}, kNoLimit,
            [&](const Entry& e) { links.push_back(e.id); });
  }
  return links;
}

std::optional<ObjectRecord> MemoryGraph::FindObject(Number object) {
  return ValueAt(objects_, object);
}

Vector<Fact> MemoryGraph::FactsAfter(Number& last) {
  const auto next = triples_.upper_bound(last);
  last = next == triples_.end() ? kNoNumber : next->first;
  return last == kNoNumber ? Vector<Fact>() : Vector<Fact>{next->second};
}

Number MemoryGraph::FindGuid(const Guid& guid) { return ValueAt(guids_, guid).value_or(kNoNumber); }

void MemoryGraph::ScanObjects(FunctionRef<void(Number)> consume) {
  for (const Number object : std::views::keys(objects_)) {
    consume(object);
  }
}

Number MemoryGraph::FindKey(Number name_space, std::string_view value) {
  return ValueAt(keys_, {name_space, std::string(value)}).value_or(kNoNumber);
}

std::optional<Key> MemoryGraph::OldestKey(Number object) {
  const Vector<KeyRecord> keys = Keys({object}, 1);
  return keys.empty() ? std::nullopt : std::optional(keys[0].key);
}

Vector<KeyRecord> MemoryGraph::Keys(KeyProbe probe, std::size_t limit) {
  Vector<KeyRecord> keys = ValueAt(keys_of_, probe.object).value_or(Vector<KeyRecord>());
  for (const auto& [object, own] : keys_of_) {
    if (probe.object != kNoNumber) {
      break;
    }
    std::ranges::copy_if(own, std::back_inserter(keys), [&](const KeyRecord& key) {
      return key.key.name_space == probe.name_space;
    });
  }
  keys.resize(std::min(keys.size(), limit));
  return keys;
}

std::optional<Text> MemoryGraph::FindContent(Number object) { return ValueAt(contents_, object); }

void MemoryGraph::WalkEntries(Number predicate, KeyRange keys, Number least_subject,
                              Direction direction, FunctionRef<bool(const Entry&)> visit) {
  std::vector<Entry> entries;
  const std::size_t read_before = entries_read_;
  ForEach({kNoNumber, predicate, keys}, kNoLimit, [&](const Entry& e) { entries.push_back(e); });
  entries_read_ = read_before;
  if (direction == Direction::kDescending) {
    std::ranges::reverse(entries);
  }
  for (const Entry& entry : entries) {
    if (entry.subject >= least_subject && (++entries_read_, !visit(entry))) {
      return;
    }
  }
}

void MemoryGraph::WalkWords(std::int64_t band, std::string_view token, Direction direction,
                            FunctionRef<bool(const WordEntry&)> visit) {
  const auto goes_on = [&](const WordEntry& word) {
    ++entries_read_;
    return word.band == band && visit(word);
  };
  if (direction == Direction::kAscending) {
    auto next = words_.lower_bound({band, std::string(token), 0});
    for (; next != words_.end() && goes_on(next->second); ++next) {
    }
    return;
  }
  auto next = std::reverse_iterator(words_.upper_bound({band, std::string(token), kLinkKeys.last}));
  for (; next != words_.rend() && goes_on(next->second); ++next) {
  }
}

Vector<Fact> MemoryGraph::SchemaLinks(const Probe& probe) {
  Vector<Fact> links;
  std::ranges::copy_if(schema_links_, std::back_inserter(links), [&](const Fact& link) {
    return (probe.subject == kNoNumber || probe.subject == link.subject) &&
           (probe.predicate == kNoNumber || probe.predicate == link.predicate) &&
           probe.keys.Contains(link.Key());
  });
  return links;
}

void MemoryGraph::InsertSchemaLink(const Fact& link) {
  schema_links_.emplace_back(link).id = next_triple_ += 2;
}

void MemoryGraph::DeleteSchemaLink(const Fact& link) {
  std::erase_if(schema_links_, [&](const Fact& held) { return held.id == link.id; });
}

void MemoryGraph::InsertWords(std::span<const WordEntry> words) {
  for (const WordEntry& word : words) {
    words_.emplace(PlaceOf(word), word);
  }
}

void MemoryGraph::DeleteWords(std::span<const WordEntry> words) {
  for (const WordEntry& word : words) {
    words_.erase(PlaceOf(word));
  }
}

void MemoryGraph::DeleteKey(const KeyRecord& key) {
  std::erase_if(keys_of_[key.object],
                [&](const KeyRecord& held) { return held.number == key.number; });
  keys_.erase({key.key.name_space, key.key.value});
  changes_.objects.push_back(key.key.name_space);
}

void MemoryGraph::Rename(Number object, std::string_view local_name) {
  for (auto* names : {&type_names_, &property_names_}) {
    if (names->contains(object)) {
      (*names)[object] = local_name;
    }
  }
}

bool MemoryGraph::IsNamespace(Number object) {
  const auto first = keys_.lower_bound({object, ""});
  return first != keys_.end() && first->first.first == object;
}

std::optional<Property> MemoryGraph::FindProperty(Number object) {
  return ValueAt(properties_, object);
}

std::vector<Property> MemoryGraph::AllProperties() {
  const auto all = std::views::values(properties_);
  return {all.begin(), all.end()};
}

std::vector<Number> MemoryGraph::PropertiesReadBackward() {
  std::vector<Number> numbers;
  for (const auto& [number, property] : properties_) {
    if (property.master != kNoNumber || property.undirected) {
      numbers.push_back(number);
    }
  }
  return numbers;
}

std::vector<Number> MemoryGraph::PropertiesNamed(std::string_view local_name) {
  return Named(property_names_, local_name);
}

std::vector<Number> MemoryGraph::AllTypes() {
  const auto all = std::views::keys(type_names_);
  return {all.begin(), all.end()};
}

std::vector<Number> MemoryGraph::TypesNamed(std::string_view local_name) {
  return Named(type_names_, local_name);
}

Vector<Number> MemoryGraph::InsertForeignObjects(std::span<const NewObject> objects) {
  InsertNativeObjects(objects);
  Vector<Number> inserted;
  std::ranges::transform(objects, std::back_inserter(inserted), &NewObject::number);
  return inserted;
}

Vector<Number> MemoryGraph::InsertKeys(std::span<const NewKey> keys) {
  Vector<Number> inserted;
  for (const auto& [key, object] : keys) {
    if (FindKey(key.name_space, key.value) != kNoNumber) {
      continue;
    }
    PutKey({object, key, next_key_++});
    inserted.push_back(object);
    changes_.objects.push_back(key.name_space);
  }
  return inserted;
}

void MemoryGraph::InsertNativeObjects(std::span<const NewObject> objects) {
  for (const NewObject& object : objects) {
    objects_[object.number] = {object.guid, object.parent, 0, object.origin == Origin::kBlank};
    guids_[object.guid] = object.number;
    changes_.objects.push_back(object.number);
  }
}

void MemoryGraph::DeleteObjects(std::span<const Number> objects) {
  for (const Number object : objects) {
    for (const KeyRecord& key : Keys({object}, kNoLimit)) {
      DeleteKey(key);
    }
    std::erase_if(schema_links_, [&](const Fact& link) { return link.subject == object; });
    contents_.erase(object);
    guids_.erase(objects_.extract(object).mapped().guid);
    changes_.objects.push_back(object);
  }
}

void MemoryGraph::Put(Fact& fact) {
  fact.literal = Normalize(fact.literal);
  const Property property = catalog_.Definition(fact.predicate);
  if (!Prepare(fact, property)) {
    RefuseUnprepared(*this, fact, property);
  }
  triples_[fact.id] = fact;
  by_subject_.emplace(fact.subject, fact.predicate, fact.Key(), fact.id);
  by_predicate_.emplace(fact.predicate, fact.Key(), fact.subject, fact.id);
  PredicateState& state = states_[fact.predicate];
  state = {state.triples + 1, Random()};
  changes_.triples.push_back(Change::Of(fact, true));
}

Fact MemoryGraph::Take(Number id) {
  Fact fact = std::move(triples_.extract(id).mapped());
  by_subject_.erase({fact.subject, fact.predicate, fact.Key(), fact.id});
  by_predicate_.erase({fact.predicate, fact.Key(), fact.subject, fact.id});
  PredicateState& state = states_[fact.predicate];
  state = {state.triples - 1, Random()};
  changes_.triples.push_back(Change::Of(fact, false));
  return fact;
}

void MemoryGraph::InsertTriples(std::span<Fact> facts) {
  for (Fact& fact : facts) {
    fact.id = next_triple_ += 2;
    Put(fact);
  }
  CheckAdded(*this, facts);
}

void MemoryGraph::UpdateTriples(std::span<const Fact> facts) {
  for (Fact fact : facts) {
    const Fact old = Take(fact.id);
    NoteRemoved(*this, {&old, 1});
    Put(fact);
  }
  CheckAdded(*this, facts);
}

void MemoryGraph::DeleteTriples(std::span<const Number> ids) {
  Vector<Fact> removed;
  for (const Number id : ids) {
    if (triples_.contains(id)) {
      removed.push_back(Take(id));
    }
  }
  if (!removed.empty()) {
    NoteRemoved(*this, removed);
    Cascade(*this, removed);
  }
}

void MemoryGraph::RegisterType(Number object, std::string_view local_name) {
  type_names_.emplace(object, local_name);
  changes_.schema_objects.push_back(object);
}

void MemoryGraph::RegisterProperty(Number object, std::string_view local_name) {
  properties_.emplace(object, Property{object});
  property_names_.emplace(object, local_name);
  changes_.schema_objects.push_back(object);
}

void MemoryGraph::UpdateProperty(const Property& property) {
  properties_[property.number] = property;
  catalog_.ForgetDefinition(property.number);
}

bool MemoryGraph::LockElement(Number element, Hold /*hold*/) {
  return triples_.contains(element) || objects_.contains(element);
}

}  // namespace triad
