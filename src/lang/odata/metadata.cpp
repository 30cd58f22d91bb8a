#include "lang/odata/metadata.h"

#include <algorithm>
#include <array>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/reader.h"
#include "lang/odata/scanner.h"
#include "lang/vocabulary.h"

namespace triad::odata {
namespace {

constexpr std::size_t kSampleSize = 10'000;

// In the order of ValueType.
constexpr auto kEdmTypes = std::to_array<std::string_view>(
    {"Int64", "Double", "Boolean", "String", "String", "String", "DateTimeOffset", "String",
     "String", "Decimal", "Duration", "Untyped", "Geography", "Untyped"});

std::string_view EdmTypeOf(const Property& property, const Usage& usage) {
  std::set<ValueType> types = usage.value_types;
  if (const auto declared = ValueTypeWithNumber(property.value_type)) {
    types = {*declared};
  }
  const auto is_number = [](ValueType type) {
    return type == ValueType::kInt || type == ValueType::kFloat || type == ValueType::kDecimal;
  };
  if (types.empty() || usage.has_parts || usage.has_links) {
    return "Untyped";
  }
  if (types.size() > 1) {
    return std::ranges::all_of(types, is_number) ? "Decimal" : "Untyped";
  }
  return kEdmTypes.at(static_cast<std::size_t>(*types.begin()));
}

class CsdlWriter {
 public:
  explicit CsdlWriter(Catalog& catalog) : catalog_(&catalog), vocabulary_(catalog) {}

  std::string Write() {
    std::string types;
    std::string sets;
    for (const Number type : catalog_->store().AllTypes()) {
      const std::string name = vocabulary_.ShortTypeName(type);
      if (IsIdentifier(name)) {
        types += EntityType(type, name);
        sets += fmt::format("        <EntitySet Name=\"{0}\" EntityType=\"triad.{0}\"/>\n", name);
      }
    }
    // Only identifiers get in, so nothing needs escaping.
    return fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<edmx:Edmx Version=\"4.01\" xmlns:edmx=\"http://docs.oasis-open.org/odata/ns/edmx\">\n"
        "  <edmx:DataServices>\n"
        "    <Schema Namespace=\"triad\" xmlns=\"http://docs.oasis-open.org/odata/ns/edm\">\n{}"
        "      <EntityContainer Name=\"Graph_\">\n{}      </EntityContainer>\n"
        "    </Schema>\n"
        "  </edmx:DataServices>\n"
        "</edmx:Edmx>\n",
        types, sets);
  }

 private:
  // A declared key, or the property whose value the ids were made from.
  bool IsKey(Number property, Number instance) {
    if (!catalog_->Definition(property).IsScalar()) {
      return false;
    }
    const auto key = catalog_->store().OldestKey(instance);
    return catalog_->Definition(property).key ||
           (key && std::ranges::any_of(
                       catalog_->store().Facts({instance, property}),
                       [&](const Fact& fact) { return KeyText(fact.literal) == key->value; }));
  }

  // A type that all of the objects have, or kNoNumber.
  Number CommonTypeOf(const Sample& objects) {
    Store& store = catalog_->store();
    for (const Fact& typing :
         objects.empty() ? Vector<Fact>() : store.Facts({objects.front(), builtin::kType})) {
      const auto has_it = [&](Number n) {
        return store.Has(Probe::Links(n, {builtin::kType}, typing.object));
      };
      if (std::ranges::all_of(objects, has_it)) {
        return typing.object;
      }
    }
    return kNoNumber;
  }

  std::string TargetOf(const Property& property, const Sample& owners) {
    Number type = property.to_types.size() == 1 ? property.to_types.front() : property.value_type;
    type = type == kNoNumber ? CommonTypeOf(vocabulary_.Follow(owners, property.number)) : type;
    const std::string name = type == kNoNumber ? "" : vocabulary_.ShortTypeName(type);
    return IsIdentifier(name) ? "triad." + name : "Edm.EntityType";
  }

  std::string EntityType(Number type, const std::string& type_name) {
    const Sample instances = vocabulary_.InstancesOf(type, kSampleSize);
    std::string key;
    std::string members;
    for (const auto& [number, usage] : vocabulary_.UsageIn(instances)) {
      CheckCancel();
      const std::string name = vocabulary_.ShortPropertyName(number, type);
      if (!IsIdentifier(name)) {
        continue;
      }
      const Property& property = catalog_->Definition(number);
      const bool is_link = usage.has_links && !usage.has_parts && usage.value_types.empty();
      const std::string one = is_link ? TargetOf(property, instances)
                                      : fmt::format("Edm.{}", EdmTypeOf(property, usage));
      const bool is_key =
          key.empty() && usage.owners == instances.size() && IsKey(number, instances.front());
      if (is_key) {
        key = fmt::format("        <Key><PropertyRef Name=\"{}\"/></Key>\n", name);
      }
      members += fmt::format("        <{} Name=\"{}\" Type=\"{}\"{}/>\n",
                             is_link ? "NavigationProperty" : "Property", name,
                             property.IsCollection() ? "Collection(" + one + ")" : one,
                             is_key ? " Nullable=\"false\"" : "");
    }
    return fmt::format(
        "      <EntityType Name=\"{}\" OpenType=\"true\">\n{}{}      </EntityType>\n", type_name,
        key, members);
  }

  Catalog* catalog_;
  Vocabulary vocabulary_;
};

}  // namespace

std::string DescribeInCsdl(Catalog& catalog) { return CsdlWriter(catalog).Write(); }

}  // namespace triad::odata
