// Rewrites a request that mistakes the cardinality of a property into the one that was meant. The
// rest of its text stays as it is.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "graph/error.h"
#include "lang/odata/syntax.h"

namespace triad::odata {

// Thrown by the binder for a mistake that has a correction.
struct Mistake {
  Error error;
  std::string corrected_request;
};

// `condition` uses `member` as one value, though the segment at `position` is a collection.
std::string AddLambda(std::string_view request, const syntax::Expr& condition,
                      const syntax::Expr& member, std::size_t position);

// `lambda` is an any or an all on a scalar. There is no correction if the scalar's path would mean
// something else in the place of the variable.
std::optional<std::string> DropLambda(std::string_view request, const syntax::Expr& lambda);

// `membership` is an "in" whose right side is a scalar.
std::string ReplaceInByEq(std::string_view request, const syntax::Expr& membership);

// The variable that suits a lambda on the property, and is not yet a word of the request.
std::string FreshVariable(std::string_view request, std::string_view property);

}  // namespace triad::odata
