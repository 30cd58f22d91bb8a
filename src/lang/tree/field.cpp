#include "lang/tree/field.h"

#include <algorithm>

#include "graph/json.h"

namespace triad::tree {
namespace {

using Shape = op::Read::Shape;

ExprPtr Any(Slot item, ExprPtr list, ExprPtr condition) {
  return MakeExpr(op::Quantify{op::Quantify::Quantifier::kAny, item},
                  {std::move(list), std::move(condition)});
}

ExprPtr Either(Exprs alternatives) {
  return alternatives.size() == 1 ? alternatives[0] : MakeExpr(op::Or{}, std::move(alternatives));
}

ExprPtr IsNotNull(const ExprPtr& value) {
  return MakeExpr(op::Not{}, {MakeCall("@isNull", {value})});
}

ExprPtr IfElement(const ExprPtr& value, ExprPtr then, ExprPtr otherwise) {
  return MakeExpr(op::Case{},
                  {MakeCall("@isElement", {value}), std::move(then), std::move(otherwise)});
}

// Of an element or an expanded literal.
ExprPtr PlainOf(const ExprPtr& item) {
  return IfElement(item, item, MakeExpr(op::Read{"value"}, {item}));
}

ExprPtr ReadProperty(const ExprPtr& node, Number property, Shape shape, Catalog& catalog) {
  return MakeExpr(op::Read{catalog.PropertyName(property), property,
                           catalog.Definition(property).StepsFrom(), shape},
                  {node});
}

ExprPtr NameOf(const ExprPtr& node, Names& names) {
  const Number label = names.LabelProperty();
  ExprPtr name = ReadProperty(node, builtin::kName, Shape::kOne, names.catalog());
  if (label == kNoNumber) {
    return name;
  }
  const ExprPtr labels = MakeExpr(op::Read{"label", label, {{label}}, Shape::kList}, {node});
  return MakeCall("coalesce", {std::move(name), MakeCall("head", {labels})});
}

Exprs Comparisons(const ExprPtr& value, std::span<const Constraint> constraints) {
  Exprs tests;
  for (const auto& [comparison, operand, is_word_pattern] : constraints) {
    Exprs sides{value, MakeConstant(operand)};
    if (is_word_pattern) {
      tests.push_back(MakeCall("@matchesWords", std::move(sides)));
    } else if (operand.Is(Kind::kList)) {
      tests.push_back(MakeExpr(op::In{Collation::kTree}, std::move(sides)));
    } else {
      tests.push_back(MakeExpr(op::Compare{comparison, Collation::kTree}, std::move(sides)));
    }
  }
  return tests;
}

std::span<const Value> OperandsOf(const Constraint& constraint) {
  return constraint.operand.Is(Kind::kList) ? std::span<const Value>(constraint.operand.list())
                                            : std::span(&constraint.operand, 1);
}

bool IsEquality(const Constraint& constraint) {
  return constraint.comparison == Comparison::kEqual && !constraint.is_word_pattern;
}

}  // namespace

void Field::CheckConstraints(std::span<const Constraint> constraints) const {
  using enum ValueType;
  for (const Constraint& constraint : constraints) {
    if (takes_ids_ && !IsEquality(constraint) && constraint.comparison != Comparison::kNotEqual) {
      throw Invalid(path_, "ids take only the operators |= and !=");
    }
    if (value_type_ == kBoolean &&
        (!IsEquality(constraint) || constraint.operand.Is(Kind::kList))) {
      throw Invalid(path_, "booleans take no operator");
    }
    const ValueType type = value_type_.value_or(kText);
    if (constraint.is_word_pattern && type != kText && type != kRawString && type != kUri &&
        type != kKey) {
      throw Invalid(path_, "operator ~= is not for values of type \"{}\"", IdOf(type));
    }
    for (const Value& operand : OperandsOf(constraint)) {
      if (takes_ids_ && !operand.Is(Kind::kString)) {
        throw Invalid(path_, "{} is not an id", ShowJson(operand));
      }
      if (type == kDatetime && !(operand.Is(Kind::kString) && Time::Parse(operand.text()))) {
        throw Error(sqlstate::kInvalidDatetimeFormat, "{} is not a datetime", ShowJson(operand))
            .Hint(R"(Write it as "1987", "1987-03-09" or "1987-03-09T21:30:05Z".)");
      }
    }
  }
}

ExprPtr Field::Records(bool with_history) const {
  Exprs arguments{owner_, MakeConstant(Value::Boolean(with_history))};
  for (const auto [predicate, backward] : read_.steps) {
    arguments.push_back(MakeConstant(Value::Integer(backward ? -predicate : predicate)));
  }
  ExprPtr records = MakeCall("@links", std::move(arguments));
  if (name_space_ == kNoNumber) {
    return records;
  }
  const Slot slot = context_->NewSlot();
  const ExprPtr record = MakeVariable(slot);
  const ExprPtr is_in_namespace = MakeExpr(op::HasId{}, {MakeExpr(op::Read{"target"}, {record}),
                                                         MakeConstant(Value::Node(name_space_))});
  return MakeExpr(op::Comprehend{slot}, {std::move(records), is_in_namespace, record});
}

ExprPtr Field::Values(Shape shape) const {
  const bool expanded = shape == Shape::kExpanded || shape == Shape::kExpandedInEveryLanguage;
  if (source_ == Source::kTriples || source_ == Source::kOwnTriples) {
    op::Read read = read_;
    read.shape = shape;
    ExprPtr values = MakeExpr(std::move(read), {owner_});
    values = shape == Shape::kOne ? MakeExpr(op::MakeList{}, {std::move(values)}) : values;
    // The search does not look inside a call.
    return IsSearchable() ? values : MakeCall("coalesce", {std::move(values)});
  }
  if (source_ == Source::kComputed) {
    return MakeExpr(op::Case{}, {MakeCall("@isNull", {computed_}), MakeListOf({}),
                                 MakeExpr(op::MakeList{}, {expanded ? expanded_ : computed_})});
  }
  const Slot slot = context_->NewSlot();
  const ExprPtr item = MakeVariable(slot);
  const auto map = [&](ExprPtr list, ExprPtr result) {
    return MakeExpr(op::Comprehend{slot}, {std::move(list), MakeAnd({}), std::move(result)});
  };
  ExprPtr items = map(Records(false), MakeExpr(op::Read{"value"}, {item}));
  items = shape == Shape::kExpandedInEveryLanguage ? items : MakeCall("@inLanguage", {items});
  return expanded ? items : map(items, PlainOf(item));
}

ExprPtr Field::HasId(const ExprPtr& value, const Value& id) const {
  Names& names = *context_->names;
  if (identified_) {
    return names.HasId(identified_, MakeConstant(id));
  }
  if (only_literals_) {
    return MakeExpr(op::Compare{Comparison::kEqual, Collation::kTree}, {value, MakeConstant(id)});
  }
  const bool is_of_type = expected_type_ == builtin::kTypeType;
  return MakeAnd(
      {MakeCall("@isElement", {value}),
       names.HasId(value,
                   MakeConstant(is_of_type ? Value::Node(names.TypeNamed(id.text())) : id))});
}

// An object passes if its default property does.
ExprPtr Field::Passes(const ExprPtr& value, std::span<const Constraint> constraints) const {
  const auto has_any_id = [&](const Constraint& constraint) {
    Exprs alternatives;
    for (const Value& id : OperandsOf(constraint)) {
      alternatives.push_back(HasId(value, id));
    }
    return Either(std::move(alternatives));
  };
  if (takes_ids_) {
    Exprs tests;
    for (const Constraint& constraint : constraints) {
      const ExprPtr test = has_any_id(constraint);
      tests.push_back(IsEquality(constraint) ? test : MakeExpr(op::Not{}, {test}));
    }
    return MakeAnd(std::move(tests));
  }
  Exprs as_literal = Comparisons(value, constraints);
  if (only_literals_ || constraints.empty()) {
    return MakeAnd(std::move(as_literal));
  }
  const ExprPtr is_element = MakeCall("@isElement", {value});
  as_literal.push_back(MakeExpr(op::Not{}, {is_element}));
  const Slot shown = context_->NewSlot();
  const ExprPtr shown_passes =
      Any(shown, DefaultValues(value), MakeAnd(Comparisons(MakeVariable(shown), constraints)));
  Exprs alternatives{MakeAnd(std::move(as_literal)), MakeAnd({is_element, shown_passes})};
  if (if_nameless_ && constraints.size() == 1 && IsEquality(constraints[0])) {
    alternatives.push_back(has_any_id(constraints[0]));
  }
  return Either(std::move(alternatives));
}

ExprPtr Field::HasKey(Number name_space, const Value* value) const {
  if (value != nullptr && name_space != kNoNumber) {
    name_space = context_->names->data().store().FindKey(name_space, value->text());
  }
  const ExprPtr wanted = MakeConstant(Value::Node(name_space));
  if (value != nullptr || name_space == kNoNumber) {
    return MakeExpr(op::HasId{}, {owner_, wanted});
  }
  const Slot slot = context_->NewSlot();
  return Any(slot,
             MakeExpr(op::Read{"key", builtin::kKey, {{builtin::kKey}}, Shape::kList}, {owner_}),
             MakeExpr(op::HasId{}, {MakeVariable(slot), wanted}));
}

ExprPtr Field::SomePasses(std::span<const Constraint> constraints) const {
  CheckConstraints(constraints);
  if (source_ == Source::kComputed) {
    return Passes(computed_, constraints);
  }
  const auto some_passes = [&](std::span<const Constraint> these) {
    const Slot value = context_->NewSlot();
    return Any(value, Values(Shape::kList), Passes(MakeVariable(value), these));
  };
  if (constraints.size() > 1 || !IsEquality(constraints[0]) ||
      (!IsType() && name_space_ == kNoNumber)) {
    return name_space_ == kNoNumber
               ? some_passes(constraints)
               : MakeAnd({HasKey(name_space_, nullptr), some_passes(constraints)});
  }
  Exprs alternatives;
  for (const Value& operand : OperandsOf(constraints[0])) {
    if (!IsType()) {
      alternatives.push_back(HasKey(operand.Is(Kind::kString) ? name_space_ : kNoNumber, &operand));
    } else if (const Number type = context_->names->TypeNamed(operand.text()); IsSchemaType(type)) {
      context_->RefuseSaving(operand.text());
      const Constraint is_type{Comparison::kEqual, operand};
      alternatives.push_back(some_passes({&is_type, 1}));
    } else {
      alternatives.push_back(MakeExpr(op::HasType{type}, {owner_}));
    }
  }
  return Either(std::move(alternatives));
}

ExprPtr Field::DefaultValues(const ExprPtr& node) const {
  Catalog& catalog = context_->names->catalog();
  if (catalog.Definition(default_property_).value_type != builtin::kEnumerationType) {
    return ReadProperty(node, default_property_, Shape::kList, catalog);
  }
  const Member member{catalog.PropertyName(default_property_), path_};
  return OfProperty(member, node, default_property_, false, *context_).Values(Shape::kList);
}

ExprPtr Field::Shown(const ExprPtr& node) const {
  Names& names = *context_->names;
  if (default_property_ == builtin::kId) {
    return MakeCall("elementId", {node});
  }
  if (default_property_ == builtin::kName) {
    return if_nameless_ ? MakeCall("coalesce", {NameOf(node, names), if_nameless_})
                        : NameOf(node, names);
  }
  const ExprPtr value = MakeCall("head", {DefaultValues(node)});
  return IfElement(value, NameOf(value, names), value);
}

ExprPtr Field::Plain(std::span<const Constraint> constraints) const {
  const Slot slot = context_->NewSlot();
  const ExprPtr value = MakeVariable(slot);
  const ExprPtr shown = IsType() ? value : IfElement(value, Shown(value), value);
  const Shape shape = several_ || context_->soft_uniqueness ? Shape::kList : Shape::kOne;
  const ExprPtr list =
      MakeExpr(op::Comprehend{slot},
               {Values(shape), MakeAnd({IsNotNull(value), Passes(value, constraints)}), shown});
  return IsType() ? MakeCall("@typeNames", {list}) : list;
}

ExprPtr Field::Expanded(std::span<const Constraint> constraints, bool in_every_language) const {
  const Slot slot = context_->NewSlot();
  const ExprPtr item = MakeVariable(slot);
  const Field types = OfProperty({"type", path_}, item, builtin::kType, false, *context_);
  const ExprPtr object = MakeExpr(op::MakeMap{{"id", "name", "type"}},
                                  {MakeCall("elementId", {item}), NameOf(item, *context_->names),
                                   MakeCall("@typeNames", {types.Values(Shape::kList)})});
  return MakeExpr(op::Comprehend{slot},
                  {Values(in_every_language ? Shape::kExpandedInEveryLanguage : Shape::kExpanded),
                   Passes(PlainOf(item), constraints), IfElement(item, object, item)});
}

}  // namespace triad::tree
