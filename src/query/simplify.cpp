#include "query/simplify.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "query/functions.h"

namespace triad {
namespace {

// With the nodes that it is given, and a second one for each loop, it stays within the search's
// limit.
bool AreSmall(const clause::Match& first, const clause::Match& second) {
  constexpr std::size_t kMostNodes = 64;
  return first.nodes.size() + second.nodes.size() +
             (2 * (first.links.size() + second.links.size())) <=
         kMostNodes;
}

// A function may fail on a row that an earlier clause would have dropped.
bool MayFail(const ExprPtr& expr) {
  CheckStack();
  const auto* call = expr->As<op::Call>();
  const auto* subquery = expr->As<op::Subquery>();
  const auto is_plain = [](const Clause& clause) {
    return std::holds_alternative<clause::Match>(clause) &&
           std::ranges::none_of(ExpressionsOf(clause), MayFail);
  };
  return (call != nullptr && !call->function->takes_null) ||
         std::ranges::any_of(expr->args, MayFail) ||
         (subquery != nullptr && !std::ranges::all_of(subquery->query->clauses, is_plain));
}

// Returns false, and leaves it as it was, if the clause cannot become a part of the match.
bool Absorb(clause::Match& first, const Clause& clause) {
  const auto* second = std::get_if<clause::Match>(&clause);
  const auto* filter = std::get_if<clause::Filter>(&clause);
  const SlotSet own = SlotsBoundBy(clause);
  const auto needs_guard = [&](const ExprPtr& condition) {
    return std::ranges::none_of(condition->uses, [&](Slot slot) { return own.contains(slot); }) &&
           MayFail(condition);
  };
  if (first.optional || IsVolatile(clause) ||
      std::ranges::any_of(first.conditions, &Expr::is_volatile) ||
      std::ranges::any_of(ExpressionsOf(clause), needs_guard)) {
    return false;
  }
  if (filter != nullptr) {
    AppendConjuncts(filter->condition, first.conditions);
    return true;
  }
  if (second == nullptr || second->optional || !AreSmall(first, *second)) {
    return false;
  }
  int scopes = 0;
  for (LinkPattern& link : first.links) {
    link.repeatable = link.repeatable || first.repeatable;
    scopes = std::max(scopes, link.scope + 1);
  }
  first.repeatable = false;
  for (LinkPattern link : second->links) {
    link.repeatable = link.repeatable || second->repeatable;
    link.scope += scopes;
    first.links.push_back(std::move(link));
  }
  std::ranges::copy(second->nodes, std::back_inserter(first.nodes));
  std::ranges::copy(second->conditions, std::back_inserter(first.conditions));
  return true;
}

}  // namespace

void MergeMatches(Query& query) {
  std::vector<Clause> merged;
  for (Clause& clause : query.clauses) {
    auto* match = merged.empty() ? nullptr : std::get_if<clause::Match>(&merged.back());
    if (match == nullptr || !Absorb(*match, clause)) {
      merged.push_back(std::move(clause));
    }
  }
  query.clauses = std::move(merged);
}

}  // namespace triad
