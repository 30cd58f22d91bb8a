// A breadth-first search over one relation that keeps one way to each node. It serves where one
// shortest path is enough and any link may follow any other, at a few steps for each link.
#pragma once

#include <cstdint>

#include "search/topology.h"

namespace triad {

class Flood {
 public:
  struct Visit {
    NodeIndex node;
    // The visit from which it was reached, and by which link. The start has itself, and none.
    std::uint32_t source;
    Number link;
  };

  Flood(Relation& relation, NodeIndex start, std::uint32_t most_links);

  NodeIndex start() const { return visits_.front().node; }
  bool IsDone() const { return expanded_ == visits_.size() || links_left_ == 0; }
  // Goes on until it is done, or has followed more links than that in all.
  void Spread(std::size_t most_followed);
  std::size_t expanded() const { return expanded_; }

  // The nearer come first.
  std::span<const Visit> visits() const { return visits_; }
  // Null for a node that it has not reached.
  const Visit* Find(NodeIndex node) const {
    const Place& place = places_[PlaceOf(node)];
    return place.visit == kNone ? nullptr : &visits_[place.visit];
  }

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  struct Place {
    NodeIndex node = 0;
    std::uint32_t visit = kNone;
  };

  // Where the node is, or would go.
  std::size_t PlaceOf(NodeIndex node) const {
    std::size_t place = (node * 0x9E3779B97F4A7C15U) >> shift_;
    while (places_[place].node != node && places_[place].visit != kNone) {
      place = (place + 1) & (places_.size() - 1);
    }
    return place;
  }
  void Add(const Visit& visit);

  Relation* relation_;
  Vector<Visit> visits_;
  // A table with open addressing, at most half full. Its size is 2 to the power of 64 - shift_.
  Vector<Place> places_;
  int shift_ = 64;
  std::size_t expanded_ = 0;
  std::size_t followed_ = 0;
  // Where the visits at the distance of the next one end, and how much further paths may go.
  std::size_t end_of_layer_ = 1;
  std::uint32_t links_left_;
  NeighborBuffer buffer_;
};

}  // namespace triad
