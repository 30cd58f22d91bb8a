// The tracer's expressions.

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/overloaded.h"
#include "graph/text.h"
#include "lang/unsavable.h"
#include "saved/tracer.h"

namespace triad {
namespace {

using To = Hop::To;

bool IsCallOf(const Expr& expr, std::string_view function) {
  const auto* call = expr.As<op::Call>();
  return call != nullptr && call->function->name == function;
}

// date() and date({timezone: ...}) do.
bool MayAskTheTime(const Expr& call) {
  const auto* map = call.args.empty() ? nullptr : call.args[0]->As<op::MakeMap>();
  return call.args.empty() ||
         (map != nullptr && std::ranges::all_of(map->keys, [](const std::string& key) {
            return EqualsIgnoringAsciiCase(key, "timezone");
          }));
}

// Throws if no walk from a changed triple would tell when its result changes.
void RefuseUnwatchable(const Function& function, const Expr& call) {
  if (function.reads == Reads::kGraph) {
    throw CannotSave(function.name.ends_with(']') ? "a property whose name is computed"
                                                  : fmt::format("{}()", function.name))
        .Hint("Name the nodes in the pattern, and the properties that are wanted.");
  }
  if (function.name == "@document" && call.args[1]->As<op::Constant>()->value.integer() > 0) {
    throw CannotSave("$expand=*").Hint("Name the properties to expand.");
  }
  if (function.reads == Reads::kChance ||
      (function.reads == Reads::kClock && MayAskTheTime(call))) {
    throw CannotSave(fmt::format("{}()", function.name))
        .Detail("Its rows would change without any write.")
        .Hint("Save it without, and CREATE VIEW ... AS SELECT * FROM saved WHERE ....");
  }
}

}  // namespace

Tracer::Reach Tracer::TraceAll(const Exprs& exprs) {
  Reach all;
  for (const ExprPtr& expr : exprs) {
    all.Add(Trace(*expr));
  }
  return all;
}

Tracer::Reach Tracer::TraceOnly(const Exprs& exprs) {
  for (const ExprPtr& expr : exprs) {
    Trace(*expr);
  }
  return {};
}

Tracer::Reach Tracer::Trace(const Expr& expr) {
  CheckStack();
  CheckCancel();
  const Exprs& args = expr.args;
  return std::visit(Overloaded{
                        [&](const op::HasId&) {
                          NoteId(*args[1]);
                          return TraceOnly(args);
                        },
                        [&](const op::Variable& variable) { return ReachOf(variable.slot); },
                        [&](const op::Read& read) { return TraceRead(read, Trace(*args[0])); },
                        [&](const op::HasType& has) {
                          const Expr* proves = args[0]->IsVariable(member_) ? &expr : nullptr;
                          AddWatches(Trace(*args[0]), {{{builtin::kType}}, To::kNode},
                                     {{}, {}, To::kNode, {}, has.type, proves});
                          return Reach();
                        },
                        [&](const op::IsData&) {
                          footprint_.data_nodes.merge(Trace(*args[0]).routes);
                          return Reach();
                        },
                        [&](const op::Call& call) { return TraceCall(*call.function, expr); },
                        [&](const op::Case&) { return TraceCase(args); },
                        [&](const op::MakeList&) { return TraceAll(args); },
                        [&](const op::MakeMap&) { return Reach{TraceAll(args).routes, true}; },
                        [&](const op::Quantify& quantify) {
                          reaches_[quantify.item] = Trace(*args[0]);
                          return TraceOnly({args[1]});
                        },
                        [&](const op::Comprehend& comprehend) {
                          reaches_[comprehend.item] = Trace(*args[0]);
                          Trace(*args[1]);
                          return Trace(*args[2]);
                        },
                        [&](const op::Reduce& reduce) { return TraceReduce(reduce, args); },
                        [&](const op::Subquery& subquery) { return TraceSubquery(subquery, expr); },
                        [&](const auto&) { return TraceOnly(args); },
                    },
                    expr.op);
}

void Tracer::NoteId(const Expr& id) {
  const auto* constant = id.As<op::Constant>();
  if (constant != nullptr && constant->value.Is(Kind::kNode)) {
    footprint_.named.insert(constant->value.element());
  } else if (constant != nullptr && constant->value.Is(Kind::kString)) {
    footprint_.open_ids.emplace(constant->value.text());
  }
}

// Whether it is such a variable, or a path that is put together from one.
bool Tracer::IsArbitrary(const Expr& expr) const {
  if (const auto* variable = expr.As<op::Variable>()) {
    return arbitrary_.contains(variable->slot);
  }
  return IsCallOf(expr, "@path") &&
         std::ranges::any_of(expr.args, [&](const ExprPtr& part) { return IsArbitrary(*part); });
}

Tracer::Reach Tracer::TraceRead(const op::Read& read, const Reach& owner) {
  if (read.property == kNoNumber) {
    return owner.in_map ? owner : Reach();
  }
  footprint_.properties.insert(read.property);
  if (read.shape == op::Read::Shape::kOne && !owner.routes.empty()) {
    footprint_.scalars.insert(read.property);
  }
  AddWatches(owner, HopOf(read), {{}, {}, To::kValue, {}, wanted_value_});
  Reach values = owner.Then(HopOf(read));
  if (owner.in_map) {
    values.Add(owner);
  }
  return values;
}

Tracer::Reach Tracer::EndsOf(const Reach& links) {
  Reach ends;
  for (Route route : links.routes) {
    if (!route.empty() && route.back().to == To::kValue) {
      throw CannotSave("an end of a relationship that a property holds");
    }
    if (!route.empty() && route.back().to == To::kLink) {
      route.back().to = To::kNode;
      ends.Add({{route, Route(route.begin(), route.end() - 1)}});
    }
  }
  return ends;
}

Tracer::Reach Tracer::TraceCall(const Function& function, const Expr& call) {
  if (function.name == "startNode" || function.name == "endNode") {
    return EndsOf(Trace(*call.args[0]));
  }
  if ((function.name == "length" || function.name == "@isNull") && IsArbitrary(*call.args[0])) {
    return {};
  }
  RefuseUnwatchable(function, call);
  if (function.reads == Reads::kDocuments) {
    Reach arguments = TraceAll(call.args);
    footprint_.shown.insert(arguments.routes.begin(), arguments.routes.end());
    return function.result ? Reach() : arguments;
  }
  const Kind result = function.result.value_or(Kind::kList);
  const bool may_hold = result == Kind::kList || result == Kind::kMap || result == Kind::kPath;
  const bool only_names = function.name == "@typeNames" || function.name == "@identity";
  return may_hold && !only_names ? TraceAll(call.args) : TraceOnly(call.args);
}

Tracer::Reach Tracer::TraceCase(const Exprs& args) {
  // In CASE WHEN x is an element THEN ... ELSE x, the last holds none.
  if (args.size() == 3 && IsCallOf(*args[0], "@isElement") && args[0]->args[0] == args[2]) {
    Trace(*args[0]);
    return Trace(*args[1]);
  }
  return TraceAll(args);
}

Tracer::Reach Tracer::TraceReduce(const op::Reduce& reduce, const Exprs& args) {
  constexpr int kMostRounds = 3;
  Reach total = Trace(*args[0]);
  reaches_[reduce.item] = Trace(*args[1]);
  for (int round = 0; round < kMostRounds; ++round) {
    reaches_[reduce.total] = total;
    total.Add(Trace(*args[2]));
    if (total == reaches_[reduce.total]) {
      return total;
    }
  }
  throw CannotSave("a reduce() that follows a link in each step").Hint("Write it as a path.");
}

Tracer::Reach Tracer::TraceSubquery(const op::Subquery& subquery, const Expr& expr) {
  using enum op::Subquery::Result;
  TraceQuery(*subquery.query, subquery.result == kExists ? &expr : nullptr);
  if (subquery.result != kCollect) {
    return {};
  }
  footprint_.depends_on_order = true;
  return ReachOf(subquery.query->columns[0].slot);
}

}  // namespace triad
