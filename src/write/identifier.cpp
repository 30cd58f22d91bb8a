#include "write/identifier.h"

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"
#include "lang/tree/field.h"
#include "lang/tree/tree.h"
#include "search/executor.h"
#include "write/constraints.h"

namespace triad {
namespace {

using tree::AtPath;
using tree::Invalid;

std::string_view StringIn(const WriteItem& clause, std::string_view key) {
  const Value* value = clause.IsClause() ? clause.json.Find(key) : nullptr;
  if (value != nullptr && !value->Is(Kind::kString)) {
    throw Invalid(JsonPath(clause.path, key), "{} must be an id", key);
  }
  return value == nullptr ? "" : value->text();
}

}  // namespace

bool BoundMember::HoldsObjects() const {
  return !HoldsKeys() && (inverse || property.master != kNoNumber ||
                          property.number == builtin::kType || HoldsOnlyLinks(property));
}

std::string Identifier::TypeId(std::string_view name) {
  return triad::IsId(name) || name.starts_with('#') ? std::string(name)
                                                    : "/class/" + EscapeKey(name);
}

std::vector<Number> Identifier::ScopeOf(const WriteItem& clause, Number expected_type) {
  std::vector<Number> types{expected_type};
  const auto member = std::ranges::find(clause.members, "type", &WriteMember::key);
  for (std::size_t i = 0; member != clause.members.end() && i < member->items.size(); ++i) {
    if (const Value& name = member->items[i].json; name.Is(Kind::kString)) {
      types.push_back(catalog_->Find(TypeId(name.text())));
    }
  }
  return types;
}

BoundMember Identifier::Bind(const WriteMember& member, std::span<const Number> types) {
  return AtPath(member.path, [&] {
    const tree::MemberName key = tree::MemberName::Of(member.key, *catalog_);
    const Number number =
        key.Universal() != kNoNumber ? key.Universal() : catalog_->PropertyToWrite(key.name, types);
    if (number == kNoNumber && key.name.starts_with('/') && !key.name.starts_with("/property/")) {
      throw Error(sqlstate::kUndefinedColumn, "property \"{}\" does not exist",
                  Abbreviate(key.name))
          .Hint("{}", catalog_->SuggestProperty(key.name, types));
    }
    BoundMember bound{key.name, catalog_->Definition(number), key.inverse};
    if (member.is_blank != bound.IsId() &&
        (member.is_blank || member.array || member.items[0].IsClause())) {
      throw Invalid(member.path, "{}",
                    member.is_blank ? "a write cannot ask for anything but id and guid"
                                    : "id and guid take a string or null");
    }
    if (number == builtin::kTimestamp || number == builtin::kCreator ||
        (number >= builtin::kAnyMaster && number <= builtin::kAnyValue)) {
      throw Error(sqlstate::kGeneratedAlways, "property \"{}\" cannot be written", key.name);
    }
    if (key.inverse && (number == builtin::kName || bound.HoldsKeys() ||
                        ValueTypeWithNumber(bound.property.value_type))) {
      throw Invalid(member.path, "property \"{}\" cannot be reversed", Abbreviate(key.name));
    }
    return bound;
  });
}

Literal Identifier::LiteralOf(const WriteItem& item, const BoundMember& member) {
  std::string_view lang = StringIn(item, "lang");
  Consume(lang, "/lang/");
  const std::string type(StringIn(item, "type"));
  const Value& json = item.IsClause() ? *item.json.Find("value") : item.json;
  if (!type.empty() && !ValueTypeWithId(type)) {
    throw Error(sqlstate::kUndefinedObject, "value type \"{}\" does not exist", Abbreviate(type))
        .At(JsonPath(item.path, "type"))
        .Hint("{}", SuggestValueType(type));
  }
  Literal literal = Normalize({json, type, std::string(lang)});
  const auto expected =
      member.HoldsKeys() ? ValueType::kKey : ValueTypeWithNumber(member.property.value_type);
  if (!member.HoldsKeys() && item.IsClause() && item.json.Find("namespace") != nullptr) {
    throw Invalid(JsonPath(item.path, "namespace"), "only a key has a namespace");
  }
  if (auto converted = expected ? Convert(literal, *expected) : literal) {
    return std::move(*converted);
  }
  throw Error(sqlstate::kCheckViolation, "property \"{}\" holds only values of type \"{}\"",
              Abbreviate(member.name), IdOf(*expected))
      .Detail("{} is not one.", ShowJson(json));
}

// A guid needs no escaping, and no name could be taken for it.
std::string Identifier::KeyFor(Number property, bool inverse, std::size_t position) {
  return fmt::format("{}p{}:/guid/{}", inverse ? "!" : "", position,
                     catalog_->store().FindObject(property).value_or(ObjectRecord()).guid.Hex());
}

std::optional<Value> Identifier::ConstraintOf(const WriteItem& item, const BoundMember& member) {
  if (!item.IsValueClause() && (item.IsClause() || member.HoldsObjects())) {
    return IdentityOf(item, tree::TypeInScope(*catalog_, member.property, member.inverse));
  }
  const Literal literal = LiteralOf(item, member);
  if (IsStructured(literal.Type())) {
    throw Invalid(item.path, "a value of type \"{}\" cannot identify an object",
                  IdOf(literal.Type()))
        .Hint(R"(Give it "connect": "insert".)");
  }
  const Value operand = literal.Type() == ValueType::kDuration ? literal.Interpret() : literal.json;
  Map fields{{"value", operand}};
  if (!literal.lang.empty()) {
    fields.emplace_back("lang", Value::String(LanguageIdOf(literal)));
  }
  if (const std::string_view name_space = StringIn(item, "namespace"); !name_space.empty()) {
    fields.emplace_back("namespace", Value::String(name_space));
  }
  return fields.size() == 1 ? operand : Value(std::move(fields));
}

std::optional<Value> Identifier::IdentityOf(const WriteItem& item, Number expected_type) {
  CheckStack();
  const auto id_of = [&](const WriteItem& id) {
    if (!id.json.Is(Kind::kString)) {
      throw Invalid(id.path, "{} is not an id", ShowJson(id.json));
    }
    return expected_type == builtin::kTypeType ? Value::String(TypeId(id.json.text())) : id.json;
  };
  if (!item.IsClause()) {
    const Number shown = Names(*catalog_).DefaultProperty(expected_type);
    return shown == builtin::kId ? Value(Map{{"id", id_of(item)}})
                                 : Value(Map{{Text(KeyFor(shown, false, 0)), item.json}});
  }
  // The limit keeps it from being the blank {}.
  Map constraints{{"limit", Value::Integer(1)}};
  bool is_possible = true;
  const std::vector<Number> types = ScopeOf(item, expected_type);
  for (const WriteMember& member : item.members) {
    const BoundMember bound = Bind(member, types);
    for (const WriteItem& inner : member.items) {
      CheckCancel();
      if (bound.IsId()) {
        if (Value(constraints).Find("id") != nullptr) {
          throw Invalid(item.path, "a clause may fix id or guid, but not both");
        }
        constraints.emplace_back("id", id_of(inner));
      } else if (inner.Identifies()) {
        auto constraint = AtPath(inner.path, [&] { return ConstraintOf(inner, bound); });
        is_possible = is_possible && constraint && bound.property.number != kNoNumber;
        // As a literal, a type is tested in the quickest way.
        if (is_possible && bound.property.number == builtin::kType && !bound.inverse &&
            !inner.IsClause()) {
          constraints.emplace_back(fmt::format("p{}:type", constraints.size()),
                                   *constraint->Find("id"));
        } else if (is_possible) {
          constraints.emplace_back(KeyFor(bound.property.number, bound.inverse, constraints.size()),
                                   std::move(*constraint));
        }
      }
    }
  }
  return is_possible ? std::optional(Value(std::move(constraints))) : std::nullopt;
}

Number Identifier::Find(const std::optional<Value>& identity, const Place* among) {
  if (!identity) {
    return kNoNumber;
  }
  Names names(*catalog_);
  Reader reader(*catalog_, language_);
  Topology topology(catalog_->store());
  const Statement search = among == nullptr
                               ? CompileTreeSearch(*identity, names)
                               : CompileTreeSearch(*identity, names, among->node,
                                                   tree::StepsOf(among->property, among->inverse));
  std::vector<Number> found;
  Execute(search, reader, topology,
          [&](const List& row, Weight) { found.push_back(row[0].element()); });
  if (found.size() > 1) {
    throw Error(sqlstate::kCardinalityViolation, "clause matches several objects")
        .Detail("Two of them are \"{}\" and \"{}\".", Abbreviate(catalog_->IdOf(found[0])),
                Abbreviate(catalog_->IdOf(found[1])))
        .Hint("State more about it, or its id.");
  }
  return found.empty() ? kNoNumber : found.front();
}

ObjectKey Identifier::Digest(const Value& identity) {
  Vector<ObjectKey> keys;
  for (const auto& [key, constraint] : identity.map()) {
    const Value* value = constraint.Is(Kind::kMap) ? constraint.Find("value") : &constraint;
    if (value != nullptr && key != "limit" && !key.ends_with(":type")) {
      keys.push_back(KeysEqualTo(*value).first);
    }
  }
  SortUnique(keys);
  std::size_t hash = 0;
  for (const ObjectKey key : keys) {
    hash = CombineHashes(hash, static_cast<std::size_t>(key));
  }
  return static_cast<ObjectKey>(hash);
}

}  // namespace triad
