#include "search/matcher.h"

#include <algorithm>

#include "graph/error.h"
#include "graph/interrupt.h"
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
      steps_per_review_(executor.topology().options().is_eager ? 1 : kStepsPerReview) {}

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

inline bool Matcher::AllHold(const std::vector<plan::Condition>& conditions) {
  return crew_ != nullptr || std::ranges::all_of(conditions, [&](const plan::Condition& condition) {
           return (condition.comparison != plan::Condition::kNoComparison &&
                   bounds_.Covers(condition.comparison)) ||
                  executor_->Holds(*condition.expr);
         });
}

Weight Matcher::Grow(plan::State& state, Weight weight, Trail trail) {
  // With only its boundary bound, the same node does not come again.
  if (state.boundary == nullptr || trail.depth < 2) {
    return Expand(state, weight, trail);
  }
  ++trail.products;
  const Weight count = state.memo.Of(state.boundary->node, [&] {
    const Weight found = Expand(state, 1, trail);
    return stopped_ ? -1 : found;
  });
  return stopped_ ? 0 : CheckedMultiply(count, weight);
}

Weight Matcher::Expand(plan::State& state, Weight weight, Trail trail) {
  for (plan::State* factor : state.factors) {
    Trail within = trail;
    ++within.products;
    weight = Grow(*factor, weight, within);
    if (weight == 0 || stopped_) {
      return 0;
    }
  }
  if (state.choices.empty()) {
    if (state.silent) {
      return goal_.counts_rows ? weight : 1;
    }
    ++rows_;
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
    const Pick pick = chooser_.Choose(state, effort_, trail.terms);
    if (pick.choice == nullptr) {
      stopped_ = true;
      return 0;
    }
    if (pick.size() == 0) {
      count = 0;
    } else if (only.countable && goal_.counts_rows && crew_ == nullptr) {
      count = CountCandidates(only, trail);
    }
    trail.products += state.is_optional ? 1 : 0;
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
    if (const auto& list = closing.arm->neighbors) {
      closing.run = ascends ? AdvanceTo(*list, closing.cursor, node) : RunOf(*list, node);
      if (closing.run.size() == 0) {
        return false;
      }
    } else {
      must_probe = true;
    }
  }
  return !must_probe || std::ranges::all_of(choice.closings, [&](Closing& closing) {
    const plan::Arm& arm = *closing.arm;
    if (arm.neighbors) {
      return true;
    }
    closing.run = arm.relation->Between(arm.from->node, node, closing.buffer);
    return closing.run.size() != 0;
  });
}

bool Matcher::PassesTests(Choice& choice, NodeIndex node) {
  for (const plan::NodeTest& test : choice.node_tests) {
    if (!test.Passes(node)) {
      return false;
    }
  }
  for (Instances* type : choice.variable->types) {
    if (!type->Contains(node)) {
      return false;
    }
  }
  for (const auto& [arm, must_exist] : choice.link_tests) {
    const Neighbors links = arm->LookInMemory()
                                ? RunOf(arm->neighbors.value_or(Neighbors()), node)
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
  if (const auto rest = TryThreads(loop)) {
    total = CheckedAdd(total, *rest);
    loop.next = loop.end;
  }
}

void Matcher::NoteTerms(Bounds::Terms known) {
  const auto note = [&](Bounds::Terms terms, Number element) {
    for (terms &= known & bounds_.active(); terms != 0; terms &= terms - 1) {
      bounds_.Note(static_cast<std::size_t>(std::countr_zero(terms)), element);
    }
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
  const Neighbors list = lead == nullptr ? Neighbors() : lead->arm->neighbors.value_or(Neighbors());
  const bool has_others = choice.closings.size() > (lead == nullptr ? 0 : 1);
  Loop loop{pick, weight, trail, first, end, innermost_, work_, first};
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
      total = CheckedAdd(total, BindNode(choice, node, weight, trail));
    }
  }
  innermost_ = loop.outer;
  return total;
}

Weight Matcher::BindNode(Choice& choice, NodeIndex node, Weight weight, Trail trail) {
  plan::Variable& variable = *choice.variable;
  variable.node = node;
  if (variable.is_read && crew_ == nullptr) {
    (*executor_)[variable.slot] = Value::Node(NumberOf(node));
  }
  if (!bounds_.Admits(variable.terms, NumberOf(node), trail.terms) ||
      !AllHold(choice.node_conditions)) {
    return 0;
  }
  ++variable.kept;
  trail.variables |= variable.bit;
  trail.terms |= variable.terms;
  ++trail.depth;
  return BindLinks(choice, 0, weight, trail);
}

Weight Matcher::BindLinks(Choice& choice, std::size_t first, Weight weight, Trail trail) {
  for (; first < choice.closings.size() && !choice.closings[first].arm->link->IsEnumerated();
       ++first) {
    weight = goal_.counts_rows
                 ? CheckedMultiply(weight, std::ssize(choice.closings[first].run.nodes))
                 : weight;
  }
  const auto go_on = [&] {
    if (!AllHold(choice.link_conditions)) {
      return Weight{0};
    }
    return choice.rest == 0 && choice.state->silent ? weight
                                                    : Grow(plan_.After(choice), weight, trail);
  };
  if (first == choice.closings.size()) {
    return go_on();
  }
  const Closing& closing = choice.closings[first];
  plan::Link& link = *closing.arm->link;
  const Bounds::Terms known = std::exchange(trail.terms, trail.terms | link.terms);
  Weight total = 0;
  work_ += closing.run.size() / 2;
  for (std::size_t i = 0; i < closing.run.size() && !stopped_ && (total == 0 || goal_.counts_rows);
       ++i) {
    if (i > 0 && crew_ == nullptr) {
      CheckCancel();
    } else if (i > 0) {
      stopped_ = crew_->IsStopping();
    }
    const Number triple = closing.run.link(i);
    if (!bounds_.Admits(link.terms, triple, known) ||
        std::ranges::find(closing.bound_rivals, triple, &plan::Link::triple) !=
            closing.bound_rivals.end()) {
      continue;
    }
    link.triple = triple;
    if (link.slot != kNoSlot && crew_ == nullptr) {
      (*executor_)[link.slot] = Value::Link(triple);
    }
    total = CheckedAdd(total, first + 1 == choice.closings.size()
                                  ? go_on()
                                  : BindLinks(choice, first + 1, weight, trail));
  }
  return total;
}

}  // namespace triad
