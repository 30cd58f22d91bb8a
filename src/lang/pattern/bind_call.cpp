// The binder's calls of functions and of aggregates.

#include <algorithm>
#include <array>

#include "graph/text.h"
#include "lang/pattern/binder.h"

namespace triad::pattern {
namespace {

using Form = syntax::Expr::Form;

std::span<const syntax::Expr> ArgumentsOf(const syntax::Expr& call) {
  return {call.args.begin(), std::ranges::find_if(call.args, [](const syntax::Expr& arg) {
            return arg.form == Form::kForEach || arg.form == Form::kOrderBy ||
                   arg.form == Form::kPer;
          })};
}

// The library's name for a function. All three clocks of openCypher show the statement's start.
std::string LibraryName(const syntax::Expr& call) {
  std::string name = ToAsciiLower(call.name);
  for (const std::string_view clock : {".transaction", ".statement", ".realtime"}) {
    if (name.ends_with(clock) && call.args.empty()) {
      name.erase(name.size() - clock.size());
    }
  }
  return name;
}

Error NoSuchFunction(const std::string& name) {
  constexpr auto kOfOtherCyphers = std::to_array<std::string_view>(
      {"btrim", "distance", "file", "linenumber", "normalize", "randomuuid", "valuetype"});
  const std::string lower = ToAsciiLower(name);
  if (std::ranges::find(kOfOtherCyphers, lower) != kOfOtherCyphers.end() ||
      lower.starts_with("apoc.")) {
    return Error(sqlstate::kFeatureNotSupported, "{}() is not supported", Abbreviate(name))
        .Hint("{}", lower == "distance" ? "Use point.distance()." : "");
  }
  std::vector<std::string> known = FunctionNames();
  known.insert(known.end(), AggregateNames().begin(), AggregateNames().end());
  known.emplace_back("labels");
  return Error(sqlstate::kUndefinedFunction, "function {}() does not exist", Abbreviate(name))
      .Hint("{}", SuggestNearest(name, known));
}

void CheckArguments(const syntax::Expr& call, std::size_t fewest, std::size_t most) {
  const std::size_t count = ArgumentsOf(call).size();
  if (count >= fewest && count <= most) {
    return;
  }
  throw Error(sqlstate::kUndefinedFunction, "wrong number of arguments for {}()", call.name)
      .Detail("It takes {}.", fewest == most ? std::to_string(most)
                              : most == Function::kAnyNumber
                                  ? fmt::format("{} or more", fewest)
                                  : fmt::format("{} to {}", fewest, most));
}

}  // namespace

bool HasAggregate(const syntax::Expr& expr) {
  return (expr.form == Form::kCall && FindAggregate(expr.name) &&
          expr.Find(Form::kPer) == nullptr) ||
         std::ranges::any_of(expr.args, HasAggregate);
}

ExprPtr Binder::BindCall(const syntax::Expr& expr, const Scope& scope) {
  const std::string name = LibraryName(expr);
  if (const auto aggregate = FindAggregate(name)) {
    return BindAggregate(expr, *aggregate, scope);
  }
  const Function* function = FindFunction(name);
  if (function == nullptr && name != "labels" && name != "exists") {
    throw NoSuchFunction(expr.name);
  }
  if (expr.distinct || ArgumentsOf(expr).size() != expr.args.size()) {
    throw Error(sqlstate::kWrongObjectType, "{}() is not an aggregate", expr.name)
        .Detail("Only an aggregate takes DISTINCT, FOR EACH, ORDER BY or PER.");
  }
  CheckArguments(expr, function == nullptr ? 1 : function->fewest_arguments,
                 function == nullptr ? 1 : function->most_arguments);
  if (name == "labels") {
    return MakeCall("@typeNames", {ReadTypes(BindAs(Kind::kNode, expr.args[0], scope))});
  }
  Exprs args = BindAll(expr.args, scope);
  if (name == "exists") {
    return expr.args[0].form == Form::kPattern
               ? args[0]
               : MakeExpr(op::Not{}, {MakeCall("@isNull", std::move(args))});
  }
  if (name == "coalesce") {
    std::vector<ExprPtr*> alternatives;
    for (ExprPtr& arg : args) {
      alternatives.push_back(&arg);
    }
    ShareUnit(alternatives);
  }
  if (const auto* property = args.empty() ? nullptr : args[0]->As<op::Constant>();
      (name == "fromtypes" || name == "totypes") && property != nullptr &&
      property->value.Is(Kind::kString)) {
    PropertyNamed(std::string(property->value.text()), {});
  }
  return MakeExpr(op::Call{function}, std::move(args));
}

// Where one of the values comes from a property with a unit, a bare number among the others is in
// that unit, and so sorts and groups with it.
void Binder::ShareUnit(std::span<ExprPtr* const> alternatives) {
  Unit unit;
  for (const ExprPtr* alternative : alternatives) {
    unit = unit.IsNone() ? ShapeOf(**alternative).unit : unit;
  }
  for (ExprPtr* alternative : alternatives) {
    if (ShapeOf(**alternative).unit != unit) {
      *alternative = MakeCall("@inUnitOf",
                              {*alternative, MakeConstant(Value::Integer(1).WithUnit(unit, true))});
    }
  }
}

ExprPtr Binder::BindAggregate(const syntax::Expr& expr, AggregateFunction function,
                              const Scope& scope) {
  using enum AggregateFunction;
  const bool is_percentile = function == kPercentileCont || function == kPercentileDisc;
  CheckArguments(expr, is_percentile ? 2 : 1,
                 LooksAtNeighbors(function) ? 3
                 : is_percentile            ? 2
                                            : 1);
  if (scope.aggregate == nullptr && scope.windows == nullptr) {
    throw Error(sqlstate::kGroupingError, "aggregate {}() is not allowed", expr.name)
        .Hint("An aggregate belongs in an item of WITH or RETURN or, with PER, in LET or FILTER.");
  }
  if (LooksAtNeighbors(function) && (expr.distinct || expr.Find(Form::kPer) == nullptr)) {
    throw Error(sqlstate::kGroupingError, "{}() needs PER, and takes no DISTINCT", expr.name)
        .Hint("Write LET x = {}(value ORDER BY key) PER (...).", expr.name);
  }
  const Scope& rows = *scope.rows;
  AggregateCall call{.slot = kNoSlot, .function = function, .distinct = expr.distinct};
  if (expr.args[0].form != Form::kStar) {
    call.arguments = BindAll(ArgumentsOf(expr), rows);
  }
  if (const syntax::Expr* each = expr.Find(Form::kForEach)) {
    call.each = BindAll(each->args, rows);
  }
  if (const syntax::Expr* order = expr.Find(Form::kOrderBy)) {
    call.order = BindOrder(order->args, rows);
  }

  const Shape argument = call.arguments.empty() ? Shape() : ShapeOf(*call.arguments[0]);
  Shape result{ResultOf(function), {}, {}, function == kCount ? Unit() : argument.unit};
  if (function == kCollect) {
    result = argument.ListOf();
  } else if (function == kMin || function == kMax ||
             (LooksAtNeighbors(function) && call.arguments.size() < 3)) {
    result = argument;
  }
  const Slot slot = call.slot = NewSlot(result, std::string(TextOf(expr)));
  PlaceAggregate(expr, std::move(call), scope);
  return MakeVariable(slot);
}

void Binder::PlaceAggregate(const syntax::Expr& expr, AggregateCall call, const Scope& scope) {
  const syntax::Expr* per = expr.Find(Form::kPer);
  if (scope.aggregate != nullptr) {
    if (per != nullptr) {
      throw Error(sqlstate::kGroupingError, "PER is not allowed in WITH or RETURN")
          .Hint("Give the value a name with LET first.");
    }
    scope.aggregate->items.push_back(std::move(call));
    return;
  }
  if (per == nullptr && scope.candidate == nullptr) {
    throw Error(sqlstate::kGroupingError, "aggregate {}() needs PER here", expr.name)
        .Hint("PER () takes all rows.");
  }
  Exprs keys = per == nullptr ? *scope.candidate : BindAll(per->args, *scope.rows);
  scope.windows->clauses.emplace_back(clause::Window{std::move(keys), std::move(call)});
}

}  // namespace triad::pattern
