// From the key of a member to its field.
#include "graph/builtins.h"
#include "graph/ownership.h"
#include "graph/text.h"
#include "lang/tree/field.h"
#include "lang/unsavable.h"

namespace triad::tree {
namespace {

using namespace builtin;

ExprPtr MemberOf(const ExprPtr& map, std::string_view name) {
  return MakeExpr(op::Read{std::string(name)}, {map});
}

Error NoSuchField(std::string_view owner, std::string_view name,
                  const std::vector<std::string>& fields) {
  std::string hint = SuggestNearest(name, fields);
  if (hint.empty()) {
    for (const std::string& field : fields) {
      hint += fmt::format("{}\"{}\"", hint.empty() ? "Its fields are " : ", ", field);
    }
    hint += ".";
  }
  return Error(sqlstate::kUndefinedColumn, "a {} has no field \"{}\"", owner, Abbreviate(name))
      .Hint("{}", hint);
}

}  // namespace

void Context::RefuseSaving(std::string_view construct) const {
  if (is_saved) {
    throw CannotSave(fmt::format("\"{}\"", Abbreviate(construct)))
        .Detail(
            "A saved query follows the properties that it names, and not keys, schema or history.");
  }
}

Steps StepsOf(const Property& property, bool inverse) {
  Steps steps = property.StepsFrom(inverse);
  if (steps[0].predicate == kType) {
    steps.push_back({kSchemaType, steps[0].backward});
  }
  return steps;
}

bool HoldsSeveral(Catalog& catalog, const Property& property, bool inverse) {
  if (!inverse || property.undirected) {
    return property.IsCollection();
  }
  const Number other_end = property.master == kNoNumber ? property.reverse : property.master;
  return other_end == kNoNumber || !catalog.Definition(other_end).IsScalar();
}

Number TypeInScope(Catalog& catalog, const Property& property, bool inverse) {
  if (property.number == kType) {
    return inverse ? kNoNumber : kTypeType;
  }
  Number type = inverse ? HomeOf(catalog.store(), property.number, kSchema) : property.value_type;
  if (!inverse && type == kNoNumber && property.master != kNoNumber) {
    type = HomeOf(catalog.store(), property.master, kSchema);
  }
  return type == kObjectType || type == kEnumerationType || ValueTypeWithNumber(type) ? kNoNumber
                                                                                      : type;
}

Field Field::OfObject(const Member& member, const ExprPtr& node, std::span<const Number> types,
                      Context& context) {
  Catalog& catalog = context.names->catalog();
  const MemberName key = MemberName::Of(member.key, catalog);
  Number property = key.Universal();
  if (property == kNoNumber) {
    if (context.is_saved && IsId(key.name) && IsSchemaProperty(catalog.Find(key.name))) {
      context.RefuseSaving(key.name);
    }
    property = context.names->PropertyNamed(key.name, types);
  }
  if (property == kNoNumber) {
    throw Error(sqlstate::kUndefinedColumn, "property \"{}\" does not exist", Abbreviate(key.name))
        .Hint("{}", catalog.SuggestProperty(key.name, types));
  }
  return OfProperty(member, node, property, key.inverse, context);
}

Field Field::OfProperty(const Member& member, const ExprPtr& node, Number number, bool inverse,
                        Context& context) {
  Field field(member, node, context);
  Catalog& catalog = context.names->catalog();
  const bool is_computed = field.BindComputed(number, member);
  if (!is_computed) {
    const Property& property = catalog.Definition(number);
    if (IsSchemaProperty(number) || property.value_type == kEnumerationType) {
      context.RefuseSaving(member.key);
    }
    field.BindDefinition(property, inverse);
  }
  if (inverse && (is_computed || field.only_literals_ || field.source_ == Source::kRecords)) {
    throw Invalid(member.path, "property \"{}\" cannot be reversed",
                  Abbreviate(MemberName::Of(member.key, catalog).name))
        .Detail("Only links between objects can.");
  }
  return field;
}

Field Field::OfLiteral(const Member& member, const ExprPtr& literal, Context& context) {
  const auto [name, inverse] = MemberName::Of(member.key, context.names->catalog());
  Field field(member, literal, context);
  const ExprPtr value = MemberOf(literal, name);
  if (name == "value" && !inverse) {
    field.Compute(value, ValueType::kJson);
    field.value_type_.reset();
    field.expanded_ = literal;
  } else if ((name == "type" || name == "lang") && !inverse) {
    field.ComputeId(value, name == "type" ? kTypeType : kLanguageType, member);
  } else if (name == "namespace" && !inverse) {
    field.ComputeId(value, kNamespaceType, member);
    field.identified_ = field.only_literals_ ? MakeCall("@object", {value}) : nullptr;
  } else {
    throw NoSuchField("value", member.key, {"value", "type", "lang", "namespace"});
  }
  return field;
}

Field Field::OfLink(const Member& member, const ExprPtr& record, Context& context) {
  const MemberName key = MemberName::Of(member.key, context.names->catalog());
  std::string_view name = key.inverse ? member.key : key.name;
  Consume(name, "/type/link/");
  Field field(member, record, context);
  const ExprPtr value = MemberOf(record, name);
  if (name == "master_property") {
    field.ComputeObject(value, kPropertyType);
  } else if (name == "source" || name == "target") {
    field.ComputeObject(value, kNoNumber);
    // The target of a value is its language or its namespace, which is better known by its id.
    const ExprPtr is_of_link = MakeCall("@isNull", {MemberOf(record, "target_value")});
    field.if_nameless_ =
        name == "source"
            ? MakeConstant({})
            : MakeExpr(op::Case{}, {is_of_link, MakeConstant({}), MakeCall("elementId", {value})});
  } else if (name == "target_value") {
    field.Compute(MemberOf(value, "value"), ValueType::kJson);
    field.value_type_.reset();
    field.expanded_ = value;
  } else if (name == "reverse" || name == "valid") {
    if (name == "reverse" && member.request == Member::Request::kLiteral) {
      throw Invalid(member.path, "reverse can only be asked for");
    }
    field.Compute(value, ValueType::kBoolean);
  } else if (name == "operation") {
    field.Compute(value, ValueType::kRawString);
  } else if (name == "timestamp") {
    field.Compute(MakeCall("@timestamp", {MemberOf(record, "write")}), ValueType::kDatetime);
  } else if (name == "creator") {
    field.ComputeId(MakeCall("@creator", {MemberOf(record, "write")}), kUserType, member);
  } else if (name == "type") {
    field.ComputeId(MakeConstant(Value::RawString("/type/link")), kTypeType, member);
  } else {
    throw NoSuchField("link", name,
                      {"master_property", "source", "target", "target_value", "reverse",
                       "timestamp", "creator", "operation", "valid", "type"});
  }
  return field;
}

void Field::Compute(ExprPtr value, ValueType type) {
  computed_ = std::move(value);
  expanded_ = MakeExpr(op::MakeMap{{"value", "type"}},
                       {computed_, MakeConstant(Value::RawString(IdOf(type)))});
  value_type_ = type;
  only_literals_ = true;
  takes_ids_ = type == ValueType::kId;
}

void Field::ComputeObject(ExprPtr node, Number expected_type) {
  computed_ = expanded_ = std::move(node);
  Expect(expected_type);
}

// The id is enough, unless the member asks about the object.
void Field::ComputeId(ExprPtr id, Number expected_type, const Member& member) {
  if (member.value.Is(Kind::kMap)) {
    context_->RefuseSaving(member.key + ": {...}");
    ComputeObject(MakeCall("@object", {std::move(id)}), expected_type);
  } else {
    Compute(std::move(id), ValueType::kId);
  }
}

bool Field::BindComputed(Number property, const Member& member) {
  if (property == kId || property == kGuid) {
    Compute(MakeCall(property == kId ? "elementId" : "@guid", {owner_}), ValueType::kId);
    identified_ = owner_;
  } else if (property == kTimestamp) {
    Compute(MakeCall("@timestamp", {MakeCall("@write", {owner_})}), ValueType::kDatetime);
  } else if (property == kCreator) {
    ComputeId(MakeCall("@creator", {MakeCall("@write", {owner_})}), kUserType, member);
  }
  return computed_ != nullptr;
}

void Field::Expect(Number type) {
  expected_type_ = type;
  default_property_ = IsSchemaType(type) ? kId : context_->names->DefaultProperty(type);
  takes_ids_ = default_property_ == kId;
}

void Field::BindDefinition(const Property& property, bool inverse) {
  Catalog& catalog = context_->names->catalog();
  const Number number = property.number;
  read_ = {catalog.PropertyName(number), number,
           context_->is_saved ? property.StepsFrom(inverse) : StepsOf(property, inverse)};
  several_ = HoldsSeveral(catalog, property, inverse);
  value_type_ = ValueTypeWithNumber(property.value_type);
  only_literals_ = number == kName || number == kAnyValue || value_type_;
  source_ = number == kPermission ? Source::kOwnTriples : Source::kTriples;
  if (property.StoredAs() == kKey || (number >= kAnyMaster && number <= kAnyValue)) {
    source_ = Source::kRecords;
  } else if (property.value_type == kEnumerationType) {
    name_space_ = SchemaTarget(catalog.store(), number, kEnumeration);
    if (name_space_ == kNoNumber) {
      throw Error(sqlstate::kObjectNotInPrerequisiteState, "enumeration \"{}\" has no namespace",
                  Abbreviate(read_.name))
          .Hint("Connect one to its \"/type/property/enumeration\".");
    }
    source_ = Source::kRecords;
    read_.steps = {{kKey}};
    value_type_ = ValueType::kKey;
    only_literals_ = true;
  }
  if (!only_literals_) {
    Expect(TypeInScope(catalog, property, inverse));
  }
}

}  // namespace triad::tree
