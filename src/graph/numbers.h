// The numbers that name objects and triples. All of this is part of the stored format.
#pragma once

#include <cstdint>

namespace triad {

// Objects have even numbers and triples odd ones, so a number alone says which table holds it.
using Number = std::int64_t;

inline constexpr Number kNoNumber = 0;

constexpr bool IsTriple(Number number) { return (number & 1) != 0; }
constexpr bool IsBuiltIn(Number number) { return number < 65536; }

// The built-in objects that the code refers to. control/builtins.sql creates them.
namespace builtin {
inline constexpr Number kRoot = 2;
// Has no id. Its keys are the absolute IRIs.
inline constexpr Number kIris = 4;
inline constexpr Number kGlobalProperties = 6;  // /property
inline constexpr Number kGlobalTypes = 8;       // /class
inline constexpr Number kTypeDomain = 10;       // /type
inline constexpr Number kData = 12;
inline constexpr Number kLanguages = 14;
inline constexpr Number kUsers = 16;
inline constexpr Number kQueries = 18;
inline constexpr Number kCommonDomain = 20;
inline constexpr Number kMediaTypes = 22;
// The value types follow, in the order of ValueType.
inline constexpr Number kFirstValueType = 100;
inline constexpr Number kObjectType = 200;
inline constexpr Number kName = 202;
inline constexpr Number kType = 204;

// The types whose instances the schema knows, up to kTopicType.
inline constexpr Number kDomainType = 300;
inline constexpr Number kTypeType = 302;
inline constexpr Number kPropertyType = 304;
inline constexpr Number kNamespaceType = 306;
inline constexpr Number kEnumerationType = 308;
inline constexpr Number kPermissionType = 310;
inline constexpr Number kUserType = 312;
inline constexpr Number kLanguageType = 314;
inline constexpr Number kLinkType = 316;
inline constexpr Number kReflectType = 318;
inline constexpr Number kContentType = 320;
inline constexpr Number kMediaType = 322;
inline constexpr Number kTopicType = 350;
inline constexpr Number kDocumentType = 352;
inline constexpr Number kImageType = 354;
inline constexpr Number kImportType = 356;

inline constexpr Number kOpenPermission = 380;
inline constexpr Number kAdministrators = 382;

// The properties that have no triples, up to kAlias.
inline constexpr Number kId = 400;
inline constexpr Number kGuid = 402;
inline constexpr Number kKey = 404;
inline constexpr Number kTimestamp = 406;
inline constexpr Number kCreator = 408;
inline constexpr Number kPermission = 410;
inline constexpr Number kSchemaType = 412;
inline constexpr Number kFormerGuid = 414;
inline constexpr Number kTypes = 420;
inline constexpr Number kOwners = 422;
inline constexpr Number kDomain = 430;
inline constexpr Number kProperties = 432;
inline constexpr Number kInstance = 434;
inline constexpr Number kExpectedBy = 436;
inline constexpr Number kDefaultProperty = 438;
inline constexpr Number kExtends = 440;
inline constexpr Number kSchema = 450;
inline constexpr Number kExpectedType = 452;
inline constexpr Number kUnique = 454;
inline constexpr Number kMasterProperty = 456;
inline constexpr Number kReverseProperty = 458;
inline constexpr Number kEnumeration = 460;
inline constexpr Number kKeys = 470;
inline constexpr Number kUniqueKeys = 472;
inline constexpr Number kPermits = 480;
inline constexpr Number kLength = 490;
inline constexpr Number kContentMediaType = 492;
inline constexpr Number kAnyMaster = 500;
inline constexpr Number kAnyReverse = 502;
inline constexpr Number kAnyValue = 504;

inline constexpr Number kAlias = 600;
inline constexpr Number kArticle = 602;
inline constexpr Number kImage = 604;
inline constexpr Number kWebpage = 606;
inline constexpr Number kContent = 608;
inline constexpr Number kSize = 610;
inline constexpr Number kUri = 612;
inline constexpr Number kTextEncoding = 614;
inline constexpr Number kLanguage = 616;
inline constexpr Number kSource = 618;

// From here on the numbers are never stored: see SchemaView.
inline constexpr Number kFirstImplied = 32768;
}  // namespace builtin

constexpr bool IsSchemaType(Number type) {
  return type >= builtin::kDomainType && type < builtin::kTopicType;
}
constexpr bool IsSchemaProperty(Number property) {
  return property >= builtin::kId && property < builtin::kAlias;
}

// An object's number in the compact form that adjacency holds. The sequence of object numbers ends
// where this type does.
using NodeIndex = std::uint32_t;

constexpr NodeIndex IndexOf(Number object) { return static_cast<NodeIndex>(object >> 1); }
constexpr Number NumberOf(NodeIndex index) { return Number{index} << 1; }

}  // namespace triad
