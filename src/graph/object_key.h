// The 64-bit key under which the indexes hold the object or the value of a triple.
//
// This is the stored format (docs/storage.md): a change here needs every index rebuilt.
#pragma once

#include <boost/container/static_vector.hpp>
#include <cstdint>
#include <limits>
#include <optional>

#include "graph/compare.h"
#include "graph/literal.h"

namespace triad {

// A link's key is the number at its other end.
using ObjectKey = std::int64_t;

// Both ends are included.
struct KeyRange {
  ObjectKey first = 0;
  ObjectKey last = std::numeric_limits<ObjectKey>::max();

  bool Contains(ObjectKey key) const { return key >= first && key <= last; }
  bool operator==(const KeyRange&) const = default;
};

inline constexpr KeyRange kLinkKeys{0, (ObjectKey{1} << 60) - 1};
inline constexpr KeyRange kNumberKeys{ObjectKey{1} << 60, (ObjectKey{2} << 60) - 1};
inline constexpr KeyRange kTimeKeys{ObjectKey{4} << 60, (ObjectKey{5} << 60) - 1};
inline constexpr KeyRange kDurationKeys{ObjectKey{5} << 60, (ObjectKey{6} << 60) - 1};
// Lists, maps, spans and JSON's null.
inline constexpr KeyRange kJsonKeys{ObjectKey{6} << 60, (ObjectKey{7} << 60) - 1};

ObjectKey KeyOf(const Literal& literal);

// The literal, if the key alone tells it.
std::optional<Literal> LiteralOf(ObjectKey key);

// The same as a word, for an integer or an instant: itself, or its microseconds since 1970.
std::optional<std::int64_t> WordOf(ObjectKey key);

// The keys of everything that equals `value`. Unequal values may have such keys too.
KeyRange KeysEqualTo(const Value& value);

using KeyRanges = boost::container::static_vector<KeyRange, 2>;

// The keys of every x for which `x <comparison> value` holds, and of some others.
KeyRanges KeysWhere(Comparison comparison, const Value& value, Collation collation);

}  // namespace triad
