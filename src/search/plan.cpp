#include "search/plan.h"

#include <algorithm>
#include <limits>

#include "graph/error.h"

namespace triad::plan {
namespace {

Mask LowestBit(Mask mask) { return mask & (~mask + 1); }

}  // namespace

Plan::Plan(const clause::Match& match, const std::vector<Slot>& open, const SlotSet& wanted,
           Topology& topology) {
  for (const Slot slot : open) {
    AddVariable(slot);
  }
  for (const LinkPattern& pattern : match.links) {
    AddLink(pattern, topology);
  }
  if (!match.repeatable) {
    FindRivals(match);
  }
  for (const ExprPtr& condition : match.conditions) {
    AddCondition(*condition, match, topology);
  }
  wanted_ = MarkAsRead(wanted, match).needs;

  Mask all = 0;
  for (const Variable& variable : variables_) {
    all |= variable.bit;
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
  if (links_.size() == kMostLinks) {
    throw Error(sqlstate::kProgramLimitExceeded, "pattern has more than {} relationships",
                kMostLinks);
  }
  Variable& from = EndOf(pattern.from);
  Variable& to = pattern.to == pattern.from ? AddVariable(kNoSlot) : EndOf(pattern.to);
  if (pattern.to == pattern.from) {
    to.same_as = &from;
  }
  Link& link = links_.emplace_back();
  link.forward = {&link, &from, &to, &topology.RelationOf(pattern.steps)};
  link.backward = {&link, &to, &from, &topology.RelationOf(Inverse(pattern.steps))};
  link.ends = from.bit | to.bit;
  from.arms.push_back(&link.forward);
  to.arms.push_back(&link.backward);
  couplings_.push_back(link.ends);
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

// Returns the variables that must be bound before the slots can be read.
Plan::Condition Plan::MarkAsRead(const SlotSet& slots, const clause::Match& match) {
  Condition reading{nullptr, 0, false};
  for (Variable& variable : variables_) {
    if (!variable.given && slots.contains(variable.slot)) {
      variable.is_read = true;
      reading.needs |= variable.bit;
    }
  }
  for (std::size_t i = 0; i < links_.size(); ++i) {
    if (slots.contains(match.links[i].link)) {
      links_[i].slot = match.links[i].link;
      reading.needs |= links_[i].ends;
      reading.reads_links = true;
    }
  }
  return reading;
}

void Plan::AddCondition(const Expr& expr, const clause::Match& match, Topology& topology) {
  if (const auto* has_type = expr.As<op::HasType>()) {
    const auto* subject = expr.args[0]->As<op::Variable>();
    if (Variable* variable = subject == nullptr ? nullptr : FindVariable(subject->slot)) {
      variable->types.push_back(&topology.InstancesOf(has_type->type));
      return;
    }
  }
  SlotSet uses = expr.uses;
  if (expr.is_volatile) {
    // It is tested anew for each match.
    uses.merge(SlotsBoundBy(match));
  }
  Condition condition = MarkAsRead(uses, match);
  condition.expr = &expr;
  if (condition.needs == 0) {
    preconditions_.push_back(&expr);
    return;
  }
  conditions_.push_back(condition);
  couplings_.push_back(condition.needs);
  for (Variable& variable : variables_) {
    if ((condition.needs & variable.bit) != 0 && !condition.reads_links && !expr.is_volatile) {
      variable.seeds.push_back({&expr, condition.needs & ~variable.bit, expr.uses.size() == 1});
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

State& Plan::StateFor(Mask unbound, bool silent) {
  const auto [entry, is_new] = states_.try_emplace({unbound, silent});
  State& state = entry->second;
  if (!is_new) {
    return state;
  }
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
  return state;
}

// Variables outside `unbound` count as bound. Those of the factors are not, but no link or
// condition joins them to these.
void Plan::AddChoices(Mask unbound, State& state) {
  for (Variable& variable : variables_) {
    const bool waits = variable.same_as != nullptr && (variable.same_as->bit & unbound) != 0;
    if ((variable.bit & unbound) == 0 || waits) {
      continue;
    }
    const bool is_known = variable.given || variable.same_as != nullptr;
    if (is_known) {
      state.choices.clear();
    }
    state.choices.push_back(MakeChoice(variable, unbound, state.silent));
    if (is_known) {
      return;
    }
  }
}

Choice Plan::MakeChoice(Variable& variable, Mask unbound, bool silent) {
  Choice choice{.variable = &variable, .rest = unbound & ~variable.bit, .silent = silent};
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
  for (const Condition& condition : conditions_) {
    if ((condition.needs & unbound) == variable.bit) {
      (condition.reads_links ? choice.link_conditions : choice.node_conditions)
          .push_back(condition.expr);
    }
  }
  choice.countable = silent && choice.rest == 0 && !choice.closings.empty() && !variable.is_read &&
                     !reads_links && !variable.given && variable.same_as == nullptr;
  return choice;
}

}  // namespace triad::plan
