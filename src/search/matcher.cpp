#include "search/matcher.h"

#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "graph/error.h"
#include "graph/interrupt.h"
#include "search/executor.h"

namespace triad {
namespace {

using plan::Choice;
using plan::Closing;

bool HasTypes(const plan::Variable& variable, NodeIndex node) {
  return std::ranges::all_of(variable.types, [&](Instances* type) { return type->Contains(node); });
}

// Counts the pairs of links, one from each list, that meet in a candidate. It gives up unless the
// steady list is likely to be met again and its marks have been paid for.
std::optional<Weight> CountByMarking(const plan::Variable& variable, Closing& steady,
                                     const Closing& changing) {
  constexpr std::size_t kGallopingWinsAt = 32;
  constexpr std::size_t kPlacesPerMergedLink = 16;
  const Adjacency* adjacency = steady.arm->relation->adjacency();
  const std::size_t shorter = std::min(steady.List().size(), changing.List().size());
  if (adjacency == nullptr || changing.List().size() > kGallopingWinsAt * shorter) {
    return std::nullopt;
  }
  if (!steady.marks) {
    const std::size_t places = adjacency->highest_neighbor() - adjacency->lowest_neighbor();
    steady.merged += shorter;
    if (steady.merged * kPlacesPerMergedLink < places ||
        places * sizeof(std::uint32_t) > MemoryLimit::Available() / 4) {
      return std::nullopt;
    }
    steady.marks =
        std::make_unique<Marks>(adjacency->lowest_neighbor(), adjacency->highest_neighbor());
  }
  // Not the arm's own list, which may be a probe's and be overwritten while it is marked.
  const auto nodes = adjacency->Of(steady.arm->from->node).nodes;
  if (!steady.marks->Holds(nodes)) {
    steady.marks->Mark(nodes, [&](NodeIndex node) { return HasTypes(variable, node); });
  }
  return static_cast<Weight>(steady.marks->CountPairs(changing.List().nodes));
}

// Whether the node is ruled out as a candidate, because it would take a loop that is not there.
bool LacksLoopAt(const Choice& choice, NodeIndex node) {
  return std::ranges::any_of(choice.closings, [&](const Closing& closing) {
    const Adjacency* adjacency = closing.arm->relation->adjacency();
    return closing.arm->from->node == node && adjacency != nullptr && !adjacency->has_loops();
  });
}

// Counts the ways to close the links as if one triple could be used twice.
std::optional<Weight> CountWithRepeats(Choice& choice) {
  const plan::Variable& variable = *choice.variable;
  if (choice.closings.size() == 1) {
    const auto nodes = choice.closings[0].List().nodes;
    return variable.types.empty()
               ? std::ssize(nodes)
               : std::ranges::count_if(nodes, [&](NodeIndex n) { return HasTypes(variable, n); });
  }
  const auto is_steady = [](Closing& closing) {
    const NodeIndex from = closing.arm->from->node;
    return std::exchange(closing.previous_from, from) == from;
  };
  Closing& a = choice.closings[0];
  Closing& b = choice.closings[1];
  const bool a_is_steady = is_steady(a);
  const bool b_is_steady = is_steady(b);
  if (a.arm->from->node == b.arm->from->node || (!a_is_steady && !b_is_steady)) {
    return std::nullopt;
  }
  return a_is_steady ? CountByMarking(variable, a, b) : CountByMarking(variable, b, a);
}

}  // namespace

Matcher::Matcher(Executor& executor, const clause::Match& match, const std::vector<Slot>& open,
                 const SlotSet& wanted, bool counts_rows)
    : executor_(&executor),
      match_(&match),
      plan_(match, open, wanted, executor.topology()),
      chooser_(executor),
      counts_rows_(counts_rows) {}

bool Matcher::RunWithin(std::size_t effort, RowSink sink) {
  CheckStack();
  sink_ = &sink;
  effort_ = effort;
  tried_ = 0;
  stopped_ = false;
  if (BindGivenNodes() && AllHold(plan_.preconditions())) {
    Grow(plan_.Start(), 1);
  }
  sink_ = nullptr;
  executor_->topology().counters().candidates += tried_;
  if (Profile* profile = executor_->profile()) {
    AddToProfile(*profile);
  }
  return !stopped_;
}

void Matcher::AddToProfile(Profile& profile) {
  for (plan::Variable& variable : plan_.variables()) {
    if (!variable.given) {
      Profile::Candidates& total = profile.candidates[{match_, variable.slot}];
      total.tried += std::exchange(variable.tried, 0);
      total.kept += std::exchange(variable.kept, 0);
      total.counted += std::exchange(variable.counted, 0);
    }
  }
}

bool Matcher::BindGivenNodes() {
  for (plan::Variable& variable : plan_.variables()) {
    if (!variable.given) {
      continue;
    }
    const Value& value = (*executor_)[variable.slot];
    if (value.IsNull()) {
      return false;
    }
    if (!value.Is(Kind::kNode)) {
      throw Error(sqlstate::kDatatypeMismatch, "expected a node, but got {}", value.KindName());
    }
    variable.node = IndexOf(value.element());
  }
  return true;
}

bool Matcher::AllHold(const std::vector<const Expr*>& conditions) {
  return std::ranges::all_of(conditions, [&](const Expr* c) { return executor_->Holds(*c); });
}

Weight Matcher::Grow(plan::State& state, Weight weight) {
  for (plan::State* factor : state.factors) {
    weight = Grow(*factor, weight);
    if (weight == 0 || stopped_) {
      return 0;
    }
  }
  if (state.choices.empty()) {
    if (state.silent) {
      return counts_rows_ ? weight : 1;
    }
    stopped_ = !(*sink_)(weight);
    return 0;
  }
  const Pick pick = chooser_.Choose(state, effort_);
  if (pick.choice == nullptr) {
    stopped_ = true;
    return 0;
  }
  if (pick.choice->countable && counts_rows_ && !pick.candidates.empty()) {
    if (const auto count = CountCandidates(*pick.choice)) {
      pick.choice->variable->counted += static_cast<double>(*count);
      return CheckedMultiply(*count, weight);
    }
  }
  return BindEach(pick, weight);
}

// Whether the node has its types and every closing link leads to it. Tests that may probe go last.
bool Matcher::Reaches(Choice& choice, NodeIndex node) {
  for (Closing& closing : choice.closings) {
    if (closing.arm->neighbors) {
      closing.run = AdvanceTo(closing.List(), closing.cursor, node);
      if (closing.run.size() == 0) {
        return false;
      }
    }
  }
  for (Closing& closing : choice.closings) {
    const plan::Arm& arm = *closing.arm;
    if (!arm.neighbors) {
      closing.run = arm.relation->Between(arm.from->node, node, closing.buffer);
      if (closing.run.size() == 0) {
        return false;
      }
    }
  }
  return HasTypes(*choice.variable, node);
}

Weight Matcher::BindEach(const Pick& pick, Weight weight) {
  constexpr std::size_t kTriesPerEffort = 4;
  Choice& choice = *pick.choice;
  plan::Variable& variable = *choice.variable;
  for (Closing& closing : choice.closings) {
    closing.cursor = 0;
  }
  for (const plan::Arm* arm : variable.arms) {
    if ((arm->to->bit & choice.rest) != 0) {
      arm->relation->Expect(pick.candidates.size());
    }
  }
  Weight total = 0;
  std::optional<NodeIndex> previous;
  for (const NodeIndex node : pick.candidates) {
    CheckCancel();
    if (std::exchange(previous, node) == node) {
      continue;
    }
    ++variable.tried;
    stopped_ = ++tried_ / kTriesPerEffort > effort_;
    if (!stopped_ && Reaches(choice, node)) {
      variable.node = node;
      if (variable.is_read) {
        (*executor_)[variable.slot] = Value::Node(NumberOf(node));
      }
      if (AllHold(choice.node_conditions)) {
        ++variable.kept;
        total = CheckedAdd(total, BindLinks(choice, 0, weight));
      }
    }
    if (stopped_ || (total > 0 && !counts_rows_)) {
      break;
    }
  }
  return total;
}

Weight Matcher::BindLinks(Choice& choice, std::size_t first, Weight weight) {
  if (first == choice.closings.size()) {
    return AllHold(choice.link_conditions) ? Grow(plan_.After(choice), weight) : 0;
  }
  const Closing& closing = choice.closings[first];
  plan::Link& link = *closing.arm->link;
  if (!link.IsEnumerated()) {
    const Weight parallel = counts_rows_ ? std::ssize(closing.run.nodes) : 1;
    return BindLinks(choice, first + 1, CheckedMultiply(weight, parallel));
  }
  Weight total = 0;
  for (const Number triple : std::span(closing.run.links, closing.run.size())) {
    CheckCancel();
    if (std::ranges::find(closing.bound_rivals, triple, &plan::Link::triple) !=
        closing.bound_rivals.end()) {
      continue;
    }
    link.triple = triple;
    if (link.slot != kNoSlot) {
      (*executor_)[link.slot] = Value::Link(triple);
    }
    total = CheckedAdd(total, BindLinks(choice, first + 1, weight));
    if (stopped_ || (total > 0 && !counts_rows_)) {
      break;
    }
  }
  return total;
}

// Counts the last variable's bindings without making them, where the lists are at hand.
std::optional<Weight> Matcher::CountCandidates(Choice& choice) {
  if (choice.closings.size() > 2 ||
      !std::ranges::all_of(choice.closings,
                           [](const Closing& c) { return c.arm->neighbors.has_value(); }) ||
      !std::ranges::all_of(choice.variable->types, &Instances::loaded)) {
    return std::nullopt;
  }
  const auto count = CountWithRepeats(choice);
  return count > 0 ? *count - CountReusedLinks(choice) : count;
}

// The ways among those counted that use a triple which is already bound. Such a triple joins the
// arm's bound end to the candidate, so only the far ends of rivals that touch it need a look.
Weight Matcher::CountReusedLinks(Choice& choice) {
  boost::container::small_vector<NodeIndex, 8> suspects;
  for (const Closing& closing : choice.closings) {
    for (const auto& [side, shares_step] : closing.rival_sides) {
      const NodeIndex near = side->from->node;
      const NodeIndex far = side->to->node;
      if (near == closing.arm->from->node && (shares_step || near == far) &&
          !LacksLoopAt(choice, far) && std::ranges::find(suspects, far) == suspects.end()) {
        suspects.push_back(far);
      }
    }
  }
  Weight reused = 0;
  for (const NodeIndex node : suspects) {
    for (Closing& closing : choice.closings) {
      closing.cursor = 0;
    }
    if (Reaches(choice, node)) {
      Weight with_repeats = 1;
      for (const Closing& closing : choice.closings) {
        with_repeats *= std::ssize(closing.run.nodes);
      }
      reused += with_repeats - BindLinks(choice, 0, 1);
    }
  }
  return reused;
}

}  // namespace triad
