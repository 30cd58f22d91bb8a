#include "lang/pattern/binder.h"

#include <algorithm>
#include <ranges>

#include "graph/interrupt.h"
#include "graph/text.h"
#include "lang/pattern/parser.h"
#include "lang/pattern/pattern.h"

namespace triad {

Statement CompilePattern(std::string_view text, const Value& parameters, Names& names,
                         Notices& notices) {
  if (!parameters.Is(Kind::kMap)) {
    throw Error(sqlstate::kInvalidParameterValue, "parameters must be a JSON object");
  }
  return pattern::Binder(text, parameters, names, notices)
      .BindStatement(pattern::Parser::Parse(text));
}

namespace pattern {

Slot Binder::Scope::Find(std::string_view name) const {
  const auto latest_first = std::views::reverse(variables);
  const auto found = std::ranges::find(latest_first, name, &Column::name);
  return found == latest_first.end() ? kNoSlot : found->slot;
}

Slot Binder::NewSlot(SlotInfo info) {
  // Scopes and sets of slots are searched in linear time.
  constexpr std::size_t kMostSlots = 10'000;
  if (slots_.size() == kMostSlots) {
    throw Error(sqlstate::kProgramLimitExceeded, "pattern has more than {} variables and columns",
                kMostSlots);
  }
  slots_.push_back(std::move(info));
  return static_cast<Slot>(slots_.size() - 1);
}

std::string_view Binder::TextOf(const syntax::Expr& expr) const {
  return text_.substr(expr.begin, expr.end - expr.begin);
}

Statement Binder::BindStatement(const syntax::Query& query) {
  Query bound = BindQuery(query, {});
  if (bound.columns.empty()) {
    throw Fault(text_.size(), sqlstate::kSyntaxError, "pattern returns nothing")
        .Hint("End it with RETURN, or name some of its nodes.");
  }
  return {std::move(bound), static_cast<int>(slots_.size())};
}

Query Binder::BindQuery(const syntax::Query& query, Scope scope) {
  Query out;
  for (const syntax::Clause& clause : query.clauses) {
    std::visit([&](const auto& typed) { BindClause(typed, scope, out); }, clause);
  }
  if (out.columns.empty()) {
    out.columns.assign(scope.variables.begin() + static_cast<std::ptrdiff_t>(scope.inherited),
                       scope.variables.end());
  }
  return out;
}

void Binder::BindClause(const syntax::Filter& filter, Scope& scope, Query& out) {
  out.clauses.emplace_back(clause::Filter{BindCondition(filter.condition, scope)});
}

void Binder::BindClause(const syntax::Unwind& unwind, Scope& scope, Query& out) {
  const auto& [list, name] = unwind.list;
  if (scope.Find(name) != kNoSlot) {
    throw Fault(list.end, sqlstate::kDuplicateAlias, "variable \"{}\" is already defined", name);
  }
  const Slot item = NewSlot({});
  out.clauses.emplace_back(clause::Unwind{item, Bind(list, scope)});
  scope.variables.push_back({name, item});
}

// Every variable is declared before any condition is bound, since a condition may read one that
// comes later in the pattern.
void Binder::BindClause(const syntax::Match& match, Scope& scope, Query& out) {
  clause::Match bound{.optional = match.optional, .repeatable = match.repeatable};
  std::vector<std::pair<const syntax::Element*, Slot>> elements;
  std::vector<const syntax::Relationship*> relationships;
  for (const syntax::Path& path : match.paths) {
    Slot previous = kNoSlot;
    for (std::size_t i = 0; i < path.nodes.size(); ++i) {
      const Slot link = i == 0 ? kNoSlot : DeclareLink(path.relationships[i - 1], scope, bound);
      const Slot node = DeclareNode(path.nodes[i], scope, bound);
      if (i > 0) {
        relationships.push_back(&path.relationships[i - 1]);
        elements.emplace_back(relationships.back(), link);
        bound.links.push_back({previous, node, {}, link});
      }
      elements.emplace_back(&path.nodes[i], node);
      previous = node;
    }
  }
  for (std::size_t i = 0; i < relationships.size(); ++i) {
    BindSteps(*relationships[i], bound.links[i]);
  }
  for (const auto& [element, slot] : elements) {
    BindConstraints(*element, slot, scope, bound.conditions);
  }
  if (match.where) {
    AppendConjuncts(BindCondition(*match.where, scope), bound.conditions);
  }
  ExcludeSchemaObjects(bound);
  out.clauses.emplace_back(std::move(bound));
}

Slot Binder::DeclareNode(const syntax::Element& node, Scope& scope, clause::Match& match) {
  Slot slot = scope.Find(node.variable);
  if (slot == kNoSlot) {
    slot = NewSlot({Kind::kNode, {}, node.variable});
    match.nodes.push_back(slot);
    if (!node.variable.empty()) {
      scope.variables.push_back({node.variable, slot});
    }
  } else if (InfoOf(*MakeVariable(slot)).kind.value_or(Kind::kNode) != Kind::kNode) {
    throw Fault(node.begin, sqlstate::kDatatypeMismatch, "variable \"{}\" is not a node",
                node.variable);
  } else if (std::ranges::find(match.nodes, slot) == match.nodes.end()) {
    match.conditions.push_back(MakeCall("@isNode", {MakeVariable(slot)}));
  }
  if (node.labels) {
    Exprs conditions;
    try {
      AppendConjuncts(BindLabels(*node.labels, MakeVariable(slot)), conditions);
    } catch (Error& error) {
      throw std::move(error).At(text_, node.labels->begin);
    }
    for (ExprPtr& condition : conditions) {
      if (const auto* has_type = condition->As<op::HasType>()) {
        slots_[static_cast<std::size_t>(slot)].types.push_back(has_type->type);
      }
      match.conditions.push_back(std::move(condition));
    }
  }
  return slot;
}

Slot Binder::DeclareLink(const syntax::Relationship& relationship, Scope& scope,
                         clause::Match& match) {
  const Slot slot = NewSlot({Kind::kLink});
  const Slot earlier = scope.Find(relationship.variable);
  if (earlier == kNoSlot) {
    if (!relationship.variable.empty()) {
      scope.variables.push_back({relationship.variable, slot});
    }
    return slot;
  }
  if (InfoOf(*MakeVariable(earlier)).kind.value_or(Kind::kLink) != Kind::kLink) {
    throw Fault(relationship.begin, sqlstate::kDatatypeMismatch,
                "variable \"{}\" is not a relationship", relationship.variable);
  }
  if (std::ranges::find(match.links, earlier, &LinkPattern::link) != match.links.end()) {
    throw Fault(relationship.begin, sqlstate::kDuplicateAlias,
                "relationship \"{}\" occurs twice in one MATCH", relationship.variable);
  }
  match.conditions.push_back(BindComparison("=", MakeVariable(slot), MakeVariable(earlier)));
  return slot;
}

void Binder::BindSteps(const syntax::Relationship& relationship, LinkPattern& link) {
  using enum syntax::Relationship::Direction;
  const Slot source = relationship.direction == kLeft ? link.to : link.from;
  const std::set<Number> properties =
      relationship.labels
          ? PropertiesIn(*relationship.labels, InfoOf(*MakeVariable(source)).types, link.untyped)
          : AllLinkProperties(link.untyped);
  for (const Number number : properties) {
    const Property& property = names_->catalog().Definition(number);
    for (const bool inverse : {false, true}) {
      if (relationship.direction != (inverse ? kRight : kLeft)) {
        std::ranges::copy(property.StepsFrom(inverse), std::back_inserter(link.steps));
      }
    }
  }
  SortUnique(link.steps);
}

std::set<Number> Binder::AllLinkProperties(bool& untyped) {
  untyped = true;
  std::set<Number> properties;
  for (const Property& property : names_->catalog().store().AllProperties()) {
    if (property.number != builtin::kType && property.master == kNoNumber) {
      properties.insert(property.number);
    }
  }
  return properties;
}

std::set<Number> Binder::PropertiesIn(const syntax::Expr& types, const std::vector<Number>& scope,
                                      bool& untyped) {
  std::set<Number> properties;
  if (types.form == Form::kLabel) {
    try {
      properties.insert(PropertyNamed(types.name, scope));
    } catch (Error& error) {
      throw std::move(error).At(text_, types.begin);
    }
    properties.erase(kNoNumber);
    return properties;
  }
  if (types.form == Form::kNot) {
    properties = AllLinkProperties(untyped);
  }
  for (const syntax::Expr& operand : types.args) {
    std::set<Number> named = PropertiesIn(operand, scope, untyped);
    if (types.form == Form::kOr || (types.form == Form::kAnd && &operand == types.args.data())) {
      properties.merge(named);
    } else {
      std::erase_if(properties,
                    [&](Number p) { return named.contains(p) == (types.form == Form::kNot); });
    }
  }
  return properties;
}

void Binder::BindConstraints(const syntax::Element& element, Slot slot, const Scope& scope,
                             Exprs& conditions) {
  if (element.properties) {
    for (const syntax::Expr& entry : element.properties->args) {
      try {
        ExprPtr property = BindProperty(MakeVariable(slot), entry.name);
        conditions.push_back(BindComparison("=", std::move(property), Bind(entry.args[0], scope)));
      } catch (Error& error) {
        throw std::move(error).At(text_, entry.begin);
      }
    }
  }
  if (element.where) {
    AppendConjuncts(BindCondition(*element.where, scope), conditions);
  }
}

// The items of a star have no expression, and their slots are already known.
std::vector<Binder::Projected> Binder::ListItems(const syntax::Projection& projection,
                                                 const Scope& scope) {
  std::vector<Projected> items;
  for (std::size_t i = scope.inherited; projection.star && i < scope.variables.size(); ++i) {
    items.push_back({scope.variables[i].name, nullptr, scope.variables[i].slot});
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

Slot Binder::Store(ExprPtr value, std::vector<Binding>& bindings) {
  const Slot slot = NewSlot(InfoOf(*value));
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
                      grouped.aggregate->keys);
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
    source = {after.variables, after.inherited, {}, &aggregate, &scope};
    BindGroupingKeys(items, scope, source);
  }
  clause::Let let;
  for (Projected& item : items) {
    if (item.slot == kNoSlot) {
      ExprPtr value = Bind(*item.expr, source);
      const auto* variable = value->As<op::Variable>();
      item.slot = variable != nullptr ? variable->slot : Store(std::move(value), let.bindings);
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
  clause::Sort sort;
  for (const syntax::SortKey& key : projection.order) {
    sort.keys.push_back({Bind(key.value, visible), key.descending});
  }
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
  BindSlice(projection, out);
  append(where != nullptr, clause::Filter{where});
  scope = std::move(after);
}

void Binder::BindSlice(const syntax::Projection& projection, Query& out) {
  const auto bind = [&](const std::optional<syntax::Expr>& count) {
    return count ? Bind(*count, {}) : nullptr;
  };
  if (projection.skip || projection.limit) {
    out.clauses.emplace_back(clause::Slice{bind(projection.skip), bind(projection.limit)});
  }
}

}  // namespace pattern
}  // namespace triad
