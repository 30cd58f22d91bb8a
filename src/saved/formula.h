// Membership as AND and OR over constraints, each of which is true, false or not yet known.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "query/evaluator.h"

namespace triad {

class Formula {
 public:
  // Holds when the condition is true or, if `negated`, false. Null is neither.
  explicit Formula(const ExprPtr& condition, bool negated = false);

  // `proven` are constraints known to be true. The others are evaluated only until the formula is
  // decided, the shortest first.
  bool Holds(Evaluator& evaluator, std::span<const Expr* const> proven,
             std::size_t& evaluations) const;

 private:
  std::optional<bool> Collapse(std::span<const Expr* const> proven) const;

  // Set for a single constraint.
  ExprPtr constraint_;
  // The truth that the constraint must have, or that one operand needs to decide the whole.
  bool wanted_ = true;
  std::vector<Formula> operands_;
  std::size_t length_ = 0;
};

}  // namespace triad
