#include "graph/builtins.h"

#include "graph/literal.h"

namespace triad {
namespace {

using namespace builtin;

constexpr Number TypeNumber(ValueType type) {
  return kFirstValueType + (2 * static_cast<Number>(type));
}

std::vector<Property> Definitions() {
  using enum ValueType;
  const auto one = [](Number number, Number type, Number master = kNoNumber) {
    return Property{.number = number,
                    .cardinality = Cardinality::kScalar,
                    .evidence = Evidence::kDeclared,
                    .value_type = type,
                    .master = master};
  };
  const auto many = [&](Number number, Number type, Number master = kNoNumber) {
    Property property = one(number, type, master);
    property.cardinality = Cardinality::kCollection;
    return property;
  };
  std::vector<Property> all{
      one(builtin::kId, TypeNumber(ValueType::kId)),
      one(kGuid, TypeNumber(ValueType::kId)),
      many(builtin::kKey, TypeNumber(ValueType::kKey)),
      one(kTimestamp, TypeNumber(kDatetime)),
      one(kCreator, kUserType),
      one(kPermission, kPermissionType),
      many(kTypes, kTypeType, kDomain),
      many(kOwners, kUserType),
      one(kDomain, kDomainType),
      many(kProperties, kPropertyType, kSchema),
      many(kInstance, kNoNumber, kType),
      many(kExpectedBy, kPropertyType, kExpectedType),
      one(kDefaultProperty, TypeNumber(kRawString)),
      many(kExtends, kTypeType),
      one(kSchema, kTypeType),
      one(kExpectedType, kTypeType),
      one(kUnique, TypeNumber(kBoolean)),
      one(kMasterProperty, kPropertyType),
      one(kReverseProperty, kPropertyType, kMasterProperty),
      one(kEnumeration, kNamespaceType),
      many(kKeys, TypeNumber(ValueType::kKey), builtin::kKey),
      one(kUniqueKeys, TypeNumber(kBoolean)),
      many(kPermits, kUserType),
      one(kLength, TypeNumber(kInt)),
      one(kContentMediaType, kMediaType),
      many(kAnyMaster, kNoNumber),
      many(kAnyReverse, kNoNumber),
      many(kAnyValue, kNoNumber),
      many(kAlias, TypeNumber(kText)),
      many(kArticle, kDocumentType),
      many(kImage, kImageType),
      many(kWebpage, kNoNumber),
      one(kContent, kContentType),
      one(kSize, kNoNumber),
      one(builtin::kUri, TypeNumber(ValueType::kUri)),
      one(kTextEncoding, kNoNumber),
      one(kLanguage, kLanguageType),
      many(kSource, kImportType),
  };
  for (Property& master : all) {
    const auto reverse = std::ranges::find(all, master.number, &Property::master);
    master.reverse = reverse == all.end() ? kNoNumber : reverse->number;
  }
  return all;
}

}  // namespace

std::span<const Property> BuiltInProperties() {
  static const std::vector<Property> all = Definitions();
  return all;
}

const Property* FindBuiltInProperty(Number object) {
  const std::span<const Property> all = BuiltInProperties();
  const auto found = std::ranges::lower_bound(all, object, {}, &Property::number);
  return found != all.end() && found->number == object ? &*found : nullptr;
}

bool IsBuiltInType(Number object) {
  return !IsTriple(object) && (ValueTypeWithNumber(object) || object == kObjectType ||
                               (object >= kDomainType && object <= kMediaType) ||
                               (object >= kTopicType && object <= kImportType));
}

std::vector<Number> BuiltInTypes() {
  std::vector<Number> types;
  for (Number object = kFirstValueType; object <= kImportType; object += 2) {
    if (IsBuiltInType(object)) {
      types.push_back(object);
    }
  }
  return types;
}

bool IsOpenNamespace(Number object) {
  constexpr std::array kOpen{kRoot, kIris,    kGlobalProperties, kGlobalTypes,
                             kData, kQueries, kMediaTypes};
  return std::ranges::find(kOpen, object) != kOpen.end();
}

}  // namespace triad
