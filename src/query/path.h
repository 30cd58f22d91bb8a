// A path of variable length in the logical query.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "query/query.h"

namespace triad {

inline constexpr std::uint32_t kUnbounded = std::numeric_limits<std::uint32_t>::max();

// One way to make one repetition of a leg: a chain of links, with conditions on it.
struct Stride {
  // A variable of the path that gets one of the elements.
  struct Export {
    std::size_t position;
    Slot slot;

    bool operator==(const Export&) const = default;
  };

  clause::Match match;
  // Its nodes and links in turn. No slot occurs twice.
  std::vector<Slot> elements;
  std::vector<Export> exports{};

  std::uint32_t length() const { return static_cast<std::uint32_t>(elements.size() / 2); }
  // Whether it is any link of some steps.
  bool IsPlain() const { return length() == 1 && match.conditions.empty(); }
  // Of a plain one: the steps that lead from its first node to its last, or back.
  std::vector<Step> Steps(bool goes_back) const {
    const LinkPattern& link = match.links[0];
    return goes_back == (link.from == elements.back()) ? link.steps : Inverse(link.steps);
  }
};

struct Leg {
  std::vector<Stride> strides{};
  std::uint32_t fewest = 1;
  std::uint32_t most = 1;
  // Each variable that it exports is a list, with an item for each repetition that names it.
  bool makes_lists = false;
  // The node at which it begins, and what must hold of that. The first leg has none.
  Slot junction = kNoSlot;
  Exprs junction_conditions{};

  SlotSet Exports() const;
};

// A bound on how many of a path's elements pass a condition. The search keeps count as it goes, and
// so need not make a path to refuse it.
struct Tally {
  enum class Over : std::uint8_t { kNodes, kInnerNodes, kLinks, kList };

  Over over;
  // For kList, a variable that a leg exports.
  Slot list;
  Slot item;
  ExprPtr condition;
  std::uint32_t fewest = 0;
  std::uint32_t most = kUnbounded;

  // How many counts need to be told apart.
  std::uint32_t Range() const { return (most == kUnbounded ? fewest : most) + 1; }
};

struct PathPattern {
  enum class Nodes : std::uint8_t { kMayRepeat, kOnlyEndsMayMeet, kDistinct };

  Slot from;
  Slot to;
  // Gets the path itself.
  Slot path;
  std::vector<Leg> legs{};
  bool links_are_distinct = true;
  Nodes nodes = Nodes::kMayRepeat;
  // Variables with links or paths whose links this must not use.
  std::vector<Slot> taken{};
  std::vector<Tally> tallies{};
  // These are tested on each whole path.
  Exprs conditions{};
  // Of those that pass, only so many of the shortest are kept, and those of so many lengths.
  std::uint32_t most_paths = kUnbounded;
  std::uint32_t most_lengths = kUnbounded;

  bool IsSelective() const { return most_paths != kUnbounded || most_lengths != kUnbounded; }
  bool CanBeEmpty() const;
  // Whether one triple could stand both in the path and for the link.
  bool Rivals(const LinkPattern& link) const;
  bool Rivals(const PathPattern& other) const;

  SlotSet Outputs() const;
  // The outer variables on which it depends where the path may go.
  SlotSet SearchUses() const;
  SlotSet Uses() const;
};

}  // namespace triad
