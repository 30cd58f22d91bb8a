#pragma once

#include <string_view>

#include "graph/error.h"

namespace triad {

inline Error CannotSave(std::string_view construct) {
  return {sqlstate::kFeatureNotSupported, "cannot save a query with {}", construct};
}

// For what compares members, or counts them. `view` does the same over the table "saved".
inline Error SpansMembers(std::string_view construct, std::string_view view) {
  return CannotSave(construct)
      .Detail("Its rows would depend on other members.")
      .Hint("Save it without, and CREATE VIEW ... AS {}.", view);
}

inline constexpr std::string_view kViewWithLimit = "SELECT * FROM saved ORDER BY ... LIMIT ...";
inline constexpr std::string_view kViewWithCount = "SELECT count(*) FROM saved";

}  // namespace triad
