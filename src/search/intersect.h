// The loops that intersect sorted lists of neighbours. Where the processor has AVX2, two of them
// use it.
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
  return start + CountBelow(nodes.subspan(start, std::min(end, nodes.size()) - start), node);
}

// The links to `node`, searched from `cursor`, which is left after them.
inline Neighbors AdvanceTo(const Neighbors& list, std::size_t& cursor, NodeIndex node) {
  const std::size_t start = cursor = Gallop(list.nodes, cursor, node);
  while (cursor < list.size() && list.nodes[cursor] == node) {
    ++cursor;
  }
  return list.Part(start, cursor - start);
}

inline Neighbors RunOf(const Neighbors& list, NodeIndex node) {
  std::size_t cursor = CountBelow(list.nodes, node);
  return AdvanceTo(list, cursor, node);
}

struct IntersectionLoops {
  // The sum of the marks of the nodes. marks[i] is that of `lowest` + i. That at `last` stands for
  // all nodes outside the range, and three bytes after it must exist.
  std::uint64_t (*sum_marks)(std::span<const NodeIndex> nodes, const std::uint8_t* marks,
                             NodeIndex lowest, NodeIndex last);
  // Writes the nodes that two lists without repeats have in common, and returns their number. There
  // must be room for one more than the shorter has.
  std::size_t (*merge)(std::span<const NodeIndex> a, std::span<const NodeIndex> b,
                       NodeIndex* common);

  static const IntersectionLoops& Portable();
  static const IntersectionLoops& Fastest();
};

}  // namespace triad
