#include "search/wave.h"

#include "graph/error.h"
#include "graph/interrupt.h"

namespace triad {

Wave::Wave(Automaton& automaton, NodeIndex start)
    : automaton_(&automaton), start_(start), goes_back_(false), root_count_(1), nodes_{start} {
  visits_[Reach({start}, 0)].is_proven = true;
}

Wave::Wave(Automaton& automaton, NodeIndex start, NodeIndex end)
    : automaton_(&automaton), start_(start), goes_back_(true) {
  automaton.FinalStates(end, start, [&](const PathState& state) { Reach(state, 0); });
  root_count_ = visits_.size();
}

std::uint32_t Wave::Find(const PathState& state) const {
  const auto found = numbers_.find(state);
  return found == numbers_.end() ? kNone : found->second;
}

std::uint32_t Wave::Reach(const PathState& state, std::uint32_t distance) {
  const auto [entry, is_new] = numbers_.try_emplace(state, visits_.size());
  if (is_new) {
    visits_.push_back({state, kNone});
  }
  if (Visit& visit = visits_[entry->second]; distance < visit.distance) {
    visit.distance = distance;
    if (distance < automaton_->longest()) {
      layers_[distance].push_back(entry->second);
    }
  }
  return entry->second;
}

void Wave::Follow(std::uint32_t from, const Move& move) {
  const std::uint32_t length = automaton_->StrideOf(move.stride).length();
  if (length > automaton_->longest() - visits_[from].distance) {
    return;
  }
  if (elements_.size() + move.between.size() >= kNone) {
    throw Error(sqlstate::kProgramLimitExceeded, "search for a path has followed too many links");
  }
  const std::size_t known = visits_.size();
  const std::uint32_t to = Reach(move.state, visits_[from].distance + length);
  if (to == known && !goes_back_) {
    // A path to a node that no state has had cannot have passed it, nor the link that leads to it.
    const PathPattern& pattern = automaton_->pattern();
    const bool is_new_node = nodes_.insert(move.state.node).second;
    const bool is_walk =
        !pattern.links_are_distinct && pattern.nodes == PathPattern::Nodes::kMayRepeat;
    visits_[to].is_proven = visits_[from].is_proven && (is_walk || (is_new_node && length == 1));
  }

  const auto number = static_cast<std::uint32_t>(arcs_.size());
  arcs_.push_back(
      {goes_back_ ? to : from, kNone, move.stride, static_cast<std::uint32_t>(elements_.size())});
  elements_.insert(elements_.end(), move.between.begin(), move.between.end());
  Visit& target = visits_[goes_back_ ? from : to];
  (target.last_arc == kNone ? target.first_arc : arcs_[target.last_arc].next) = number;
  target.last_arc = number;
}

void Wave::Step() {
  CheckCancel();
  const auto layer = layers_.begin();
  const std::uint32_t number = layer->second.back();
  layer->second.pop_back();
  if (layer->second.empty()) {
    layers_.erase(layer);
  }
  if (std::exchange(visits_[number].is_expanded, true)) {
    return;
  }
  const PathState state = visits_[number].state;
  const auto follow = [&](const Move& move) { Follow(number, move); };
  goes_back_ ? automaton_->MovesTo(state, start_, follow) : automaton_->MovesFrom(state, follow);
}

}  // namespace triad
