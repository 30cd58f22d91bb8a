#pragma once

#include <string_view>

#include "graph/error.h"

namespace triad {

inline Error CannotSave(std::string_view construct) {
  return {sqlstate::kFeatureNotSupported, "cannot save a query with {}", construct};
}

}  // namespace triad
