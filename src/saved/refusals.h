#pragma once

#include <algorithm>
#include <string_view>

#include "graph/error.h"
#include "query/query.h"

namespace triad {

inline Error CannotSave(std::string_view construct) {
  return {sqlstate::kFeatureNotSupported, "cannot save a query with {}", construct};
}

// Throws if the clause is of a kind that no walk keeps current.
inline void RefuseUnsavable(const Clause& clause) {
  if (std::holds_alternative<clause::Traverse>(clause)) {
    throw CannotSave("a path of variable length, or with a mode");
  }
  if (std::holds_alternative<clause::Window>(clause) ||
      std::holds_alternative<clause::Rank>(clause)) {
    throw CannotSave("PER or KEEP");
  }
  if (std::holds_alternative<clause::Branches>(clause)) {
    throw CannotSave("a count of branches");
  }
  if (const auto* call = std::get_if<clause::Call>(&clause)) {
    std::ranges::for_each(call->queries.front().query->clauses, RefuseUnsavable);
    throw CannotSave(call->queries.size() > 1 ? "UNION"
                                              : "CALL, or an optional path that has a name");
  }
}

}  // namespace triad
