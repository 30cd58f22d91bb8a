#include "search/path_lister.h"

#include <algorithm>
#include <queue>

#include "graph/interrupt.h"

namespace triad {
namespace {

constexpr std::uint32_t kNone = Wave::kNone;
// So many steps without a result are taken on trust.
constexpr std::int64_t kPatience = 256;

}  // namespace

bool PathLister::Claims::Has(Number element, std::size_t among_first) const {
  const auto few = std::span(elements_).first(std::min(among_first, kFew));
  if (std::ranges::find(few, element) != few.end()) {
    return true;
  }
  const auto found = among_first > kFew ? positions_.find(element) : positions_.end();
  return found != positions_.end() && found->second < among_first;
}

void PathLister::Claims::Add(Number element) {
  if (size() >= kFew) {
    positions_.emplace(element, size());
  }
  elements_.push_back(element);
}

void PathLister::Claims::Shrink(std::size_t size) {
  for (std::size_t i = std::max(size, kFew); i < elements_.size(); ++i) {
    positions_.erase(elements_[i]);
  }
  elements_.resize(size);
}

PathLister::PathLister(const Automaton& automaton, const Wave& from_start, const Wave& from_end,
                       NodeIndex end, std::span<const Number> taken)
    : automaton_(&automaton), from_start_(&from_start), from_end_(&from_end), credit_(-kPatience) {
  if (automaton.pattern().nodes != PathPattern::Nodes::kMayRepeat) {
    claims_.Add(NumberOf(from_start.start()));
    claims_.Add(NumberOf(end));
  }
  for (const Number link : taken) {
    claims_.Add(link);
  }
}

void PathLister::Survey() {
  findings_.clear();
  survey_.clear();
  const auto visits = from_end_->visits();
  for (const Wave::Visit& visit : visits) {
    const std::uint32_t twin = from_start_->Find(visit.state);
    survey_.emplace_back(twin, twin == kNone ? kNever : from_start_->visits()[twin].distance);
  }
  // The states that were met last are nearest to the start, so one round settles nearly all.
  for (bool changed = !from_start_->IsDone(); std::exchange(changed, false);) {
    for (std::size_t i = visits.size(); i-- > 0;) {
      CheckCancel();
      for (std::uint32_t a = visits[i].first_arc; a != kNone; a = from_end_->arc(a).next) {
        const Wave::Arc& arc = from_end_->arc(a);
        const Length distance = survey_[arc.source].second + from_end_->LengthOf(arc);
        changed |= distance < survey_[i].second;
        survey_[i].second = std::min(survey_[i].second, distance);
      }
    }
  }
}

// The wave that has the moves to a state, unless the start cannot be reached from it.
std::optional<PathLister::Place> PathLister::Resolve(const Wave& wave, std::uint32_t number) const {
  if (&wave == from_start_) {
    return Place{&wave, number};
  }
  const auto [twin, distance] = survey_[number];
  if (distance == kNever) {
    return std::nullopt;
  }
  return wave.visits()[number].is_expanded && !from_start_->IsDone() ? Place{&wave, number}
                                                                     : Place{from_start_, twin};
}

PathLister::Length PathLister::LeastToStart(Place place) const {
  return place.wave == from_start_ ? place.visit().distance : survey_[place.number].second;
}

// Tests the elements of a move that may not come again. The start has been claimed beforehand.
template <typename Passes>
bool PathLister::AllClaimsOf(const Wave& wave, const Wave::Arc& arc, const Passes& passes) const {
  const PathPattern& pattern = automaton_->pattern();
  const bool claims_nodes = pattern.nodes != PathPattern::Nodes::kMayRepeat;
  const PathState& source = wave.visits()[arc.source].state;
  return std::ranges::all_of(
             wave.Between(arc),
             [&](Number element) {
               return !(IsTriple(element) ? pattern.links_are_distinct : claims_nodes) ||
                      passes(element);
             }) &&
         (!claims_nodes || source.IsStart() || passes(NumberOf(source.node)));
}

// The finding of a frame tells its place, and so the wave to which the arc belongs.
std::uint64_t PathLister::FindingKey(const Frame& frame, std::uint32_t arc) const {
  return std::uint64_t{frame.finding} << 32 | arc;
}

std::optional<PathLister::Length> PathLister::List(Length shortest, Length longest,
                                                   FunctionRef<bool()> found) {
  least_refused_ = kNever;
  for (std::uint32_t root = 0; root < from_end_->root_count(); ++root) {
    if (const auto place = Resolve(*from_end_, root)) {
      frames_.push_back({*place, kNone, 0, claims_.size(), root});
      examined_ = 1;
      if (LeastToStart(*place) > longest) {
        frames_.back().least_refused = LeastToStart(*place);
        Pop();
      }
    }
    while (!frames_.empty()) {
      CheckCancel();
      const Frame& top = frames_.back();
      if (top.place.visit().state.IsStart() && top.length >= shortest) {
        credit_ = -kPatience;
        if (!found()) {
          return std::nullopt;
        }
      }
      if (top.next_arc == kNone) {
        Pop();
      } else if (++credit_ > 0 && examined_ < frames_.size()) {
        Examine(longest);
      } else {
        TryNextArc(longest);
      }
    }
  }
  return least_refused_;
}

void PathLister::TryNextArc(Length longest) {
  ++steps_;
  Frame& top = frames_.back();
  const Wave& wave = *top.place.wave;
  const std::uint32_t number = top.next_arc;
  const Wave::Arc& arc = wave.arc(number);
  top.next_arc = arc.next;
  const auto source = Resolve(wave, arc.source);
  if (!source) {
    return;
  }
  Length rest = LeastToStart(*source);
  if (&wave == from_start_ && top.length + 1 + rest > longest) {
    // The later arcs come from no nearer.
    top.least_refused = std::min(top.least_refused, top.length + 1 + rest);
    top.next_arc = kNone;
    return;
  }
  std::uint32_t finding = kNone;
  if (top.finding != kNone && !findings_.empty()) {
    if (const auto known = findings_.find(FindingKey(top, number)); known != findings_.end()) {
      std::tie(finding, rest) = known->second;
    }
  }
  const Length length = top.length + wave.LengthOf(arc);
  if (length + rest > longest) {
    top.least_refused = std::min(top.least_refused, length + rest);
    return;
  }
  const bool is_free = AllClaimsOf(wave, arc, [&](Number element) {
    const bool is_new = !claims_.Has(element, claims_.size());
    if (is_new) {
      claims_.Add(element);
    }
    return is_new;
  });
  if (is_free) {
    frames_.push_back({*source, number, length, claims_.size(), finding});
    examined_ += finding == kNone ? 0 : 1;
  } else {
    claims_.Shrink(top.claims);
  }
}

void PathLister::Pop() {
  const Length refused = frames_.back().least_refused;
  frames_.pop_back();
  examined_ = std::min(examined_, frames_.size());
  Length& below = frames_.empty() ? least_refused_ : frames_.back().least_refused;
  below = std::min(below, refused);
  if (!frames_.empty()) {
    claims_.Shrink(frames_.back().claims);
  }
}

// The distances in a wave are those of walks. A path that has used up its only way to the start
// would try every trail of the graph, so this looks whether the lowest frame in doubt is such a
// one.
void PathLister::Examine(Length longest) {
  Frame& frame = frames_[examined_];
  const Length rest = ExactlyToStart(frame);
  frame.finding = static_cast<std::uint32_t>(from_end_->root_count() + findings_.size());
  findings_[FindingKey(frames_[examined_ - 1], frame.arc)] = {frame.finding, rest};
  ++examined_;
  if (frame.length + rest > longest) {
    frame.least_refused = std::min(frame.length + rest, kNever);
    frames_.erase(frames_.begin() + static_cast<std::ptrdiff_t>(examined_), frames_.end());
    Pop();
  }
}

// By A*, around what the frame and those below it have claimed.
PathLister::Length PathLister::ExactlyToStart(const Frame& frame) {
  struct Open {
    Length estimate;
    Length length;
    Place place;

    bool operator<(const Open& other) const {
      return std::pair(other.estimate, length) < std::pair(estimate, other.length);
    }
  };
  const auto is_free = [&](Number element) { return !claims_.Has(element, frame.claims); };
  HashSet<const Wave::Visit*> closed;
  std::priority_queue<Open, Vector<Open>> open;
  open.push({0, 0, frame.place});
  while (!open.empty()) {
    CheckCancel();
    const auto [estimate, length, place] = open.top();
    open.pop();
    if (place.visit().state.IsStart()) {
      return length;
    }
    std::uint32_t next = closed.insert(&place.visit()).second ? place.visit().first_arc : kNone;
    for (; next != kNone; next = place.wave->arc(next).next) {
      --credit_;
      const Wave::Arc& arc = place.wave->arc(next);
      const auto source = Resolve(*place.wave, arc.source);
      if (source && !closed.contains(&source->visit()) && AllClaimsOf(*place.wave, arc, is_free)) {
        const Length longer = length + place.wave->LengthOf(arc);
        open.push({longer + LeastToStart(*source), longer, *source});
      }
    }
  }
  return kNever;
}

void PathLister::Describe(FoundPath& path) const {
  const bool is_in_order = automaton_->is_reversed();
  const auto node_at = [&](std::size_t i) { return NumberOf(frames_[i].place.visit().state.node); };
  const std::size_t last = frames_.size() - 1;
  path.elements.assign(1, node_at(is_in_order ? 0 : last));
  path.strides.clear();
  for (std::size_t step = 1; step <= last; ++step) {
    const std::size_t i = is_in_order ? step : last + 1 - step;
    const Wave& wave = *frames_[i - 1].place.wave;
    const Wave::Arc& arc = wave.arc(frames_[i].arc);
    std::ranges::copy(wave.Between(arc), std::back_inserter(path.elements));
    path.elements.push_back(node_at(is_in_order ? i : i - 1));
    path.strides.push_back(arc.stride);
  }
}

}  // namespace triad
