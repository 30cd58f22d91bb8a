#include "search/constraints.h"

#include <algorithm>
#include <cmath>

#include "query/functions.h"

namespace triad {
namespace {

using Difference = Constraints::Difference;
using Term = Constraints::Term;

bool IsCall(const Expr& expr, std::string_view function, std::size_t arguments) {
  const auto* call = expr.As<op::Call>();
  return call != nullptr && call->function->name == function && expr.args.size() == arguments;
}

// One side of a comparison: plus - minus + offset, of which any may be missing.
struct Side {
  std::size_t plus = 0;
  std::size_t minus = 0;
  ExprPtr offset{};
  bool negates_offset = false;
};

class Recognizer {
 public:
  Recognizer(const SlotSet& own, std::vector<Term>& terms) : own_(&own), terms_(&terms) {}

  std::vector<Difference> Read(const Expr& condition) {
    using enum triad::Comparison;
    const auto* compare = condition.As<op::Compare>();
    if (compare == nullptr || compare->comparison == kNotEqual ||
        compare->collation != Collation::kExact || condition.is_volatile) {
      return {};
    }
    const bool is_mirrored = compare->comparison >= kGreater;
    const bool is_strict = compare->comparison == kLess || compare->comparison == kGreater;
    const ExprPtr& lesser = condition.args[is_mirrored ? 1 : 0];
    const bool is_absolute = compare->comparison != kEqual && IsCall(*lesser, "abs", 1);
    const auto low = SideOf(is_absolute ? lesser->args[0] : lesser);
    const auto high = SideOf(condition.args[is_mirrored ? 0 : 1]);
    const auto difference = low && high ? Between(*low, *high, is_strict) : std::nullopt;
    if (!difference || (is_absolute && (low->minus == 0 || high->plus != 0))) {
      return {};
    }
    if (!is_absolute && compare->comparison != kEqual) {
      return {*difference};
    }
    Difference opposite = *difference;
    std::swap(opposite.left, opposite.right);
    opposite.negates_offset = is_absolute == opposite.negates_offset;
    return {*difference, opposite};
  }

 private:
  bool IsOuter(const Expr& expr) const {
    return std::ranges::none_of(expr.uses, [&](Slot slot) { return own_->contains(slot); });
  }

  // Zero if it is none.
  std::size_t TermOf(const ExprPtr& expr) {
    const auto* read = expr->As<op::Read>();
    const auto* owner = read == nullptr ? nullptr : expr->args[0]->As<op::Variable>();
    if (owner == nullptr || !own_->contains(owner->slot) || !read->IsOfOwnValue()) {
      return 0;
    }
    for (std::size_t i = 1; i < terms_->size(); ++i) {
      if ((*terms_)[i].element == owner->slot && (*terms_)[i].read().property == read->property) {
        return i;
      }
    }
    if (terms_->size() == Constraints::kMostTerms) {
      return 0;
    }
    terms_->push_back({owner->slot, expr});
    return terms_->size() - 1;
  }

  std::optional<Side> SideOf(const ExprPtr& expr) {
    if (IsOuter(*expr)) {
      return Side{.offset = expr};
    }
    const bool subtracts = IsCall(*expr, "-", 2);
    if (!subtracts && !IsCall(*expr, "+", 2)) {
      const std::size_t term = TermOf(expr);
      return term == 0 ? std::nullopt : std::optional(Side{term});
    }
    const bool is_turned = !subtracts && IsOuter(*expr->args[0]);
    const std::size_t first = TermOf(expr->args[is_turned ? 1 : 0]);
    const ExprPtr& second = expr->args[is_turned ? 0 : 1];
    if (first != 0 && IsOuter(*second)) {
      return Side{first, 0, second, subtracts};
    }
    const std::size_t minus = first != 0 && subtracts ? TermOf(second) : 0;
    return minus == 0 ? std::nullopt : std::optional(Side{first, minus});
  }

  std::optional<Difference> Between(const Side& low, const Side& high, bool is_strict) const {
    const Side& offset = low.offset ? low : high;
    const bool is_sum = offset.offset && offset.plus != 0;
    const Difference difference{low.plus + high.minus,
                                low.minus + high.plus,
                                is_strict,
                                offset.offset,
                                offset.negates_offset != (&offset == &low),
                                is_sum};
    const bool has_too_many = (low.offset && high.offset) || (low.plus != 0 && high.minus != 0) ||
                              (low.minus != 0 && high.plus != 0);
    if (has_too_many || difference.left == difference.right) {
      return std::nullopt;
    }
    const bool is_binary = difference.left != 0 && difference.right != 0;
    return !is_binary ||
                   (*terms_)[difference.left].read().unit == (*terms_)[difference.right].read().unit
               ? std::optional(difference)
               : std::nullopt;
  }

