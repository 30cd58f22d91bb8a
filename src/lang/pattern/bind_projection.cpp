// The binder's WITH and RETURN.

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/text.h"
#include "lang/pattern/binder.h"

namespace triad::pattern {

// The items of a star have no expression, and their slots are already known.
std::vector<Binder::Projected> Binder::ListItems(const syntax::Projection& projection,
                                                 const Scope& scope) {
  std::vector<Projected> items;
  // An element without a name must not tell rows apart.
  const bool merges = projection.distinct ||
                      std::ranges::any_of(projection.items, HasAggregate, &syntax::Item::value);
  for (const Column& variable : projection.star ? scope.Own() : std::span<const Column>()) {
    if (!variable.name.empty() || !merges) {
      items.push_back({variable.name, nullptr, variable.slot});
    }
  }
  for (const auto& [value, alias] : projection.items) {
    CheckCancel();
    if (alias.empty() && value.form != Form::kVariable && !projection.returns) {
      throw Fault(value.begin, sqlstate::kSyntaxError, "expression in WITH needs a name")
          .Hint("Add AS and a name.");
    }
    std::string name(value.form == Form::kVariable ? value.name : TextOf(value));
    name = alias.empty() ? name : alias;
    if (std::ranges::find(items, name, &Projected::name) != items.end()) {
      throw Fault(value.begin, sqlstate::kDuplicateColumn, "column \"{}\" occurs twice",
                  Abbreviate(name));
    }
    items.push_back({std::move(name), &value});
  }
  return items;
}

Slot Binder::Store(ExprPtr value, const std::string& name, std::vector<Binding>& bindings) {
  const Slot slot = NewSlot(ShapeOf(*value), name);
  bindings.push_back({slot, std::move(value)});
  return slot;
}

// Gives each item without an aggregate its slot, and makes it known in `grouped`.
void Binder::BindGroupingKeys(std::vector<Projected>& items, const Scope& scope, Scope& grouped) {
  for (Projected& item : items) {
    if (item.expr != nullptr && HasAggregate(*item.expr)) {
      continue;
    }
    item.slot = Store(item.expr == nullptr ? MakeVariable(item.slot) : Bind(*item.expr, scope),
                      item.name, grouped.aggregate->keys);
    if (item.expr == nullptr || item.expr->form == Form::kVariable) {
      grouped.variables.push_back({item.expr == nullptr ? item.name : item.expr->name, item.slot});
    } else {
      grouped.computed.push_back({item.expr, item.slot});
    }
  }
}

void Binder::BindClause(const syntax::Projection& projection, Scope& scope, Query& out) {
  std::vector<Projected> items = ListItems(projection, scope);
  const bool aggregates = std::ranges::any_of(
      projection.items, [](const syntax::Item& item) { return HasAggregate(item.value); });
  Scope after{{scope.variables.begin(),
               scope.variables.begin() + static_cast<std::ptrdiff_t>(scope.inherited)},
              scope.inherited};

  clause::Aggregate aggregate;
  Scope source = scope;
  if (aggregates) {
    source = {after.variables, after.inherited, {}, &scope, &aggregate};
    BindGroupingKeys(items, scope, source);
  }
  clause::Let let;
  for (Projected& item : items) {
    if (item.slot == kNoSlot) {
      ExprPtr value = Bind(*item.expr, source);
      const auto* variable = value->As<op::Variable>();
      item.slot =
          variable != nullptr ? variable->slot : Store(std::move(value), item.name, let.bindings);
    }
  }

  // ORDER BY and WHERE see the items, and what came before them unless rows have been merged.
  Scope visible = projection.distinct ? after : source;
  clause::Distinct distinct;
  for (const Projected& item : items) {
    if (item.expr != nullptr && item.expr->form == Form::kVariable && projection.distinct) {
      visible.variables.push_back({item.expr->name, item.slot});
    } else if (item.expr != nullptr && (projection.distinct || aggregates)) {
      visible.computed.push_back({item.expr, item.slot});
    }
    distinct.slots.push_back(item.slot);
  }
  for (const Projected& item : items) {
    visible.variables.push_back({item.name, item.slot});
    if (after.Find(item.name) != item.slot) {
      after.variables.push_back({item.name, item.slot});
    }
    if (projection.returns) {
      out.columns.push_back({item.name, item.slot});
    }
  }
  const clause::Sort sort{BindOrder(projection.order, visible)};
  visible.aggregate = nullptr;
  const ExprPtr where = projection.where ? BindCondition(*projection.where, visible) : nullptr;

  const auto append = [&](bool needed, Clause clause) {
    if (needed) {
      out.clauses.push_back(std::move(clause));
    }
  };
  append(aggregates, aggregate);
  append(!let.bindings.empty(), let);
  append(projection.distinct, distinct);
  append(!sort.keys.empty(), sort);
  const auto count = [&](const std::optional<syntax::Expr>& expr) {
    return expr ? BindAs(Kind::kInteger, *expr, {}) : nullptr;
  };
  append(projection.skip || projection.limit,
         clause::Slice{count(projection.skip), count(projection.limit)});
  append(where != nullptr, clause::Filter{where});
  scope = std::move(after);
}

std::vector<SortKey> Binder::BindOrder(const std::vector<syntax::Expr>& keys, const Scope& scope) {
  std::vector<SortKey> order;
  order.reserve(keys.size());
  for (const syntax::Expr& key : keys) {
    order.push_back({Bind(key.args[0], scope), key.form == Form::kDescending});
  }
  return order;
}

}  // namespace triad::pattern
