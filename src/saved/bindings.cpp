#include "saved/bindings.h"

#include "graph/builtins.h"
#include "graph/schema_view.h"
#include "graph/text.h"

namespace triad {
namespace {

Value ToMap(const std::map<std::string, Number>& numbers) {
  Map members;
  for (const auto& [name, number] : numbers) {
    members.emplace_back(name, Value::Integer(number));
  }
  return Value(std::move(members));
}

const Value& Expect(const Value* value, Kind kind) {
  if (value == nullptr || !value->Is(kind)) {
    throw Error(sqlstate::kObjectNotInPrerequisiteState, "bindings of a saved query are damaged");
  }
  return *value;
}

std::map<std::string, Number> FromMap(const Value* map) {
  std::map<std::string, Number> numbers;
  for (const auto& [name, number] : Expect(map, Kind::kMap).map()) {
    numbers.emplace(name, Expect(&number, Kind::kInteger).integer());
  }
  return numbers;
}

// To the catalog of a writer, a built-in is no property before its first use, and one of the
// schema never is.
Number BuiltInNamed(Catalog& catalog, std::string_view name, std::span<const Number> types) {
  SchemaView view(catalog.store());
  const Number property = Catalog(view).PropertyToWrite(name, types);
  return FindBuiltInProperty(property) == nullptr ? kNoNumber : property;
}

}  // namespace

Value Bindings::ToJson() const {
  List numbers;
  for (const Number property : linking) {
    numbers.push_back(Value::Integer(property));
  }
  return Value(Map{{"properties", ToMap(properties)},
                   {"types", ToMap(types)},
                   {"linking", Value(std::move(numbers))}});
}

Bindings Bindings::FromJson(const Value& json) {
  Expect(&json, Kind::kMap);
  Bindings bindings{FromMap(json.Find("properties")), FromMap(json.Find("types")), {}};
  for (const Value& number : Expect(json.Find("linking"), Kind::kList).list()) {
    bindings.linking.insert(Expect(&number, Kind::kInteger).integer());
  }
  return bindings;
}

Number BoundNames::PropertyNamed(std::string_view name, std::span<const Number> types) {
  std::string key;
  for (const Number type : types) {
    key += fmt::format("{},", type);
  }
  key += fmt::format(":{}", name);
  if (objects_ == nullptr && !bindings_->properties.contains(key)) {
    // A definition has since put another type in scope.
    for (const auto& [bound, property] : bindings_->properties) {
      if (const std::size_t colon = bound.find(':');
          colon != std::string::npos && bound.substr(colon + 1) == name) {
        return property;
      }
    }
  }
  Number& property = bindings_->properties[key];
  if (property == kNoNumber && objects_ != nullptr) {
    property = BuiltInNamed(catalog(), name, types);
    if (property == kNoNumber) {
      property = Names::PropertyNamed(name, types);
    } else if (!IsSchemaProperty(property)) {
      objects_->RegisterProperty(property);
    }
    if (property == kNoNumber) {
      objects_->writer().Notice({fmt::format("property \"{}\" is new", Abbreviate(name)), "",
                                 catalog().SuggestProperty(name)});
      property = objects_->EnsureProperty(name, types);
    }
  }
  return property;
}

Number BoundNames::TypeNamed(std::string_view name) {
  Number& type = bindings_->types[std::string(name)];
  if (type == kNoNumber && objects_ != nullptr) {
    type = Names::TypeNamed(name);
    if (type == kNoNumber) {
      objects_->writer().Notice(
          {fmt::format("type \"{}\" is new", Abbreviate(name)), "", catalog().SuggestType(name)});
      type = objects_->EnsureType(name);
    }
    objects_->RegisterType(type);
  }
  return type;
}

Number BoundNames::DefaultProperty(Number type) {
  const std::string key = fmt::format("{},default", type);
  if (const Number property = Names::DefaultProperty(type);
      objects_ != nullptr && property != builtin::kName) {
    bindings_->properties.try_emplace(key, property);
  }
  const auto bound = bindings_->properties.find(key);
  return bound == bindings_->properties.end() ? builtin::kName : bound->second;
}

Number BoundNames::LabelProperty() {
  const bool exists = objects_ == nullptr || Names::LabelProperty() != kNoNumber;
  return exists ? PropertyNamed(kRdfsLabel, {}) : kNoNumber;
}

bool BoundNames::HoldsLinks(Number property) {
  if (objects_ != nullptr && catalog().store().Has({kNoNumber, property, kLinkKeys})) {
    bindings_->linking.insert(property);
  }
  return bindings_->linking.contains(property);
}

}  // namespace triad
