#include "search/plan.h"

#include <algorithm>
#include <bit>
#include <limits>

#include "graph/error.h"

namespace triad::plan {
namespace {

Mask LowestBit(Mask mask) { return mask & (~mask + 1); }

}  // namespace

void Arm::Look(std::size_t limit) {
  if (!LookInMemory() && (looked_from != from->node || (!has_list && limit > looked_limit))) {
    const auto found = relation->From(from->node, limit, buffer);
    has_list = found.has_value();
    list = found.value_or(Neighbors());
    looked_from = from->node;
    looked_limit = limit;
  }
}

Plan::Plan(const Goal& goal, const Constraints& constraints, Topology& topology) {
  const clause::Match& match = *goal.match;
  for (const Slot slot : goal.open) {
    AddVariable(slot);
  }
  for (const LinkPattern& pattern : match.links) {
    AddLink(pattern, topology);
  }
  if (!match.repeatable) {
    FindRivals(match);
  }
  for (const clause::Match* leaf : goal.optional_leaves) {
    AddVariable(leaf->nodes[0]).is_optional = true;
    AddLink(leaf->links[0], topology);
    for (const ExprPtr& condition : leaf->conditions) {
      AddTypes(*condition, topology);
    }
  }
  AddConditions(match, constraints, topology);
  wanted_ = MarkAsRead(goal.wanted, match).needs;
  Mask all = 0;
  for (const Variable& variable : variables_) {
    all |= variable.bit;
    if (variable.is_read) {
      read_variables_.push_back(&variable);
    }
  }
  for (const Link& link : links_) {
    if (link.slot != kNoSlot) {
      read_links_.push_back(&link);
    }
  }
  start_ = &StateFor(all, false);
}

Variable& Plan::AddVariable(Slot slot) {
  constexpr std::size_t kMostVariables = std::numeric_limits<Mask>::digits;
  if (variables_.size() == kMostVariables) {
    throw Error(sqlstate::kProgramLimitExceeded, "pattern has more than {} nodes", kMostVariables)
        .Hint("Split it into several MATCH clauses.");
  }
  return variables_.emplace_back(Variable{Mask{1} << variables_.size(), slot});
}

Variable* Plan::FindVariable(Slot slot) {
  const auto found = std::ranges::find(variables_, slot, &Variable::slot);
  return found == variables_.end() ? nullptr : &*found;
}

Variable& Plan::EndOf(Slot slot) {
  if (Variable* known = FindVariable(slot)) {
    return *known;
  }
  Variable& variable = AddVariable(slot);
  variable.given = true;
  return variable;
}

void Plan::AddLink(const LinkPattern& pattern, Topology& topology) {
  constexpr std::size_t kMostLinks = 256;
  if (links_.size() >= kMostLinks) {
    throw Error(sqlstate::kProgramLimitExceeded, "pattern has more than {} relationships",
                kMostLinks);
  }
  Variable& from = EndOf(pattern.from);
  Variable& to = pattern.to == pattern.from ? AddVariable(kNoSlot) : EndOf(pattern.to);
  if (pattern.to == pattern.from) {
    to.same_as = &from;
  }
  Link& link = MakeLink(from, to, pattern.steps, topology);
  // An optional link says nothing of its stem.
  if (!to.is_optional) {
    from.arms.push_back(&link.forward);
  }
  if (!from.is_optional) {
    to.arms.push_back(&link.backward);
  }
}

Link& Plan::MakeLink(Variable& from, Variable& to, const std::vector<Step>& steps,
                     Topology& topology) {
  Link& link = links_.emplace_back();
  link.forward = {&link, &from, &to, &topology.RelationOf(steps)};
  link.backward = {&link, &to, &from, &topology.RelationOf(Inverse(steps))};
  link.number = links_.size() - 1;
  link.ends = from.bit | to.bit;
  couplings_.push_back(link.ends);
  return link;
}

void Plan::FindRivals(const clause::Match& match) {
  for (std::size_t i = 0; i < links_.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (match.links[i].Rivals(match.links[j])) {
        links_[i].rivals.push_back(&links_[j]);
        links_[j].rivals.push_back(&links_[i]);
        couplings_.push_back(links_[i].ends | links_[j].ends);
      }
    }
  }
}

Mask Plan::ComponentOf(Mask first, Mask unbound) const {
  Mask component = first;
  for (Mask before = 0; before != component;) {
    before = component;
    for (const Mask coupling : couplings_) {
      component |= (coupling & component) != 0 ? coupling & unbound : 0;
    }
  }
  return component;
}

Mask Plan::CoupledWith(Mask variables) const {
  Mask others = 0;
  for (const Mask coupling : couplings_) {
    others |= (coupling & variables) != 0 ? coupling & ~variables : 0;
  }
  return others;
}

// The one bound variable on which the count of these depends, if there is just one.
const Variable* Plan::BoundaryOf(Mask unbound) const {
  const Mask boundary = CoupledWith(unbound);
  // What is derived from a comparison of two elements can reach any other.
  const auto varies = [&](const Pending& pending) {
    return (pending.needs & unbound) != 0 &&
           (pending.varies || (pending.condition.comparison != Condition::kNoComparison &&
                               pending.condition.expr->uses.size() > 1));
  };
  // A link between two bound nodes has two ends in the boundary, so no bound rival is overlooked.
  if (!std::has_single_bit(boundary) || std::ranges::any_of(conditions_, varies)) {
    return nullptr;
  }
  return &variables_[static_cast<std::size_t>(std::countr_zero(boundary))];
}

