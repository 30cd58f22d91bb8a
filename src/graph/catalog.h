// Ids, names and definitions as one Store has them, remembered for the length of a call.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "graph/store.h"

namespace triad {

// The one that has it, or into which that one was merged.
Number ObjectWithGuid(Store& store, const Guid& guid);
// The common properties have theirs before the store has a row for them.
Property DefinitionIn(Store& store, Number property);

class Catalog {
 public:
  explicit Catalog(Store& store) : store_(&store) {}

  Store& store() const { return *store_; }

  // kNoNumber for an id that is invalid or names nothing.
  Number Find(std::string_view id);
  Number Find(const IdPath& path);
  // Empty for a number that names nothing.
  std::string IdOf(Number number);

  // The definition of a property. An object that is no property has the empty one.
  const Property& Definition(Number property);
  bool IsProperty(Number object) { return Definition(object).number != kNoNumber; }
  // To be called when the definition may have changed. References to it become invalid.
  void ForgetDefinition(Number property) { definitions_.erase(property); }
  // The same for all of them, and for ids.
  void Forget() { *this = Catalog(*store_); }
  // Those that are reverse or undirected.
  const std::vector<Number>& PropertiesReadBackward();

  // The property that a write means by `name`, if it exists. `types` lend it theirs, the last
  // first, and then those of the types that they include.
  Number PropertyToWrite(std::string_view name, std::span<const Number> types = {});
  // The same, or else the one property whose id ends in the name. Throws if there are several.
  Number PropertyToRead(std::string_view name, std::span<const Number> types = {});
  Number TypeToRead(std::string_view name);
  std::vector<Number> IncludedTypes(Number type);

  // The path below which the objects of a type stand, each by the value of its key property.
  IdPath NamespaceOf(Number type);

  // How output shows them: a global name bare, any other by its id.
  const std::string& PropertyName(Number property);
  const std::string& TypeName(Number type);

  // Hints for a name that is unknown.
  std::string SuggestProperty(std::string_view name, std::span<const Number> types = {});
  std::string SuggestType(std::string_view name);

  // Whether an object is data, and not part of the schema or a mere namespace.
  bool IsData(Number object);

 private:
  using Names = std::unordered_map<Number, std::string>;

  const std::string& ShownName(Number object, Number global_namespace, Names& names);
  Number OnlyOne(std::string_view what, std::string_view name, const std::vector<Number>& found);
  std::string Suggest(std::string_view name, const std::vector<Number>& objects);

  Store* store_;
  std::unordered_map<Number, Property> definitions_;
  std::optional<std::vector<Number>> read_backward_;
  Names namespace_ids_;
  Names property_names_;
  Names type_names_;
};

}  // namespace triad
