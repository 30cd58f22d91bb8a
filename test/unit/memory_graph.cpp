#include "unit/memory_graph.h"

#include <ranges>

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

}  // namespace

MemoryGraph::MemoryGraph() {
  constexpr Number kTypeNamespace = 10;
  constexpr Number kData = 12;
  constexpr Number kObjectType = 200;
  objects_[builtin::kRoot] = objects_[builtin::kIris] = {};
  AddBuiltIn(builtin::kGlobalProperties, builtin::kRoot, "property");
  AddBuiltIn(builtin::kGlobalTypes, builtin::kRoot, "class");
  AddBuiltIn(kTypeNamespace, builtin::kRoot, "type");
  AddBuiltIn(kData, builtin::kRoot, "data");
  AddBuiltIn(kObjectType, kTypeNamespace, "object");
  AddBuiltIn(builtin::kName, kObjectType, "name");
  AddBuiltIn(builtin::kType, kObjectType, "type");
  for (Number type = builtin::kFirstValueType; const auto value_type = ValueTypeWithNumber(type);
       type += 2) {
    AddBuiltIn(type, kTypeNamespace, LocalName(IdOf(*value_type)));
  }
  properties_[builtin::kName] = {builtin::kName, Cardinality::kScalar, Evidence::kDeclared};
  properties_[builtin::kType] = {builtin::kType, Cardinality::kCollection, Evidence::kDeclared};
}

void MemoryGraph::AddBuiltIn(Number object, Number name_space, std::string_view key) {
  objects_[object] = {};
  key_of_[object] = {name_space, std::string(key)};
  keys_[{name_space, std::string(key)}] = object;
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

std::optional<Key> MemoryGraph::OldestKey(Number object) { return ValueAt(key_of_, object); }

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
    keys_[{key.name_space, key.value}] = object;
    key_of_[object] = key;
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
    if (const auto key = key_of_.extract(object)) {
      keys_.erase({key.mapped().name_space, key.mapped().value});
      changes_.objects.push_back(key.mapped().name_space);
    }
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
    Take(fact.id);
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
