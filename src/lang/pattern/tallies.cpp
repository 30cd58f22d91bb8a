#include "lang/pattern/tallies.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "query/functions.h"

namespace triad::pattern {
namespace {

// The argument of a call of the function, or nullptr.
const Expr* ArgumentOf(std::string_view function, const Expr& expr) {
  const auto* call = expr.As<op::Call>();
  return call != nullptr && call->function->name == function ? expr.args[0].get() : nullptr;
}

std::optional<std::int64_t> IntegerIn(const Expr& expr) {
  const auto* constant = expr.As<op::Constant>();
  return constant != nullptr && constant->value.Is(Kind::kInteger) && !constant->value.HasUnit()
             ? std::optional(constant->value.integer())
             : std::nullopt;
}

class TallyReader {
 public:
  TallyReader(const PathPattern& path, Slot spare) : path_(&path), spare_(spare) {}

  std::optional<Tally> Read(const Expr& condition, bool negated) const {
    if (condition.As<op::Not>() != nullptr) {
      return Read(*condition.args[0], !negated);
    }
    if (const auto* quantify = condition.As<op::Quantify>()) {
      return OfQuantifier(*quantify, condition.args, negated);
    }
    const auto* compare = condition.As<op::Compare>();
    if (compare == nullptr || negated) {
      return std::nullopt;
    }
    const auto tally = OfComparison(*condition.args[0], compare->comparison, *condition.args[1]);
    return tally
               ? tally
               : OfComparison(*condition.args[1], Mirror(compare->comparison), *condition.args[0]);
  }

 private:
  bool IsOfPath(std::string_view function, const Expr& expr) const {
    const Expr* argument = ArgumentOf(function, expr);
    return argument != nullptr && argument->IsVariable(path_->path);
  }

  // One that counts every item of the list.
  std::optional<Tally> Over(const Expr& list) const {
    using enum Tally::Over;
    Tally tally{kList, kNoSlot, spare_, MakeConstant(Value::Boolean(true))};
    const Expr* whole = ArgumentOf("[..]", list);
    if (IsOfPath("nodes", list) || IsOfPath("relationships", list)) {
      tally.over = IsOfPath("nodes", list) ? kNodes : kLinks;
    } else if (whole != nullptr && IsOfPath("nodes", *whole) && IntegerIn(*list.args[1]) == 1 &&
               IntegerIn(*list.args[2]) == -1) {
      tally.over = kInnerNodes;
    } else {
      const auto* variable = list.As<op::Variable>();
      if (variable == nullptr || std::ranges::none_of(path_->legs, [&](const Leg& leg) {
            return leg.makes_lists && leg.Exports().contains(variable->slot);
          })) {
        return std::nullopt;
      }
      tally.list = variable->slot;
    }
    return tally;
  }

  // all() is true if no item is other than true, and false if one is false. The others go likewise.
  std::optional<Tally> OfQuantifier(const op::Quantify& quantify, const Exprs& args,
                                    bool negated) const {
    using enum op::Quantify::Quantifier;
    auto tally = Over(*args[0]);
    if (!tally || quantify.quantifier == kSingle) {
      return std::nullopt;
    }
    const bool needs_witness = (quantify.quantifier == kAny) != negated;
    const bool wanted = (quantify.quantifier != kNone) != negated;
    const ExprPtr is_wanted = MakeCall(wanted ? "@isTrue" : "@isFalse", {args[1]});
    tally->item = quantify.item;
    tally->condition = needs_witness ? is_wanted : MakeExpr(op::Not{}, {is_wanted});
    tally->fewest = needs_witness ? 1 : 0;
    tally->most = needs_witness ? kUnbounded : 0;
    return tally;
  }

  std::optional<Tally> OfSize(const Expr& size) const {
    if (IsOfPath("length", size)) {
      return Tally{Tally::Over::kLinks, kNoSlot, spare_, MakeConstant(Value::Boolean(true))};
    }
    const Expr* list = ArgumentOf("size", size);
    const auto* comprehend = list == nullptr ? nullptr : list->As<op::Comprehend>();
    auto tally =
        list == nullptr ? std::nullopt : Over(comprehend == nullptr ? *list : *list->args[0]);
    if (tally && comprehend != nullptr) {
      tally->item = comprehend->item;
      tally->condition = list->args[1];
    }
    return tally;
  }

  std::optional<Tally> OfComparison(const Expr& size, Comparison comparison,
                                    const Expr& other) const {
    using enum Comparison;
    auto tally = OfSize(size);
    const auto* constant = other.As<op::Constant>();
    if (!tally || comparison == kNotEqual || constant == nullptr ||
        !(constant->value.Is(Kind::kInteger) || constant->value.Is(Kind::kFloat)) ||
        constant->value.HasUnit() || !(constant->value.real() < kUnbounded / 2.0)) {
      return std::nullopt;
    }
    const double bound = constant->value.real();
    double fewest = 0;
    double most = kUnbounded;
    if (comparison != kLess && comparison != kLessOrEqual) {
      fewest = std::max(0.0, comparison == kGreater ? std::floor(bound) + 1 : std::ceil(bound));
    }
    if (comparison != kGreater && comparison != kGreaterOrEqual) {
      most = comparison == kLess ? std::ceil(bound) - 1 : std::floor(bound);
    }
    // Even a bound that no count meets must be followed, or a search among walks would never end.
    const bool can_be_met = fewest <= most;
    tally->fewest = can_be_met ? static_cast<std::uint32_t>(fewest) : 1;
    tally->most = can_be_met ? static_cast<std::uint32_t>(most) : 0;
    return tally;
  }

  const PathPattern* path_;
  Slot spare_;
};

}  // namespace

bool AddTally(const ExprPtr& condition, const SlotSet& unknown, Slot spare, PathPattern& path) {
  // The search has so many states for each node.
  constexpr std::uint64_t kMostCombinations = 256;
  const auto tally =
      condition->is_volatile ? std::nullopt : TallyReader(path, spare).Read(*condition, false);
  if (!tally ||
      std::ranges::any_of(tally->condition->uses, [&](Slot s) { return unknown.contains(s); })) {
    return false;
  }
  std::uint64_t combinations = tally->Range();
  for (const Tally& earlier : path.tallies) {
    combinations *= earlier.Range();
  }
  if (combinations > kMostCombinations) {
    return false;
  }
  path.tallies.push_back(*tally);
  return true;
}

}  // namespace triad::pattern