State& Plan::StateFor(Mask unbound, bool silent) {
  const auto [entry, is_new] = states_.try_emplace({unbound, silent});
  State& state = entry->second;
  if (!is_new) {
    return state;
  }
  state.unbound = unbound;
  state.silent = silent;
  Mask own = 0;
  for (Mask left = unbound; left != 0;) {
    const Mask component = ComponentOf(LowestBit(left), unbound);
    left &= ~component;
    if (silent ? left == 0 : (component & wanted_) != 0) {
      own |= component;
    } else {
      state.factors.push_back(&StateFor(component, true));
    }
  }
  AddChoices(own, state);
  state.is_optional = state.choices.size() == 1 && state.choices[0].variable->is_optional;
  if (state.choices.size() == 1 && state.choices[0].closings.size() == 1) {
    Arm* arm = state.choices[0].closings[0].arm;
    const bool is_known = arm->to->given || arm->to->same_as != nullptr;
    state.only_arm = !is_known && arm->link->terms == 0 ? arm : nullptr;
  }
  const bool is_one_list =
      state.factors.empty() && state.choices.size() == 1 && state.choices[0].countable;
  state.boundary = silent && unbound != 0 && !is_one_list ? BoundaryOf(unbound) : nullptr;
  return state;
}

// Variables outside `unbound` count as bound. Those of the factors are not, but no link or
// condition joins them to these.
void Plan::AddChoices(Mask unbound, State& state) {
  for (Variable& variable : variables_) {
    const bool waits = variable.is_optional
                           ? unbound != variable.bit
                           : variable.same_as != nullptr && (variable.same_as->bit & unbound) != 0;
    if ((variable.bit & unbound) == 0 || waits) {
      continue;
    }
    const bool is_known = variable.given || variable.same_as != nullptr;
    if (is_known) {
      state.choices.clear();
    }
    state.choices.push_back(MakeChoice(variable, unbound, state));
    if (is_known) {
      return;
    }
  }
}

Choice Plan::MakeChoice(Variable& variable, Mask unbound, State& state) {
  Choice choice{.state = &state,
                .variable = &variable,
                .reluctance = ReluctanceFor(variable, unbound, state.silent),
                .rest = unbound & ~variable.bit};
  bool reads_links = false;
  for (const Arm* arm : variable.arms) {
    if ((arm->to->bit & unbound) != 0) {
      continue;
    }
    Link& link = *arm->link;
    Closing closing{arm == &link.forward ? &link.backward : &link.forward};
    for (const Link* rival : link.rivals) {
      const auto closes_rival = [&](const Closing& earlier) { return earlier.arm->link == rival; };
      if ((rival->ends & unbound) == 0 || std::ranges::any_of(choice.closings, closes_rival)) {
        closing.bound_rivals.push_back(rival);
      }
      for (const Arm* side : {&rival->forward, &rival->backward}) {
        if ((rival->ends & unbound) == 0) {
          closing.rival_sides.emplace_back(side,
                                           side->relation->SharesStepWith(*closing.arm->relation));
        }
      }
    }
    reads_links = reads_links || link.slot != kNoSlot;
    choice.closings.push_back(std::move(closing));
  }
  for (Seed& seed : variable.seeds) {
    if ((seed.needs & unbound) == 0) {
      choice.seeds.push_back(&seed);
    }
  }
  AddTests(choice, unbound);
  const bool is_last_and_plain = state.silent && choice.rest == 0 &&
                                 choice.node_conditions.empty() && choice.link_conditions.empty();
  choice.asks_only_for_type = is_last_and_plain && variable.types.size() == 1 &&
                              variable.terms == 0 && choice.closings.empty() &&
                              choice.node_tests.empty() && choice.link_tests.empty();
  choice.countable = is_last_and_plain && !choice.closings.empty() && !reads_links &&
                     !variable.given && variable.same_as == nullptr &&
                     choice.closings.size() + choice.link_tests.size() <= kMostCountedLists &&
                     std::ranges::count(choice.link_tests, false, &LinkTest::must_exist) <= 1;
  return choice;
}

void Plan::AddTests(Choice& choice, Mask unbound) {
  const Variable* variable = choice.variable;
  for (const auto& [left, right, constant, comparison] : node_comparisons_) {
    if (((left->bit | (right == nullptr ? 0 : right->bit)) & unbound) != variable->bit) {
      continue;
    }
    choice.node_tests.push_back(
        left == variable ? NodeTest{right, right == nullptr ? &constant : &right->node, comparison}
                         : NodeTest{left, &left->node, Mirror(comparison)});
  }
  for (const auto& [link, must_exist] : link_tests_) {
    if ((link->ends & unbound) == variable->bit) {
      choice.link_tests.push_back(
          {link->forward.to == variable ? &link->forward : &link->backward, must_exist});
    }
  }
  for (const Pending& pending : conditions_) {
    if ((pending.needs & unbound) == variable->bit) {
      (pending.reads_links ? choice.link_conditions : choice.node_conditions)
          .push_back(pending.condition);
    }
  }
}

// A leaf that nothing reads or filters is best counted at the end. Any other that nothing reads is
// better bound after those that are read, since it splits their rows.
std::size_t Plan::ReluctanceFor(const Variable& variable, Mask unbound, bool silent) const {
  constexpr std::size_t kForLeaf = 64;
  constexpr std::size_t kForUnread = 4;
  if (variable.bit == unbound || (variable.bit & wanted_) != 0) {
    return 1;
  }
  const auto reads = [&](const Pending& pending) { return (pending.needs & variable.bit) != 0; };
  if (variable.arms.size() == 1 && variable.seeds.empty() &&
      std::ranges::none_of(conditions_, reads)) {
    return kForLeaf;
  }
  return silent ? 1 : kForUnread;
}

}  // namespace triad::plan
