#include "graph/adjacency.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <numeric>

#include "graph/error.h"
#include "graph/interrupt.h"

namespace triad {
namespace {

// A stable radix sort, which costs nothing where the index already gave the order.
void SortBy(NodeIndex Edge::* end, Vector<Edge>& edges) {
  constexpr unsigned kDigitBits = 12;
  constexpr NodeIndex kDigitMask = (1U << kDigitBits) - 1;
  if (std::ranges::is_sorted(edges, {}, end)) {
    return;
  }
  const auto [low, high] = std::ranges::minmax(edges, {}, end);
  const auto bits = static_cast<unsigned>(std::bit_width(high.*end - low.*end));
  Vector<Edge> sorted(edges.size());
  for (unsigned shift = 0; shift < bits; shift += kDigitBits) {
    const auto digit = [&, first = low.*end](const Edge& edge) {
      return ((edge.*end - first) >> shift) & kDigitMask;
    };
    std::array<std::uint32_t, kDigitMask + 1> starts{};
    for (const Edge& edge : edges) {
      ++starts[digit(edge)];
    }
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::uint32_t{0});
    for (const Edge& edge : edges) {
      CheckCancel();
      sorted[starts[digit(edge)]++] = edge;
    }
    edges.swap(sorted);
  }
}

void CheckSize(std::size_t links) {
  if (links > std::numeric_limits<std::uint32_t>::max()) {
    throw Error(sqlstate::kProgramLimitExceeded, "property has too many links to load");
  }
}

// Whether a row for every node in the range costs little beside the links.
bool IsDense(NodeIndex first, NodeIndex last, std::size_t links) {
  return last - first <= 2 * links;
}

}  // namespace

Adjacency::Builder::Builder(std::size_t expected_edges) {
  ReserveToFill(built_.all_.nodes, expected_edges);
  ReserveToFill(built_.all_.low_links, expected_edges);
}

Adjacency Adjacency::Builder::Finish() && {
  CheckSize(built_.size());
  // A property may also have literals, for which room was made in vain.
  if (built_.all_.nodes.capacity() > built_.size() + (built_.size() / 16)) {
    built_.all_.nodes.shrink_to_fit();
    built_.all_.low_links.shrink_to_fit();
  }
  if (built_.size() > 0) {
    const auto [lowest, highest] = std::ranges::minmax(built_.all_.nodes);
    built_.lowest_neighbor_ = lowest;
    built_.highest_neighbor_ = highest;
    built_.IndexSources();
  }
  if (built_.has_parallels_) {
    built_.SortParallels();
  }
  return std::move(built_);
}

Adjacency::Adjacency(Vector<Edge> edges) {
  CheckSize(edges.size());
  if (!std::ranges::is_sorted(edges, {}, [](const Edge& e) { return std::pair(e.from, e.to); })) {
    SortBy(&Edge::to, edges);
    SortBy(&Edge::from, edges);
  }
  Builder builder(edges.size());
  for (const Edge& edge : edges) {
    CheckCancel();
    builder.Add(edge);
  }
  *this = std::move(builder).Finish();
}

void Adjacency::SortParallels() {
  const Neighbors all = All();
  Vector<Number> links;
  for (std::size_t row = 0; row + 1 < starts_.size(); ++row) {
    CheckCancel();
    for (std::size_t first = starts_[row], end = 0; first < starts_[row + 1]; first = end) {
      bool is_sorted = true;
      for (end = first + 1; end < starts_[row + 1] && all.nodes[end] == all.nodes[first]; ++end) {
        is_sorted &= all.link(end - 1) < all.link(end);
      }
      if (is_sorted) {
        continue;
      }
      links.clear();
      for (std::size_t i = first; i < end; ++i) {
        links.push_back(all.link(i));
      }
      Sort(links);
      for (std::size_t i = first; i < end; ++i) {
        all_.SetLink(i, links[i - first]);
      }
    }
  }
}

// Begins with a row for each of sparse_sources_.
void Adjacency::IndexSources() {
  first_source_ = sparse_sources_.front();
  const bool dense = IsDense(first_source_, sparse_sources_.back(), size());
  if (dense) {
    const Vector<std::uint32_t> starts = std::exchange(starts_, {});
    for (std::size_t row = 0; const NodeIndex source : std::exchange(sparse_sources_, {})) {
      starts_.resize(std::size_t{source - first_source_} + 1, starts[row++]);
    }
  }
  starts_.push_back(static_cast<std::uint32_t>(size()));
  starts_.shrink_to_fit();
  if (!dense) {
    IndexSparseSources();
  }
}

void Adjacency::IndexSparseSources() {
  constexpr std::size_t kSourcesPerBucket = 4;
  sparse_sources_.shrink_to_fit();
  const std::uint64_t span = sparse_sources_.back() - first_source_;
  while ((span >> bucket_shift_) > (sparse_sources_.size() / kSourcesPerBucket) + 1) {
    ++bucket_shift_;
  }
  buckets_.assign((span >> bucket_shift_) + 2, 0);
  for (const NodeIndex source : sparse_sources_) {
    ++buckets_[((source - first_source_) >> bucket_shift_) + 1];
  }
  std::inclusive_scan(buckets_.begin(), buckets_.end(), buckets_.begin());
}

