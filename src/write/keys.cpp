#include "write/keys.h"

#include "graph/interrupt.h"
#include "graph/limits.h"
#include "graph/text.h"
#include "write/permissions.h"

namespace triad {
namespace {

// Where the id of an object begins: at the root, among the IRIs, or at an object without a key.
// Throws if it leads back to the object.
Number StartOfId(Store& store, Number object) {
  Number start = object;
  for (int depth = 0; const auto key = store.OldestKey(start); ++depth) {
    start = key->name_space;
    if (start == object) {
      throw Error(sqlstate::kInvalidRecursion, "the id of an object would begin with itself");
    }
    if (depth == kMaxNesting) {
      throw TooDeep("id");
    }
  }
  return start;
}

// Two writers could each close one half of a circle, so those who might take turns.
void TakeTurn(Writer& writer) {
  const ValueLock turn{builtin::kKey, 0};
  writer.LockValues({&turn, 1});
}

void CheckKey(Catalog& catalog, Number object, const Key& key) {
  CheckValueSize(key.value.size());
  if (key.value.empty()) {
    throw Error(sqlstate::kInvalidName, "a key cannot be empty");
  }
  if ((key.name_space == builtin::kRoot && key.value == "guid") ||
      key.name_space == builtin::kLinkType ||
      (key.name_space == builtin::kIris && !IsAbsoluteIri(key.value))) {
    throw Error(sqlstate::kInvalidName, "key \"{}\" is reserved in \"{}\"", Abbreviate(key.value),
                catalog.IdOf(key.name_space));
  }
  if (IsBuiltIn(object) && !catalog.store().OldestKey(object)) {
    throw Error(sqlstate::kWrongObjectType, "built-in object \"{}\" cannot have a key",
                catalog.IdOf(object));
  }
  for (const Number end : {object, key.name_space}) {
    if (catalog.store().FindObject(end).value_or(ObjectRecord()).parent != kNoNumber) {
      throw Error(sqlstate::kWrongObjectType, "a part can neither have a key nor hold one");
    }
  }
}

void NoteNewId(Writer& writer, Number object) {
  Catalog& catalog = writer.catalog();
  catalog.Forget();
  StartOfId(catalog.store(), object);
  if (catalog.IsProperty(object) || catalog.store().IsType(object)) {
    writer.Rename(object, LocalName(catalog.IdOf(object)));
  }
}

}  // namespace

bool HasUniqueKeys(Store& store, Number name_space) {
  return std::ranges::any_of(store.SchemaLinks({name_space, builtin::kUniqueKeys}),
                             [](const Fact& link) { return link.literal.json.IsTrue(); });
}

Vector<KeyRecord> KeysWithin(Store& store, Number object, Number name_space) {
  Vector<KeyRecord> keys = store.Keys({object}, kNoLimit);
  std::erase_if(keys, [&](const KeyRecord& held) { return held.key.name_space != name_space; });
  return keys;
}

Error SecondKey(Catalog& catalog, const Key& held) {
  return Error(sqlstate::kCheckViolation, "an object can have only one key in \"{}\"",
               Abbreviate(catalog.IdOf(held.name_space)))
      .Detail("It has \"{}\".", Abbreviate(held.value))
      .Hint(R"("connect": "update" renames that.)");
}

void AddKey(Writer& writer, Number object, const Key& key, bool is_new) {
  Catalog& catalog = writer.catalog();
  Store& store = catalog.store();
  CheckKey(catalog, object, key);
  Permissions permissions(writer);
  permissions.RequireForKey(key.name_space);
  if (!writer.LockElement(key.name_space, Hold::kExists)) {
    throw Error(sqlstate::kForeignKeyViolation, "namespace has been deleted");
  }
  const bool is_first = !store.OldestKey(object);
  if (is_first && !is_new && !IsBuiltIn(StartOfId(store, key.name_space))) {
    TakeTurn(writer);
  }
  writer.Refresh();
  if (const auto held = KeysWithin(store, object, key.name_space);
      !held.empty() && HasUniqueKeys(store, key.name_space)) {
    throw SecondKey(catalog, held.front().key);
  }
  const NewKey added{key, object};
  permissions.RequireIfRestricting(object, [&] {
    if (writer.InsertKeys({&added, 1}).empty()) {
      throw Error(sqlstate::kUniqueViolation, "key \"{}\" is taken in \"{}\"",
                  Abbreviate(key.value), Abbreviate(catalog.IdOf(key.name_space)));
    }
    if (is_first) {
      NoteNewId(writer, object);
    }
  });
  if (!is_new) {
    writer.NoteKeyChange(object, is_first || store.IsNamespace(object));
  }
}

void RemoveKey(Writer& writer, const KeyRecord& key) {
  Store& store = writer.store();
  if (IsBuiltIn(key.number)) {
    throw Error(sqlstate::kWrongObjectType, "a built-in key cannot be removed");
  }
  Permissions permissions(writer);
  permissions.RequireForKey(key.key.name_space);
  permissions.Require(key.object);
  const bool is_oldest = store.Keys({key.object}, 1).at(0).number == key.number;
  const bool is_namespace = store.IsNamespace(key.object);
  if (is_oldest && is_namespace) {
    TakeTurn(writer);
  }
  writer.NoteKeyChange(key.object, is_oldest || is_namespace);
  permissions.RequireIfRestricting(key.object, [&] {
    writer.DeleteKey(key);
    if (is_oldest) {
      NoteNewId(writer, key.object);
    }
  });
}

}  // namespace triad
