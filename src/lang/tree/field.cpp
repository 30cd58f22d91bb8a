#include "lang/tree/field.h"

#include <algorithm>

#include "graph/json.h"
#include "graph/text.h"

namespace triad::tree {
namespace {

using Shape = op::Read::Shape;

ExprPtr Any(Slot item, ExprPtr list, ExprPtr condition) {
  return MakeExpr(op::Quantify{op::Quantify::Quantifier::kAny, item},
                  {std::move(list), std::move(condition)});
}

ExprPtr ReadName(const ExprPtr& node, Shape shape) {
  return MakeExpr(op::Read{"name", builtin::kName, {{builtin::kName}}, shape}, {node});
}

// What stands for an object that is shown as one value.
ExprPtr ShownName(const ExprPtr& node, Names& names) {
  const Number label = names.LabelProperty();
  ExprPtr name = ReadName(node, Shape::kOne);
  if (label == kNoNumber) {
    return name;
  }
  const ExprPtr labels = MakeExpr(op::Read{"label", label, {{label}}, Shape::kList}, {node});
  return MakeCall("coalesce", {std::move(name), MakeCall("head", {labels})});
}

ExprPtr IfElement(const ExprPtr& value, ExprPtr then, ExprPtr otherwise) {
  return MakeExpr(op::Case{},
                  {MakeCall("@isElement", {value}), std::move(then), std::move(otherwise)});
}

Exprs Comparisons(const ExprPtr& value, std::span<const Constraint> constraints) {
  Exprs tests;
  for (const auto& [comparison, operand] : constraints) {
    tests.push_back(MakeExpr(operand.Is(Kind::kList) ? Expr::Op(op::In{Collation::kTree})
                                                     : op::Compare{comparison, Collation::kTree},
                             {value, MakeConstant(operand)}));
  }
  return tests;
}

std::string_view WithoutPrefix(std::string_view key) {
  const std::size_t colon = key.find(':');
  const auto is_word = [](char c) { return IsAsciiLetter(c) || IsDigit(c) || c == '_'; };
  const bool has_prefix = colon != std::string_view::npos && colon > 0 &&
                          std::ranges::all_of(key.substr(0, colon), is_word) &&
                          !key.substr(colon).starts_with("://");
  return has_prefix ? key.substr(colon + 1) : key;
}

}  // namespace

Field Field::OfObject(const Member& member, const ExprPtr& node, std::span<const Number> types,
                      Names& names, int& slot_count) {
  Field field(member, names, slot_count);
  field.owner_ = node;
  std::string_view name = member.key;
  field.inverse_ = Consume(name, "!");
  // An IRI such as urn:x:title looks like a prefix and a name.
  if (!IsAbsoluteIri(name) || names.catalog().Find(name) == kNoNumber) {
    name = WithoutPrefix(name);
  }
  if (!field.BindUniversal(name)) {
    field.BindProperty(name, types);
  }
  if (field.inverse_ && field.only_literals_) {
    throw Invalid(member.path, "property \"{}\" holds values, and cannot be reversed", name);
  }
  return field;
}

Field Field::OfLiteral(const Member& member, const ExprPtr& literal, Names& names,
                       int& slot_count) {
  const std::string name(WithoutPrefix(member.key));
  if (name != "value" && name != "type" && name != "lang") {
    throw Error(sqlstate::kUndefinedColumn, "a value has no field \"{}\"", Abbreviate(name))
        .At(member.path)
        .Hint(R"(Its fields are "value", "type" and "lang".)");
  }
  Field field(member, names, slot_count);
  field.computed_ = MakeExpr(op::Read{name}, {literal});
  field.computed_type_ = IdOf(ValueType::kId);
  field.only_literals_ = true;
  return field;
}

bool Field::BindUniversal(std::string_view name) {
  Consume(name, "/type/object/");
  if (name == "key" || name == "permission" || name.starts_with("/type/reflect/")) {
    throw Unsupported(path_, name);
  }
  takes_ids_ = name == "id" || name == "guid";
  if (!takes_ids_ && name != "timestamp" && name != "creator") {
    return false;
  }
  computed_ = MakeCall(name == "id" ? "elementId" : "@" + std::string(name), {owner_});
  computed_type_ = IdOf(name == "timestamp" ? ValueType::kDatetime : ValueType::kId);
  only_literals_ = true;
  return true;
}

void Field::BindProperty(std::string_view name, std::span<const Number> types) {
  Catalog& catalog = names_->catalog();
  const Number number = name == "type" ? builtin::kType : names_->PropertyNamed(name, types);
  if (number == kNoNumber) {
    throw Error(sqlstate::kUndefinedColumn, "property \"{}\" does not exist", Abbreviate(name))
        .Hint("{}", catalog.SuggestProperty(name));
  }
  const Property& property = catalog.Definition(number);
  read_ = {std::string(name), number, property.StepsFrom(inverse_)};
  only_literals_ = number == builtin::kName || ValueTypeWithNumber(property.value_type);
  takes_ids_ = IsType();
  if (!inverse_) {
    several_ = property.IsCollection();
    expected_type_ = only_literals_ ? kNoNumber : property.value_type;
    return;
  }
  Number other_end = property.master == kNoNumber ? property.reverse : property.master;
  other_end = property.undirected ? number : other_end;
  several_ = other_end == kNoNumber || !catalog.Definition(other_end).IsScalar();
  // A type is the namespace of its properties.
  const auto key = catalog.store().OldestKey(number);
  if (key && !IsBuiltIn(key->name_space)) {
    expected_type_ = key->name_space;
  }
}

ExprPtr Field::Values(Shape shape) const {
  if (!IsStored()) {
    const ExprPtr type = MakeConstant(Value::RawString(computed_type_));
    const bool expanded = shape == Shape::kExpanded || shape == Shape::kExpandedInEveryLanguage;
    return MakeExpr(
        op::MakeList{},
        {expanded ? MakeExpr(op::MakeMap{{"value", "type"}}, {computed_, type}) : computed_});
  }
  op::Read read = read_;
  read.shape = shape;
  ExprPtr values = MakeExpr(std::move(read), {owner_});
  return shape == Shape::kOne ? MakeExpr(op::MakeList{}, {std::move(values)}) : values;
}

Number Field::TypeNamed(const Value& name) const { return names_->TypeNamed(name.text()); }

template <typename Test>
ExprPtr Field::PassesByIds(std::span<const Constraint> constraints, const Test& has_id) const {
  Exprs tests;
  for (const auto& [comparison, operand] : constraints) {
    if (comparison != Comparison::kEqual && comparison != Comparison::kNotEqual) {
      throw Invalid(path_, "ids take only the operators |= and !=");
    }
    Exprs alternatives;
    for (const Value& id : operand.Is(Kind::kList) ? operand.list() : List{operand}) {
      if (!id.Is(Kind::kString)) {
        throw Invalid(path_, "{} is not an id", ShowJson(id));
      }
      alternatives.push_back(has_id(id));
    }
    ExprPtr test = alternatives.size() == 1 ? alternatives[0] : MakeExpr(op::Or{}, alternatives);
    tests.push_back(comparison == Comparison::kEqual ? test : MakeExpr(op::Not{}, {test}));
  }
  return MakeAnd(std::move(tests));
}

// An object passes if its name does.
ExprPtr Field::Passes(const ExprPtr& value, std::span<const Constraint> constraints) const {
  if (takes_ids_) {
    return PassesByIds(constraints, [&](const Value& id) {
      return IsStored() ? MakeExpr(op::HasId{}, {value, MakeConstant(Value::Node(TypeNamed(id)))})
                        : names_->HasId(owner_, MakeConstant(id));
    });
  }
  Exprs as_literal = Comparisons(value, constraints);
  if (only_literals_ || constraints.empty()) {
    return MakeAnd(std::move(as_literal));
  }
  const ExprPtr is_element = MakeCall("@isElement", {value});
  as_literal.push_back(MakeExpr(op::Not{}, {is_element}));
  const Slot name = NewSlot();
  const ExprPtr name_passes = Any(name, ReadName(value, Shape::kList),
                                  MakeAnd(Comparisons(MakeVariable(name), constraints)));
  return MakeExpr(op::Or{}, {MakeAnd(std::move(as_literal)), MakeAnd({is_element, name_passes})});
}

ExprPtr Field::SomePasses(std::span<const Constraint> constraints) const {
  if (!IsStored()) {
    return Passes(computed_, constraints);
  }
  if (IsType() && constraints.size() == 1 && constraints[0].comparison == Comparison::kEqual) {
    return PassesByIds(constraints, [&](const Value& type) {
      return MakeExpr(op::HasType{TypeNamed(type)}, {owner_});
    });
  }
  const Slot value = NewSlot();
  return Any(value, Values(Shape::kList), Passes(MakeVariable(value), constraints));
}

ExprPtr Field::Plain(std::span<const Constraint> constraints) const {
  const Slot slot = NewSlot();
  const ExprPtr value = MakeVariable(slot);
  const ExprPtr passes =
      MakeAnd({MakeExpr(op::Not{}, {MakeCall("@isNull", {value})}), Passes(value, constraints)});
  const ExprPtr shown = IsType() ? value : IfElement(value, ShownName(value, *names_), value);
  const ExprPtr list = MakeExpr(op::Comprehend{slot},
                                {Values(several_ ? Shape::kList : Shape::kOne), passes, shown});
  return IsType() ? MakeCall("@typeNames", {list}) : list;
}

ExprPtr Field::Expanded(std::span<const Constraint> constraints, bool in_every_language) const {
  const Slot slot = NewSlot();
  const ExprPtr item = MakeVariable(slot);
  const ExprPtr value = IfElement(item, item, MakeExpr(op::Read{"value"}, {item}));
  const ExprPtr object = MakeExpr(op::MakeMap{{"id", "name", "type"}},
                                  {MakeCall("elementId", {item}), ShownName(item, *names_),
                                   MakeCall("@typeNames", {ReadTypes(item)})});
  return MakeExpr(op::Comprehend{slot},
                  {Values(in_every_language ? Shape::kExpandedInEveryLanguage : Shape::kExpanded),
                   Passes(value, constraints), IfElement(item, object, item)});
}

}  // namespace triad::tree
