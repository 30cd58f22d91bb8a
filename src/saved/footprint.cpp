#include "saved/footprint.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/overloaded.h"
#include "lang/unsavable.h"
#include "saved/tracer.h"

namespace triad {

using To = Hop::To;

void Tracer::Reach::Add(const Reach& other) {
  constexpr std::size_t kMostRoutes = 256;
  routes.insert(other.routes.begin(), other.routes.end());
  in_map = in_map || other.in_map;
  if (routes.size() > kMostRoutes) {
    throw Error(sqlstate::kStatementTooComplex, "query is too complex to be saved");
  }
}

Tracer::Reach Tracer::Reach::Then(const Hop& hop) const {
  Reach longer;
  for (Route route : routes) {
    route.push_back(hop);
    longer.routes.insert(std::move(route));
  }
  return longer;
}

Footprint Tracer::Run(const Query& query) {
  TraceQuery(query);
  for (const Column& column : query.columns) {
    footprint_.shown.merge(ReachOf(column.slot).routes);
  }
  SortUnique(footprint_.watches);
  return std::move(footprint_);
}

Tracer::Reach Tracer::ReachOf(Slot slot) {
  if (arbitrary_.contains(slot)) {
    throw CannotSave("the elements of a path that is one of several")
        .Detail("Among paths of one length, a fresh run might pick another.")
        .Hint("Use only its length, or ask for ALL SHORTEST.");
  }
  return reaches_[slot];
}

void Tracer::TraceQuery(const Query& query, const Expr* exists) {
  CheckStack();
  for (const Clause& clause : query.clauses) {
    std::visit(
        Overloaded{
            [&](const clause::Match& match) {
              TraceMatch(match, query.clauses.size() == 1 ? exists : nullptr);
            },
            [&](const clause::Traverse& traverse) { TracePath(*traverse.path); },
            [&](const clause::Let& let) { Bind(let.bindings); },
            [&](const clause::Unwind& unwind) { reaches_[unwind.item] = Trace(*unwind.list); },
            [&](const clause::Aggregate& aggregate) {
              Bind(aggregate.keys);
              for (const AggregateCall& item : aggregate.items) {
                TraceAggregate(item);
              }
            },
            [&](const clause::Window& window) {
              TraceOnly(window.keys);
              TraceAggregate(window.item);
            },
            [&](const clause::Slice&) { footprint_.depends_on_order = true; },
            [&](const auto&) {
              TraceOnly(ExpressionsOf(clause));
              TraceNested(QueriesOf(clause));
            },
        },
        clause);
  }
}

void Tracer::Bind(const std::vector<Binding>& bindings) {
  for (const auto& [slot, value] : bindings) {
    if (IsArbitrary(*value)) {
      arbitrary_.insert(slot);
    } else {
      reaches_[slot] = Trace(*value);
    }
  }
}

void Tracer::TraceAggregate(const AggregateCall& item) {
  using enum AggregateFunction;
  const Reach reach = TraceAll(item.Expressions());
  const bool is_number = item.function == kCount || item.function == kSum || item.function == kAvg;
  reaches_[item.slot] = is_number ? Reach() : reach;
  footprint_.depends_on_order |= item.function != kCount || !item.each.empty();
}

void Tracer::TraceNested(std::span<const NestedQuery> queries) {
  std::map<Slot, Reach> outputs;
  for (const auto& [query, slots] : queries) {
    TraceQuery(*query);
    for (std::size_t i = 0; i < slots.size(); ++i) {
      const Slot column = query->columns[i].slot;
      if (arbitrary_.contains(column)) {
        arbitrary_.insert(slots[i]);
      }
      outputs[slots[i]].Add(reaches_[column]);
    }
  }
  for (auto& [slot, reach] : outputs) {
    reaches_[slot] = std::move(reach);
  }
}

void Tracer::TraceConditions(const Exprs& conditions) {
  for (const ExprPtr& condition : conditions) {
    // Here only its truth matters, so other values of the property do not.
    const auto goal = GoalOf(*condition);
    const bool is_narrow = goal && !goal->route.empty() && !reaches_[goal->variable].in_map;
    wanted_value_ = is_narrow ? std::optional(goal->constant) : std::nullopt;
    Trace(*condition);
    wanted_value_.reset();
  }
}

// Gives the pins that hold within the match. Those of the variables that it binds last.
std::map<Slot, Number> Tracer::Pin(const clause::Match& match) {
  const bool binds_member = !std::exchange(has_seen_match_, true);
  std::map<Slot, Number> pins = pinned_;
  for (const ExprPtr& condition : match.conditions) {
    if (condition->As<op::HasId>() == nullptr) {
      continue;
    }
    const auto* variable = condition->args[0]->As<op::Variable>();
    const auto* id = condition->args[1]->As<op::Constant>();
    if (variable != nullptr && id != nullptr) {
      const Slot slot = variable->slot;
      pins[slot] = id->value.Is(Kind::kNode) ? id->value.element() : kNoNumber;
      if (std::ranges::count(match.nodes, slot) > 0 || (binds_member && slot == member_)) {
        pinned_[slot] = pins[slot];
      }
    }
  }
  return pins;
}

void Tracer::TraceMatch(const clause::Match& match, const Expr* exists) {
  const std::map<Slot, Number> pins = Pin(match);
  const auto pin_of = [&](Slot slot) {
    return pins.contains(slot) ? std::optional(pins.at(slot)) : std::nullopt;
  };
  const MatchTree tree(match);
  const std::vector<MatchTree::Branch>& branches = tree.branches();
  const bool proves = exists != nullptr && tree.IsPlainPathFrom(member_);
  for (auto branch = branches.begin(); branch != branches.end(); ++branch) {
    const Reach near = ReachOf(branch->near);
    if (branch->reaches) {
      reaches_[branch->far] = near.Then(branch->hop);
    }
    Watch watch{.back = {}, .step = {}, .to = To::kNode, .proves = proves ? exists : nullptr};
    if (auto goal = tree.GoalFrom(branch->far)) {
      watch.forward = std::move(goal->route);
      watch.constant = goal->constant;
    } else if (proves) {
      std::transform(branch + 1, branches.end(), std::back_inserter(watch.forward),
                     [](const MatchTree::Branch& later) { return later.hop; });
    }
    if (branch->path == nullptr) {
      reaches_[branch->link] = near.Then({branch->hop.steps, To::kLink});
      AddWatches(near, branch->hop, std::move(watch), pin_of(branch->near), pin_of(branch->far));
      continue;
    }
    if (watch.constant) {
      watch.forward.insert(watch.forward.begin(), branch->hop);
    }
    AddWatches(near.Then(branch->hop), branch->hop, std::move(watch));
    paths_[branch->path] = {branch->near, branch->hop};
  }
  TraceConditions(match.conditions);
}

// Every node of a path is taken to be any that some of its links lead to.
void Tracer::TracePath(const PathPattern& path) {
  const auto watched = paths_.extract(&path);
  const auto [start, hop] =
      watched ? watched.mapped() : std::pair(path.from, HopAlong(path, false));
  const Reach nodes = ReachOf(start).Then(hop);
  if (!watched) {
    AddWatches(nodes, hop, {{}, {}, To::kNode});
  }
  const Reach links = nodes.Then({hop.steps, To::kLink});
  Reach elements = nodes;
  elements.Add(links);
  reaches_[path.path] = elements;
  for (const Leg& leg : path.legs) {
    reaches_[leg.junction] = nodes;
    TraceOnly(leg.junction_conditions);
    for (const Stride& stride : leg.strides) {
      for (std::size_t i = 0; i < stride.elements.size(); ++i) {
        reaches_[stride.elements[i]] = i % 2 == 0 ? nodes : links;
      }
      TraceConditions(stride.match.conditions);
      for (const auto& [position, slot] : stride.exports) {
        reaches_[slot].Add(position % 2 == 0 ? nodes : links);
      }
    }
  }
  for (const Tally& tally : path.tallies) {
    reaches_[tally.item] = elements;
    Trace(*tally.condition);
  }
  TraceOnly(path.conditions);
  if (path.most_paths != kUnbounded) {
    arbitrary_.merge(path.Outputs());
  }
}

void Tracer::AddWatches(const Reach& near, const Hop& hop, Watch watch, std::optional<Number> start,
                        std::optional<Number> end) {
  watch.to = hop.to;
  for (const Step step : hop.steps) {
    footprint_.properties.insert(step.predicate);
    watch.step = step;
    watch.subject = step.backward ? end : start;
    for (const Route& route : near.routes) {
      watch.back = route;
      footprint_.watches.push_back(watch);
    }
  }
}

Footprint TraceFootprint(const Query& query, Slot member) { return Tracer(member).Run(query); }

}  // namespace triad
