#include "write/drafter.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"

namespace triad {
namespace {

using Role = Draft::Role;

Error Expected(std::string_view what, std::string_view kind, const Value& found) {
  return {sqlstate::kInvalidParameterValue, "{} must be {}, and not {}", what, kind,
          ShowJson(found)};
}

std::string_view StringOf(std::string_view what, const Value& value) {
  if (!value.Is(Kind::kString)) {
    throw Expected(what, "a string", value);
  }
  return value.text();
}

Literal ReadLiteral(const Value& object) {
  Literal literal;
  for (const auto& [key, member] : object.map()) {
    if (key == "@value") {
      literal.json = member;
    } else if (key == "@language") {
      literal.lang = StringOf("\"@language\"", member);
    } else if (key == "@type") {
      literal.datatype = StringOf("\"@type\"", member);
    } else {
      throw Error(sqlstate::kInvalidParameterValue, "key \"{}\" cannot stand beside \"@value\"",
                  Abbreviate(key))
          .Hint(R"(Only "@language" and "@type" can.)");
    }
  }
  return literal.json.IsNull() ? Literal() : Normalize(std::move(literal));
}

// Otherwise one would replace the other in silence.
void RefuseSynonyms(const Draft& draft) {
  Vector<std::pair<Number, std::string_view>> keys;
  for (const Field& field : draft.fields) {
    keys.emplace_back(field.property, field.key);
  }
  Sort(keys);
  for (std::size_t i = 1; i < keys.size(); ++i) {
    if (keys[i].first == keys[i - 1].first && keys[i].first != kNoNumber) {
      throw Error(sqlstate::kDuplicateJsonKey, "keys \"{}\" and \"{}\" name one property",
                  Abbreviate(keys[i - 1].second), Abbreviate(keys[i].second));
    }
  }
}

}  // namespace

std::string Draft::Path() const {
  const std::string path = parent == nullptr ? "$" : JsonPath(parent->Path(), key);
  return position ? fmt::format("{}[{}]", path, *position) : path;
}

Number Drafter::TypeNamed(std::string_view name) {
  auto known = types_.find(name);
  if (known == types_.end()) {
    const Number type = edit_ == Edit::kRemove ? objects_->writer().catalog().TypeToRead(name)
                                               : objects_->EnsureType(name);
    known = types_.emplace(name, type).first;
  }
  return known->second;
}

Number Drafter::PropertyNamed(std::string_view name, const std::vector<Number>& types) {
  TextMap<Number>& properties = properties_[types];
  auto known = properties.find(name);
  if (known == properties.end()) {
    const Number property = edit_ == Edit::kRemove
                                ? objects_->writer().catalog().PropertyToWrite(name, types)
                                : objects_->EnsureProperty(name, types);
    known = properties.emplace(name, property).first;
  }
  return known->second;
}

Draft& Drafter::NewDraft(Role role, const Draft* parent, std::string_view key,
                         std::optional<std::size_t> position) {
  return drafts_->emplace_back(
      Draft{.role = role, .parent = parent, .key = key, .position = position});
}

void Drafter::Read(const Value& documents, std::optional<Number> type) {
  if (!documents.Is(Kind::kList)) {
    Fill(NewDraft(Role::kRoot, nullptr, "", std::nullopt), documents, type);
    return;
  }
  for (std::size_t i = 0; i < documents.list().size(); ++i) {
    Fill(NewDraft(Role::kRoot, nullptr, "", i), documents.list()[i], type);
  }
}

void Drafter::Fill(Draft& draft, const Value& object, std::optional<Number> type) {
  CheckStack();
  std::optional<std::string_view> at;
  try {
    if (!object.Is(Kind::kMap)) {
      throw Expected(draft.role == Role::kLink ? "\"@link\"" : "a document", "an object", object);
    }
    draft.fields.reserve(object.map().size() + (type ? 1 : 0));
    const std::vector<Number> types = ReadTypes(draft, object.Find("@type"), type);
    for (const auto& [key, value] : object.map()) {
      at = key;
      if (key == "@id") {
        ReadId(draft, value);
      } else if (key != "@type" && (key != "@link" || draft.role != Role::kPart)) {
        draft.fields.push_back(ReadField(draft, key, value, types));
      }
    }
    at.reset();
    RefuseSynonyms(draft);
  } catch (Error& error) {
    throw std::move(error).At(at ? JsonPath(draft.Path(), *at) : draft.Path());
  }
}

void Drafter::ReadId(Draft& draft, const Value& id) {
  if (id.IsNull()) {
    return;
  }
  if (draft.role == Role::kLink) {
    throw Error(sqlstate::kInvalidParameterValue, R"("@link" cannot have an "@id")");
  }
  const std::string_view text = StringOf("\"@id\"", id);
  if (text.starts_with(kTriplePrefix)) {
    draft.number = objects_->Ensure(text);
  } else {
    draft.id = IdPath::Require(text);
  }
}

std::vector<Number> Drafter::ReadTypes(Draft& draft, const Value* stated,
                                       std::optional<Number> implied) {
  std::vector<Number> types;
  if (stated == nullptr && !implied) {
    return types;
  }
  Field field{.property = builtin::kType, .key = "@type", .identifies = stated == nullptr};
  const auto add = [&](Number type, bool is_stated) {
    if (std::ranges::find(types, type) == types.end()) {
      types.push_back(type);
    }
    if ((is_stated || edit_ != Edit::kRemove) &&
        std::ranges::find(field.items, type, &Item::type) == field.items.end()) {
      field.items.push_back({.type = type});
    }
  };
  if (implied) {
    add(*implied, false);
  }
  if (stated != nullptr && !stated->IsNull()) {
    for (const Value& name : stated->Is(Kind::kList) ? stated->list() : List{*stated}) {
      CheckCancel();
      add(TypeNamed(StringOf("a type", name)), true);
    }
  }
  draft.fields.push_back(std::move(field));
  return types;
}

Field Drafter::ReadField(const Draft& draft, std::string_view key, const Value& value,
                         const std::vector<Number>& types) {
  Field field{
      .property = PropertyNamed(key, types), .key = key, .bracketed = value.Is(Kind::kList)};
  if (field.bracketed) {
    field.items.reserve(value.list().size());
    for (std::size_t i = 0; i < value.list().size(); ++i) {
      field.items.push_back(ReadItem(draft, key, i, value.list()[i]));
    }
  } else if (Item item = ReadItem(draft, key, std::nullopt, value);
             item.target != nullptr || !item.literal.json.IsNull()) {
    field.items.push_back(std::move(item));
  }
  return field;
}

// A nested object is a part until it is found to have an identity.
Item Drafter::ReadItem(const Draft& owner, std::string_view key,
                       std::optional<std::size_t> position, const Value& value) {
  CheckCancel();
  if (!value.Is(Kind::kMap)) {
    return {{value}};
  }
  if (value.Find("@value") != nullptr) {
    return {ReadLiteral(value)};
  }
  Item item{.target = &NewDraft(Role::kPart, &owner, key, position)};
  Fill(*item.target, value, std::nullopt);
  if (const Value* link = value.Find("@link"); link != nullptr && !link->IsNull()) {
    item.link = &NewDraft(Role::kLink, item.target, "@link", std::nullopt);
    Fill(*item.link, *link, std::nullopt);
  }
  return item;
}

}  // namespace triad
