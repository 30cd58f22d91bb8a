// The loops that intersect sorted lists of neighbours.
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

// The sum of the marks of the nodes. marks[i] is that of `lowest` + i, and the last stands for all
// nodes outside the range. AVX2's gather is no faster.
inline std::uint64_t SumMarks(std::span<const NodeIndex> nodes, std::span<const std::uint8_t> marks,
                              NodeIndex lowest) {
  const auto last = static_cast<NodeIndex>(marks.size() - 1);
  std::uint64_t sum = 0;
#pragma GCC unroll 4
  for (const NodeIndex node : nodes) {
    sum += marks[std::min(node - lowest, last)];
  }
  return sum;
}

// Writes the nodes that two lists without repeats have in common, and returns their number. There
// must be room for one more than the shorter has.
using MergeLoop = std::size_t (*)(std::span<const NodeIndex> a, std::span<const NodeIndex> b,
                                  NodeIndex* common);
MergeLoop PortableMerge();
// With AVX2, where the processor has it.
MergeLoop FastestMerge();

}  // namespace triad
