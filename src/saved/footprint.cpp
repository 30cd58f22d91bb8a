// The query is run in the abstract: where the real run has a value, this has the routes from the
// member to the elements that the value may hold.
#include "saved/footprint.h"

#include <algorithm>
#include <map>

#include "graph/interrupt.h"
#include "graph/overloaded.h"
#include "graph/text.h"
#include "query/functions.h"
#include "saved/refusals.h"

namespace triad {
namespace {

using To = Hop::To;

struct Reach {
  std::set<Route> routes{};
  // They may be inside a map, from which a property read takes them out.
  bool in_map = false;

  void Add(const Reach& other) {
    constexpr std::size_t kMostRoutes = 256;
    routes.insert(other.routes.begin(), other.routes.end());
    in_map = in_map || other.in_map;
    if (routes.size() > kMostRoutes) {
      throw Error(sqlstate::kStatementTooComplex, "query is too complex to be saved");
    }
  }

  Reach Then(const Hop& hop) const {
    Reach longer;
    for (Route route : routes) {
      route.push_back(hop);
      longer.routes.insert(std::move(route));
    }
    return longer;
  }
};

// A condition that a route from a variable ends at a constant.
struct Goal {
  Slot variable;
  Route route;
  ObjectKey constant;
};

Hop HopOf(const op::Read& read) { return {{read.steps.begin(), read.steps.end()}, To::kValue}; }

Hop TypeHop() { return {{{builtin::kType}}, To::kNode}; }

std::optional<Goal> ValueGoal(const Expr& reading, const Expr& other, bool in_list) {
  const auto* read = reading.As<op::Read>();
  const auto* constant = other.As<op::Constant>();
  if (read == nullptr || constant == nullptr || constant->value.HasUnit() ||
      (read->shape != op::Read::Shape::kOne) != in_list) {
    return std::nullopt;
  }
  const auto* owner = reading.args[0]->As<op::Variable>();
  if (owner == nullptr) {
    return std::nullopt;
  }
  return Goal{owner->slot, {HopOf(*read)}, WatchedKey(KeysEqualTo(constant->value).first)};
}

std::optional<Goal> GoalOf(const Expr& condition) {
  const Exprs& args = condition.args;
  if (condition.As<op::HasId>() != nullptr) {
    const auto* variable = args[0]->As<op::Variable>();
    const auto* id = args[1]->As<op::Constant>();
    if (variable != nullptr && id != nullptr && id->value.Is(Kind::kNode)) {
      return Goal{variable->slot, {}, id->value.element()};
    }
  } else if (const auto* compare = condition.As<op::Compare>()) {
    if (compare->comparison == Comparison::kEqual && compare->collation == Collation::kExact) {
      const auto goal = ValueGoal(*args[0], *args[1], false);
      return goal ? goal : ValueGoal(*args[1], *args[0], false);
    }
  } else if (const auto* in = condition.As<op::In>()) {
    return in->collation == Collation::kExact ? ValueGoal(*args[1], *args[0], true) : std::nullopt;
  }
  return std::nullopt;
}

// A link of a pattern, turned to lead away from the member.
struct Branch {
  Slot near;
  Slot far;
  Hop hop;
  // It is the link by which `far` is first reached. The others close cycles.
  bool reaches;
};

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

class Tracer {
 public:
  explicit Tracer(Slot member) : member_(member), reaches_{{member, {{Route()}}}} {}

  Footprint Run(const Query& query) {
    TraceQuery(query, nullptr);
    for (const Column& column : query.columns) {
      footprint_.shown.merge(std::set(reaches_[column.slot].routes));
    }
    return std::move(footprint_);
  }

 private:
  // `exists` is the condition that the query has rows, if that is all that is asked of it.
  void TraceQuery(const Query& query, const Expr* exists) {
    std::ranges::for_each(query.clauses, RefuseUnsavable);
    for (const Clause& clause : query.clauses) {
      std::visit(
          Overloaded{
              [&](const clause::Match& match) {
                TraceMatch(match, query.clauses.size() == 1 ? exists : nullptr);
              },
              [&](const clause::Let& let) { Bind(let.bindings); },
              [&](const clause::Unwind& unwind) { reaches_[unwind.item] = Trace(*unwind.list); },
              [&](const clause::Aggregate& aggregate) { TraceAggregate(aggregate); },
              [&](const clause::Slice&) { footprint_.depends_on_order = true; },
              [&](const auto&) { TraceAll(ExpressionsOf(clause)); },
          },
          clause);
    }
  }

  void Bind(const std::vector<Binding>& bindings) {
    for (const Binding& binding : bindings) {
      reaches_[binding.slot] = Trace(*binding.value);
    }
  }

