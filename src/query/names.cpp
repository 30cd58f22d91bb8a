#include "query/names.h"

#include <algorithm>

namespace triad {

ExprPtr Names::HasId(ExprPtr element, ExprPtr id) const {
  if (const auto* constant = id->As<op::Constant>();
      constant != nullptr && constant->value.Is(Kind::kString)) {
    if (const Number named = data_->Find(constant->value.text())) {
      id = MakeConstant(Value::Element(named));
    }
  }
  return MakeExpr(op::HasId{}, {std::move(element), std::move(id)});
}

Number Names::DefaultProperty(Number type) {
  if (type == kNoNumber || IsSchemaType(type)) {
    return type == kNoNumber ? builtin::kName : builtin::kId;
  }
  for (const Fact& link : catalog_->store().SchemaLinks({type, builtin::kDefaultProperty})) {
    const std::string_view name = link.literal.json.text();
    if (name == "id" || name == "/type/object/id") {
      return builtin::kId;
    }
    if (const Number property = catalog_->PropertyToWrite(name, {&type, 1});
        property != kNoNumber && !IsSchemaProperty(property)) {
      return property;
    }
  }
  return type == builtin::kImportType ? builtin::kId : builtin::kName;
}

std::optional<Kind> DeclaredKind(const Property& property) {
  const auto type = ValueTypeWithNumber(property.value_type);
  if (!type || property.has_violations) {
    return std::nullopt;
  }
  switch (*type) {
    case ValueType::kInt: return Kind::kInteger;
    case ValueType::kFloat: return Kind::kFloat;
    case ValueType::kDecimal: return Kind::kDecimal;
    case ValueType::kBoolean: return Kind::kBoolean;
    case ValueType::kDatetime: return Kind::kTime;
    case ValueType::kDuration: return Kind::kDuration;
    case ValueType::kSpan:
    case ValueType::kGeometry:
    case ValueType::kJson: return std::nullopt;
    default: return Kind::kString;
  }
}

ExprPtr ReadTypes(ExprPtr node) {
  return MakeExpr(op::Read{"type", builtin::kType, {{builtin::kType}}, op::Read::Shape::kList},
                  {std::move(node)});
}

bool AsksFor(const clause::Match& match, Slot node) {
  return match.Links(node) || std::ranges::any_of(match.conditions, [&](const ExprPtr& condition) {
           return Anchors(*condition, node, {.id = true, .link_or_type = true});
         });
}

void ExcludeSchemaObjects(clause::Match& match, const SlotSet& asked_for) {
  for (const Slot node : match.nodes) {
    if (!asked_for.contains(node) && !AsksFor(match, node)) {
      match.conditions.push_back(MakeExpr(op::IsData{}, {MakeVariable(node)}));
    }
  }
}

}  // namespace triad
