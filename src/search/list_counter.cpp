#include "search/list_counter.h"

#include <boost/container/small_vector.hpp>

namespace triad {
namespace {

using Nodes = std::span<const NodeIndex>;

// Visits each node that all the lists have, with the product of how often each has it.
template <typename Visit>
void ForEachCommon(std::span<const ListCounter::List> lists, const ListCounter::Filter& filter,
                   const Visit& visit) {
  boost::container::small_vector<std::size_t, 4> cursors(lists.size());
  const Nodes shortest = filter.Narrow(std::ranges::min_element(lists, {}, [](const auto& list) {
                                         return list.nodes.size();
                                       })->nodes);
  for (std::size_t i = 0; i < shortest.size(); ++i) {
    const NodeIndex node = shortest[i];
    Weight ways = i > 0 && shortest[i - 1] == node ? 0 : 1;
    for (std::size_t j = 0; j < lists.size() && ways != 0; ++j) {
      const Nodes nodes = lists[j].nodes;
      const std::size_t start = cursors[j] = Gallop(nodes, cursors[j], node);
      while (cursors[j] < nodes.size() && nodes[cursors[j]] == node) {
        ++cursors[j];
      }
      ways = CheckedMultiply(ways, static_cast<Weight>(cursors[j] - start));
    }
    if (ways != 0 && filter.Has(node)) {
      visit(node, ways);
    }
  }
}

Weight CountIn(Nodes nodes, const ListCounter::Filter& filter) {
  if (filter.sets.size() == 1) {
    return static_cast<Weight>(filter.sets[0]->CountAmong(nodes));
  }
  return filter.sets.empty()
             ? std::ssize(nodes)
             : std::ranges::count_if(nodes, [&](NodeIndex node) { return filter.Has(node); });
}

}  // namespace

void CountMemo::Grow() {
  constexpr std::size_t kFewestEntries = 64;
  constexpr std::size_t kMostOnTrust = 16'384;
  constexpr std::size_t kMostMissesPerHit = 256;
  const std::size_t size = std::max(4 * entries_.size(), kFewestEntries);
  const bool is_of_use = std::exchange(hits_, 0) * kMostMissesPerHit >= std::exchange(misses_, 0);
  if ((size > kMostOnTrust && !is_of_use) ||
      (!entries_.empty() && size * sizeof(Remembered) > MemoryLimit::Available() / 16)) {
    return;
  }
  for (const Remembered& remembered : std::exchange(entries_, Vector<Remembered>(size))) {
    if (remembered.count >= 0) {
      Entry(remembered.node) = remembered;
    }
  }
}

Nodes ListCounter::Filter::Cut(Nodes nodes) const {
  nodes = nodes.subspan(CountBelow(nodes, low));
  return high == std::numeric_limits<NodeIndex>::max() ? nodes
                                                       : nodes.first(CountBelow(nodes, high + 1));
}

Weight ListCounter::Count(std::span<const List> lists, const Filter& filter) {
  if (lists.size() == 1) {
    return CountOne(lists[0], filter);
  }
  const auto steady = lists.first(lists.size() - 1);
  const Nodes changing = filter.Narrow(lists.back().nodes);
  std::size_t shortest = changing.size();
  for (const List& list : steady) {
    shortest = std::min(shortest, list.nodes.size());
  }
  is_current_ = shortest != 0 && changing.size() <= kGallopingWinsAt * shortest &&
                HasMarksFor(steady, filter, shortest);
  if (is_current_) {
    return CountMarked(changing);
  }
  return shortest == 0 ? 0 : CountByMerging(lists, filter);
}

Weight ListCounter::CountOne(const List& list, const Filter& filter) {
  constexpr std::size_t kWorthRemembering = 32;
  if (filter.sets.empty() || filter.IsNarrow() || list.nodes.size() < kWorthRemembering) {
    return CountIn(filter.Narrow(list.nodes), filter);
  }
  return typed_lengths_.Of(list.from, [&] { return CountIn(list.nodes, filter); });
}

Weight ListCounter::CountByMerging(std::span<const List> lists, const Filter& filter) {
  const auto is_plain = [](const List& list) {
    return list.adjacency != nullptr && !list.adjacency->has_parallels();
  };
  if (lists.size() == 2 && std::ranges::all_of(lists, is_plain)) {
    const Nodes a = filter.Narrow(lists[0].nodes);
    const Nodes b = filter.Narrow(lists[1].nodes);
    if (const std::size_t shorter = std::min(a.size(), b.size());
        std::max(a.size(), b.size()) <= kGallopingWinsAt * shorter) {
      common_.resize(std::max(common_.size(), shorter + 1));
      return CountIn(Nodes(common_).first(merge_(a, b, common_.data())), filter);
    }
  }
  Weight count = 0;
  ForEachCommon(lists, filter, [&](NodeIndex, Weight ways) { count = CheckedAdd(count, ways); });
  return count;
}

// Lists are marked when they come a second time, and only once the room for marks has been paid
// for.
bool ListCounter::HasMarksFor(std::span<const List> steady, const Filter& filter,
                              std::size_t saving) {
  constexpr std::size_t kPlacesPerMergedLink = 64;
  const auto is_same = [](const List& a, const List& b) {
    return a.from == b.from && a.link == b.link;
  };
  if (!std::ranges::equal(steady, steady_, is_same)) {
    steady_.assign(steady.begin(), steady.end());
    is_marked_ = is_unmarkable_ = false;
    return false;
  }
  if (is_marked_ || is_unmarkable_ || steady[0].adjacency == nullptr) {
    return is_marked_;
  }
  if (range_ != steady[0].adjacency) {
    const Adjacency& adjacency = *steady[0].adjacency;
    const std::size_t places =
        std::size_t{adjacency.highest_neighbor() - adjacency.lowest_neighbor()} + 1;
    missed_ += saving;
    if (missed_ * kPlacesPerMergedLink < places || places > MemoryLimit::Available() / 8) {
      return false;
    }
    lowest_ = adjacency.lowest_neighbor();
    range_ = &adjacency;
    missed_ = 0;
    marked_.clear();
    marks_.assign(places + 1, 0);
  }
  is_marked_ = Mark(steady, {filter.sets});
  is_unmarkable_ = !is_marked_;
  return is_marked_;
}

// Returns false if the lists meet somewhere in more ways than a mark can tell.
bool ListCounter::Mark(std::span<const List> steady, const Filter& filter) {
  for (const NodeIndex node : marked_) {
    marks_[node - lowest_] = 0;
  }
  marked_.clear();
  bool fits = true;
  if (steady.size() == 1 && filter.sets.empty() && !steady[0].adjacency->has_parallels()) {
    marked_.assign(steady[0].nodes.begin(), steady[0].nodes.end());
    for (const NodeIndex node : steady[0].nodes) {
      marks_[node - lowest_] = 1;
    }
    return true;
  }
  ForEachCommon(steady, filter, [&](NodeIndex node, Weight ways) {
    fits = fits && ways <= std::numeric_limits<std::uint8_t>::max();
    marked_.push_back(node);
    marks_[node - lowest_] = static_cast<std::uint8_t>(ways);
  });
  return fits;
}

}  // namespace triad