  void TraceAggregate(const clause::Aggregate& aggregate) {
    Bind(aggregate.keys);
    for (const auto& item : aggregate.items) {
      using enum AggregateFunction;
      const Reach reach = TraceAll(item.Expressions());
      const bool is_number =
          item.function == kCount || item.function == kSum || item.function == kAvg;
      reaches_[item.slot] = is_number ? Reach() : reach;
      footprint_.depends_on_order |= item.function != kCount || !item.each.empty();
    }
  }

  // Breadth first, so that each node gets a shortest route.
  std::vector<Branch> SpanFromMember(const clause::Match& match) {
    std::vector<Branch> branches;
    SlotSet unreached(match.nodes.begin(), match.nodes.end());
    std::vector<const LinkPattern*> left;
    for (const LinkPattern& link : match.links) {
      if (link.untyped) {
        throw CannotSave("a relationship without a type").Hint("Name the properties to follow.");
      }
      left.push_back(&link);
    }
    for (std::size_t before = 0; before != left.size();) {
      before = left.size();
      const SlotSet beyond = unreached;
      std::erase_if(left, [&](const LinkPattern* link) {
        if (beyond.contains(link->from) && beyond.contains(link->to)) {
          return false;
        }
        Branch branch{link->from, link->to, {link->steps, To::kNode}, false};
        if (beyond.contains(link->from)) {
          branch = {link->to, link->from, {Inverse(link->steps), To::kNode}, false};
        }
        branch.reaches = unreached.erase(branch.far) != 0;
        if (branch.reaches) {
          reaches_[branch.far] = reaches_[branch.near].Then(branch.hop);
        }
        reaches_[link->link] = reaches_[branch.near].Then({branch.hop.steps, To::kLink});
        branches.push_back(std::move(branch));
        return true;
      });
    }
    if (!unreached.empty()) {
      throw CannotSave("a node that no path joins to the member")
          .Hint("Save each part as a query of its own, and join their tables in a view.");
    }
    return branches;
  }

  // The shortest way on from `variable` to a constant.
  static std::optional<Goal> GoalFrom(Slot variable, const std::vector<Goal>& goals,
                                      const std::vector<Branch>& branches) {
    std::optional<Goal> best;
    const auto offer = [&](Goal goal) {
      if (!best || goal.route.size() < best->route.size()) {
        best = std::move(goal);
      }
    };
    for (const Goal& goal : goals) {
      if (goal.variable == variable) {
        offer(goal);
      }
    }
    for (const Branch& branch : branches) {
      if (branch.reaches && branch.near == variable) {
        if (auto goal = GoalFrom(branch.far, goals, branches)) {
          goal->route.insert(goal->route.begin(), branch.hop);
          offer(std::move(*goal));
        }
      }
    }
    return best;
  }

  // Whether the match is one path from the member, on which nothing is asked but where it ends.
  bool IsPlainPath(const clause::Match& match, const std::vector<Branch>& branches) const {
    Slot end = member_;
    std::set<Number> predicates;
    for (const Branch& branch : branches) {
      const auto is_taken = [&](Step step) { return predicates.contains(step.predicate); };
      if (!branch.reaches || branch.near != std::exchange(end, branch.far) ||
          (!match.repeatable && std::ranges::any_of(branch.hop.steps, is_taken))) {
        return false;
      }
      for (const Step step : branch.hop.steps) {
        predicates.insert(step.predicate);
      }
    }
    int ends_named = 0;
    return !match.optional && std::ranges::all_of(match.conditions, [&](const ExprPtr& condition) {
      const auto goal = GoalOf(*condition);
      return goal ? goal->variable == end && goal->route.empty() && ++ends_named == 1
                  : IsCallOf(*condition, "@isNode") && condition->args[0]->IsVariable(member_);
    });
  }

  void TraceMatch(const clause::Match& match, const Expr* exists) {
    const std::vector<Branch> branches = SpanFromMember(match);
    std::vector<Goal> goals;
    for (const ExprPtr& condition : match.conditions) {
      const auto goal = GoalOf(*condition);
      if (goal) {
        goals.push_back(*goal);
      }
      // Here only its truth matters, so other values of the property do not.
      const bool is_narrow = goal && !goal->route.empty() && !reaches_[goal->variable].in_map;
      wanted_value_ = is_narrow ? std::optional(goal->constant) : std::nullopt;
      Trace(*condition);
      wanted_value_.reset();
    }
    const bool proves = exists != nullptr && IsPlainPath(match, branches);
    for (auto branch = branches.begin(); branch != branches.end(); ++branch) {
      Watch watch{.back = {}, .step = {}, .to = To::kNode, .proves = proves ? exists : nullptr};
      if (auto goal = GoalFrom(branch->far, goals, branches)) {
        watch.forward = std::move(goal->route);
        watch.constant = goal->constant;
      } else if (proves) {
        std::transform(branch + 1, branches.end(), std::back_inserter(watch.forward),
                       [](const Branch& later) { return later.hop; });
      }
      AddWatches(reaches_[branch->near], branch->hop, std::move(watch));
    }
  }

