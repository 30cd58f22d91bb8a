#include "saved/formula.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "query/query.h"

namespace triad {
namespace {

// How many steps its evaluation follows.
std::size_t LengthOf(const Expr& expr) {
  constexpr std::size_t kLengthOfAnyPath = 100;
  std::size_t length = expr.As<op::Read>() != nullptr || expr.As<op::HasType>() != nullptr ? 1 : 0;
  Exprs inner = expr.args;
  if (const auto* subquery = expr.As<op::Subquery>()) {
    for (const Clause& clause : subquery->query->clauses) {
      if (const auto* match = std::get_if<clause::Match>(&clause)) {
        length += match->links.size();
      }
      length += std::holds_alternative<clause::Traverse>(clause) ? kLengthOfAnyPath : 0;
      std::ranges::copy(ExpressionsOf(clause), std::back_inserter(inner));
    }
  }
  for (const ExprPtr& arg : inner) {
    length += LengthOf(*arg);
  }
  return length;
}

}  // namespace

Formula::Formula(const ExprPtr& condition, bool negated) {
  CheckStack();
  const bool is_or = condition->As<op::Or>() != nullptr;
  if (condition->As<op::Not>() != nullptr) {
    *this = Formula(condition->args[0], !negated);
  } else if (is_or || condition->As<op::And>() != nullptr) {
    wanted_ = is_or != negated;
    for (const ExprPtr& operand : condition->args) {
      length_ += operands_.emplace_back(operand, negated).length_;
    }
    std::ranges::stable_sort(operands_, {}, &Formula::length_);
  } else {
    constraint_ = condition;
    wanted_ = !negated;
    length_ = LengthOf(*condition);
  }
}

std::optional<bool> Formula::Collapse(std::span<const Expr* const> proven) const {
  if (constraint_) {
    const bool is_known = std::ranges::find(proven, constraint_.get()) != proven.end();
    return is_known ? std::optional(wanted_) : std::nullopt;
  }
  bool all_known = true;
  for (const Formula& operand : operands_) {
    const auto truth = operand.Collapse(proven);
    if (truth == wanted_) {
      return wanted_;
    }
    all_known = all_known && truth.has_value();
  }
  return all_known ? std::optional(!wanted_) : std::nullopt;
}

bool Formula::Holds(Evaluator& evaluator, std::span<const Expr* const> proven,
                    std::size_t& evaluations) const {
  if (const auto known = proven.empty() ? std::nullopt : Collapse(proven)) {
    return *known;
  }
  if (constraint_) {
    ++evaluations;
    return evaluator.Truth(*constraint_) == wanted_;
  }
  const auto decides = [&](const Formula& operand) {
    return operand.Holds(evaluator, proven, evaluations) == wanted_;
  };
  return std::ranges::any_of(operands_, decides) == wanted_;
}

}  // namespace triad
