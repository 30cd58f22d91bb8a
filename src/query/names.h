// How a front end binds the names in a query.
#pragma once

#include <span>
#include <string_view>

#include "graph/catalog.h"
#include "query/query.h"

namespace triad {

// As the catalog has them now. A saved query overrides this, to keep the meanings that it was
// saved with.
class Names {
 public:
  // Ids name the objects of `data`, where that is not the state that has the schema.
  explicit Names(Catalog& catalog, Catalog* data = nullptr)
      : catalog_(&catalog), data_(data != nullptr ? data : &catalog) {}
  virtual ~Names() = default;

  Catalog& catalog() const { return *catalog_; }
  Catalog& data() const { return *data_; }

  // Both give kNoNumber for an unknown name.
  virtual Number PropertyNamed(std::string_view name, std::span<const Number> types) {
    return catalog_->PropertyToRead(name, types);
  }
  virtual Number TypeNamed(std::string_view name) { return catalog_->TypeToRead(name); }
  // The property that stands for an instance of the type. It may be builtin::kId.
  virtual Number DefaultProperty(Number type);
  // rdfs:label, or kNoNumber.
  virtual Number LabelProperty() { return catalog_->PropertyToWrite(kRdfsLabel); }

  // The condition that `element` has the id.
  ExprPtr HasId(ExprPtr element, ExprPtr id) const;

 private:
  Catalog* catalog_;
  Catalog* data_;
};

// The kind of every value of the property, if its declared type fixes one.
std::optional<Kind> DeclaredKind(const Property& property);

// The list of the types of a node.
ExprPtr ReadTypes(ExprPtr node);

// Schema objects and namespaces match only where the query asks for them, by their id, their type
// or a link. This adds the condition that leaves them out otherwise.
void ExcludeSchemaObjects(clause::Match& match, const SlotSet& asked_for = {});
// Whether the match asks for the node in that way.
bool AsksFor(const clause::Match& match, Slot node);

}  // namespace triad
