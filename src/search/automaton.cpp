#include "search/automaton.h"

#include <algorithm>
#include <set>

#include "graph/interrupt.h"
#include "search/executor.h"
#include "search/matcher.h"

namespace triad {
namespace {

// Whether the length of a path tells how often each of its legs is repeated.
bool LengthTellsRepetitions(const PathPattern& pattern) {
  const auto is_even = [](const Leg& leg) {
    return std::ranges::all_of(leg.strides, [&](const Stride& stride) {
      return stride.length() == leg.strides[0].length();
    });
  };
  return std::ranges::all_of(pattern.legs, is_even) &&
         std::ranges::count_if(pattern.legs,
                               [](const Leg& leg) { return leg.fewest != leg.most; }) <= 1;
}

}  // namespace

Automaton::Automaton(Executor& executor, const PathPattern& pattern, bool is_reversed)
    : executor_(&executor), pattern_(&pattern), is_reversed_(is_reversed) {
  const std::vector<Leg>& legs = pattern.legs;
  const bool length_bounds_all = LengthTellsRepetitions(pattern);
  for (std::size_t i = 0; i < legs.size(); ++i) {
    const std::size_t own = is_reversed ? legs.size() - 1 - i : i;
    AddLeg(legs[own], i == 0 ? nullptr : &legs[is_reversed ? own + 1 : own], length_bounds_all);
  }
  for (const Tally& tally : pattern.tallies) {
    tally_codes_ *= tally.Range();
  }
}

Automaton::~Automaton() = default;

void Automaton::AddLeg(const Leg& leg, const Leg* entrance, bool length_bounds_it) {
  const std::uint32_t enough = std::max(leg.fewest, 1U);
  const bool goes_on = leg.most > enough && (leg.most == kUnbounded || length_bounds_it);
  const auto first = static_cast<std::uint32_t>(strides_.size());
  std::uint64_t longest_stride = 0;
  for (const Stride& stride : leg.strides) {
    longest_stride = std::max<std::uint64_t>(longest_stride, stride.length());
    const auto twin = std::ranges::find_if(leg.strides, [&](const Stride& other) {
      return other.length() == stride.length() && other.exports == stride.exports;
    });
    strides_.push_back({&stride, static_cast<std::uint32_t>(legs_.size()),
                        first + static_cast<std::uint32_t>(twin - leg.strides.begin())});
    if (&*twin != &stride) {
      strides_.back().has_twin = strides_[strides_.back().twin].has_twin = true;
    }
  }
  legs_.push_back({&leg, entrance, first, goes_on ? enough : leg.most, goes_on});
  longest_ = static_cast<std::uint32_t>(
      std::min<std::uint64_t>(longest_ + (longest_stride * leg.most), kUnbounded - 1));
}

void Automaton::Follow(OrientedStride& stride, NodeIndex node, bool from_last) {
  Relation*& relation = stride.relations.at(from_last ? 1 : 0);
  if (relation == nullptr) {
    relation = &executor_->topology().RelationOf(stride.definition->Steps(from_last));
  }
  const Neighbors list = relation->From(node, kNoLimit, buffer_).value_or(Neighbors());
  matches_.resize(3 * list.size());
  for (std::size_t i = 0; i < list.size(); ++i) {
    matches_[(3 * i) + (from_last ? 2 : 0)] = NumberOf(node);
    matches_[(3 * i) + 1] = list.link(i);
    matches_[(3 * i) + (from_last ? 0 : 2)] = NumberOf(list.nodes[i]);
  }
}

void Automaton::Match(OrientedStride& stride, NodeIndex node, bool from_last) {
  const auto& [match, elements, exports] = *stride.definition;
  const Slot given = from_last ? elements.back() : elements.front();
  std::unique_ptr<Matcher>& matcher = stride.matchers.at(from_last ? 1 : 0);
  if (!matcher) {
    std::vector<Slot> open = match.nodes;
    std::erase(open, given);
    matcher = std::make_unique<Matcher>(*executor_, match, open,
                                        SlotSet(elements.begin(), elements.end()), false);
  }
  matches_.clear();
  (*executor_)[given] = Value::Node(NumberOf(node));
  matcher->Run([&](Weight /*weight*/) {
    for (const Slot slot : stride.definition->elements) {
      matches_.push_back((*executor_)[slot].element());
    }
    return true;
  });
}

// Visits each repetition of the leg that leaves the node or, if it `goes_back`, arrives there.
template <typename Visit>
void Automaton::ForEachMatch(std::uint32_t leg, NodeIndex node, bool goes_back,
                             const Visit& visit) {
  const bool from_last = goes_back != is_reversed_;
  // Alternatives are a union, so what two of them match alike counts once.
  std::set<std::pair<std::uint32_t, Vector<Number>>> seen;
  for (std::uint32_t i = 0; i < legs_[leg].definition->strides.size(); ++i) {
    const std::uint32_t number = legs_[leg].first_stride + i;
    OrientedStride& stride = strides_[number];
    stride.definition->IsPlain() ? Follow(stride, node, from_last) : Match(stride, node, from_last);
    const std::size_t size = stride.definition->elements.size();
    for (std::size_t first = 0; first < matches_.size(); first += size) {
      CheckCancel();
      const std::span<const Number> elements(&matches_[first], size);
      if (!stride.has_twin ||
          seen.emplace(stride.twin, Vector<Number>(elements.begin(), elements.end())).second) {
        visit(number, elements.subspan(1, size - 2),
              IndexOf(from_last ? elements.front() : elements.back()),
              CountStride(*stride.definition, elements));
      }
    }
  }
}

bool Automaton::PassesJunction(std::uint32_t leg, NodeIndex node) {
  if (leg == legs_.size()) {
    return true;
  }
  const Leg& entrance = *legs_[leg].entrance;
  (*executor_)[entrance.junction] = Value::Node(NumberOf(node));
  return std::ranges::all_of(entrance.junction_conditions, [&](const ExprPtr& condition) {
    return executor_->Holds(*condition);
  });
}

// Whether a later leg, or the end, can follow the state at once.
bool Automaton::CanSkipTo(const PathState& state, std::uint32_t leg) {
  for (std::uint32_t left = state.leg; left < leg; ++left) {
    if (legs_[left].definition->fewest > (left == state.leg ? state.repetitions : 0) ||
        !PassesJunction(left + 1, state.node)) {
      return false;
    }
  }
  return true;
}

void Automaton::MovesFrom(const PathState& state, MoveSink sink) {
  const Counts at_node = CountNode(state.node, state.IsStart());
  for (std::uint32_t leg = state.leg; leg < legs_.size() && CanSkipTo(state, leg); ++leg) {
    const std::uint32_t done = leg == state.leg ? state.repetitions : 0;
    if (done == legs_[leg].ceiling && !legs_[leg].goes_on) {
      continue;
    }
    const std::uint32_t repetitions = std::min(done + 1, legs_[leg].ceiling);
    ForEachMatch(leg, state.node, false,
                 [&](std::uint32_t stride, auto between, NodeIndex node, const Counts& counts) {
                   if (const auto tallies = AddCounts(state.tallies, at_node, counts)) {
                     sink({{node, leg, repetitions, *tallies}, stride, between});
                   }
                 });
  }
}

// Visits the states at a node, without their tallies, after which a leg can begin or the path end.
template <typename Visit>
void Automaton::ForEachStateBefore(std::uint32_t leg, NodeIndex node, NodeIndex start,
                                   const Visit& visit) {
  if (node == start && CanSkipTo({node}, leg)) {
    visit(PathState{node});
  }
  for (std::uint32_t earlier = leg; earlier-- > 0;) {
    const OrientedLeg& before = legs_[earlier];
    if (!CanSkipTo({node, earlier, before.ceiling}, leg)) {
      return;
    }
    for (std::uint32_t done = std::max(before.definition->fewest, 1U); done <= before.ceiling;
         ++done) {
      CheckCancel();
      visit(PathState{node, earlier, done});
    }
  }
}

void Automaton::MovesTo(const PathState& state, NodeIndex start, MoveSink sink) {
  if (state.IsStart()) {
    return;
  }
  const OrientedLeg& leg = legs_[state.leg];
  const auto follow_back = [&](std::uint32_t stride, auto between, NodeIndex node,
                               const Counts& counts) {
    const auto offer = [&](PathState source) {
      const Counts at_node = CountNode(node, source.IsStart());
      for (; source.tallies < (source.IsStart() ? 1 : tally_codes_); ++source.tallies) {
        if (AddCounts(source.tallies, at_node, counts) == state.tallies) {
          sink({source, stride, between});
        }
      }
    };
    if (state.repetitions == 1) {
      ForEachStateBefore(state.leg, node, start, offer);
    } else {
      offer({node, state.leg, state.repetitions - 1});
    }
    if (state.repetitions == leg.ceiling && leg.goes_on) {
      offer({node, state.leg, state.repetitions});
    }
  };
  ForEachMatch(state.leg, state.node, true, follow_back);
}

bool Automaton::Accepts(const PathState& state) {
  if (!CanSkipTo(state, static_cast<std::uint32_t>(legs_.size()))) {
    return false;
  }
  auto tallies =
      AddCounts(state.tallies, CountNode(state.node, true), Counts(pattern_->tallies.size()));
  return tallies && std::ranges::all_of(pattern_->tallies, [&](const Tally& tally) {
           return std::exchange(*tallies, *tallies / tally.Range()) % tally.Range() >= tally.fewest;
         });
}

void Automaton::FinalStates(NodeIndex node, NodeIndex start,
                            FunctionRef<void(const PathState&)> sink) {
  ForEachStateBefore(static_cast<std::uint32_t>(legs_.size()), node, start, [&](PathState state) {
    for (; state.tallies < (state.IsStart() ? 1 : tally_codes_); ++state.tallies) {
      if (Accepts(state)) {
        sink(state);
      }
    }
  });
}

bool Automaton::Passes(const Tally& tally, Number element) {
  (*executor_)[tally.item] = Value::Element(element);
  return executor_->Holds(*tally.condition);
}

// The nodes at its ends count for the path when that leaves them.
Automaton::Counts Automaton::CountStride(const Stride& stride, std::span<const Number> elements) {
  Counts counts;
  for (const Tally& tally : pattern_->tallies) {
    std::uint32_t& count = counts.emplace_back(0);
    if (tally.over == Tally::Over::kList) {
      for (const auto& [position, slot] : stride.exports) {
        count += slot == tally.list && Passes(tally, elements[position]) ? 1 : 0;
      }
      continue;
    }
    for (std::size_t i = tally.over == Tally::Over::kLinks ? 1 : 2; i + 1 < elements.size();
         i += 2) {
      count += Passes(tally, elements[i]) ? 1 : 0;
    }
  }
  return counts;
}

Automaton::Counts Automaton::CountNode(NodeIndex node, bool is_end) {
  Counts counts;
  for (const Tally& tally : pattern_->tallies) {
    const bool is_over_it =
        tally.over == Tally::Over::kNodes || (tally.over == Tally::Over::kInnerNodes && !is_end);
    counts.push_back(is_over_it && Passes(tally, NumberOf(node)) ? 1 : 0);
  }
  return counts;
}

// Nothing if a count gets too high.
std::optional<std::uint32_t> Automaton::AddCounts(std::uint32_t tallies, const Counts& a,
                                                  const Counts& b) const {
  std::uint32_t sum = 0;
  std::uint32_t place = 1;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Tally& tally = pattern_->tallies[i];
    const std::uint32_t count = (tallies / place % tally.Range()) + a[i] + b[i];
    if (count > tally.most) {
      return std::nullopt;
    }
    sum += std::min(count, tally.Range() - 1) * place;
    place *= tally.Range();
  }
  return sum;
}

}  // namespace triad