std::size_t Adjacency::FindSparseRow(NodeIndex node) const {
  const std::size_t bucket = (node - first_source_) >> bucket_shift_;
  if (bucket + 1 >= buckets_.size()) {
    return starts_.size();
  }
  const auto last = sparse_sources_.begin() + buckets_[bucket + 1];
  const auto found = std::lower_bound(sparse_sources_.begin() + buckets_[bucket], last, node);
  return found == last || *found != node
             ? starts_.size()
             : static_cast<std::size_t>(found - sparse_sources_.begin());
}

void Adjacency::FindLists(const NodeIndex* nodes, std::span<const std::uint32_t> places,
                          std::uint32_t* firsts, std::uint32_t* sizes) const {
  static constexpr std::uint32_t kNoRows = 0;
  const std::uint32_t* starts = starts_.empty() ? &kNoRows : starts_.data();
  // A node without a row gets the empty stretch at the end, which takes no branch.
  const std::size_t last = starts_.empty() ? 0 : starts_.size() - 1;
  const auto find = [&](const auto& row_of) {
    for (const std::uint32_t place : places) {
      const std::size_t row = row_of(nodes[place]);
      const std::uint32_t first = starts[std::min(row, last)];
      sizes[place] = starts[std::min(row + 1, last)] - first;
      firsts[place] = first;
    }
  };
  if (sparse_sources_.empty()) {
    find([first = first_source_](NodeIndex node) { return NodeIndex{node - first}; });
  } else {
    find([this](NodeIndex node) { return FindSparseRow(node); });
  }
}

NodeIndex Adjacency::SourceOf(std::size_t row) const {
  return sparse_sources_.empty() ? first_source_ + static_cast<NodeIndex>(row)
                                 : sparse_sources_[row];
}

Vector<NodeIndex> Adjacency::Sources() const {
  Vector<NodeIndex> sources;
  for (std::size_t row = 0; row + 1 < starts_.size(); ++row) {
    if (starts_[row] != starts_[row + 1]) {
      sources.push_back(SourceOf(row));
    }
  }
  return sources;
}

template <typename Visit>
void Adjacency::ForEachEdge(const Visit& visit) const {
  const Neighbors all = all_.All();
  for (std::size_t row = 0; row + 1 < starts_.size(); ++row) {
    CheckCancel();
    const NodeIndex source = SourceOf(row);
    for (std::size_t i = starts_[row]; i < starts_[row + 1]; ++i) {
      visit(Edge{source, all.nodes[i], all.link(i)});
    }
  }
}

// Where the neighbours lie close together, each link is counted and then put straight in its place.
Adjacency Adjacency::Reversed() const {
  if (size() == 0 || !all_.high_links.empty() ||
      !IsDense(lowest_neighbor_, highest_neighbor_, size())) {
    Vector<Edge> edges;
    edges.reserve(size());
    ForEachEdge([&](const Edge& edge) { edges.push_back({edge.to, edge.from, edge.link}); });
    return Adjacency(std::move(edges));
  }
  Adjacency reversed;
  reversed.first_source_ = lowest_neighbor_;
  reversed.lowest_neighbor_ = first_source_;
  reversed.highest_neighbor_ = SourceOf(starts_.size() - 2);
  reversed.has_loops_ = has_loops_;
  reversed.has_parallels_ = has_parallels_;
  ReserveToFill(reversed.all_.nodes, size());
  ReserveToFill(reversed.all_.low_links, size());
  reversed.all_.nodes.resize(size());
  reversed.all_.low_links.resize(size());
  // Each entry is first the start of the row before it, and moves on as that row is filled.
  Vector<std::uint32_t>& starts = reversed.starts_;
  starts.resize(std::size_t{highest_neighbor_ - lowest_neighbor_} + 2);
  for (const NodeIndex node : all_.nodes) {
    ++starts[std::size_t{node - lowest_neighbor_} + 1];
  }
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::uint32_t{0});
  ForEachEdge([&](const Edge& edge) {
    const std::uint32_t place = starts[std::size_t{edge.to - lowest_neighbor_} + 1]++;
    reversed.all_.nodes[place] = edge.from;
    reversed.all_.low_links[place] = static_cast<std::uint32_t>(edge.link);
  });
  return reversed;
}

std::size_t Adjacency::Bytes() const {
  return sizeof(*this) + CapacityInBytes(all_.nodes, all_.low_links, all_.high_links, starts_,
                                         sparse_sources_, buckets_);
}

NodeSet::NodeSet(Vector<NodeIndex> nodes) : nodes_(std::move(nodes)) {
  SortUnique(nodes_);
  nodes_.shrink_to_fit();
  if (nodes_.empty()) {
    return;
  }
  const std::size_t words = ((nodes_.back() - nodes_.front()) / 64) + 1;
  if (words <= 2 * nodes_.size()) {
    bits_.resize(words);
    for (const NodeIndex node : nodes_) {
      const NodeIndex offset = node - nodes_.front();
      bits_[offset / 64] |= std::uint64_t{1} << (offset % 64);
    }
  }
}

bool NodeSet::Search(NodeIndex node) const { return std::ranges::binary_search(nodes_, node); }

std::size_t NodeSet::Bytes() const { return sizeof(*this) + CapacityInBytes(nodes_, bits_); }

}  // namespace triad
