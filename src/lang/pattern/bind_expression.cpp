// The expression half of the binder.
#include <algorithm>
#include <array>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/overloaded.h"
#include "graph/text.h"
#include "lang/pattern/binder.h"
#include "query/functions.h"

namespace triad::pattern {
namespace {

using Form = syntax::Expr::Form;
using Shape = op::Read::Shape;

// The position of `name` among the spellings of an enumeration's values.
template <typename Enum>
Enum Spelled(std::string_view name, std::initializer_list<std::string_view> spellings) {
  return static_cast<Enum>(std::ranges::find(spellings, name) - spellings.begin());
}

// The element whose id the expression gives, if that is what it does.
ExprPtr OwnerOfId(const Expr& expr) {
  const auto* call = expr.As<op::Call>();
  return call != nullptr && call->function->name == "elementId" ? expr.args[0] : nullptr;
}

// Whether the call is one that openCypher has.
bool IsMissingFromLibrary(const syntax::Expr& call) {
  constexpr std::string_view kNames =
      " acos asin atan atan2 cos cot degrees e haversin isempty isnan length localdatetime "
      "localtime nodes"
      " percentilecont percentiledisc pi point radians rand relationships sin stdev stdevp tan "
      "time timestamp ";
  const bool makes_time = call.name == "date" || call.name == "datetime" || call.name == "duration";
  return kNames.find(" " + call.name + " ") != std::string_view::npos ||
         (makes_time && (call.args.empty() || call.args[0].form == Form::kMap));
}

bool Mentions(const syntax::Expr& expr, std::string_view variable) {
  return expr.query || (expr.form == Form::kVariable && expr.name == variable) ||
         std::ranges::any_of(expr.args, [&](const auto& arg) { return Mentions(arg, variable); });
}

}  // namespace

bool HasAggregate(const syntax::Expr& expr) {
  return (expr.form == Form::kCall && FindAggregate(expr.name)) ||
         std::ranges::any_of(expr.args, HasAggregate);
}

Binder::SlotInfo Binder::InfoOf(const Expr& expr) const {
  return std::visit(
      Overloaded{
          [&](const op::Variable& v) { return slots_[static_cast<std::size_t>(v.slot)]; },
          [](const op::Constant& c) {
            return c.value.IsNull() ? SlotInfo() : SlotInfo{c.value.kind()};
          },
          [](const op::Call& call) { return SlotInfo{call.function->result}; },
          [](const op::MakeList&) { return SlotInfo{Kind::kList}; },
          [](const op::MakeMap&) { return SlotInfo{Kind::kMap}; },
          [](const auto&) { return SlotInfo(); },
      },
      expr.op);
}

bool Binder::Same(const syntax::Expr& a, const syntax::Expr& b) const {
  return a.form == b.form && a.name == b.name && a.distinct == b.distinct &&
         a.value.kind() == b.value.kind() && ValueEqual()(a.value, b.value) &&
         (!a.query || TextOf(a) == TextOf(b)) &&
         std::ranges::equal(a.args, b.args,
                            [&](const auto& x, const auto& y) { return Same(x, y); });
}

Number Binder::PropertyNamed(const std::string& name, const std::vector<Number>& types) {
  const Number property = names_->PropertyNamed(name, types);
  if (property == kNoNumber && reported_.insert("." + name).second) {
    notices_->Notice({fmt::format("property \"{}\" does not exist", Abbreviate(name)), "",
                      names_->catalog().SuggestProperty(name)});
  }
  return property;
}

Number Binder::TypeNamed(const std::string& name) {
  const Number type = names_->TypeNamed(name);
  if (type == kNoNumber && reported_.insert(":" + name).second) {
    notices_->Notice({fmt::format("type \"{}\" does not exist", Abbreviate(name)), "",
                      names_->catalog().SuggestType(name)});
  }
  return type;
}

ExprPtr Binder::Bind(const syntax::Expr& expr, const Scope& scope) {
  CheckStack();
  CheckCancel();
  for (const Computed& computed : scope.computed) {
    if (expr.form != Form::kVariable && Same(expr, *computed.expr)) {
      return MakeVariable(computed.slot);
    }
  }
  try {
    return BindForm(expr, scope);
  } catch (Error& error) {
    throw std::move(error).At(text_, expr.begin);
  }
}

Exprs Binder::BindAll(const std::vector<syntax::Expr>& exprs, const Scope& scope) {
  Exprs bound;
  bound.reserve(exprs.size());
  for (const syntax::Expr& expr : exprs) {
    bound.push_back(Bind(expr, scope));
  }
  return bound;
}

ExprPtr Binder::BindCondition(const syntax::Expr& expr, const Scope& scope) {
  ExprPtr condition = Bind(expr, scope);
  if (InfoOf(*condition).kind.value_or(Kind::kBoolean) != Kind::kBoolean) {
    throw Fault(expr.begin, sqlstate::kDatatypeMismatch, "condition is not a boolean");
  }
  return condition;
}

ExprPtr Binder::BindForm(const syntax::Expr& expr, const Scope& scope) {
  const auto& args = expr.args;
  switch (expr.form) {
    case Form::kLiteral: return MakeConstant(expr.value);
    case Form::kParameter: return BindParameter(expr);
    case Form::kVariable: return BindVariable(expr, scope);
    case Form::kProperty: return BindProperty(Bind(args[0], scope), expr.name);
    case Form::kHasLabels: return BindLabels(args[1], Bind(args[0], scope));
    case Form::kAnd: return MakeExpr(op::And{}, BindAll(args, scope));
    case Form::kOr: return MakeExpr(op::Or{}, BindAll(args, scope));
    case Form::kNot: return MakeExpr(op::Not{}, {BindCondition(args[0], scope)});
    case Form::kCompare: {
      const Exprs operands = BindAll(args, scope);
      return BindComparison(expr.name, operands[0], operands[1]);
    }
    case Form::kIn: return BindIn(expr, scope);
    case Form::kOperator: {
      Exprs operands = BindAll(args, scope);
      if (expr.name == "@startsWith" || expr.name == "@endsWith" || expr.name == "@contains" ||
          expr.name == "=~") {
        RefuseCollection(*operands[0], *operands[1]);
      }
      return expr.name == "[]" ? BindSubscript(std::move(operands[0]), std::move(operands[1]))
                               : MakeCall(expr.name, std::move(operands));
    }
    case Form::kCall: return BindCall(expr, scope);
    case Form::kList: return MakeListOf(BindAll(args, scope));
    case Form::kMap: return BindMap(expr, scope);
    case Form::kCase: return MakeExpr(op::Case{}, BindAll(args, scope));
    case Form::kSimpleCase: return BindSimpleCase(expr, scope);
    case Form::kQuantifier:
    case Form::kComprehension: return BindIteration(expr, scope);
    case Form::kSubquery:
    case Form::kPattern: return BindSubquery(expr, scope);
    case Form::kLabel:
    case Form::kEntry: break;
  }
  throw Error(sqlstate::kInternalError, "label or map entry stands alone");
}

ExprPtr Binder::BindParameter(const syntax::Expr& expr) const {
  const Value* value = parameters_->Find(expr.name);
  if (value == nullptr) {
    throw Error(sqlstate::kUndefinedParameter, "parameter ${} has no value", Abbreviate(expr.name));
  }
  return MakeConstant(*value);
}

ExprPtr Binder::BindVariable(const syntax::Expr& expr, const Scope& scope) const {
  if (const Slot slot = scope.Find(expr.name); slot != kNoSlot) {
    return MakeVariable(slot);
  }
  if (scope.ungrouped != nullptr && scope.ungrouped->Find(expr.name) != kNoSlot) {
    throw Fault(expr.begin, sqlstate::kGroupingError,
                "variable \"{}\" must be an item of its own or be inside an aggregate", expr.name);
  }
  std::vector<std::string> known;
  known.reserve(scope.variables.size());
  for (const Column& variable : scope.variables) {
    known.push_back(variable.name);
  }
  throw Error(sqlstate::kUndefinedColumn, "variable \"{}\" is not defined", Abbreviate(expr.name))
      .Hint("{}", SuggestNearest(expr.name, known));
}

ExprPtr Binder::BindProperty(ExprPtr owner, const std::string& name) {
  const SlotInfo info = InfoOf(*owner);
  op::Read read{name};
  if (info.kind == Kind::kMap) {
    return MakeExpr(std::move(read), {std::move(owner)});
  }
  if (name == "@id") {
    return MakeCall("elementId", {std::move(owner)});
  }
  // An owner of unknown kind may be a map, whose keys need not be properties.
  const bool is_element = info.kind == Kind::kNode || info.kind == Kind::kLink;
  read.property = is_element ? PropertyNamed(name, info.types) : names_->PropertyNamed(name, {});
  if (read.property != kNoNumber) {
    const Property& property = names_->catalog().Definition(read.property);
    read.steps = property.StepsFrom();
    read.shape = property.IsCollection() ? Shape::kListOrNull : Shape::kOne;
  }
  return MakeExpr(std::move(read), {std::move(owner)});
}

ExprPtr Binder::BindSubscript(ExprPtr owner, ExprPtr key) {
  const auto* constant = key->As<op::Constant>();
  if (constant != nullptr && constant->value.Is(Kind::kString)) {
    return BindProperty(std::move(owner), std::string(constant->value.text()));
  }
  const std::optional<Kind> kind = InfoOf(*owner).kind;
  if (kind == Kind::kNode || kind == Kind::kLink) {
    owner = MakeCall("properties", {std::move(owner)});
  }
  return MakeCall("[]", {std::move(owner), std::move(key)});
}

ExprPtr Binder::BindLabels(const syntax::Expr& labels, const ExprPtr& node) {
  if (labels.form == Form::kLabel) {
    if (InfoOf(*node).kind == Kind::kLink) {
      const Number property = PropertyNamed(labels.name, {});
      const std::string name =
          property == kNoNumber ? "" : names_->catalog().PropertyName(property);
      return BindComparison("=", MakeCall("type", {node}), MakeConstant(Value::String(name)));
    }
    return MakeExpr(op::HasType{TypeNamed(labels.name)}, {node});
  }
  Exprs operands;
  for (const syntax::Expr& operand : labels.args) {
    operands.push_back(BindLabels(operand, node));
  }
  if (labels.form == Form::kNot) {
    return MakeExpr(op::Not{}, std::move(operands));
  }
  return labels.form == Form::kAnd ? MakeAnd(std::move(operands))
                                   : MakeExpr(op::Or{}, std::move(operands));
}

// In openCypher such a comparison is just false, which hides the mistake.
void Binder::RefuseCollection(const Expr& operand, const Expr& other, bool tests_equality) const {
  const auto* read = operand.As<op::Read>();
  const auto* other_read = other.As<op::Read>();
  const bool other_is_single =
      other_read != nullptr ? other_read->property != kNoNumber && other_read->shape == Shape::kOne
                            : InfoOf(other).kind.value_or(Kind::kList) != Kind::kList;
  if (read != nullptr && read->shape == Shape::kListOrNull && other_is_single) {
    const auto* constant = other.As<op::Constant>();
    const std::string owner = InfoOf(*operand.args[0]).name;
    const std::string list = fmt::format("{}.{}", owner.empty() ? "(...)" : owner, read->name);
    throw Error(sqlstate::kDatatypeMismatch,
                "cannot compare collection property \"{}\" with a single value", read->name)
        .Hint("Write {}, or any(x IN {} WHERE ...).",
              tests_equality
                  ? fmt::format("{} IN {}", constant == nullptr ? "..." : ShowJson(constant->value),
                                list)
                  : fmt::format("all(x IN {} WHERE ...)", list),
              list);
  }
}

ExprPtr Binder::BindComparison(std::string_view symbol, ExprPtr left, ExprPtr right) {
  RefuseCollection(*left, *right, symbol == "=");
  RefuseCollection(*right, *left, symbol == "=");
  const auto comparison = Spelled<Comparison>(symbol, {"=", "<>", "<", "<=", ">", ">="});
  if (comparison == Comparison::kEqual || comparison == Comparison::kNotEqual) {
    if (OwnerOfId(*left) == nullptr) {
      std::swap(left, right);
    }
    if (ExprPtr element = OwnerOfId(*left)) {
      ExprPtr has_id = names_->HasId(std::move(element), std::move(right));
      return comparison == Comparison::kEqual ? has_id : MakeExpr(op::Not{}, {has_id});
    }
    std::swap(left, right);
  }
  return MakeExpr(op::Compare{comparison}, {std::move(left), std::move(right)});
}

ExprPtr Binder::BindIn(const syntax::Expr& expr, const Scope& scope) {
  Exprs operands = BindAll(expr.args, scope);
  if (const ExprPtr element = OwnerOfId(*operands[0])) {
    const Slot id = NewSlot({});
    return MakeExpr(op::Quantify{op::Quantify::Quantifier::kAny, id},
                    {operands[1], names_->HasId(element, MakeVariable(id))});
  }
  if (const auto* list = operands[1]->As<op::Constant>();
      list != nullptr && list->value.Is(Kind::kList) && !list->value.list().empty()) {
    RefuseCollection(*operands[0], *MakeConstant(list->value.list().front()));
  }
  return MakeExpr(op::In{}, std::move(operands));
}

ExprPtr Binder::BindCall(const syntax::Expr& expr, const Scope& scope) {
  const auto aggregate = FindAggregate(expr.name);
  const Function* function = FindFunction(expr.name);
  const bool is_special = expr.name == "labels" || expr.name == "exists";
  if (IsMissingFromLibrary(expr)) {
    throw Error(sqlstate::kFeatureNotSupported, "{}() is not supported{}", expr.name,
                function == nullptr ? "" : " in this form");
  }
  if (function == nullptr && !aggregate && !is_special) {
    throw Error(sqlstate::kUndefinedFunction, "function {}() does not exist", Abbreviate(expr.name))
        .Hint("{}", SuggestNearest(expr.name, FunctionNames()));
  }
  if (expr.args.size() < (function == nullptr ? 1 : function->fewest_arguments) ||
      expr.args.size() > (function == nullptr ? 1 : function->most_arguments)) {
    throw Error(sqlstate::kUndefinedFunction, "wrong number of arguments for {}()", expr.name);
  }
  if (aggregate) {
    return BindAggregate(expr, *aggregate, scope);
  }
  if (expr.distinct) {
    throw Error(sqlstate::kSyntaxError, "DISTINCT is given, but {}() is no aggregate", expr.name);
  }
  Exprs args = BindAll(expr.args, scope);
  if (expr.name == "labels") {
    return MakeCall("@typeNames", {ReadTypes(args[0])});
  }
  if (expr.name == "exists") {
    return expr.args[0].form == Form::kPattern
               ? args[0]
               : MakeExpr(op::Not{}, {MakeCall("@isNull", std::move(args))});
  }
  return MakeExpr(op::Call{function}, std::move(args));
}

ExprPtr Binder::BindAggregate(const syntax::Expr& expr, AggregateFunction function,
                              const Scope& scope) {
  if (scope.aggregate == nullptr) {
    throw Error(sqlstate::kGroupingError, "aggregate {}() is not allowed", expr.name)
        .Hint("An aggregate belongs in an item of WITH or RETURN, and not inside another.");
  }
  SlotInfo result;
  if (function == AggregateFunction::kCount || function == AggregateFunction::kCollect) {
    result.kind = function == AggregateFunction::kCount ? Kind::kInteger : Kind::kList;
  }
  const Slot slot = NewSlot(result);
  scope.aggregate->items.push_back(
      {slot, function, Bind(expr.args[0], *scope.ungrouped), expr.distinct});
  return MakeVariable(slot);
}

ExprPtr Binder::BindMap(const syntax::Expr& expr, const Scope& scope) {
  op::MakeMap map;
  std::set<std::string_view> keys;
  Exprs values;
  for (const syntax::Expr& entry : expr.args) {
    if (!keys.insert(entry.name).second) {
      throw Fault(entry.begin, sqlstate::kDuplicateColumn, "key \"{}\" occurs twice",
                  Abbreviate(entry.name));
    }
    map.keys.push_back(entry.name);
    values.push_back(Bind(entry.args[0], scope));
  }
  return MakeExpr(std::move(map), std::move(values));
}

// As head([x IN [tested] | CASE WHEN x = value ...]), so that `tested` is evaluated once.
ExprPtr Binder::BindSimpleCase(const syntax::Expr& expr, const Scope& scope) {
  Exprs args = BindAll(expr.args, scope);
  const Slot tested = NewSlot({});
  const ExprPtr list = MakeExpr(op::MakeList{}, {args[0]});
  args.erase(args.begin());
  for (std::size_t i = 0; i + 1 < args.size(); i += 2) {
    args[i] = BindComparison("=", MakeVariable(tested), args[i]);
  }
  return MakeCall(
      "head", {MakeExpr(op::Comprehend{tested},
                        {list, MakeConstant(Value::Boolean(true)), MakeExpr(op::Case{}, args)})});
}

ExprPtr Binder::BindIteration(const syntax::Expr& expr, const Scope& scope) {
  const std::string& name = expr.args[0].name;
  const Slot item = NewSlot({});
  Scope inner = scope;
  inner.variables.push_back({name, item});
  inner.aggregate = nullptr;
  std::erase_if(inner.computed, [&](const Computed& c) { return Mentions(*c.expr, name); });
  Exprs args{Bind(expr.args[1], scope), BindCondition(expr.args[2], inner)};
  if (expr.form == Form::kQuantifier) {
    const auto quantifier =
        Spelled<op::Quantify::Quantifier>(expr.name, {"all", "any", "none", "single"});
    return MakeExpr(op::Quantify{quantifier, item}, std::move(args));
  }
  args.push_back(Bind(expr.args[3], inner));
  return MakeExpr(op::Comprehend{item}, std::move(args));
}

ExprPtr Binder::BindSubquery(const syntax::Expr& expr, const Scope& scope) {
  using Result = op::Subquery::Result;
  Query query = BindQuery(*expr.query, {scope.variables, scope.variables.size()});
  if (expr.form == Form::kPattern && !query.columns.empty()) {
    throw Error(sqlstate::kUndefinedColumn, "variable \"{}\" is not defined", query.columns[0].name)
        .Hint("A pattern that stands as a condition cannot bind a variable. Use EXISTS {{ ... }}.");
  }
  const Result result = expr.form == Form::kPattern
                            ? Result::kExists
                            : Spelled<Result>(expr.name, {"exists", "count", "collect"});
  if (result != Result::kCollect) {
    query.columns.clear();
  } else if (query.columns.size() != 1) {
    throw Error(sqlstate::kSyntaxError, "COLLECT must return exactly one column");
  }
  return MakeExpr(op::Subquery{result, std::make_shared<const Query>(std::move(query))});
}

}  // namespace triad::pattern
