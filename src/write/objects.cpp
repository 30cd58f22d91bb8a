#include "write/objects.h"

#include <algorithm>
#include <array>
#include <tuple>

#include "graph/builtins.h"
#include "graph/compare.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/limits.h"
#include "graph/ownership.h"
#include "graph/text.h"
#include "write/permissions.h"

namespace triad {
namespace {

using KeyView = std::pair<Number, std::string_view>;

struct KeyViewHash {
  std::size_t operator()(const KeyView& key) const {
    return CombineHashes(static_cast<std::size_t>(key.first), TextHash()(key.second));
  }
};

struct GuidHash {
  std::size_t operator()(const Guid& guid) const {
    const auto halves = std::bit_cast<std::array<std::size_t, 2>>(guid.bytes);
    return CombineHashes(halves[0], halves[1]);
  }
};

// These would read back as a guid, or as a triple.
void RefuseReserved(const IdPath& path) {
  const auto& keys = path.keys;
  if (keys.size() > kMaxNesting) {
    throw TooDeep("id");
  }
  if (path.guid || path.start != builtin::kRoot || keys.empty()) {
    return;
  }
  if (keys[0] == "guid" || (keys.size() > 2 && keys[0] == "type" && keys[1] == "link")) {
    std::string id;
    for (const std::string& key : keys) {
      id += "/" + EscapeKey(key);
    }
    throw Error(sqlstate::kInvalidName, "id \"{}\" is reserved", Abbreviate(id));
  }
}

// What a concurrent transaction made must be visible by now, unless the snapshot is fixed.
Number RequireWinner(Number object) {
  if (object == kNoNumber) {
    throw Error(sqlstate::kSerializationFailure,
                "could not serialize access due to concurrent creation of an object");
  }
  return object;
}

}  // namespace

NewObject Objects::Native(Number number, Number parent) {
  new_.insert(number);
  return {number, Guid::FromHalves(writer_->Random(), static_cast<std::uint64_t>(number)),
          Origin::kNative, parent};
}

Number Objects::Fresh(Number parent) {
  return unflushed_.emplace_back(Native(writer_->NextObjectNumber(), parent)).number;
}

void Objects::Flush() {
  writer_->InsertNativeObjects(unflushed_);
  for (const NewObject& object : std::exchange(unflushed_, {})) {
    writer_->memory().made.Add(object.number, object.parent != kNoNumber);
  }
}

Vector<Number> Objects::EnsureAll(std::span<const Reference> references) {
  Vector<Number> numbers;
  std::size_t longest = 0;
  for (const Reference& reference : references) {
    RefuseReserved(reference.path);
    numbers.push_back(reference.path.start);
    longest = std::max(longest, reference.path.keys.size());
  }
  EnsureGuids(references, numbers);
  for (std::size_t depth = 0; depth < longest; ++depth) {
    EnsureKeys(references, depth, numbers);
  }
  return numbers;
}

// This and the next insert in sorted order, so that two calls do not wait for each other in turn.
void Objects::EnsureGuids(std::span<const Reference> references, Vector<Number>& numbers) {
  Store& store = writer_->store();
  HashMap<Guid, Number, GuidHash> found;
  Vector<NewObject> missing;
  for (const auto& [path, origin, parent] : references) {
    CheckCancel();
    if (!path.guid || found.contains(*path.guid)) {
      continue;
    }
    Number number = ObjectWithGuid(store, *path.guid);
    if (number == kNoNumber) {
      number = writer_->NextObjectNumber();
      missing.push_back({number, *path.guid, origin, parent});
    }
    found.emplace(*path.guid, number);
  }
  Sort(missing, [](const NewObject& a, const NewObject& b) { return a.guid < b.guid; });
  for (const Number inserted : writer_->InsertForeignObjects(missing)) {
    new_.insert(inserted);
  }
  Sort(missing, [](const NewObject& a, const NewObject& b) { return a.number < b.number; });
  for (const NewObject& object : missing) {
    if (IsNew(object.number)) {
      writer_->memory().made.Add(object.number, object.parent != kNoNumber);
    } else {
      found[object.guid] = RequireWinner(store.FindGuid(object.guid));
    }
  }
  for (std::size_t i = 0; i < references.size(); ++i) {
    if (const auto& guid = references[i].path.guid) {
      numbers[i] = found[*guid];
    }
  }
}

void Objects::EnsureKeys(std::span<const Reference> references, std::size_t depth,
                         Vector<Number>& numbers) {
  Store& store = writer_->store();
  HashMap<KeyView, Number, KeyViewHash> found;
  Vector<std::pair<std::size_t, const Number*>> answers;
  Vector<NewKey> missing;
  Vector<Number> namespaces;
  for (std::size_t i = 0; i < references.size(); ++i) {
    CheckCancel();
    if (depth >= references[i].path.keys.size()) {
      continue;
    }
    const std::string& key = references[i].path.keys[depth];
    const auto [entry, is_first] = found.try_emplace({numbers[i], key});
    answers.emplace_back(i, &entry->second);
    if (is_first) {
      entry->second = store.FindKey(numbers[i], key);
    }
    if (entry->second == kNoNumber) {
      CheckValueSize(key.size());
      entry->second = writer_->NextObjectNumber();
      missing.push_back({{numbers[i], key}, entry->second});
      namespaces.push_back(numbers[i]);
    }
  }
  SortUnique(namespaces);
  for (const Number name_space : namespaces) {
    if (!IsBuiltIn(name_space) && !IsNew(name_space)) {
      Hold(name_space, "namespace");
    }
  }
  if (!missing.empty()) {
    Permissions permissions(*writer_);
    for (const NewKey& key : missing) {
      permissions.RequireForId(key.key);
    }
  }
  Sort(missing, [](const NewKey& a, const NewKey& b) {
    return std::tie(a.key.name_space, a.key.value) < std::tie(b.key.name_space, b.key.value);
  });
  Vector<Number> inserted = writer_->InsertKeys(missing);
  Sort(inserted);
  for (const Number object : inserted) {
    unflushed_.push_back(Native(object, kNoNumber));
  }
  Flush();
  for (const auto& [key, object] : missing) {
    // These may belong to another from the start.
    if (key.name_space == builtin::kUsers || key.name_space == builtin::kLanguages ||
        key.value == kDefaultDomainKey) {
      writer_->memory().made.NoteUse(object);
    }
    if (!IsNew(object)) {
      found.at({key.name_space, key.value}) =
          RequireWinner(store.FindKey(key.name_space, key.value));
    }
  }
  for (const auto& [i, number] : answers) {
    numbers[i] = *number;
  }
}

void Objects::Hold(Number object, std::string_view what) {
  if (!writer_->LockElement(object, Hold::kExists)) {
    throw Error(sqlstate::kForeignKeyViolation, "{} {} does not exist", what, object);
  }
}

void Objects::HoldForEditing(Vector<Number> elements) {
  SortUnique(elements);
  for (const Number element : elements) {
    if (element != kNoNumber && !writer_->memory().made.Has(element) && !IsNew(element) &&
        !writer_->LockElement(element, Hold::kExclusive)) {
      throw Error(sqlstate::kSerializationFailure,
                  "could not serialize access due to concurrent deletion of an object")
          .Hint("The transaction might succeed if retried.");
    }
  }
  writer_->Refresh();
}

Number Objects::Ensure(std::string_view id) {
  if (!id.starts_with(kTriplePrefix)) {
    const Reference reference{IdPath::Require(id)};
    return EnsureAll({&reference, 1}).front();
  }
  const Number triple = writer_->catalog().Find(id);
  if (triple == kNoNumber) {
    throw Error(sqlstate::kUndefinedObject, "triple \"{}\" does not exist", Abbreviate(id));
  }
  return triple;
}

Number Objects::EnsureNamed(std::string_view what, std::string_view name, Number global_namespace) {
  if (name.empty()) {
    throw Error(sqlstate::kInvalidName, "name of a {} cannot be empty", what);
  }
  const Reference reference{IsId(name)
                                ? IdPath::Require(name)
                                : IdPath{.start = global_namespace, .keys = {std::string(name)}}};
  return EnsureAll({&reference, 1}).front();
}

Number Objects::EnsureType(std::string_view name) {
  const Number type = EnsureNamed("type", name, builtin::kGlobalTypes);
  RegisterType(type);
  return type;
}

Number Objects::EnsureProperty(std::string_view name, std::span<const Number> types) {
  Number property = writer_->catalog().PropertyToWrite(name, types);
  if (property == kNoNumber) {
    property = EnsureNamed("property", name, builtin::kGlobalProperties);
    RegisterProperty(property);
  }
  return property;
}

void Objects::RegisterType(Number object) {
  const bool is_common = IsBuiltInType(object) && object >= builtin::kTopicType;
  if ((IsBuiltIn(object) && !is_common) || known_types_.contains(object)) {
    return;
  }
  if (IsTriple(object)) {
    throw Error(sqlstate::kWrongObjectType, "a triple cannot be a type");
  }
  if (!writer_->store().IsType(object)) {
    Hold(object, "type");
    Permissions permissions(*writer_);
    if (!is_common) {
      permissions.Require(object);
    }
    permissions.RequireIfRestricting(
        object, [&] { writer_->RegisterType(object, LocalName(writer_->catalog().IdOf(object))); });
  }
  known_types_.insert(object);
}

void Objects::RegisterProperty(Number object) {
  Catalog& catalog = writer_->catalog();
  if (IsSchemaProperty(object)) {
    throw Error(sqlstate::kWrongObjectType, "property \"{}\" has no triples", catalog.IdOf(object))
        .Hint("Keys, the schema and permissions are written by triad.write.");
  }
  if (const Property* common = FindBuiltInProperty(object)) {
    if (!writer_->store().FindProperty(object)) {
      writer_->RegisterProperty(object, LocalName(catalog.IdOf(object)));
      writer_->LockDefinition(object);
      writer_->Refresh();
      writer_->UpdateProperty(*common);
    }
    return;
  }
  if (catalog.IsProperty(object)) {
    return;
  }
  if (IsBuiltIn(object)) {
    throw Error(sqlstate::kWrongObjectType, "built-in object \"{}\" cannot be a property",
                catalog.IdOf(object));
  }
  Hold(object, "property");
  Permissions permissions(*writer_);
  permissions.Require(object);
  permissions.RequireIfRestricting(
      object, [&] { writer_->RegisterProperty(object, LocalName(catalog.IdOf(object))); });
  catalog.ForgetDefinition(object);
}

}  // namespace triad
