// Links in memory: for each node, its neighbours in ascending order.
#pragma once

#include <cstddef>
#include <span>

#include "graph/memory.h"
#include "graph/numbers.h"

namespace triad {

void VisitEach(auto& visit, auto&... fields) { (visit(fields), ...); }

// How many of the sorted numbers are below the one given. It has no branch to mispredict.
inline std::size_t CountBelow(std::span<const std::uint32_t> sorted, std::uint32_t number) {
  const std::uint32_t* base = sorted.data();
  std::size_t size = sorted.size();
  for (; size > 1; size -= size / 2) {
    base += static_cast<std::size_t>(base[(size / 2) - 1] < number) * (size / 2);
  }
  return static_cast<std::size_t>(base - sorted.data()) + (size == 1 && *base < number ? 1 : 0);
}

inline bool IsAmong(std::span<const std::uint32_t> sorted, std::uint32_t number) {
  const std::size_t place = CountBelow(sorted, number);
  return place < sorted.size() && sorted[place] == number;
}

// Parallel links repeat a node.
struct Neighbors {
  std::span<const NodeIndex> nodes;
  // The halves of the numbers of the triples. The high ones may be missing, if all are zero.
  const std::uint32_t* low_links = nullptr;
  const std::uint32_t* high_links = nullptr;

  std::size_t size() const { return nodes.size(); }
  // The triple that leads to nodes[i].
  Number link(std::size_t i) const {
    return high_links == nullptr ? low_links[i] : Number{high_links[i]} << 32 | low_links[i];
  }
  Neighbors Part(std::size_t first, std::size_t count) const {
    return {{nodes.data() + first, count},
            low_links + first,
            high_links == nullptr ? nullptr : high_links + first};
  }
};

// Neighbours, one after the other.
struct NeighborBuffer {
  Vector<NodeIndex> nodes;
  Vector<std::uint32_t> low_links;
  Vector<std::uint32_t> high_links;

  void Add(NodeIndex node, Number link) {
    if (link >> 32 != 0 || !high_links.empty()) [[unlikely]] {
      high_links.resize(nodes.size());
      high_links.push_back(static_cast<std::uint32_t>(link >> 32));
    }
    nodes.push_back(node);
    low_links.push_back(static_cast<std::uint32_t>(link));
  }
  // For a link that has been added, at some place.
  void SetLink(std::size_t i, Number link) {
    low_links[i] = static_cast<std::uint32_t>(link);
    if (!high_links.empty()) {
      high_links[i] = static_cast<std::uint32_t>(link >> 32);
    }
  }
  void Clear() {
    nodes.clear();
    low_links.clear();
    high_links.clear();
  }
  Neighbors All() const {
    return {nodes, low_links.data(), high_links.empty() ? nullptr : high_links.data()};
  }
};

struct Edge {
  NodeIndex from;
  NodeIndex to;
  Number link;
};

// Compressed sparse rows. Immutable once built. Parallel links are in the order of their numbers,
// so the same links have the same places however they came: a cached LinkOrder refers to those.
class Adjacency {
 public:
  // The most bytes that a link takes while one is built.
  static constexpr std::size_t kPeakBytesPerLink = 64;

  // Makes one from edges that come in order of `from` and then of `to`, without holding them twice.
  class Builder;

  Adjacency() = default;
  explicit Adjacency(Vector<Edge> edges);

  // For copying one to a file and back.
  static void ForEachField(auto& own, auto& visit) {
    VisitEach(visit, own.all_.nodes, own.all_.low_links, own.all_.high_links, own.starts_,
              own.lowest_neighbor_, own.highest_neighbor_, own.has_loops_, own.has_parallels_,
              own.first_source_, own.sparse_sources_, own.buckets_, own.bucket_shift_);
  }

  Neighbors Of(NodeIndex node) const {
    const std::size_t row = RowOf(node);
    if (row + 1 >= starts_.size()) {
      return {};
    }
    return all_.All().Part(starts_[row], starts_[row + 1] - starts_[row]);
  }

