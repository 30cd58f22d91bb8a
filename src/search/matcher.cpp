#include "search/matcher.h"

#include <algorithm>

#include "graph/error.h"
#include "graph/interrupt.h"
#include "search/block_search.h"
#include "search/crew.h"
#include "search/executor.h"

namespace triad {
namespace {

using plan::Choice;
using plan::Closing;

SlotSet SlotsOf(const plan::Goal& goal) {
  SlotSet slots(goal.open.begin(), goal.open.end());
  for (const LinkPattern& link : goal.match->links) {
    slots.insert(link.link);
  }
  return slots;
}

}  // namespace

Matcher::Matcher(Executor& executor, plan::Goal goal)
    : executor_(&executor),
      goal_(std::move(goal)),
      constraints_(std::make_shared<const Constraints>(goal_.match->conditions, SlotsOf(goal_))),
      plan_(goal_, *constraints_, executor.topology()),
      bounds_(*constraints_, executor),
      chooser_(&executor, bounds_, executor.topology().options()),
      is_eager_(executor.topology().options().is_eager),
      steps_per_review_(is_eager_ ? 1 : kStepsPerReview) {}

Matcher::~Matcher() = default;

bool Matcher::RunWithin(std::size_t effort, RowSink sink) {
  CheckStack();
  sink_ = &sink;
  effort_ = effort;
  tried_ = 0;
  stopped_ = false;
  innermost_ = nullptr;
  const auto holds = [&](const Expr* condition) { return executor_->Holds(*condition); };
  if (!plan_.is_contradictory() && BindGivenNodes() &&
      std::ranges::all_of(plan_.preconditions(), holds)) {
    bounds_.BeginRun(*executor_);
    if (!bounds_.is_unsatisfiable()) {
      Grow(plan_.Start(), 1, {});
    }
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
      Profile::Candidates& total = profile.candidates[variable.slot];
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

inline bool Matcher::IsCovered(const plan::Condition& condition) const {
  return condition.comparison != plan::Condition::kNoComparison &&
         bounds_.Covers(condition.comparison);
}

inline bool Matcher::NeedsEvaluator(const std::vector<plan::Condition>& conditions) const {
  return crew_ == nullptr &&
         !std::ranges::all_of(conditions, [&](const plan::Condition& c) { return IsCovered(c); });
}

bool Matcher::Evaluate(const std::vector<plan::Condition>& conditions) {
  return std::ranges::all_of(conditions, [&](const plan::Condition& condition) {
    return IsCovered(condition) || executor_->Holds(*condition.expr);
  });
}

inline Weight Matcher::Measure(plan::State& state, Weight weight) {
  Choice& choice = state.choices.front();
  const plan::Arm& arm = *state.only_arm;
  const auto nodes = arm.adjacency->Of(arm.from->node).nodes;
  const Weight count = choice.sets.empty() || nodes.empty()
                           ? std::ssize(nodes)
                           : choice.counters[0].CountOne(
                                 {nodes, arm.from->node, arm.adjacency, &arm}, {choice.sets});
  choice.variable->counted += static_cast<double>(count);
  return count == 0 && state.is_optional ? weight : CheckedMultiply(count, weight);
}

inline Weight Matcher::Grow(plan::State& state, Weight weight, Trail trail) {
  if (state.is_measured) {
    return Measure(state, weight);
  }
  // With only its boundary bound, the same node does not come again.
  return state.boundary == nullptr || trail.depth < 2 ? Expand(state, weight, trail)
                                                      : Recall(state, weight, trail);
}

Weight Matcher::Recall(plan::State& state, Weight weight, Trail trail) {
  ++trail.products;
  const Weight count = state.memo.Of(state.boundary->node, [&] {
    const Weight found = Expand(state, 1, trail);
    return stopped_ ? -1 : found;
  });
  return stopped_ ? 0 : CheckedMultiply(count, weight);
}

Weight Matcher::Expand(plan::State& state, Weight weight, Trail trail) {
  for (auto factor = state.factors.begin(); factor != state.factors.end(); ++factor) {
    Trail within = trail;
    ++within.products;
    weight = Grow(**factor, weight, within);
    if (weight == 0 || stopped_) {
      // Those that end most products drift to the front.
      std::iter_swap(factor, factor == state.factors.begin() ? factor : factor - 1);
      return 0;
    }
  }
  if (state.choices.empty()) {
    if (state.silent) {
      return goal_.counts_rows ? weight : 1;
    }
    if (crew_ != nullptr) {
      AddRow(weight);
    } else {
      stopped_ = !(*sink_)(weight);
    }
    return 0;
  }
  if (state.is_optional && !goal_.counts_rows) {
    return weight;
  }
  Choice& only = state.choices.front();
  std::optional<Weight> count;
  if (only.countable && goal_.counts_rows && effort_ == kNoLimit &&
      std::ranges::all_of(only.closings,
                          [](Closing& closing) { return closing.arm->LookInMemory(); })) {
    count = CountCandidates(only, trail);
  }
  Weight total = 0;
  if (!count) {
    Pick pick = chooser_.Choose(state, effort_, trail.terms);
    if (pick.is_scan && trail.depth == 0 && state.choices.size() > 1 &&
        (state.silent ? goal_.counts_rows : !goal_.may_stop) &&
        executor_->topology().options().counts_edges) {
      pick = Reconsider(state, pick);
    }
    if (pick.choice == nullptr) {
      stopped_ = true;
      return 0;
    }
    if (pick.size() == 0) {
      count = 0;
    } else if (only.countable && goal_.counts_rows && crew_ == nullptr) {
      count = CountCandidates(only, trail);
    } else if (goal_.counts_rows) {
      count = CountInstances(pick);
    }
    if (state.is_optional) {
      ++trail.products;
    }
    total = count ? 0 : BindEach(pick, 0, pick.size(), weight, trail);
  }
  total = count ? CheckedMultiply(*count, weight) : total;
  return total == 0 && state.is_optional ? weight : total;
}

// Whether every closing link but the lead leads to the node. Those that may probe go last.
bool Matcher::Reaches(Choice& choice, NodeIndex node, const Closing* lead, bool ascends) {
  bool must_probe = false;
  for (Closing& closing : choice.closings) {
    if (&closing == lead) {
      continue;
    }
    if (const plan::Arm& arm = *closing.arm; arm.has_list) {
      closing.run = ascends ? AdvanceTo(arm.list, closing.cursor, node) : RunOf(arm.list, node);
      if (closing.run.size() == 0) {
        return false;
      }
    } else {
      must_probe = true;
    }
  }
  return !must_probe || std::ranges::all_of(choice.closings, [&](Closing& closing) {
    const plan::Arm& arm = *closing.arm;
    if (arm.has_list) {
      return true;
    }
    closing.run = arm.relation->Between(arm.from->node, node, closing.buffer);
    return closing.run.size() != 0;
  });
}

bool Matcher::PassesLinkTests(Choice& choice, NodeIndex node) {
  for (const auto& [arm, must_exist] : choice.link_tests) {
    const Neighbors links = arm->LookInMemory()
                                ? RunOf(arm->list, node)
                                : arm->relation->Between(arm->from->node, node, arm->buffer);
    if ((links.size() != 0) != must_exist) {
      return false;
    }
  }
  return true;
}

// What is done between two candidates, now and then. It may finish the loop.
void Matcher::Attend(Loop& loop, Weight& total) {
  if (crew_ != nullptr) {
    stopped_ = crew_->IsStopping();
    if (!stopped_) {
      ShareWork(loop);
    }
    return;
  }
  const std::size_t steps = work_ - std::exchange(reviewed_, work_);
  if (bounds_.Review(*executor_, steps)) {
    NoteTerms(loop.trail.terms);
  }
  // One probe can give a list that is then tested over and over, and only loaded links are sorted.
  for (const Closing& closing : loop.pick.choice->closings) {
    if ((closing.arm->link->terms & bounds_.active()) != 0 && closing.arm->adjacency == nullptr) {
      closing.arm->relation->Charge(steps);
    }
  }
  if (const auto rest = Hasten(loop)) {
    total = CheckedAdd(total, *rest);
    loop.next = loop.end;
  }
}

void Matcher::NoteTerms(Bounds::Terms known) {
  const auto note = [&](Bounds::Terms terms, Number element) {
    ForEachBit(terms & known & bounds_.active(),
               [&](std::size_t term) { bounds_.Note(term, element); });
  };
  for (const plan::Variable& variable : plan_.variables()) {
    note(variable.terms, NumberOf(variable.node));
  }
  for (const plan::Link& link : plan_.links()) {
    note(link.terms, link.triple);
  }
}

Weight Matcher::BindEach(const Pick& pick, std::size_t first, std::size_t end, Weight weight,
                         Trail trail) {
  constexpr std::size_t kTriesPerEffort = 4;
  Choice& choice = *pick.choice;
  plan::Variable& variable = *choice.variable;
  for (Closing& closing : choice.closings) {
    closing.cursor = 0;
  }
  if (crew_ == nullptr && end - first > 1) {
    for (const plan::Arm* arm : variable.arms) {
      if ((arm->to->bit & choice.rest) != 0) {
        arm->relation->Expect(end - first);
      }
    }
  }
  Closing* lead = pick.lead ? &choice.closings[*pick.lead] : nullptr;
  const Neighbors list = lead == nullptr ? Neighbors() : lead->arm->list;
  const bool has_others = choice.closings.size() > (lead == nullptr ? 0 : 1);
  Loop loop{pick, weight, trail, first, end, innermost_, work_, first};
  loop.block_size = crew_ != nullptr && SuitsBlocks(loop) ? 1 : 0;
  innermost_ = &loop;
  variable.depth = trail.depth;
  Weight total = 0;
  std::size_t attended = work_;
  while (loop.next < loop.end && !stopped_ && (total == 0 || goal_.counts_rows)) {
    if (crew_ != nullptr ? crew_->NeedsAttention()
                         : work_ - std::min(attended, reviewed_) >= steps_per_review_) {
      attended = work_;
      Attend(loop, total);
      if (loop.next == loop.end || stopped_) {
        break;
      }
    }
    if (loop.block_size != 0) {
      total = CheckedAdd(total, BindBlock(loop));
      continue;
    }
    if (crew_ == nullptr) {
      CheckCancel();
    }
    std::size_t position = loop.next++;
    std::size_t parallel = 1;
    if (pick.is_ranged) {
      position = pick.positions[position];
    } else if (position > 0 && pick.nodes[position - 1] == pick.nodes[position]) {
      continue;
    } else {
      while (position + parallel < pick.nodes.size() &&
             pick.nodes[position + parallel] == pick.nodes[position]) {
        ++parallel;
      }
      loop.next = std::min(position + parallel, loop.end);
    }
    const NodeIndex node = pick.nodes[position];
    ++work_;
    ++variable.tried;
    stopped_ = ++tried_ / kTriesPerEffort > effort_;
    if (!stopped_ && (!has_others || Reaches(choice, node, lead, !pick.is_ranged)) &&
        PassesTests(choice, node)) {
      if (lead != nullptr) {
        lead->run = list.Part(position, parallel);
      }
      if (Trail longer = trail; Admits(choice, node, longer)) {
        ++variable.kept;
        total = CheckedAdd(total, BindLinks(choice, 0, weight, longer));
      }
    }
  }
  innermost_ = loop.outer;
  return total;
}

// Binds the triples of the closing links from `first` on, in every way.
Weight Matcher::BindLinks(Choice& choice, std::size_t first, Weight weight, Trail trail) {
  for (; first < choice.closings.size(); ++first) {
    const Closing& closing = choice.closings[first];
    if (closing.arm->link->IsEnumerated()) {
      return BindTriples(choice, first, weight, trail);
    }
    weight = goal_.counts_rows ? CheckedMultiply(weight, std::ssize(closing.run.nodes)) : weight;
  }
  if (!AllHold(choice.link_conditions)) {
    return 0;
  }
  return choice.rest == 0 && choice.state->silent ? weight
                                                  : Grow(plan_.After(choice), weight, trail);
}

Weight Matcher::BindTriples(Choice& choice, std::size_t own, Weight weight, Trail trail) {
  // Fewer parallel links are tested sooner than a range is found.
  constexpr std::size_t kFewestToSearch = 6;
  // So many places in a range are passed over in the time that testing one link takes.
  constexpr std::size_t kPlacesPerTest = 8;
  const Closing& closing = choice.closings[own];
  plan::Arm& arm = *closing.arm;
  plan::Link& link = *arm.link;
  const Neighbors run = closing.run;
  const Bounds::Terms known = std::exchange(trail.terms, trail.terms | link.terms);
  const Bounds::Terms first = link.FirstTerm() & bounds_.active();
  const auto term = static_cast<std::size_t>(std::countr_zero(first));
  const Bounds::Range range = first == 0 ? Bounds::Range() : bounds_.RangeOf(term, known);
  const std::size_t columns = bounds_.columns();
  const bool is_last = own + 1 == choice.closings.size() && choice.rest == 0 &&
                       choice.state->silent && !NeedsEvaluator(choice.link_conditions);
  Weight total = 0;
  // Returns whether to go on.
  const auto bind = [&](Number triple) {
    // A column that has come since may have narrowed the range.
    const Bounds::Terms tested = bounds_.columns() == columns ? first : 0;
    if ((tested != 0 && !range.Has(bounds_.Note(term, triple))) ||
        ((link.terms & ~tested) != 0 &&
         !bounds_.Admits(link.terms & ~tested, triple, known | tested)) ||
        closing.IsTaken(triple)) {
      return true;
    }
    link.triple = triple;
    if (is_last) {
      total = CheckedAdd(total, weight);
      return goal_.counts_rows;
    }
    if (crew_ != nullptr) {
      stopped_ = crew_->IsStopping();
    } else {
      CheckCancel();
      if (link.slot != kNoSlot) {
        (*executor_)[link.slot] = Value::Link(triple);
      }
    }
    total = CheckedAdd(total, BindLinks(choice, own + 1, weight, trail));
    return !stopped_ && (total == 0 || goal_.counts_rows);
  };

  work_ += run.size() / 2;
  if (first != 0 && run.size() >= kFewestToSearch && arm.order != nullptr && arm.Holds(run)) {
    const auto positions = arm.order->Between(arm.adjacency->PositionOf(arm.list), arm.list.size(),
                                              range.low, range.high);
    if (positions.size() < kPlacesPerTest * run.size()) {
      const auto skipped = static_cast<std::size_t>(run.nodes.data() - arm.list.nodes.data());
      if (is_last && link.terms == first && arm.order->is_exact()) {
        return CheckedMultiply(
            weight, std::ranges::count_if(positions, [&](std::uint32_t position) {
              return position - skipped < run.size() && !closing.IsTaken(arm.list.link(position));
            }));
      }
      for (const std::uint32_t position : positions) {
        if (position - skipped < run.size() && !bind(run.link(position - skipped))) {
          break;
        }
      }
      return total;
    }
  }
  for (std::size_t i = 0; i < run.size() && bind(run.link(i)); ++i) {
  }
  return total;
}

}  // namespace triad
