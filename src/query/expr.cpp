#include "query/expr.h"

#include <algorithm>

#include "graph/overloaded.h"
#include "query/functions.h"
#include "query/path.h"
#include "query/query.h"

namespace triad {
namespace {

bool ReadsPropertyOf(const Expr& expr, Slot slot) {
  return expr.As<op::Read>() != nullptr && expr.args[0]->IsVariable(slot);
}

bool MatchAnchors(const Query& query, Slot slot, Anchor anchor) {
  const auto* match = query.LeadingMatch();
  return match != nullptr && !query.AlwaysHasRows() &&
         ((anchor.link_or_type && match->Links(slot)) ||
          std::ranges::any_of(match->conditions,
                              [&](const ExprPtr& inner) { return Anchors(*inner, slot, anchor); }));
}

}  // namespace

ExprPtr MakeExpr(Expr::Op op, Exprs args) {
  Expr expr{std::move(op), std::move(args), {}};
  for (const ExprPtr& arg : expr.args) {
    expr.uses.insert(arg->uses.begin(), arg->uses.end());
    expr.is_volatile |= arg->is_volatile;
  }
  std::visit(
      Overloaded{
          [&](const op::Variable& variable) { expr.uses.insert(variable.slot); },
          [&](const op::Quantify& quantify) { expr.uses.erase(quantify.item); },
          [&](const op::Comprehend& comprehend) { expr.uses.erase(comprehend.item); },
          [&](const op::Reduce& reduce) {
            expr.uses.erase(reduce.total);
            expr.uses.erase(reduce.item);
          },
          [&](const op::Call& call) { expr.is_volatile |= call.function->reads == Reads::kChance; },
          [&](const op::Joins& joins) {
            expr.uses = joins.path->SearchUses();
            expr.uses.insert({joins.path->from, joins.path->to});
          },
          [&](const op::Subquery& subquery) {
            expr.uses = subquery.query->Uses();
            expr.is_volatile = std::ranges::any_of(subquery.query->clauses, IsVolatile);
          },
          [](const auto&) {},
      },
      expr.op);
  return std::make_shared<const Expr>(std::move(expr));
}

ExprPtr MakeConstant(Value value) { return MakeExpr(op::Constant{std::move(value)}); }

ExprPtr MakeVariable(Slot slot) { return MakeExpr(op::Variable{slot}); }

ExprPtr MakeCall(std::string_view function, Exprs args) {
  const Function* found = FindFunction(function);
  if (found == nullptr) {
    throw Error(sqlstate::kInternalError, "function \"{}\" is not in the library", function);
  }
  return MakeExpr(op::Call{found}, std::move(args));
}

ExprPtr MakeAnd(Exprs conditions) {
  return conditions.size() == 1 ? conditions[0] : MakeExpr(op::And{}, std::move(conditions));
}

ExprPtr PlacedAt(std::size_t offset, ExprPtr expr) {
  if (expr->offset) {
    return expr;
  }
  const auto placed = std::make_shared<Expr>(*expr);
  placed->offset = offset;
  return placed;
}

ExprPtr MakeListOf(Exprs items) {
  List values;
  for (const ExprPtr& item : items) {
    const auto* constant = item->As<op::Constant>();
    if (constant == nullptr) {
      return MakeExpr(op::MakeList{}, std::move(items));
    }
    values.push_back(constant->value);
  }
  return MakeConstant(Value(std::move(values)));
}

void AppendConjuncts(const ExprPtr& condition, Exprs& conjuncts) {
  if (condition->As<op::And>() == nullptr) {
    conjuncts.push_back(condition);
    return;
  }
  for (const ExprPtr& arg : condition->args) {
    AppendConjuncts(arg, conjuncts);
  }
}

bool Anchors(const Expr& condition, Slot slot, Anchor anchor) {
  const Exprs& args = condition.args;
  const auto anchors = [&](const ExprPtr& arg) { return Anchors(*arg, slot, anchor); };
  const auto reads = [&](const ExprPtr& arg) {
    return anchor.value && ReadsPropertyOf(*arg, slot);
  };
  return std::visit(
      Overloaded{
          [&](const op::HasType&) { return anchor.link_or_type && args[0]->IsVariable(slot); },
          [&](const op::HasId&) { return anchor.id && args[0]->IsVariable(slot); },
          [&](const op::And&) { return std::ranges::any_of(args, anchors); },
          [&](const op::Or&) { return std::ranges::all_of(args, anchors); },
          [&](const op::Compare&) { return std::ranges::any_of(args, reads); },
          [&](const op::In&) { return std::ranges::any_of(args, reads); },
          [&](const op::Call& call) {
            return !call.function->takes_null && std::ranges::any_of(args, reads);
          },
          [&](const op::Quantify& quantify) {
            return quantify.quantifier == op::Quantify::Quantifier::kAny &&
                   (reads(args[0]) || anchors(args[1]));
          },
          [&](const op::Subquery& subquery) {
            return subquery.result == op::Subquery::Result::kExists &&
                   MatchAnchors(*subquery.query, slot, anchor);
          },
          [](const auto&) { return false; },
      },
      condition.op);
}

}  // namespace triad
