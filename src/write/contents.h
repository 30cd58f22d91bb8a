// Numbers values by their content, so that a draft's can be compared with stored ones.
#pragma once

#include <cstdint>

#include "graph/catalog.h"
#include "graph/compare.h"
#include "write/draft.h"

namespace triad {

// Equal for values that count as the same: equal literals, links to one object, or parts whose
// properties have the same contents in the same order.
using Content = std::int64_t;

class Contents {
 public:
  explicit Contents(Catalog& catalog) : catalog_(&catalog) {}

  Content Of(const Item& item);
  // The fact is turned so that its subject is the owner.
  Content Of(const Fact& fact);

  // Of the properties of a part or of a link.
  Content OfProperties(const Draft* draft);
  Content OfProperties(Number subject, Number link_to_parent = kNoNumber);

 private:
  using Members = Vector<std::pair<Number, List>>;

  Content Intern(List description);
  Content OfLiteral(const Literal& literal);
  Content OfMembers(Members members);

  Catalog* catalog_;
  HashMap<List, Content, ValueHash, ValueEqual> known_;
};

}  // namespace triad
