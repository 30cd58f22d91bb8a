// The fixed limits on input.
#pragma once

#include <cstddef>
#include <string_view>

#include "graph/error.h"

namespace triad {

inline constexpr int kMaxNesting = 200;
inline constexpr std::size_t kMaxQueryBytes = std::size_t{1} << 20;
inline constexpr std::size_t kMaxValueBytes = std::size_t{64} << 20;

inline Error TooDeep(std::string_view what) {
  return {sqlstate::kStatementTooComplex, "{} is nested more than {} levels deep", what,
          kMaxNesting};
}

inline void CheckQuerySize(std::string_view query) {
  if (query.size() > kMaxQueryBytes) {
    throw Error(sqlstate::kProgramLimitExceeded, "query is too long")
        .Detail("It has {} bytes, and the limit is {}.", query.size(), kMaxQueryBytes);
  }
}

inline void CheckValueSize(std::size_t bytes) {
  if (bytes > kMaxValueBytes) {
    throw Error(sqlstate::kProgramLimitExceeded, "value is too large")
        .Detail("It has {} bytes, and the limit is {}.", bytes, kMaxValueBytes);
  }
}

}  // namespace triad
