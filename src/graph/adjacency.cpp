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

template <typename... Vectors>
std::size_t CapacityInBytes(const Vectors&... vectors) {
  return ((vectors.capacity() * sizeof(typename Vectors::value_type)) + ...);
}

}  // namespace

Adjacency::Adjacency(Vector<Edge> edges) {
  if (edges.empty()) {
    return;
  }
  if (edges.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw Error(sqlstate::kProgramLimitExceeded, "property has too many links to load");
  }
  if (!std::ranges::is_sorted(edges, {}, [](const Edge& e) { return std::pair(e.from, e.to); })) {
    SortBy(&Edge::to, edges);
    SortBy(&Edge::from, edges);
  }
  const auto [lowest, highest] = std::ranges::minmax(edges, {}, &Edge::to);
  lowest_neighbor_ = lowest.to;
  highest_neighbor_ = highest.to;
  first_source_ = edges.front().from;
  const bool dense = edges.back().from - first_source_ <= 2 * edges.size();

  nodes_.reserve(edges.size());
  links_.reserve(edges.size());
  for (const Edge& edge : edges) {
    CheckCancel();
    const auto position = static_cast<std::uint32_t>(nodes_.size());
    if (dense) {
      starts_.resize(std::size_t{edge.from - first_source_} + 1, position);
    } else if (sparse_sources_.empty() || sparse_sources_.back() != edge.from) {
      sparse_sources_.push_back(edge.from);
      starts_.push_back(position);
    }
    nodes_.push_back(edge.to);
    links_.push_back(edge.link);
  }
  starts_.push_back(static_cast<std::uint32_t>(nodes_.size()));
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

Vector<Edge> Adjacency::ReversedEdges() const {
  Vector<Edge> edges;
  edges.reserve(size());
  for (std::size_t row = 0; row + 1 < starts_.size(); ++row) {
    CheckCancel();
    for (std::size_t i = starts_[row]; i < starts_[row + 1]; ++i) {
      edges.push_back({nodes_[i], SourceOf(row), links_[i]});
    }
  }
  return edges;
}

std::size_t Adjacency::Bytes() const {
  return sizeof(*this) + CapacityInBytes(nodes_, links_, starts_, sparse_sources_, buckets_);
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
