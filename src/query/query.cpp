#include "query/query.h"

#include <algorithm>
#include <ranges>

#include "graph/overloaded.h"

namespace triad {
namespace {

template <typename Items, typename Field, typename Container>
void AppendField(const Items& items, Field field, Container& out) {
  for (const auto& item : items) {
    out.insert(out.end(), item.*field);
  }
}

}  // namespace

bool LinkPattern::Rivals(const LinkPattern& other) const {
  return std::ranges::any_of(steps, [&](Step step) {
    return std::ranges::binary_search(other.steps, step.predicate, {}, &Step::predicate);
  });
}

bool clause::Match::Links(Slot node) const {
  return std::ranges::any_of(
      links, [&](const LinkPattern& link) { return link.from == node || link.to == node; });
}

Exprs ExpressionsOf(const Clause& clause) {
  Exprs exprs;
  std::visit(Overloaded{
                 [&](const clause::Match& match) { exprs = match.conditions; },
                 [&](const clause::Filter& filter) { exprs = {filter.condition}; },
                 [&](const clause::Let& let) { AppendField(let.bindings, &Binding::value, exprs); },
                 [&](const clause::Unwind& unwind) { exprs = {unwind.list}; },
                 [&](const clause::Aggregate& aggregate) {
                   AppendField(aggregate.keys, &Binding::value, exprs);
                   AppendField(aggregate.items, &clause::Aggregate::Item::argument, exprs);
                 },
                 [](const clause::Distinct&) {},
                 [&](const clause::Sort& sort) {
                   AppendField(sort.keys, &clause::Sort::Key::value, exprs);
                 },
                 [&](const clause::Slice& slice) { exprs = {slice.skip, slice.limit}; },
             },
             clause);
  std::erase(exprs, nullptr);
  return exprs;
}

SlotSet SlotsBoundBy(const Clause& clause) {
  SlotSet slots;
  std::visit(Overloaded{
                 [&](const clause::Match& match) {
                   slots.insert(match.nodes.begin(), match.nodes.end());
                   AppendField(match.links, &LinkPattern::link, slots);
                   slots.erase(kNoSlot);
                 },
                 [&](const clause::Let& let) { AppendField(let.bindings, &Binding::slot, slots); },
                 [&](const clause::Unwind& unwind) { slots.insert(unwind.item); },
                 [&](const clause::Aggregate& aggregate) {
                   AppendField(aggregate.keys, &Binding::slot, slots);
                   AppendField(aggregate.items, &clause::Aggregate::Item::slot, slots);
                 },
                 [](const auto&) {},
             },
             clause);
  return slots;
}

void UpdateLiveSlots(const Clause& clause, SlotSet& live) {
  for (const ExprPtr& expr : ExpressionsOf(clause)) {
    live.insert(expr->uses.begin(), expr->uses.end());
  }
  if (const auto* match = std::get_if<clause::Match>(&clause)) {
    for (const LinkPattern& link : match->links) {
      live.insert({link.from, link.to});
    }
  } else if (const auto* distinct = std::get_if<clause::Distinct>(&clause)) {
    live.insert(distinct->slots.begin(), distinct->slots.end());
  }
  for (const Slot slot : SlotsBoundBy(clause)) {
    live.erase(slot);
  }
}

SlotSet Query::ColumnSlots() const {
  SlotSet slots;
  AppendField(columns, &Column::slot, slots);
  return slots;
}

SlotSet Query::Uses() const {
  SlotSet live = ColumnSlots();
  for (const Clause& clause : std::views::reverse(clauses)) {
    UpdateLiveSlots(clause, live);
  }
  return live;
}

const clause::Match* Query::LeadingMatch() const {
  const auto* match = std::get_if<clause::Match>(clauses.data());
  return match != nullptr && !match->optional ? match : nullptr;
}

bool Query::AlwaysHasRows() const {
  return std::ranges::any_of(clauses, [](const Clause& clause) {
    const auto* aggregate = std::get_if<clause::Aggregate>(&clause);
    return aggregate != nullptr && aggregate->keys.empty();
  });
}

}  // namespace triad
