// The meanings that a query's names had when it was saved. Its text and these are all that is
// stored of it.
#pragma once

#include <map>
#include <set>
#include <string>

#include "query/names.h"
#include "write/objects.h"

namespace triad {

struct Bindings {
  // A property's key is the numbers of the types in scope, each followed by a comma, a colon, and
  // the name. A type's default property has its number and ",default".
  std::map<std::string, Number> properties;
  std::map<std::string, Number> types;
  // The properties in its columns that have been seen to hold links.
  std::set<Number> linking;

  // The stored form.
  Value ToJson() const;
  static Bindings FromJson(const Value& json);
};

class BoundNames final : public Names {
 public:
  // With `objects`, it binds the names that are not bound yet, and creates what they mean if that
  // is missing, so that a later write means the same by them.
  BoundNames(Catalog& catalog, Bindings& bindings, Objects* objects = nullptr)
      : Names(catalog), bindings_(&bindings), objects_(objects) {}

  Number PropertyNamed(std::string_view name, std::span<const Number> types) override;
  Number TypeNamed(std::string_view name) override;
  Number DefaultProperty(Number type) override;
  Number LabelProperty() override;
  bool HoldsLinks(Number property);

 private:
  Bindings* bindings_;
  Objects* objects_;
};

}  // namespace triad
