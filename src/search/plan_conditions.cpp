// Sorts the conditions of a match into those that words can test and those that need the evaluator,
// and makes seeds of them.

#include <algorithm>

#include "graph/interrupt.h"
#include "query/functions.h"
#include "search/plan.h"

namespace triad::plan {
namespace {

bool IsNodeCheck(const Expr& expr) {
  const auto* call = expr.As<op::Call>();
  return call != nullptr && call->function->name == "@isNode" &&
         expr.args[0]->As<op::Variable>() != nullptr;
}

// The types of which the condition asks one of a variable, if that is all that it does.
std::optional<std::pair<Slot, std::vector<Number>>> TypesAskedBy(const Expr& expr) {
  const auto* has_type = expr.As<op::HasType>();
  if (const auto* subject = has_type == nullptr ? nullptr : expr.args[0]->As<op::Variable>()) {
    return std::pair(subject->slot, std::vector{has_type->type});
  }
  if (expr.As<op::Or>() == nullptr || expr.uses.size() != 1) {
    return std::nullopt;
  }
  std::vector<Number> types;
  for (const ExprPtr& arg : expr.args) {
    const auto asked = TypesAskedBy(*arg);
    if (!asked) {
      return std::nullopt;
    }
    std::ranges::copy(asked->second, std::back_inserter(types));
  }
  return std::pair(*expr.uses.begin(), std::move(types));
}

// The property of the variable that a comparison bounds, or kNoNumber.
Number PropertyBoundBy(const Expr& condition, Slot slot) {
  const auto* compare = condition.As<op::Compare>();
  if (compare == nullptr || compare->comparison < Comparison::kLess) {
    return kNoNumber;
  }
  for (const ExprPtr& side : condition.args) {
    const auto* read = side->As<op::Read>();
    if (read != nullptr && read->IsOfOwnValue() && side->args[0]->IsVariable(slot)) {
      return read->property;
    }
  }
  return kNoNumber;
}

}  // namespace

bool Goal::IsLeaf(const clause::Match& optional) const {
  constexpr std::size_t kMostElements = 24;
  if (!optional.optional || optional.nodes.size() != 1 || optional.links.size() != 1 ||
      open.size() + match->links.size() + optional_leaves.size() > kMostElements) {
    return false;
  }
  const LinkPattern& link = optional.links[0];
  const Slot leaf = optional.nodes[0];
  const Slot stem = link.from == leaf ? link.to : link.from;
  return (link.from == leaf || link.to == leaf) && std::ranges::count(open, stem) != 0 &&
         std::ranges::all_of(optional.conditions, [&](const ExprPtr& condition) {
           const auto types = TypesAskedBy(*condition);
           return types ? types->first == leaf
                        : IsNodeCheck(*condition) && condition->args[0]->IsVariable(stem);
         });
}

// Returns the variables that must be bound before the slots can be read.
Plan::Pending Plan::MarkAsRead(const SlotSet& slots, const clause::Match& match) {
  Pending reading{{}, 0, false};
  std::size_t own = 0;
  for (Variable& variable : variables_) {
    if (!variable.given && slots.contains(variable.slot)) {
      variable.is_read = true;
      reading.needs |= variable.bit;
      ++own;
    }
  }
  for (std::size_t i = 0; i < match.links.size(); ++i) {
    if (slots.contains(match.links[i].link)) {
      links_[i].slot = match.links[i].link;
      reading.needs |= links_[i].ends;
      reading.reads_links = true;
    }
  }
  reading.varies = own != slots.size();
  return reading;
}

Variable* Plan::VariableIn(const Expr& expr) {
  const auto* variable = expr.As<op::Variable>();
  return variable == nullptr ? nullptr : FindVariable(variable->slot);
}

bool Plan::AddTypes(const Expr& expr, Topology& topology) {
  if (IsNodeCheck(expr)) {
    const Variable* variable = VariableIn(*expr.args[0]);
    return variable != nullptr && !variable->given;
  }
  auto asked = TypesAskedBy(expr);
  Variable* variable = asked ? FindVariable(asked->first) : nullptr;
  if (variable != nullptr) {
    variable->types.push_back(&topology.InstancesOf(std::move(asked->second)));
  }
  return variable != nullptr;
}

bool Plan::AddNodeComparison(const Expr& expr) {
  const auto* compare = expr.As<op::Compare>();
  Variable* left =
      compare != nullptr || expr.As<op::HasId>() != nullptr ? VariableIn(*expr.args[0]) : nullptr;
  if (left == nullptr) {
    return false;
  }
  Variable* right = VariableIn(*expr.args[1]);
  const auto* constant = expr.args[1]->As<op::Constant>();
  if (right == left ||
      (right == nullptr && (constant == nullptr || !constant->value.Is(Kind::kNode)))) {
    return false;
  }
  node_comparisons_.push_back({left, right,
                               right == nullptr ? IndexOf(constant->value.element()) : 0,
                               compare == nullptr ? Comparison::kEqual : compare->comparison});
  couplings_.push_back(left->bit | (right == nullptr ? 0 : right->bit));
  return true;
}

// [NOT] EXISTS { (a)-[...]->(b) }
bool Plan::AddLinkTest(const Expr& expr, Topology& topology) {
  const bool must_exist = expr.As<op::Not>() == nullptr;
  const auto* subquery = (must_exist ? expr : *expr.args[0]).As<op::Subquery>();
  if (subquery == nullptr || subquery->result != op::Subquery::Result::kExists ||
      subquery->query->clauses.size() != 1) {
    return false;
  }
  const clause::Match* match = subquery->query->LeadingMatch();
  if (match == nullptr || !match->nodes.empty() || match->links.size() != 1) {
    return false;
  }
  const auto is_known = [&](const ExprPtr& c) {
    return IsNodeCheck(*c) && VariableIn(*c->args[0]) != nullptr;
  };
  Variable* from = FindVariable(match->links[0].from);
  Variable* to = FindVariable(match->links[0].to);
  if (from == nullptr || to == nullptr || from == to ||
      !std::ranges::all_of(match->conditions, is_known)) {
    return false;
  }
  link_tests_.emplace_back(&MakeLink(*from, *to, match->links[0].steps, topology), must_exist);
  return true;
}

void Plan::AddSeeds(const ExprPtr& condition, const clause::Match& match) {
  const Pending reading = MarkAsRead(condition->uses, match);
  for (Variable& variable : variables_) {
    if ((reading.needs & variable.bit) == 0 || reading.reads_links || condition->is_volatile) {
      continue;
    }
    Seed seed{condition, reading.needs & ~variable.bit, condition->uses.size() == 1};
    // Two bounds on one property give a range that is shorter than either.
    const Number property = PropertyBoundBy(*condition, variable.slot);
    const auto other = std::ranges::find_if(variable.seeds, [&](const Seed& earlier) {
      return property != kNoNumber && earlier.needs == seed.needs &&
             PropertyBoundBy(*earlier.condition, variable.slot) == property;
    });
    if (other == variable.seeds.end()) {
      variable.seeds.push_back(std::move(seed));
    } else {
      *other = {MakeAnd({other->condition, condition}), seed.needs,
                seed.constant && other->constant};
    }
  }
}

// A derived bound is never tested. It only finds candidates, and the bounds work out their own.
void Plan::AddDerivedSeeds(const clause::Match& match, const Constraints& constraints,
                           bool derives) {
  const auto derived = derives ? constraints.Derive() : std::vector<Constraints::Derived>();
  is_contradictory_ = !derived;
  for (const auto& [difference, is_general] :
       derived.value_or(std::vector<Constraints::Derived>())) {
    if (is_general && (difference.left == 0 || difference.right == 0)) {
      AddSeeds(constraints.AsCondition(difference), match);
    }
  }
}

void Plan::AddConditions(const clause::Match& match, const Constraints& constraints,
                         Topology& topology) {
  for (const ExprPtr& expr : match.conditions) {
    CheckCancel();
    if (AddTypes(*expr, topology)) {
      continue;
    }
    if (AddNodeComparison(*expr) || AddLinkTest(*expr, topology)) {
      const auto* compare = expr->As<op::Compare>();
      if (compare != nullptr ? compare->comparison == Comparison::kEqual
                             : expr->As<op::Not>() == nullptr) {
        AddSeeds(expr, match);
      }
      continue;
    }
    SlotSet uses = expr->uses;
    if (expr->is_volatile) {
      // It is tested anew for each match.
      uses.merge(SlotsBoundBy(match));
    }
    Pending pending = MarkAsRead(uses, match);
    if (pending.needs == 0) {
      preconditions_.push_back(expr.get());
      continue;
    }
    const auto comparison =
        std::ranges::find(constraints.comparisons, expr.get(), &Constraints::Comparison::condition);
    pending.condition = {
        expr.get(), comparison == constraints.comparisons.end()
                        ? Condition::kNoComparison
                        : static_cast<std::size_t>(comparison - constraints.comparisons.begin())};
    pending.varies = pending.varies || expr->is_volatile;
    conditions_.push_back(pending);
    couplings_.push_back(pending.needs);
    AddSeeds(expr, match);
  }
  for (std::size_t term = 1; term < constraints.terms.size(); ++term) {
    const Slot element = constraints.terms[term].element;
    const auto link = std::ranges::find(match.links, element, &LinkPattern::link);
    (link == match.links.end() ? FindVariable(element)->terms
                               : links_.begin()[link - match.links.begin()].terms) |=
        Bounds::Terms{1} << term;
  }
  AddDerivedSeeds(match, constraints, topology.options().derives_constraints);
}

bool Plan::NeedsOnlyWords(Mask unbound, Mask bound, const Bounds& bounds) const {
  const auto needs_evaluator = [&](const Pending& pending) {
    const std::size_t comparison = pending.condition.comparison;
    return (pending.needs & unbound) != 0 &&
           (comparison == Condition::kNoComparison || !bounds.Covers(comparison));
  };
  for (Mask before = 0; before != bound;) {
    before = bound;
    for (const Variable& variable : variables_) {
      const auto is_near = [&](const Arm* arm) { return (arm->to->bit & bound) != 0; };
      bound |= std::ranges::any_of(variable.arms, is_near) ? variable.bit & unbound : 0;
    }
  }
  return (unbound & ~bound) == 0 && std::ranges::none_of(conditions_, needs_evaluator);
}

}  // namespace triad::plan
