#include "search/path_finder.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "search/executor.h"

namespace triad {

using Length = PathLister::Length;

// Grows the kept wave from the start, and a new one from the end, towards each other.
class PathFinder::Meeting {
 public:
  Meeting(Side& side, NodeIndex end, std::size_t& steps)
      : side_(&side),
        near_(&*side.wave),
        far_(side.automaton, near_->start(), end),
        steps_(&steps) {
    LookForMeeting(far_, 0);
  }

  const Wave& from_end() const { return far_; }

  // The waves hold all the paths of up to this length.
  Length Horizon() const {
    return near_->IsDone() || far_.IsDone() ? PathLister::kNever
                                            : Length{near_->Radius()} + far_.Radius();
  }

  // Returns false if there is no path at all.
  bool Reach(Length length) {
    while (Horizon() < (have_met_ ? length : side_->automaton.longest())) {
      const bool is_near = near_->Waiting() <= far_.Waiting() + side_->debt;
      Wave& wave = is_near ? *near_ : far_;
      const std::size_t waiting = wave.Waiting();
      side_->debt = is_near ? side_->debt - std::min(side_->debt, waiting) : side_->debt + waiting;
      Grow(wave, waiting);
    }
    return have_met_;
  }

  // Matches work that a wider wave might have spared.
  void Repay(std::size_t work) { Grow(*near_, work); }

  bool TakeGrowth() { return std::exchange(has_grown_, false); }

  bool IsProven() const {
    return std::ranges::any_of(far_.visits().first(far_.root_count()),
                               [&](const Wave::Visit& root) {
                                 const std::uint32_t twin = near_->Find(root.state);
                                 return twin != Wave::kNone && near_->visits()[twin].is_proven;
                               });
  }

 private:
  void Grow(Wave& wave, std::size_t states) {
    const std::size_t known = wave.visits().size();
    for (; states > 0 && !wave.IsDone(); --states) {
      wave.Step();
      ++*steps_;
      has_grown_ = true;
    }
    LookForMeeting(wave, known);
  }

  void LookForMeeting(const Wave& wave, std::size_t first_new) {
    const Wave& other = &wave == near_ ? far_ : *near_;
    have_met_ =
        have_met_ || std::ranges::any_of(wave.visits().subspan(first_new), [&](const auto& visit) {
          return other.Find(visit.state) != Wave::kNone;
        });
  }

