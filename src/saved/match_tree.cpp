#include "saved/match_tree.h"

#include <algorithm>
#include <set>

#include "graph/interrupt.h"
#include "lang/unsavable.h"
#include "query/functions.h"

namespace triad {
namespace {

using Branch = MatchTree::Branch;

std::optional<RouteGoal> ValueGoal(const Expr& reading, const Expr& other, bool in_list) {
  const auto* read = reading.As<op::Read>();
  const auto* constant = other.As<op::Constant>();
  if (read == nullptr || constant == nullptr || constant->value.HasUnit() ||
      (read->shape != op::Read::Shape::kOne) != in_list) {
    return std::nullopt;
  }
  const auto* owner = reading.args[0]->As<op::Variable>();
  if (owner == nullptr) {
    return std::nullopt;
  }
  return RouteGoal{owner->slot, {HopOf(*read)}, WatchedKey(KeysEqualTo(constant->value).first)};
}

const std::vector<Step>& StepsOf(const LinkPattern& link) {
  if (link.untyped) {
    throw CannotSave("a relationship without a type").Hint("Name the properties to follow.");
  }
  return link.steps;
}

// Each as it is written.
std::vector<Branch> BranchesIn(const clause::Match& match) {
  std::vector<Branch> branches;
  branches.reserve(match.links.size());
  for (const LinkPattern& link : match.links) {
    branches.push_back({link.from, link.to, {StepsOf(link), Hop::To::kNode}, link.link});
  }
  for (const ExprPtr& condition : match.conditions) {
    if (const auto* joins = condition->As<op::Joins>()) {
      const PathPattern& path = *joins->path;
      branches.push_back({path.from, path.to, HopAlong(path, false), kNoSlot, &path});
    }
  }
  return branches;
}

}  // namespace

std::optional<RouteGoal> GoalOf(const Expr& condition) {
  const Exprs& args = condition.args;
  if (condition.As<op::HasId>() != nullptr) {
    const auto* variable = args[0]->As<op::Variable>();
    const auto* id = args[1]->As<op::Constant>();
    if (variable != nullptr && id != nullptr && id->value.Is(Kind::kNode)) {
      return RouteGoal{variable->slot, {}, id->value.element()};
    }
  } else if (const auto* compare = condition.As<op::Compare>()) {
    if (compare->comparison == Comparison::kEqual && compare->collation == Collation::kExact) {
      const auto goal = ValueGoal(*args[0], *args[1], false);
      return goal ? goal : ValueGoal(*args[1], *args[0], false);
    }
  } else if (const auto* in = condition.As<op::In>()) {
    return in->collation == Collation::kExact ? ValueGoal(*args[1], *args[0], true) : std::nullopt;
  }
  return std::nullopt;
}

Hop HopOf(const op::Read& read) {
  return {{read.steps.begin(), read.steps.end()}, Hop::To::kValue};
}

Hop HopAlong(const PathPattern& path, bool is_from_last) {
  std::vector<Step> steps;
  std::uint64_t longest = 1;
  for (const Leg& leg : path.legs) {
    std::uint64_t longest_stride = 0;
    for (const Stride& stride : leg.strides) {
      longest_stride = std::max<std::uint64_t>(longest_stride, stride.length());
      for (std::size_t i = 0; i < stride.length(); ++i) {
        const LinkPattern& link = stride.match.links[i];
        const bool is_turned = (link.from != stride.elements[2 * i]) != is_from_last;
        std::ranges::copy(is_turned ? Inverse(StepsOf(link)) : StepsOf(link),
                          std::back_inserter(steps));
      }
    }
    longest = std::min<std::uint64_t>(longest + (longest_stride * leg.most), kUnbounded);
  }
  SortUnique(steps);
  return {std::move(steps), Hop::To::kNode,
          static_cast<std::uint32_t>(std::max<std::uint64_t>(longest - 1, 1))};
}

MatchTree::MatchTree(const clause::Match& match) : match_(&match) {
  SlotSet unreached(match.nodes.begin(), match.nodes.end());
  std::vector<Branch> left = BranchesIn(match);
  for (std::size_t before = 0; before != left.size();) {
    before = left.size();
    const SlotSet beyond = unreached;
    std::erase_if(left, [&](Branch branch) {
      if (beyond.contains(branch.near)) {
        if (beyond.contains(branch.far)) {
          return false;
        }
        std::swap(branch.near, branch.far);
        branch.hop.steps = Inverse(branch.hop.steps);
      }
      branch.reaches = unreached.erase(branch.far) != 0;
      branches_.push_back(std::move(branch));
      return true;
    });
  }
  if (!unreached.empty()) {
    throw CannotSave("a node that no path joins to the member")
        .Hint("Save each part as a query of its own, and join their tables in a view.");
  }
  for (const ExprPtr& condition : match.conditions) {
    if (auto goal = GoalOf(*condition)) {
      goals_.push_back(std::move(*goal));
    }
  }
}

std::optional<RouteGoal> MatchTree::GoalFrom(Slot variable) const {
  std::optional<RouteGoal> best;
  const auto offer = [&](RouteGoal goal) {
    if (!best || goal.route.size() < best->route.size()) {
      best = std::move(goal);
    }
  };
  for (const RouteGoal& goal : goals_) {
    if (goal.variable == variable) {
      offer(goal);
    }
  }
  for (const Branch& branch : branches_) {
    if (auto goal =
            branch.reaches && branch.near == variable ? GoalFrom(branch.far) : std::nullopt) {
      goal->route.insert(goal->route.begin(), branch.hop);
      offer(std::move(*goal));
    }
  }
  return best;
}

bool MatchTree::IsPlainPathFrom(Slot start) const {
  Slot end = start;
  std::set<Number> predicates;
  for (const Branch& branch : branches_) {
    const auto is_taken = [&](Step step) { return predicates.contains(step.predicate); };
    if (!branch.reaches || branch.path != nullptr ||
        branch.near != std::exchange(end, branch.far) ||
        (!match_->repeatable && std::ranges::any_of(branch.hop.steps, is_taken))) {
      return false;
    }
    for (const Step step : branch.hop.steps) {
      predicates.insert(step.predicate);
    }
  }
  int ends_named = 0;
  return !match_->optional &&
         std::ranges::all_of(match_->conditions, [&](const ExprPtr& condition) {
           if (const auto goal = GoalOf(*condition)) {
             return goal->variable == end && goal->route.empty() && ++ends_named == 1;
           }
           const auto* call = condition->As<op::Call>();
           return call != nullptr && call->function->name == "@isNode" &&
                  condition->args[0]->IsVariable(start);
         });
}

}  // namespace triad
