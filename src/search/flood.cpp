#include "search/flood.h"

#include "graph/interrupt.h"

namespace triad {

Flood::Flood(Relation& relation, NodeIndex start, std::uint32_t most_links)
    : relation_(&relation), links_left_(most_links) {
  Add({start, 0, kNoNumber});
}

void Flood::Add(const Visit& visit) {
  visits_.push_back(visit);
  std::size_t first_to_place = visits_.size() - 1;
  if (2 * visits_.size() > places_.size()) {
    shift_ -= 2;
    places_.assign(std::size_t{1} << (64 - shift_), {});
    first_to_place = 0;
  }
  for (std::size_t i = first_to_place; i < visits_.size(); ++i) {
    places_[PlaceOf(visits_[i].node)] = {visits_[i].node, static_cast<std::uint32_t>(i)};
  }
}

void Flood::Spread(std::size_t most_followed) {
  while (!IsDone() && followed_ <= most_followed) {
    CheckCancel();
    relation_->Expect(end_of_layer_ - expanded_);
    const Neighbors list =
        relation_->From(visits_[expanded_].node, kNoLimit, buffer_).value_or(Neighbors());
    for (std::size_t i = 0; i < list.size(); ++i) {
      if (places_[PlaceOf(list.nodes[i])].visit == kNone) {
        Add({list.nodes[i], static_cast<std::uint32_t>(expanded_), list.link(i)});
      }
    }
    followed_ += list.size();
    if (++expanded_ == end_of_layer_) {
      end_of_layer_ = visits_.size();
      --links_left_;
    }
  }
}

}  // namespace triad
