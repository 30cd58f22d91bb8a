#include "query/query.h"

#include <algorithm>
#include <ranges>

#include "graph/interrupt.h"
#include "graph/overloaded.h"
#include "query/path.h"

namespace triad {
namespace {

template <typename Items, typename Field, typename Container>
void AppendField(const Items& items, Field field, Container& out) {
  for (const auto& item : items) {
    out.insert(out.end(), item.*field);
  }
}

void Append(const Exprs& more, Exprs& exprs) {
  exprs.insert(exprs.end(), more.begin(), more.end());
}

// The outputs that must be computed: those that are read, and those that join branches.
SlotSet NeededOutputs(const Clause& clause, SlotSet live) {
  if (const auto* branches = std::get_if<clause::Branches>(&clause)) {
    live.merge(branches->SharedOutputs());
  }
  return live;
}

}  // namespace

bool AggregateCall::CountsRows() const {
  using enum AggregateFunction;
  return !distinct && each.empty() && function != kMin && function != kMax &&
         function != kUnionOf && function != kIntersectionOf;
}

Exprs AggregateCall::Expressions() const {
  Exprs exprs = arguments;
  Append(each, exprs);
  AppendField(order, &SortKey::value, exprs);
  return exprs;
}

SlotSet NestedQuery::ColumnsFor(const SlotSet& slots) const {
  SlotSet columns;
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    if (slots.contains(outputs[i])) {
      columns.insert(query->columns[i].slot);
    }
  }
  return columns;
}

SlotSet clause::Branches::SharedOutputs() const {
  SlotSet seen;
  SlotSet shared;
  for (const NestedQuery& branch : branches) {
    for (const Slot output : branch.outputs) {
      if (!seen.insert(output).second) {
        shared.insert(output);
      }
    }
  }
  return shared;
}

bool LinkPattern::Rivals(const LinkPattern& other) const {
  return !repeatable && !other.repeatable && scope == other.scope &&
         std::ranges::any_of(steps, [&](Step step) {
           return std::ranges::binary_search(other.steps, step.predicate, {}, &Step::predicate);
         });
}

bool clause::Match::Links(Slot node) const {
  return std::ranges::any_of(
      links, [&](const LinkPattern& link) { return link.from == node || link.to == node; });
}

Exprs ExpressionsOf(const Clause& clause) {
  Exprs exprs;
  std::visit(
      Overloaded{
          [&](const clause::Match& match) { exprs = match.conditions; },
          [&](const clause::Filter& filter) { exprs = {filter.condition}; },
          [&](const clause::Let& let) { AppendField(let.bindings, &Binding::value, exprs); },
          [&](const clause::Unwind& unwind) { exprs = {unwind.list}; },
          [&](const clause::Aggregate& aggregate) {
            AppendField(aggregate.keys, &Binding::value, exprs);
            for (const AggregateCall& item : aggregate.items) {
              Append(item.Expressions(), exprs);
            }
          },
          [&](const clause::Window& window) {
            exprs = window.item.Expressions();
            Append(window.keys, exprs);
          },
          [&](const clause::Rank& rank) {
            exprs = {rank.value, rank.count};
            Append(rank.group, exprs);
            Append(rank.candidate, exprs);
          },
          [&](const clause::Branches& branches) { exprs = {branches.fewest, branches.most}; },
          [](const clause::Call&) {},
          [](const clause::Traverse&) {},
          [](const clause::Distinct&) {},
          [&](const clause::Sort& sort) { AppendField(sort.keys, &SortKey::value, exprs); },
          [&](const clause::Slice& slice) { exprs = {slice.skip, slice.limit}; },
      },
      clause);
  std::erase(exprs, nullptr);
  return exprs;
}

std::span<const NestedQuery> QueriesOf(const Clause& clause) {
  if (const auto* call = std::get_if<clause::Call>(&clause)) {
    return call->queries;
  }
  const auto* branches = std::get_if<clause::Branches>(&clause);
  return branches == nullptr ? std::span<const NestedQuery>() : branches->branches;
}

bool IsVolatile(const Clause& clause) {
  return std::ranges::any_of(ExpressionsOf(clause), &Expr::is_volatile) ||
         std::ranges::any_of(QueriesOf(clause), [](const NestedQuery& nested) {
           return std::ranges::any_of(nested.query->clauses, IsVolatile);
         });
}

SlotSet SlotsBoundBy(const Clause& clause) {
  SlotSet slots;
  for (const NestedQuery& nested : QueriesOf(clause)) {
    slots.insert(nested.outputs.begin(), nested.outputs.end());
  }
  std::visit(Overloaded{
                 [&](const clause::Match& match) {
                   slots.insert(match.nodes.begin(), match.nodes.end());
                   AppendField(match.links, &LinkPattern::link, slots);
                 },
                 [&](const clause::Let& let) { AppendField(let.bindings, &Binding::slot, slots); },
                 [&](const clause::Unwind& unwind) { slots.insert(unwind.item); },
                 [&](const clause::Aggregate& aggregate) {
                   AppendField(aggregate.keys, &Binding::slot, slots);
                   AppendField(aggregate.items, &AggregateCall::slot, slots);
                 },
                 [&](const clause::Window& window) { slots.insert(window.item.slot); },
                 [&](const clause::Branches& branches) { slots.insert(branches.count); },
                 [&](const clause::Traverse& traverse) { slots = traverse.path->Outputs(); },
                 [](const auto&) {},
             },
             clause);
  slots.erase(kNoSlot);
  return slots;
}

void UpdateLiveSlots(const Clause& clause, SlotSet& live) {
  CheckStack();
  CheckCancel();
  if (const auto* let = std::get_if<clause::Let>(&clause)) {
    for (const auto& [slot, value] : std::views::reverse(let->bindings)) {
      if (live.erase(slot) != 0) {
        live.insert(value->uses.begin(), value->uses.end());
      }
    }
    return;
  }
  if (const auto queries = QueriesOf(clause); !queries.empty()) {
    const SlotSet needed = NeededOutputs(clause, live);
    for (const NestedQuery& nested : queries) {
      live.merge(nested.query->UsesFor(nested.ColumnsFor(needed)));
    }
  }
  for (const ExprPtr& expr : ExpressionsOf(clause)) {
    live.insert(expr->uses.begin(), expr->uses.end());
  }
  if (const auto* match = std::get_if<clause::Match>(&clause)) {
    for (const LinkPattern& link : match->links) {
      live.insert({link.from, link.to});
    }
  } else if (const auto* distinct = std::get_if<clause::Distinct>(&clause)) {
    live.insert(distinct->slots.begin(), distinct->slots.end());
  } else if (const auto* traverse = std::get_if<clause::Traverse>(&clause)) {
    live.merge(traverse->path->Uses());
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

SlotSet Query::UsesFor(SlotSet wanted) const {
  for (const Clause& clause : std::views::reverse(clauses)) {
    UpdateLiveSlots(clause, wanted);
  }
  return wanted;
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
