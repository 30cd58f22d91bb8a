#include "lang/pattern/match_binder.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/text.h"

namespace triad::pattern {

using Mode = syntax::Path::Mode;

// Every node and link is declared before any condition is bound, since a condition may read one
// that comes later in the pattern.
void MatchBinder::AppendTo(Query& out) {
  match_.repeatable = syntax_->repeatable;
  std::vector<Chain> chains;
  for (const syntax::Path& path : syntax_->paths) {
    DeclareFixedParts(chains.emplace_back(path, binder_->text_));
  }
  for (const Chain& chain : chains) {
    for (std::size_t i = 0; i < chain.hops.size() && !IsSearchedWhole(chain); ++i) {
      if (const Chain::Hop& hop = chain.hops[i]; hop.IsOneLink()) {
        match_.links.push_back(BindLink(*hop.relationship, chain.junctions[i].slot, hop.slot,
                                        chain.junctions[i + 1].slot));
        match_.links.back().repeatable = chain.path->mode == Mode::kWalk;
      }
    }
  }
  for (Chain& chain : chains) {
    IsSearchedWhole(chain) ? BindWholePath(chain) : BindStretches(chain);
  }
  Exprs conditions = std::exchange(match_.conditions, {});
  for (const Chain& chain : chains) {
    if (!IsSearchedWhole(chain)) {
      std::ranges::copy(BindConditions(chain, *scope_), std::back_inserter(conditions));
    }
  }
  if (syntax_->where) {
    AppendConjuncts(binder_->BindCondition(*syntax_->where, *scope_), conditions);
  }
  for (const ExprPtr& condition : conditions) {
    PlaceCondition(condition);
  }
  GuideSearch();

  if (!late_conditions_.empty()) {
    steps_.clauses.emplace_back(clause::Filter{MakeAnd(late_conditions_)});
  }
  // Enclosed, the steps stop at their first row if nothing is read of them.
  if (!paths_.empty() && steps_.clauses.size() > 1) {
    steps_ = {{Enclose(std::move(steps_), false)}};
  }
  match_.optional = syntax_->optional && steps_.clauses.empty();
  const bool encloses = syntax_->optional && !match_.optional;
  steps_.clauses.emplace(steps_.clauses.begin(), std::move(match_));
  if (encloses) {
    out.clauses.emplace_back(Enclose(std::move(steps_), true));
  } else {
    std::ranges::move(steps_.clauses, std::back_inserter(out.clauses));
  }
}

bool MatchBinder::IsSearchedWhole(const Chain& chain) const {
  const Mode mode = chain.path->mode;
  return !chain.hops.empty() &&
         (chain.path->selector || mode == Mode::kSimple || mode == Mode::kAcyclic ||
          (mode == Mode::kTrail && syntax_->repeatable));
}

bool MatchBinder::HasDistinctLinks(const Chain& chain) const {
  const Mode mode = chain.path->mode;
  return mode == Mode::kTrail || mode == Mode::kAcyclic ||
         (mode != Mode::kWalk && !syntax_->repeatable);
}

void MatchBinder::DeclareFixedParts(Chain& chain) {
  const Target target{scope_, &match_};
  const bool is_whole = IsSearchedWhole(chain);
  for (std::size_t i = 0; i < chain.junctions.size(); ++i) {
    if (i > 0 && !is_whole && chain.hops[i - 1].IsOneLink()) {
      chain.hops[i - 1].slot = DeclareLink(*chain.hops[i - 1].relationship, target);
    }
    if (!is_whole || i == 0 || i == chain.hops.size()) {
      DeclareJunction(chain.junctions[i], target, false);
    }
  }
}

void MatchBinder::CheckKind(const syntax::Element& element, Slot slot, Kind kind) const {
  if (const Shape& shape = binder_->ShapeOf(slot); !shape.CanBe(kind)) {
    throw binder_
        ->Fault(element.begin, sqlstate::kDatatypeMismatch, "variable \"{}\" is not {}",
                Abbreviate(element.variable), Value::NameOf(kind))
        .Detail("It is {}.", Value::NameOf(shape.kind.value_or(kind)));
  }
}

Slot MatchBinder::DeclareJunction(Chain::Junction& junction, Target target, bool is_new) {
  auto [scope, match] = target;
  Slot& slot = junction.slot;
  std::string name;
  for (const syntax::Element& node : junction.nodes) {
    slot = slot == kNoSlot && !is_new ? scope->Find(node.variable) : slot;
    name = name.empty() ? node.variable : name;
  }
  // Where an OPTIONAL MATCH fails a new name is null, so it cannot share the slot of an earlier
  // one.
  const auto is_new_name = [&](const syntax::Element& node) {
    return !node.variable.empty() && target.scope->Find(node.variable) == kNoSlot;
  };
  if (syntax_->optional && slot < first_slot_ && std::ranges::any_of(junction.nodes, is_new_name)) {
    slot = kNoSlot;
  }
  if (slot == kNoSlot) {
    slot = match->nodes.emplace_back(binder_->NewSlot({Kind::kNode}, name));
    if (name.empty()) {
      binder_->Declare(name, slot, 0, *scope);
    }
  } else if (slot < first_slot_) {
    match->conditions.push_back(MakeCall("@isNode", {MakeVariable(slot)}));
  }
  for (const syntax::Element& node : junction.nodes) {
    if (const Slot known = scope->Find(node.variable); known != kNoSlot) {
      CheckKind(node, known, Kind::kNode);
      if (known != slot) {
        match->conditions.push_back(
            binder_->BindComparison("=", MakeVariable(slot), MakeVariable(known)));
        binder_->ShapeOf(slot).types = binder_->ShapeOf(known).types;
      }
    } else if (!node.variable.empty()) {
      scope->variables.push_back({node.variable, slot});
    }
    AddLabels(node, slot, match->conditions);
  }
  return slot;
}

void MatchBinder::AddLabels(const syntax::Element& node, Slot slot, Exprs& conditions) {
  if (!node.labels) {
    return;
  }
  const std::size_t first = conditions.size();
  binder_->At(node.labels->begin, [&] {
    AppendConjuncts(binder_->BindLabels(*node.labels, MakeVariable(slot)), conditions);
  });
  for (const ExprPtr& condition : std::span(conditions).subspan(first)) {
    if (const auto* has_type = condition->As<op::HasType>()) {
      binder_->ShapeOf(slot).types.push_back(has_type->type);
    }
  }
}

Slot MatchBinder::DeclareLink(const syntax::Relationship& relationship, Target target) {
  const Slot slot = binder_->NewSlot({Kind::kLink}, relationship.variable);
  const Slot earlier = target.scope->Find(relationship.variable);
  if (earlier == kNoSlot) {
    binder_->Declare(relationship.variable, slot, relationship.begin, *target.scope);
    return slot;
  }
  CheckKind(relationship, earlier, Kind::kLink);
  if (earlier >= first_slot_ && !syntax_->repeatable) {
    throw binder_->Fault(relationship.begin, sqlstate::kDuplicateAlias,
                         "relationship \"{}\" occurs twice in one MATCH",
                         Abbreviate(relationship.variable));
  }
  target.match->conditions.push_back(
      binder_->BindComparison("=", MakeVariable(slot), MakeVariable(earlier)));
  return slot;
}

LinkPattern MatchBinder::BindLink(const syntax::Relationship& relationship, Slot from, Slot link,
                                  Slot to) {
  using enum syntax::Relationship::Direction;
  LinkPattern pattern{from, to, {}, link};
  const std::vector<Number> types =
      binder_->ShapeOf(relationship.direction == kLeft ? to : from).types;
  for (const Number number : relationship.labels
                                 ? PropertiesIn(*relationship.labels, types, pattern.untyped)
                                 : AllLinkProperties(pattern.untyped)) {
    const Property& property = binder_->names_->catalog().Definition(number);
    for (const bool inverse : {false, true}) {
      if (relationship.direction != (inverse ? kRight : kLeft)) {
        std::ranges::copy(property.StepsFrom(inverse), std::back_inserter(pattern.steps));
      }
    }
  }
  SortUnique(pattern.steps);
  return pattern;
}

std::set<Number> MatchBinder::AllLinkProperties(bool& untyped) {
  untyped = true;
  std::set<Number> properties;
  for (const Property& property : binder_->names_->catalog().store().AllProperties()) {
    if (property.number != builtin::kType && property.master == kNoNumber) {
      properties.insert(property.number);
    }
  }
  return properties;
}

std::set<Number> MatchBinder::PropertiesIn(const syntax::Expr& types,
                                           const std::vector<Number>& scope, bool& untyped) {
  std::set<Number> properties;
  if (types.form == Form::kLabel) {
    properties.insert(
        binder_->At(types.begin, [&] { return binder_->PropertyNamed(types.name, scope); }));
    properties.erase(kNoNumber);
    return properties;
  }
  if (types.form == Form::kNot || types.form == Form::kAnyLabel) {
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

void MatchBinder::BindConstraints(const syntax::Element& element, Slot slot, const Scope& scope,
                                  Exprs& conditions) {
  if (element.properties) {
    for (const syntax::Expr& entry : element.properties->args) {
      conditions.push_back(PlacedAt(entry.begin, binder_->At(entry.begin, [&] {
        ExprPtr property = binder_->BindProperty(MakeVariable(slot), entry.name);
        return binder_->BindComparison("=", std::move(property),
                                       binder_->Bind(entry.args[0], scope));
      })));
    }
  }
  if (element.where) {
    AppendConjuncts(binder_->BindCondition(*element.where, scope), conditions);
  }
}

// Those of its nodes, of its single links, and of its parentheses.
Exprs MatchBinder::BindConditions(const Chain& chain, const Scope& scope) {
  Exprs conditions;
  for (std::size_t i = 0; i < chain.junctions.size(); ++i) {
    if (i > 0 && chain.hops[i - 1].IsOneLink()) {
      BindConstraints(*chain.hops[i - 1].relationship, chain.hops[i - 1].slot, scope, conditions);
    }
    for (const syntax::Element& node : chain.junctions[i].nodes) {
      BindConstraints(node, chain.junctions[i].slot, scope, conditions);
    }
  }
  for (const syntax::Expr* condition : chain.conditions) {
    AppendConjuncts(binder_->BindCondition(*condition, scope), conditions);
  }
  return conditions;
}

void MatchBinder::NameChain(const Chain& chain, Slot slot) {
  for (const std::string& name : chain.names) {
    binder_->Declare(name, slot, chain.path->begin, *scope_);
    binder_->slot_names_[static_cast<std::size_t>(slot)] = name;
  }
}

void MatchBinder::BindStretches(Chain& chain) {
  Exprs parts{MakeVariable(chain.junctions[0].slot)};
  for (std::size_t i = 0; i < chain.hops.size(); ++i) {
    Chain::Hop& hop = chain.hops[i];
    const Slot to = chain.junctions[i + 1].slot;
    if (!hop.IsOneLink()) {
      PathPattern& path = AddPath(chain, chain.junctions[i].slot, to);
      path.legs.push_back(BindLeg(hop, path.from, to, match_.conditions));
      FinishPath(path, hop.begin());
      hop.slot = path.path;
    }
    parts.insert(parts.end(), {MakeVariable(hop.slot), MakeVariable(to)});
  }
  if (chain.hops.size() == 1 && !chain.hops[0].IsOneLink()) {
    NameChain(chain, chain.hops[0].slot);
  } else if (!chain.names.empty()) {
    clause::Let let;
    const Slot slot = binder_->Store(MakeCall("@path", std::move(parts)), "", let.bindings);
    steps_.clauses.emplace_back(std::move(let));
    late_.insert(slot);
    NameChain(chain, slot);
  }
}

// A condition from outside the parentheses of any selective path goes as early as it can.
void MatchBinder::PlaceCondition(const ExprPtr& condition) {
  const auto reads_any = [&](const SlotSet& slots) {
    return std::ranges::any_of(condition->uses, [&](Slot slot) { return slots.contains(slot); });
  };
  if (!reads_any(late_) && !(condition->is_volatile && !late_.empty())) {
    match_.conditions.push_back(condition);
    return;
  }
  for (const auto& path : paths_) {
    SlotSet others;
    std::ranges::set_difference(late_, path->Outputs(), std::inserter(others, others.end()));
    if (reads_any(others) || !reads_any(path->Outputs())) {
      continue;
    }
    if (!path->IsSelective() || std::ranges::find(functions_, path.get()) != functions_.end()) {
      PlaceInPath(condition, *path);
      return;
    }
  }
  late_conditions_.push_back(condition);
}

// The end of a path is asked for by its link or, if it may have none, by its other end. Ends cannot
// vouch for each other in a ring, so of those that nothing else asks for, one is left out.
SlotSet MatchBinder::EndsAskedFor() const {
  SlotSet asked_for;
  for (const auto& path : paths_) {
    for (const Slot end : {path->from, path->to}) {
      if (!path->CanBeEmpty() || end < first_slot_ || AsksFor(match_, end)) {
        asked_for.insert(end);
      }
    }
  }
  SlotSet settled = asked_for;
  const auto is_half_settled = [&](const auto& path) {
    return settled.contains(path->from) != settled.contains(path->to);
  };
  for (const auto& seed : paths_) {
    do {
      for (auto path = std::ranges::find_if(paths_, is_half_settled); path != paths_.end();
           path = std::ranges::find_if(paths_, is_half_settled)) {
        const Slot end = settled.contains((*path)->from) ? (*path)->to : (*path)->from;
        asked_for.insert(end);
        settled.insert(end);
      }
    } while (settled.insert(seed->from).second);
  }
  return asked_for;
}

void MatchBinder::GuideSearch() {
  ExcludeSchemaObjects(match_, EndsAskedFor());
  for (const auto& path : paths_) {
    if (path->from != path->to &&
        std::ranges::none_of(path->SearchUses(), [&](Slot slot) { return late_.contains(slot); })) {
      match_.conditions.push_back(MakeExpr(op::Joins{path}));
    }
  }
}

}  // namespace triad::pattern
