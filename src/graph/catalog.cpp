#include "graph/catalog.h"

#include <algorithm>
#include <ranges>

#include "graph/builtins.h"
#include "graph/decimal.h"
#include "graph/error.h"
#include "graph/interrupt.h"
#include "graph/text.h"

namespace triad {

Number ObjectWithGuid(Store& store, const Guid& guid) {
  if (const Number object = store.FindGuid(guid)) {
    return object;
  }
  const Value hex = Value::String(guid.Hex());
  for (const Fact& link : store.SchemaLinks({kNoNumber, builtin::kFormerGuid, KeysEqualTo(hex)})) {
    if (link.literal.json.text() == hex.text()) {
      return link.subject;
    }
  }
  return kNoNumber;
}

Property DefinitionIn(Store& store, Number property) {
  const Property* common = IsSchemaProperty(property) ? nullptr : FindBuiltInProperty(property);
  return common != nullptr ? *common : store.FindProperty(property).value_or(Property());
}

Number Catalog::Find(std::string_view id) {
  if (Consume(id, kTriplePrefix)) {
    const Number triple = ParseInteger(id).value_or(kNoNumber);
    return store_->FindFact(triple) ? triple : kNoNumber;
  }
  const auto path = IdPath::Parse(id);
  return path ? Find(*path) : kNoNumber;
}

Number Catalog::Find(const IdPath& path) {
  Number object = path.guid ? ObjectWithGuid(*store_, *path.guid) : path.start;
  for (const std::string& key : path.keys) {
    if (object != kNoNumber) {
      object = store_->FindKey(object, key);
    }
  }
  return object;
}

std::string Catalog::IdOf(Number number) {
  constexpr std::size_t kNamespacesRemembered = 4096;
  if (number == builtin::kRoot) {
    return "/";
  }
  if (IsTriple(number)) {
    return store_->FindFact(number) ? fmt::format("{}{}", kTriplePrefix, number) : "";
  }
  const auto key = store_->OldestKey(number);
  if (!key) {
    const auto object = store_->FindObject(number);
    return object ? "/guid/" + object->guid.Hex() : "";
  }
  if (key->name_space == builtin::kIris) {
    return key->value;
  }
  auto prefix = namespace_ids_.find(key->name_space);
  if (prefix == namespace_ids_.end()) {
    CheckStack();
    std::string id = key->name_space == builtin::kRoot ? "" : IdOf(key->name_space);
    if (namespace_ids_.size() >= kNamespacesRemembered) {
      namespace_ids_.clear();
    }
    prefix = namespace_ids_.emplace(key->name_space, std::move(id)).first;
  }
  return prefix->second + "/" + EscapeKey(key->value);
}

const Property& Catalog::Definition(Number property) {
  auto known = definitions_.find(property);
  if (known == definitions_.end()) {
    known = definitions_.emplace(property, DefinitionIn(*store_, property)).first;
  }
  return known->second;
}

const std::vector<Number>& Catalog::PropertiesReadBackward() {
  if (!read_backward_) {
    return read_backward_.emplace(store_->PropertiesReadBackward());
  }
  return *read_backward_;
}

Number Catalog::PropertyToWrite(std::string_view name, std::span<const Number> types) {
  const auto if_property = [&](Number object) {
    return object != kNoNumber && IsProperty(object) ? object : kNoNumber;
  };
  if (IsId(name)) {
    return if_property(Find(name));
  }
  if (name == "name") {
    return builtin::kName;
  }
  for (const Number type : std::views::reverse(types)) {
    if (const Number property = if_property(store_->FindKey(type, name))) {
      return property;
    }
  }
  std::vector<Number> lent;
  for (const Number type : types) {
    for (const Number included : IncludedTypes(type)) {
      lent.push_back(if_property(store_->FindKey(included, name)));
    }
  }
  std::erase(lent, kNoNumber);
  SortUnique(lent);
  return lent.empty() ? if_property(store_->FindKey(builtin::kGlobalProperties, name))
                      : OnlyOne("property", name, lent);
}

std::vector<Number> Catalog::IncludedTypes(Number type) {
  std::vector<Number> included;
  if (type != kNoNumber) {
    for (const Fact& link : store_->SchemaLinks({type, builtin::kExtends})) {
      included.push_back(link.object);
    }
  }
  return included;
}

Number Catalog::PropertyToRead(std::string_view name, std::span<const Number> types) {
  const Number property = PropertyToWrite(name, types);
  if (property != kNoNumber || IsId(name)) {
    return property;
  }
  // The bare name "type" is an ordinary property, and never the built-in that ends in it.
  std::vector<Number> named = store_->PropertiesNamed(name);
  std::erase(named, builtin::kType);
  return OnlyOne("property", name, named);
}

Number Catalog::TypeToRead(std::string_view name) {
  if (IsId(name)) {
    return Find(name);
  }
  const Number type = store_->FindKey(builtin::kGlobalTypes, name);
  return type != kNoNumber ? type : OnlyOne("type", name, store_->TypesNamed(name));
}

Number Catalog::OnlyOne(std::string_view what, std::string_view name,
                        const std::vector<Number>& found) {
  if (found.size() > 1) {
    throw Error(sqlstate::kAmbiguousColumn, "{} name \"{}\" is ambiguous", what, Abbreviate(name))
        .Detail("It could mean \"{}\" or \"{}\".", IdOf(found[0]), IdOf(found[1]))
        .Hint("Use the whole id.");
  }
  return found.empty() ? kNoNumber : found.front();
}

const std::string& Catalog::ShownName(Number object, Number global_namespace, Names& names) {
  auto known = names.find(object);
  if (known == names.end()) {
    const auto key = store_->OldestKey(object);
    // A global name is shown bare only if that would be read back as the same thing.
    const bool bare = key && key->name_space == global_namespace && !IsId(key->value) &&
                      (global_namespace == builtin::kGlobalTypes ||
                       (key->value != "name" && key->value != "@id" && key->value != "@type"));
    known = names.emplace(object, bare ? key->value : IdOf(object)).first;
  }
  return known->second;
}

const std::string& Catalog::PropertyName(Number property) {
  static const std::string name = "name";
  return property == builtin::kName
             ? name
             : ShownName(property, builtin::kGlobalProperties, property_names_);
}

const std::string& Catalog::TypeName(Number type) {
  return ShownName(type, builtin::kGlobalTypes, type_names_);
}

IdPath Catalog::NamespaceOf(Number type) {
  const std::string& name = TypeName(type);
  const Number taken = store_->FindKey(builtin::kRoot, name);
  if (IsId(name) || name == "guid" || (taken != kNoNumber && IsBuiltIn(taken))) {
    return {.keys = {"data", IdOf(type)}};
  }
  return {.keys = {name}};
}

std::string Catalog::Suggest(std::string_view name, const std::vector<Number>& objects) {
  std::vector<std::string> names;
  for (const Number object : objects) {
    CheckCancel();
    const std::string id = IdOf(object);
    names.push_back(IsId(name) ? id : LocalName(id));
  }
  std::erase(names, name);
  return SuggestNearest(name, names);
}

std::string Catalog::SuggestProperty(std::string_view name, std::span<const Number> types) {
  std::vector<Number> properties;
  for (const Property& property : BuiltInProperties()) {
    const Number type = store_->OldestKey(property.number).value_or(Key()).name_space;
    const bool is_in_scope = IsId(name) || std::ranges::find(types, type) != types.end() ||
                             (type == builtin::kObjectType && IsProperty(property.number));
    if (is_in_scope) {
      properties.push_back(property.number);
    }
  }
  for (const Property& property : store_->AllProperties()) {
    properties.push_back(property.number);
  }
  return Suggest(name, properties);
}

std::string Catalog::SuggestType(std::string_view name) {
  std::vector<Number> types = store_->AllTypes();
  if (IsId(name)) {
    std::ranges::copy(BuiltInTypes(), std::back_inserter(types));
  }
  return Suggest(name, types);
}

bool Catalog::IsData(Number object) {
  if (IsBuiltIn(object) || store_->FindProperty(object) || store_->IsType(object)) {
    return false;
  }
  // Any object can hold keys. One that takes part in a triple is more than a namespace.
  return !store_->IsNamespace(object) || store_->Has({object}) ||
         std::ranges::any_of(store_->AllProperties(), [&](const Property& property) {
           return store_->Has(Probe::Links(object, {property.number, true}));
         });
}

}  // namespace triad
