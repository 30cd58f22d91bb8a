// Intersection of sorted lists of neighbours: by galloping, and by marking.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "graph/adjacency.h"

namespace triad {

// The first position, from `start` on, whose node is not below `node`. It costs the logarithm of
// the distance, so walking a short list against a long one is cheap.
inline std::size_t Gallop(std::span<const NodeIndex> nodes, std::size_t start, NodeIndex node) {
  if (start == nodes.size() || nodes[start] >= node) {
    return start;
  }
  std::size_t end = start;
  for (std::size_t stride = 1; end < nodes.size() && nodes[end] < node; stride *= 2) {
    start = end + 1;
    end += stride;
  }
  const NodeIndex* first = nodes.data();
  return static_cast<std::size_t>(
      std::lower_bound(first + start, first + std::min(end, nodes.size()), node) - first);
}

// The links to `node`, searched from `cursor`, which is left after them.
inline Neighbors AdvanceTo(const Neighbors& list, std::size_t& cursor, NodeIndex node) {
  const std::size_t start = cursor = Gallop(list.nodes, cursor, node);
  while (cursor < list.size() && list.nodes[cursor] == node) {
    ++cursor;
  }
  return {list.nodes.subspan(start, cursor - start), list.links + start};
}

inline Neighbors RunOf(const Neighbors& list, NodeIndex node) {
  std::size_t cursor = 0;
  return AdvanceTo(list, cursor, node);
}

// One list spread over an array with a place for every node, so that another list is intersected
// with it in one pass without a comparison. It pays when many lists meet the same one.
class Marks {
 public:
  Marks(NodeIndex lowest, NodeIndex highest)
      : lowest_(lowest), counts_(std::size_t{highest - lowest} + 2) {}

  // Replaces the marks by those of the nodes that pass. All must lie in the range given above.
  template <typename Passes>
  void Mark(std::span<const NodeIndex> nodes, const Passes& passes) {
    for (const NodeIndex node : marked_) {
      counts_[node - lowest_] = 0;
    }
    marked_ = nodes;
    for (const NodeIndex node : nodes) {
      counts_[node - lowest_] += passes(node) ? 1 : 0;
    }
  }

  bool Holds(std::span<const NodeIndex> nodes) const {
    return nodes.data() == marked_.data() && nodes.size() == marked_.size();
  }

  // The pairs of a marked link and one of these that end at the same node.
  std::uint64_t CountPairs(std::span<const NodeIndex> nodes) const {
    // The last place stays zero, and stands for every node outside the range.
    const auto outside = static_cast<NodeIndex>(counts_.size() - 1);
    std::uint64_t pairs = 0;
    for (const NodeIndex node : nodes) {
      pairs += counts_[std::min(node - lowest_, outside)];
    }
    return pairs;
  }

 private:
  NodeIndex lowest_;
  Vector<std::uint32_t> counts_;
  std::span<const NodeIndex> marked_;
};

}  // namespace triad
