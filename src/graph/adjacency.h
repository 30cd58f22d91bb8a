// Links in memory: for each node, its neighbours in ascending order.
#pragma once

#include <cstddef>
#include <span>

#include "graph/memory.h"
#include "graph/numbers.h"

namespace triad {

// Parallel links repeat a node. links[i] is the triple that leads to nodes[i].
struct Neighbors {
  std::span<const NodeIndex> nodes;
  const Number* links = nullptr;

  std::size_t size() const { return nodes.size(); }
};

struct Edge {
  NodeIndex from;
  NodeIndex to;
  Number link;
};

// Compressed sparse rows. Immutable once built.
class Adjacency {
 public:
  // The most bytes that a link takes while one is built.
  static constexpr std::size_t kPeakBytesPerLink = 64;

  // Makes one from edges that come in order of `from` and then of `to`, without holding them twice.
  class Builder;

  explicit Adjacency(Vector<Edge> edges);

  Neighbors Of(NodeIndex node) const {
    const std::size_t row = RowOf(node);
    if (row + 1 >= starts_.size()) {
      return {};
    }
    const std::size_t start = starts_[row];
    return {{nodes_.data() + start, starts_[row + 1] - start}, links_.data() + start};
  }

  // The nodes that have neighbours, in ascending order.
  Vector<NodeIndex> Sources() const;
  // Every link, turned round.
  Adjacency Reversed() const;

  std::size_t size() const { return nodes_.size(); }
  NodeIndex lowest_neighbor() const { return lowest_neighbor_; }
  NodeIndex highest_neighbor() const { return highest_neighbor_; }
  bool has_loops() const { return has_loops_; }
  std::size_t Bytes() const;

 private:
  Adjacency() = default;

  // Past the last row if the node has none.
  std::size_t RowOf(NodeIndex node) const {
    const NodeIndex offset = node - first_source_;
    return sparse_sources_.empty() ? offset : FindSparseRow(node);
  }
  std::size_t FindSparseRow(NodeIndex node) const;
  NodeIndex SourceOf(std::size_t row) const;
  void IndexSources();
  void IndexSparseSources();
  template <typename Visit>
  void ForEachEdge(const Visit& visit) const;

  Vector<NodeIndex> nodes_;
  Vector<Number> links_;
  Vector<std::uint32_t> starts_;
  NodeIndex lowest_neighbor_ = 0;
  NodeIndex highest_neighbor_ = 0;
  bool has_loops_ = false;

  // Where the sources lie close together, there is a row for every node from the first on.
  // Otherwise there is one for each of sparse_sources_, and buckets_ narrows the search for it.
  NodeIndex first_source_ = 0;
  Vector<NodeIndex> sparse_sources_;
  Vector<std::uint32_t> buckets_;
  unsigned bucket_shift_ = 0;
};

class Adjacency::Builder {
 public:
  explicit Builder(std::size_t expected_edges);

  void Add(const Edge& edge) {
    if (built_.sparse_sources_.empty() || built_.sparse_sources_.back() != edge.from) {
      built_.sparse_sources_.push_back(edge.from);
      built_.starts_.push_back(static_cast<std::uint32_t>(built_.size()));
    }
    built_.has_loops_ |= edge.from == edge.to;
    built_.nodes_.push_back(edge.to);
    built_.links_.push_back(edge.link);
  }

  Adjacency Finish() &&;

 private:
  Adjacency built_;
};

// An immutable set of nodes, for walking in order and for testing.
class NodeSet {
 public:
  explicit NodeSet(Vector<NodeIndex> nodes);

  std::span<const NodeIndex> nodes() const { return nodes_; }
  bool Contains(NodeIndex node) const {
    if (bits_.empty()) {
      return Search(node);
    }
    const NodeIndex offset = node - nodes_.front();
    return offset / 64 < bits_.size() && (bits_[offset / 64] >> (offset % 64) & 1U) != 0;
  }
  std::size_t Bytes() const;

 private:
  bool Search(NodeIndex node) const;

  Vector<NodeIndex> nodes_;
  // Left empty where it would be much larger than the list.
  Vector<std::uint64_t> bits_;
};

}  // namespace triad
