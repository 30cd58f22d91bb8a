// A clause as conditions on one slot, and the members of its result.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "lang/tree/clause.h"
#include "query/query.h"

namespace triad::tree {

inline constexpr std::int64_t kDefaultLimit = 100;

struct Lowered;

// One key of the result.
struct Output {
  std::string key;
  ExprPtr value;
  bool array = false;
  bool is_sortable = false;
  // Set if a sub-clause gives the value.
  std::shared_ptr<const Lowered> inner{};
  // Set if it is the object's own value of a stored property.
  Number property = kNoNumber;
  bool is_left_out_if_empty = false;
};

struct Lowered {
  TreeClause clause;
  Slot slot = kNoSlot;
  // Holds the record of the link that led there, where that is needed.
  Slot record = kNoSlot;
  // Those in scope, the first to be tried last.
  std::vector<Number> types{};
  Exprs conditions{};
  // A condition is about keys or the schema, so that types and namespaces may match.
  bool is_about_schema = false;
  std::vector<Output> outputs{};
  // One for each count that the clause asks for.
  std::vector<Slot> count_slots{};

  ExprPtr Document() const;
  std::vector<SortKey> SortKeys() const;
  // The property that the first sort key reads, or kNoNumber.
  Number FirstSortProperty() const;
  // The number that "count" or "estimate-count" means.
  ExprPtr Count(std::string_view word, Query matches) const;
  // To be bound before the matches are listed.
  std::vector<Binding> Counts(const Query& matches) const;
};

ExprPtr Subquery(op::Subquery::Result result, Query query);

}  // namespace triad::tree