  // The lists of all nodes, one after the other.
  Neighbors All() const { return all_.All(); }
  // Where among those the lists of the nodes at some places begin, and how long they are.
  void FindLists(const NodeIndex* nodes, std::span<const std::uint32_t> places,
                 std::uint32_t* firsts, std::uint32_t* sizes) const;

  // Where a list that it has given, and that is not empty, begins among all of its links.
  std::size_t PositionOf(const Neighbors& list) const {
    return static_cast<std::size_t>(list.nodes.data() - all_.nodes.data());
  }

  // The nodes that have neighbours, in ascending order.
  Vector<NodeIndex> Sources() const;
  // Every link, turned round.
  Adjacency Reversed() const;

  std::size_t size() const { return all_.nodes.size(); }
  NodeIndex lowest_neighbor() const { return lowest_neighbor_; }
  NodeIndex highest_neighbor() const { return highest_neighbor_; }
  bool has_loops() const { return has_loops_; }
  bool has_parallels() const { return has_parallels_; }
  std::size_t Bytes() const;

 private:
  // Past the last row if the node has none.
  std::size_t RowOf(NodeIndex node) const {
    const NodeIndex offset = node - first_source_;
    return sparse_sources_.empty() ? offset : FindSparseRow(node);
  }
  std::size_t FindSparseRow(NodeIndex node) const;
  NodeIndex SourceOf(std::size_t row) const;
  void SortParallels();
  void IndexSources();
  void IndexSparseSources();
  template <typename Visit>
  void ForEachEdge(const Visit& visit) const;

  NeighborBuffer all_;
  Vector<std::uint32_t> starts_;
  NodeIndex lowest_neighbor_ = 0;
  NodeIndex highest_neighbor_ = 0;
  bool has_loops_ = false;
  bool has_parallels_ = false;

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
    } else {
      built_.has_parallels_ |= built_.all_.nodes.back() == edge.to;
    }
    built_.has_loops_ |= edge.from == edge.to;
    built_.all_.Add(edge.to, edge.link);
  }

  Adjacency Finish() &&;

 private:
  Adjacency built_;
};

// An immutable set of nodes, for walking in order and for testing.
class NodeSet {
 public:
  NodeSet() = default;
  explicit NodeSet(Vector<NodeIndex> nodes);

  static void ForEachField(auto& own, auto& visit) { VisitEach(visit, own.nodes_, own.bits_); }

  std::span<const NodeIndex> nodes() const { return nodes_; }
  bool Contains(NodeIndex node) const {
    if (bits_.empty()) {
      return Search(node);
    }
    const NodeIndex offset = node - nodes_.front();
    return offset / 64 < bits_.size() && (bits_[offset / 64] >> (offset % 64) & 1U) != 0;
  }

  // These two may say no where it has gaps elsewhere.
  bool HasAllBetween(NodeIndex first, NodeIndex last) const {
    return !nodes_.empty() && nodes_.back() - nodes_.front() == nodes_.size() - 1 &&
           first >= nodes_.front() && last <= nodes_.back();
  }
  bool HasNeighborsOf(const Adjacency& links) const {
    return HasAllBetween(links.lowest_neighbor(), links.highest_neighbor());
  }

  // How many of the sorted nodes it has.
  std::size_t CountAmong(std::span<const NodeIndex> nodes) const {
    if (nodes.empty() || HasAllBetween(nodes.front(), nodes.back())) {
      return nodes.size();
    }
    std::size_t count = 0;
    for (const NodeIndex node : nodes) {
      count += Contains(node) ? 1 : 0;
    }
    return count;
  }
  std::size_t Bytes() const;

 private:
  bool Search(NodeIndex node) const;

  Vector<NodeIndex> nodes_;
  // Left empty where it would be much larger than the list.
  Vector<std::uint64_t> bits_;
};

}  // namespace triad