  void AddWatches(const Reach& near, const Hop& hop, Watch watch) {
    watch.to = hop.to;
    for (const Step step : hop.steps) {
      footprint_.properties.insert(step.predicate);
      watch.step = step;
      for (const Route& route : near.routes) {
        watch.back = route;
        footprint_.watches.push_back(watch);
      }
    }
  }

  Reach TraceAll(const Exprs& exprs) {
    Reach all;
    for (const ExprPtr& expr : exprs) {
      all.Add(Trace(*expr));
    }
    return all;
  }

  // For a value that holds no element.
  Reach TraceOnly(const Exprs& exprs) {
    for (const ExprPtr& expr : exprs) {
      Trace(*expr);
    }
    return {};
  }

  Reach Trace(const Expr& expr) {
    CheckStack();
    CheckCancel();
    const Exprs& args = expr.args;
    return std::visit(
        Overloaded{
            [&](const op::HasId&) {
              NoteId(*args[1]);
              return TraceOnly(args);
            },
            [&](const op::Variable& variable) { return reaches_[variable.slot]; },
            [&](const op::Read& read) { return TraceRead(read, Trace(*args[0])); },
            [&](const op::HasType& has) {
              const Expr* proves = args[0]->IsVariable(member_) ? &expr : nullptr;
              AddWatches(Trace(*args[0]), TypeHop(), {{}, {}, To::kNode, {}, has.type, proves});
              return Reach();
            },
            [&](const op::IsData&) {
              footprint_.data_nodes.merge(Trace(*args[0]).routes);
              return Reach();
            },
            [&](const op::Call& call) { return TraceCall(*call.function, expr); },
            [&](const op::Case&) { return TraceAll(args); },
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
            [](const op::Reduce&) -> Reach { throw CannotSave("reduce()"); },
            [](const op::Joins&) -> Reach { throw CannotSave("a path of variable length"); },
            [&](const op::Subquery& subquery) { return TraceSubquery(subquery, expr); },
            [&](const auto&) { return TraceOnly(args); },
        },
        expr.op);
  }

  void NoteId(const Expr& id) {
    const auto* constant = id.As<op::Constant>();
    if (constant != nullptr && constant->value.Is(Kind::kNode)) {
      footprint_.named.insert(constant->value.element());
    } else if (constant != nullptr && constant->value.Is(Kind::kString)) {
      footprint_.open_ids.emplace(constant->value.text());
    }
  }

  Reach TraceRead(const op::Read& read, const Reach& owner) {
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

  Reach TraceCall(const Function& function, const Expr& expr) {
    if (function.reads == Reads::kGraph) {
      throw CannotSave(function.name.ends_with(']') ? "a property whose name is computed"
                                                    : fmt::format("{}()", function.name))
          .Hint("Name the nodes in the pattern, and the properties that are wanted.");
    }
    if (function.reads == Reads::kChance ||
        (function.reads == Reads::kClock && MayAskTheTime(expr))) {
      throw CannotSave(fmt::format("{}()", function.name))
          .Detail("Its rows would change without any write.")
          .Hint("Save it without, and put the rest in a view of its table.");
    }
    if (function.reads == Reads::kDocuments) {
      Reach arguments = TraceAll(expr.args);
      footprint_.shown.insert(arguments.routes.begin(), arguments.routes.end());
      return function.result ? Reach() : arguments;
    }
    const Kind result = function.result.value_or(Kind::kList);
    const bool may_hold = result == Kind::kList || result == Kind::kMap || result == Kind::kPath;
    return may_hold && !IsCallOf(expr, "@typeNames") ? TraceAll(expr.args) : TraceOnly(expr.args);
  }

  Reach TraceSubquery(const op::Subquery& subquery, const Expr& expr) {
    using enum op::Subquery::Result;
    TraceQuery(*subquery.query, subquery.result == kExists ? &expr : nullptr);
    if (subquery.result != kCollect) {
      return {};
    }
    footprint_.depends_on_order = true;
    return reaches_[subquery.query->columns[0].slot];
  }

  Slot member_;
  std::map<Slot, Reach> reaches_;
  std::optional<ObjectKey> wanted_value_;
  Footprint footprint_;
};

}  // namespace

Footprint TraceFootprint(const Query& query, Slot member) { return Tracer(member).Run(query); }

}  // namespace triad
