// Counts the ways in which some lists of neighbours meet in a node, without naming the nodes.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "query/aggregate.h"
#include "search/intersect.h"

namespace triad {

// Remembers a count for each of the nodes that were met last. It grows while it misses, but
// beyond a size only if nodes do come again.
class CountMemo {
 public:
  // Negative if it has none.
  Weight Find(NodeIndex node) {
    const Weight count = entries_.empty() || Entry(node).node != node ? -1 : Entry(node).count;
    hits_ += count >= 0 ? 1 : 0;
    return count;
  }
  void Put(NodeIndex node, Weight count) {
    if (++misses_ > entries_.size() / 2 && entries_.size() < kMostEntries) {
      Grow();
    }
    Entry(node) = {node, count};
  }

  template <typename Compute>
  Weight Of(NodeIndex node, const Compute& compute) {
    Weight count = Find(node);
    if (count < 0) {
      Put(node, count = compute());
    }
    return count;
  }

 private:
  static constexpr std::size_t kMostEntries = std::size_t{1} << 20;

  struct Remembered {
    NodeIndex node = 0;
    Weight count = -1;
  };

  Remembered& Entry(NodeIndex node) { return entries_[node & (entries_.size() - 1)]; }
  void Grow();

  Vector<Remembered> entries_;
  // Since it last considered growing.
  std::size_t hits_ = 0;
  std::size_t misses_ = 0;
};

// One serves one place in a search, and learns from its calls what the next will be like.
class ListCounter {
 public:
  struct List {
    std::span<const NodeIndex> nodes;
    // Whose neighbours they are. The adjacency is null for the result of a probe.
    NodeIndex from;
    const Adjacency* adjacency;
    // The same for the lists of one link of a pattern.
    const void* link;
  };

  // The nodes that count. Both ends are included.
  struct Filter {
    std::span<const NodeSet* const> sets;
    NodeIndex low = 0;
    NodeIndex high = std::numeric_limits<NodeIndex>::max();

    bool Has(NodeIndex node) const {
      return std::ranges::all_of(sets, [&](const NodeSet* set) { return set->Contains(node); });
    }
    bool IsNarrow() const { return low != 0 || high != std::numeric_limits<NodeIndex>::max(); }
    std::span<const NodeIndex> Narrow(std::span<const NodeIndex> nodes) const {
      return IsNarrow() ? Cut(nodes) : nodes;
    }
    std::span<const NodeIndex> Cut(std::span<const NodeIndex> nodes) const;
  };

  // The last list is the one that is likeliest to differ in the next call. The sets must be the
  // same in each.
  Weight Count(std::span<const List> lists, const Filter& filter);
  Weight CountOne(const List& list, const Filter& filter);
  // As the last call of Count with another last list, if that is quick. Its filter was not narrow.
  std::optional<Weight> CountAgain(std::span<const NodeIndex> changing) const {
    return is_current_ && changing.size() <= kGallopingWinsAt * marked_.size()
               ? std::optional(CountMarked(changing))
               : std::nullopt;
  }

  // A list that is so many times longer than another is better searched than read.
  static constexpr std::size_t kGallopingWinsAt = 32;
  // So many nodes of a list are counted in the time of one step of the search.
  static constexpr std::size_t kListedPerStep = 16;

 private:
  Weight CountMarked(std::span<const NodeIndex> nodes) const {
    return static_cast<Weight>(SumMarks(nodes, marks_, lowest_));
  }
  Weight CountByMerging(std::span<const List> lists, const Filter& filter);
  bool HasMarksFor(std::span<const List> steady, const Filter& filter, std::size_t saving);
  bool Mark(std::span<const List> steady, const Filter& filter);

  MergeLoop merge_ = FastestMerge();
  CountMemo typed_lengths_;
  Vector<NodeIndex> common_;

  // The lists of the last call but for its last.
  std::vector<List> steady_;
  // For each node in a range, in how many ways those lists meet there, once `is_marked_`.
  Vector<std::uint8_t> marks_;
  Vector<NodeIndex> marked_;
  // That of the first of them, whose neighbours are the range.
  const Adjacency* range_ = nullptr;
  NodeIndex lowest_ = 0;
  bool is_marked_ = false;
  // The last call used them.
  bool is_current_ = false;
  bool is_unmarkable_ = false;
  // The work that marks would have spared before there were any.
  std::size_t missed_ = 0;
};

}  // namespace triad
