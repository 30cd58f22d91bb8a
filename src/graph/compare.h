// The one comparison of values.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "graph/value.h"

namespace triad {

enum class Collation : std::uint8_t {
  // Text by its bytes, and times by their instants.
  kExact,
  // As tree queries match: prose ignores case, times are in their total order, in which one
  // precedes those that extend it, and a string that is tested against a time is read as one.
  kTree,
};

enum class Comparison : std::uint8_t {
  kEqual,
  kNotEqual,
  kLess,
  kLessOrEqual,
  kGreater,
  kGreaterOrEqual,
};

// The comparison that holds with the operands exchanged.
Comparison Mirror(Comparison comparison);

// Three-valued: there is no answer where a null decides, or where kinds have no common order. It
// adapts units, throwing if it cannot, and puts a time without a zone in the local one.
std::optional<bool> Test(const Value& a, Comparison comparison, const Value& b,
                         Collation collation = Collation::kExact);

// The total order of sorting and grouping. Null is last and equivalent to itself, and a time
// without a zone is in UTC.
std::weak_ordering Order(const Value& a, const Value& b, Collation collation = Collation::kExact);

inline std::size_t CombineHashes(std::size_t a, std::size_t b) {
  return (std::rotl(a, 23) ^ b) * 0x9E3779B97F4A7C15U;
}

// Hashing and equality that agree with the exact order.
struct ValueHash {
  std::size_t operator()(const Value& value) const;
  std::size_t operator()(const List& values) const;
};

struct ValueEqual {
  bool operator()(const Value& a, const Value& b) const { return std::is_eq(Order(a, b)); }
  bool operator()(const List& a, const List& b) const;
};

}  // namespace triad
