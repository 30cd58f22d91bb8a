// What a write through OData must know of an entity set.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "graph/value.h"
#include "studio/database.h"

namespace triad::studio {

// What triad.odata gives. Throws a 404 where the entity set or the entity does not exist. Hints and
// positions are about the request as a person would type it.
std::string AskOData(Database& database, const std::string& request);

class EntitySet {
 public:
  // `name` is as in the URL. The set need not exist.
  EntitySet(Database& database, std::string_view name);

  // The type that a read means by the name, which may be other than a write would create. Nothing
  // for $all.
  const Cell& type() const { return type_; }

  // The property whose values the ids of the instances were made from, if there is one.
  Cell KeyProperty() const;

  // "Book('1')", percent-encoded.
  std::string PathOf(std::string_view id) const;

 private:
  std::string name_;
  Cell type_;
  List sample_;
};

// An entity as OData clients send it, as a document: without their annotations, and with each
// "p@odata.bind" as a link.
Map DocumentOf(Database& database, const Value& entity);

}  // namespace triad::studio