  Side* side_;
  Wave* near_;
  Wave far_;
  std::size_t* steps_;
  bool have_met_ = false;
  bool has_grown_ = true;
};

PathFinder::PathFinder(Executor& executor, const PathPattern& pattern)
    : executor_(&executor),
      pattern_(&pattern),
      uses_(pattern.SearchUses()),
      forward_(executor, pattern, false),
      backward_(executor, pattern, true) {}

Wave& PathFinder::WaveFrom(Side& side, NodeIndex node) {
  const auto is_unchanged = [&](const Value& value, Slot slot) {
    return IsIdentical(value, (*executor_)[slot]);
  };
  if (side.wave && side.wave->start() == node &&
      std::ranges::equal(side.context, uses_, is_unchanged)) {
    return *side.wave;
  }
  side.debt = 0;
  side.context.clear();
  for (const Slot slot : uses_) {
    side.context.push_back((*executor_)[slot]);
  }
  return side.wave.emplace(side.automaton, node);
}

// A shortest walk between two different nodes repeats nothing, so it is a path in every mode.
void PathFinder::SettleForOnePath() {
  const Leg& leg = pattern_->legs.front();
  floods_ = pattern_->legs.size() == 1 && leg.strides.size() == 1 && leg.strides[0].IsPlain() &&
            leg.fewest <= 1 && pattern_->tallies.empty() && pattern_->taken.empty();
}

bool PathFinder::FloodFrom(NodeIndex node, bool is_last, std::size_t most_moves,
                           Vector<NodeIndex>& ends) {
  std::optional<Flood>& known = (is_last ? backward_ : forward_).flood;
  const Leg& leg = pattern_->legs.front();
  Flood& flood =
      known && known->start() == node
          ? *known
          : known.emplace(executor_->topology().RelationOf(leg.strides[0].Steps(is_last)), node,
                          leg.most);
  const std::size_t before = flood.expanded();
  flood.Spread(most_moves);
  steps_ += flood.expanded() - before;
  if (flood.IsDone()) {
    std::ranges::transform(flood.visits(), std::back_inserter(ends), &Flood::Visit::node);
  }
  return flood.IsDone();
}

// Without `path`, it only tells whether there is one.
bool PathFinder::RecallPath(NodeIndex from, NodeIndex to, FoundPath* path) const {
  const bool is_forward = forward_.flood && forward_.flood->start() == from;
  const std::optional<Flood>& flood = (is_forward ? forward_ : backward_).flood;
  if (from == to || !flood || (!is_forward && flood->start() != to)) {
    return false;
  }
  const Flood::Visit* visit = flood->Find(is_forward ? to : from);
  if (visit == nullptr || path == nullptr) {
    return visit != nullptr;
  }
  path->elements.assign(1, NumberOf(visit->node));
  while (visit->link != kNoNumber) {
    path->elements.push_back(visit->link);
    visit = &flood->visits()[visit->source];
    path->elements.push_back(NumberOf(visit->node));
  }
  if (is_forward) {
    std::ranges::reverse(path->elements);
  }
  path->strides.assign(path->elements.size() / 2, 0);
  return true;
}

bool PathFinder::FindEnds(NodeIndex node, bool is_last, std::size_t limit,
                          Vector<NodeIndex>& ends) {
  // The other ways to find the same nodes would have to follow these links later.
  constexpr std::size_t kMovesPerCandidate = 8;
  if (floods_) {
    return FloodFrom(node, is_last,
                     std::min(limit, kNoLimit / kMovesPerCandidate) * kMovesPerCandidate, ends);
  }
  Side& side = is_last ? backward_ : forward_;
  Wave& wave = WaveFrom(side, node);
  for (; !wave.IsDone(); ++steps_) {
    if (wave.arc_count() / kMovesPerCandidate > limit) {
      return false;
    }
    wave.Step();
  }
  for (const Wave::Visit& visit : wave.visits()) {
    CheckCancel();
    if (side.automaton.Accepts(visit.state)) {
      ends.push_back(visit.state.node);
    }
  }
  return true;
}

// The end that is likelier to stay: that from which more is known, or that which has just stayed.
PathFinder::Side& PathFinder::SideFor(NodeIndex from, NodeIndex to) {
  const auto last = std::exchange(last_ends_, std::pair(from, to));
  const auto knowledge = [](const Side& side, NodeIndex node, bool has_stayed) {
    const bool is_there = side.wave && side.wave->start() == node;
    return std::tuple(is_there && side.wave->IsDone(), has_stayed,
                      is_there ? side.wave->arc_count() : 0);
  };
  return knowledge(backward_, to, last && last->second == to) >
                 knowledge(forward_, from, last && last->first == from)
             ? backward_
             : forward_;
}

void PathFinder::FindPaths(NodeIndex from, NodeIndex to, std::span<const Number> taken,
                           PathSink sink) {
  Search(from, to, taken, sink, nullptr);
}

bool PathFinder::HasPath(NodeIndex from, NodeIndex to, std::span<const Number> taken) {
  bool is_proven = false;
  const auto note = [&](const PathLister&, const Automaton&) {
    is_proven = true;
    return Verdict::kEnough;
  };
  Search(from, to, taken, note, taken.empty() ? &is_proven : nullptr);
  return is_proven;
}

// With `is_proven`, it sets that and ends as soon as it knows of a path, without making it.
void PathFinder::Search(NodeIndex from, NodeIndex to, std::span<const Number> taken, PathSink sink,
                        bool* is_proven) {
  Side& side = SideFor(from, to);
  const auto [start, end] = &side == &forward_ ? std::pair(from, to) : std::pair(to, from);
  const Wave& wave = WaveFrom(side, start);
  Meeting meeting(side, end, steps_);
  PathLister lister(side.automaton, wave, meeting.from_end(), end, taken);
  const bool must_be_empty = from == to && pattern_->nodes == PathPattern::Nodes::kDistinct;
  const Length longest = must_be_empty ? 0 : side.automaton.longest();

  std::uint32_t lengths = 0;
  for (Length first = 0, last = 0; meeting.Reach(last);) {
    if (is_proven != nullptr && meeting.IsProven()) {
      *is_proven = true;
      return;
    }
    if (meeting.TakeGrowth()) {
      lister.Survey();
    }
    bool has_found = false;
    const std::size_t steps_before = lister.steps();
    const auto refused = lister.List(first, last, [&] {
      const Verdict verdict = sink(lister, side.automaton);
      has_found = has_found || verdict != Verdict::kRefused;
      return verdict != Verdict::kEnough;
    });
    const Length next = std::min(refused.value_or(PathLister::kNever), meeting.Horizon() + 1);
    if (!refused || next > longest || (has_found && ++lengths == pattern_->most_lengths)) {
      return;
    }
    if (!has_found) {
      meeting.Repay(lister.steps() - steps_before);
    }
    // Where order does not matter the range doubles, so that few rounds walk the short paths again.
    first = last + 1;
    last = pattern_->IsSelective() ? next : std::min(std::max(next, 2 * last), longest);
  }
}

}  // namespace triad