  const SlotSet* own_;
  std::vector<Term>* terms_;
};

// The offset as a number, if it is a bare one.
std::optional<double> AmountOf(const Difference& difference) {
  if (!difference.offset) {
    return 0;
  }
  const auto* constant = difference.offset->As<op::Constant>();
  if (constant == nullptr || constant->value.HasUnit() || constant->value.Is(Kind::kDecimal) ||
      !constant->value.IsNumber() || !(std::abs(constant->value.real()) < 0x1p52)) {
    return std::nullopt;
  }
  return constant->value.real() * (difference.negates_offset ? -1 : 1);
}

using Derived = Constraints::Derived;

// Rounding keeps the order of numbers, so a bound on one difference passes along any chain of
// comparisons. Adding two is only right where nothing is rounded.
std::optional<Derived> Join(const Derived& first, const Derived& second) {
  const Difference& a = first.difference;
  const Difference& b = second.difference;
  Derived joined{a.offset ? a : b, first.is_general && second.is_general};
  joined.difference.left = a.left;
  joined.difference.right = b.right;
  joined.difference.is_strict = a.is_strict || b.is_strict;
  if (a.offset && b.offset) {
    const auto x = AmountOf(a);
    const auto y = AmountOf(b);
    if (!x || !y || *x != std::trunc(*x) || *y != std::trunc(*y)) {
      return std::nullopt;
    }
    joined.difference.offset = MakeConstant(Value::Integer(static_cast<std::int64_t>(*x + *y)));
    joined.difference.negates_offset = false;
    joined.is_general = false;
  }
  return joined;
}

bool IsTighter(const Difference& a, const Difference& b) {
  const auto x = a.offset == b.offset && a.negates_offset == b.negates_offset ? 0 : AmountOf(a);
  const auto y = a.offset == b.offset && a.negates_offset == b.negates_offset ? 0 : AmountOf(b);
  return x && y && (*x < *y || (*x == *y && a.is_strict && !b.is_strict));
}

// Whether a - b and b - a cannot both be within their bounds.
bool Contradict(const Derived& first, const Derived& second) {
  const Difference& a = first.difference;
  const Difference& b = second.difference;
  if (!first.is_general || !second.is_general) {
    return false;
  }
  const auto x = AmountOf(a);
  const auto y = AmountOf(b);
  if (!x || !y) {
    return false;
  }
  // Two floats that differ in order may have no difference, so then only a clear gap counts.
  const bool is_rounded = a.left != 0 && a.right != 0 && (a.offset || b.offset);
  if (is_rounded && a.offset && b.offset) {
    return false;
  }
  return *x < -*y || (*x == -*y && (a.is_strict || b.is_strict) && !is_rounded);
}

}  // namespace

Constraints::Constraints(const Exprs& conditions, const SlotSet& own) {
  Recognizer recognizer(own, terms);
  for (const ExprPtr& condition : conditions) {
    const std::size_t known = terms.size();
    if (std::vector<Difference> differences = recognizer.Read(*condition); !differences.empty()) {
      comparisons.push_back({condition.get(), std::move(differences)});
    } else {
      terms.resize(known);
    }
  }
}

std::optional<std::vector<Derived>> Constraints::Derive() const {
  const std::size_t size = terms.size();
  std::vector<std::optional<Derived>> bounds(comparisons.size() < 2 ? 0 : size * size);
  std::vector<bool> is_new(bounds.size());
  const auto offer = [&](const Derived& bound, bool derived) {
    const std::size_t cell = (bound.difference.left * size) + bound.difference.right;
    if (!bounds[cell] || IsTighter(bound.difference, bounds[cell]->difference)) {
      bounds[cell] = bound;
      is_new[cell] = derived;
    }
  };
  for (const Comparison& comparison :
       bounds.empty() ? std::span<const Comparison>() : comparisons) {
    for (const Difference& difference : comparison.differences) {
      const bool has_unit =
          !terms[std::max(difference.left, difference.right)].read().unit.IsNone();
      offer({difference, !difference.is_sum && !has_unit}, false);
    }
  }
  // Nothing goes through zero, which would only tell a difference from the bounds of its terms.
  for (std::size_t middle = 1; middle < size && !bounds.empty(); ++middle) {
    for (std::size_t left = 0; left < size; ++left) {
      for (std::size_t right = 0; right < size; ++right) {
        const auto& first = bounds[(left * size) + middle];
        const auto& second = bounds[(middle * size) + right];
        if (first && second && left == right && Contradict(*first, *second)) {
          return std::nullopt;
        }
        if (const auto joined =
                first && second && left != right ? Join(*first, *second) : std::nullopt) {
          offer(*joined, true);
        }
      }
    }
  }
  std::vector<Derived> derived;
  for (std::size_t cell = 0; cell < bounds.size(); ++cell) {
    if (is_new[cell]) {
      derived.push_back(*bounds[cell]);
    }
  }
  return derived;
}

ExprPtr Constraints::AsCondition(const Difference& difference) const {
  using enum triad::Comparison;
  const triad::Comparison less = difference.is_strict ? kLess : kLessOrEqual;
  const ExprPtr& left = terms[difference.left].reading;
  const ExprPtr& right = terms[difference.right].reading;
  if (!difference.offset) {
    return MakeExpr(op::Compare{less}, {left, right});
  }
  const bool is_turned = !left || (right && difference.negates_offset);
  const ExprPtr offset = is_turned == difference.negates_offset
                             ? difference.offset
                             : MakeCall("-", {difference.offset});
  const ExprPtr side = !left ? right
                       : !right
                           ? left
                           : MakeCall("-", {is_turned ? right : left, is_turned ? left : right});
  return MakeExpr(op::Compare{is_turned ? Mirror(less) : less}, {side, offset});
}

}  // namespace triad
