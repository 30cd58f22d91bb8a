// The index of names and aliases, which serves suggestions and the order by name.
//
// Each word of a name has an entry at level 0. An object that is seen to have 2^n links or more,
// for n from 2 on, gets entries at level n too, so that the best-linked matches of a short prefix
// are found without a look at the rest. Those are only hints: they lag, and stay when links go.
//
// The bands and the tokens are part of the stored format.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "graph/store.h"

namespace triad {

inline constexpr int kLowestHintLevel = 2;
inline constexpr int kHighestHintLevel = 24;

constexpr std::int64_t BandOf(int level, bool is_start) { return (2 * level) + (is_start ? 1 : 0); }
// For the names that are not text, and so do not sort as their tokens do.
inline constexpr std::int64_t kIrregularBand = BandOf(1, false);

// Of folded text: as much of it as an entry holds.
inline std::string_view TokenOf(std::string_view folded) {
  constexpr std::size_t kTokenBytes = 24;
  return folded.substr(0, kTokenBytes);
}

constexpr bool IsNaming(Number predicate) {
  return predicate == builtin::kName || predicate == builtin::kAlias;
}

// Appends the entries that a name or an alias has at a level.
void AppendWords(const Fact& name, int level, std::int64_t links, Vector<WordEntry>& words);

// Counts the links that objects have with other objects, in either direction.
class LinkCounter {
 public:
  explicit LinkCounter(Store& store) : store_(&store) {}

  // Stops at `most`.
  std::int64_t Count(Number object, std::int64_t most);

 private:
  Store* store_;
  // Those that hold links.
  std::optional<std::vector<Number>> properties_;
};

}  // namespace triad
