// The expression half of the binder. OData's comparisons have two values where the evaluator's have
// three, and its functions give null for a stored value of the wrong kind.
#include <algorithm>
#include <ranges>

#include "graph/interrupt.h"
#include "graph/text.h"
#include "lang/odata/binder.h"
#include "lang/odata/corrections.h"
#include "lang/odata/methods.h"
#include "query/functions.h"

namespace triad::odata {
namespace {

using Form = syntax::Expr::Form;

std::optional<Kind> FamilyOf(std::optional<Kind> kind) {
  if (kind == Kind::kInteger || kind == Kind::kDecimal) {
    return Kind::kFloat;
  }
  return kind == Kind::kNull ? std::nullopt : kind;
}

std::string_view NameOf(Kind kind) {
  return kind == Kind::kFloat ? "a number" : Value::NameOf(kind);
}

ExprPtr Boolean(bool value) { return MakeConstant(Value::Boolean(value)); }
ExprPtr IsNull(const ExprPtr& value) { return MakeCall("@isNull", {value}); }
ExprPtr Not(const ExprPtr& condition) { return MakeExpr(op::Not{}, {condition}); }
ExprPtr NullAs(bool truth, const ExprPtr& condition) {
  return MakeCall("coalesce", {condition, Boolean(truth)});
}

bool IsNullLiteral(const syntax::Expr& expr) {
  return expr.form == Form::kLiteral && expr.value.IsNull();
}

Value SpelledBy(const syntax::Expr& expr) {
  if (expr.form != Form::kLiteral || !expr.value.Is(Kind::kString)) {
    return {};
  }
  const auto time = Value::ParseTime(expr.value.text());
  return time ? *time : Value::ParseDuration(expr.value.text()).value_or(Value());
}

std::optional<Comparison> ComparisonNamed(std::string_view word) {
  constexpr auto kWords = std::to_array<std::string_view>({"eq", "ne", "lt", "le", "gt", "ge"});
  const auto* found = std::ranges::find(kWords, word);
  return found == kWords.end() ? std::nullopt
                               : std::optional(static_cast<Comparison>(found - kWords.begin()));
}

bool IsCondition(const syntax::Expr& expr) {
  switch (expr.form) {
    case Form::kLiteral:
    case Form::kList:
    case Form::kPath:
    case Form::kCount:
    case Form::kCall: return false;
    case Form::kOperator: return expr.name == "in" || ComparisonNamed(expr.name);
    default: return true;
  }
}

}  // namespace

void Binder::RefuseCollection(const syntax::Expr& member, std::size_t position,
                              const Scope& scope) const {
  const syntax::Segment& name = member.path[position];
  Error error = Fault(name.span, {sqlstate::kDatatypeMismatch,
                                  "collection \"{}\" is used as one value", Abbreviate(name.name)});
  if (scope.condition == nullptr) {
    throw std::move(error).Hint("{}/$count gives the number of its values.", name.name);
  }
  throw Mistake{std::move(error), AddLambda(request_, *scope.condition, member, position)};
}

Error Binder::NotACollection(const syntax::Expr& member) const {
  const syntax::Segment& name = member.path.back();
  return Fault(name.span, {sqlstate::kDatatypeMismatch, "scalar \"{}\" is used as a collection",
                           Abbreviate(name.name)});
}

// `as_list` decides for a property whose cardinality is open.
Binder::Operand Binder::BindProperty(const Operand& owner, const syntax::Segment& name,
                                     bool as_list) {
  Catalog& catalog = names_->catalog();
  if (owner.kind && owner.kind != Kind::kNode) {
    throw Fault(name.span, {sqlstate::kDatatypeMismatch, "{} has no property \"{}\"",
                            NameOf(*owner.kind), Abbreviate(name.name)});
  }
  if (name.name == "@id") {
    return {MakeCall("elementId", {MakeCall("@asNode", {owner.expr})}), Kind::kString};
  }
  Number number = kNoNumber;
  try {
    number = names_->PropertyNamed(name.name, {&owner.type, 1});
  } catch (Error& error) {
    throw Fault(name.span, std::move(error));
  }
  if (number == kNoNumber) {
    throw Fault(name.span, {sqlstate::kUndefinedColumn, "property \"{}\" does not exist",
                            Abbreviate(name.name)})
        .Hint("{}", catalog.SuggestProperty(name.name));
  }
  const Property& property = catalog.Definition(number);
  const bool is_list =
      property.cardinality == Cardinality::kOpen ? as_list : property.IsCollection();
  const op::Read read{name.name, number, property.StepsFrom(),
                      is_list ? op::Read::Shape::kList : op::Read::Shape::kOne, true};
  return {MakeExpr(read, {owner.expr}), FamilyOf(DeclaredKind(property)),
          ValueTypeWithNumber(property.value_type) ? kNoNumber : property.value_type,
          is_list ? Cardinality::kCollection : Cardinality::kScalar, number};
}

Binder::Operand Binder::BindPath(const syntax::Expr& member, const Scope& scope, bool as_list) {
  const std::string& first = member.path.front().name;
  const auto latest_first = std::views::reverse(scope.variables);
  const auto variable =
      std::ranges::find(latest_first, first, &std::pair<std::string, Operand>::first);
  Operand operand = first == "$it" ? scope.root : scope.current;
  operand = variable == latest_first.end() ? operand : variable->second;
  const bool has_start = first.starts_with('$') || variable != latest_first.end();
  for (std::size_t i = has_start ? 1 : 0; i < member.path.size(); ++i) {
    if (operand.cardinality == Cardinality::kCollection) {
      RefuseCollection(member, i - 1, scope);
    }
    operand = BindProperty(operand, member.path[i], as_list && i + 1 == member.path.size());
  }
  return operand;
}

Binder::Operand Binder::BindOne(const syntax::Expr& expr, const Scope& scope) {
  Operand operand = BindAny(expr, scope);
  if (operand.cardinality == Cardinality::kCollection) {
    if (expr.form == Form::kList) {
      throw Fault(expr.span, {sqlstate::kFeatureNotSupported, "an array is not supported here"});
    }
    RefuseCollection(expr, expr.path.size() - 1, scope);
  }
  return operand;
}

// One value or a collection.
Binder::Operand Binder::BindAny(const syntax::Expr& expr, const Scope& scope) {
  CheckStack();
  CheckCancel();
  if (IsCondition(expr)) {
    const bool is_joined =
        expr.form == Form::kAnd || expr.form == Form::kOr || expr.form == Form::kNot;
    return {
        .expr = BindCondition(expr, scope, true), .kind = Kind::kBoolean, .can_be_null = is_joined};
  }
  switch (expr.form) {
    case Form::kLiteral:
      return {.expr = MakeConstant(expr.value),
              .kind = FamilyOf(expr.value.kind()),
              .can_be_null = expr.value.IsNull()};
    case Form::kList: {
      Exprs items;
      for (const syntax::Expr& item : expr.args) {
        items.push_back(
            (item.form == Form::kList ? BindAny(item, scope) : BindOne(item, scope)).expr);
      }
      return {.expr = MakeListOf(std::move(items)),
              .cardinality = Cardinality::kCollection,
              .can_be_null = false};
    }
    case Form::kPath: return BindPath(expr, scope, false);
    case Form::kCount: return BindCount(expr, scope);
    case Form::kCall: return BindCall(expr, scope);
    default: return BindArithmetic(expr, scope);
  }
}

ExprPtr Binder::BindCondition(const syntax::Expr& expr, Scope scope, bool is_exact) {
  CheckStack();
  scope.condition = &expr;
  if (!IsCondition(expr)) {
    return As(Kind::kBoolean, BindOne(expr, scope), expr.span);
  }
  if (expr.form == Form::kNot) {
    return Not(BindCondition(expr.args[0], scope, true));
  }
  if (expr.form == Form::kAnd || expr.form == Form::kOr) {
    Exprs operands;
    for (const syntax::Expr& arg : expr.args) {
      operands.push_back(BindCondition(arg, scope, is_exact));
    }
    return expr.form == Form::kAnd ? MakeAnd(std::move(operands))
                                   : MakeExpr(op::Or{}, std::move(operands));
  }
  if (expr.form == Form::kSearch) {
    return MakeCall("@hasWords", {scope.current.expr, MakeConstant(Value::String(expr.name))});
  }
  if (expr.form == Form::kOperator && expr.name != "in") {
    return BindComparison(expr, scope, is_exact);
  }
  const ExprPtr condition =
      expr.form == Form::kOperator ? BindMembership(expr, scope) : BindLambda(expr, scope);
  return is_exact ? NullAs(false, condition) : condition;
}

// The operand as a value of the kind, or null.
ExprPtr Binder::As(Kind kind, const Operand& operand, syntax::Span span) const {
  const bool is_spelled = kind == Kind::kTime || kind == Kind::kDuration;
  if (operand.kind && operand.kind != FamilyOf(kind) &&
      !(is_spelled && operand.kind == Kind::kString)) {
    throw Fault(span, {sqlstate::kDatatypeMismatch, "expected {}, but got {}", NameOf(kind),
                       NameOf(*operand.kind)});
  }
  if (operand.kind == kind) {
    return operand.expr;
  }
  if (const auto* constant = operand.expr->As<op::Constant>();
      constant != nullptr && is_spelled && !operand.can_be_null) {
    const std::string_view text = constant->value.text();
    const auto value = kind == Kind::kTime ? Value::ParseTime(text) : Value::ParseDuration(text);
    if (!value) {
      throw Fault(span, {sqlstate::kInvalidDatetimeFormat, "\"{}\" is not {}", Abbreviate(text),
                         NameOf(kind)});
    }
    return MakeConstant(*value);
  }
  switch (kind) {
    case Kind::kTime: return MakeCall("@asTime", {operand.expr});
    case Kind::kDuration: return MakeCall("@asDuration", {operand.expr});
    case Kind::kString: return MakeCall("@asString", {operand.expr});
    case Kind::kBoolean: return MakeCall("@asBoolean", {operand.expr});
    case Kind::kInteger: return MakeCall("@asInteger", {operand.expr});
    default: return MakeCall("@asNumber", {operand.expr});
  }
}

// JSON holds times as strings, so a string that is compared with a time is read as one.
void Binder::Reconcile(Operand& operand, const Operand& other, syntax::Span span) const {
  const bool other_is_spelled = other.kind == Kind::kTime || other.kind == Kind::kDuration;
  const bool is_spelled = operand.kind == Kind::kTime || operand.kind == Kind::kDuration;
  if (other.kind &&
      (other_is_spelled || (operand.kind && !(is_spelled && other.kind == Kind::kString)))) {
    operand.expr = As(*other.kind, operand, span);
    operand.kind = other.kind;
  }
}

ExprPtr Binder::BindComparison(const syntax::Expr& expr, const Scope& scope, bool is_exact) {
  using enum Comparison;
  const syntax::Expr& a = expr.args[0];
  const syntax::Expr& b = expr.args[1];
  if (a.form == Form::kNot && b.form == Form::kLiteral && !b.value.Is(Kind::kBoolean) &&
      !b.value.IsNull()) {
    throw Fault(a.span, {sqlstate::kDatatypeMismatch, "cannot compare a boolean with {}",
                         b.value.KindName()})
        .Hint("The operator not binds tighter than {0}. Write not (... {0} ...).", expr.name);
  }
  const bool is_negated = expr.name == "ne";
  const Comparison comparison = is_negated ? kEqual : ComparisonNamed(expr.name).value_or(kEqual);
  const bool of_arrays = comparison == kEqual && (a.form == Form::kList || b.form == Form::kList);
  Operand left = of_arrays ? BindAny(a, scope) : BindOne(a, scope);
  Operand right = of_arrays ? BindAny(b, scope) : BindOne(b, scope);
  if (!of_arrays) {
    Reconcile(right, left, b.span);
    Reconcile(left, right, a.span);
  }
  const bool nulls_pass = comparison != kLess && comparison != kGreater;
  const auto id_of = [](const Operand& operand) {
    const auto* call = operand.expr->As<op::Call>();
    const bool is_id = call != nullptr && call->function->name == "elementId";
    return is_id ? operand.expr->args[0]->args[0] : nullptr;
  };
  ExprPtr holds;
  if (nulls_pass && (IsNullLiteral(a) || IsNullLiteral(b))) {
    holds = IsNull((IsNullLiteral(a) ? right : left).expr);
  } else if (comparison == kEqual && id_of(left) == scope.root.expr && b.form == Form::kLiteral) {
    holds = names_->HasId(scope.root.expr, right.expr);
  } else {
    holds = MakeExpr(op::Compare{comparison}, {left.expr, right.expr});
    // Without a declared type, what is stored may be the time or the duration that a string spells.
    if (const Value spelled = SpelledBy(b); !left.kind && !spelled.IsNull()) {
      holds = MakeExpr(
          op::Or{}, {holds, MakeExpr(op::Compare{comparison}, {left.expr, MakeConstant(spelled)})});
    }
    holds = is_exact || is_negated ? NullAs(false, holds) : holds;
    // An operand that is itself a condition is left out, so that nesting cannot double the work.
    if (nulls_pass && left.can_be_null && right.can_be_null && !IsCondition(a) && !IsCondition(b)) {
      holds = MakeExpr(op::Or{}, {holds, MakeAnd({IsNull(left.expr), IsNull(right.expr)})});
    }
  }
  return is_negated ? Not(holds) : holds;
}

ExprPtr Binder::BindMembership(const syntax::Expr& expr, const Scope& scope) {
  const syntax::Expr& a = expr.args[0];
  const syntax::Expr& b = expr.args[1];
  Operand item = a.form == Form::kList ? BindAny(a, scope) : BindOne(a, scope);
  Operand list = b.form == Form::kPath ? BindPath(b, scope, true) : BindAny(b, scope);
  if (list.cardinality != Cardinality::kCollection) {
    throw Mistake{b.form == Form::kPath ? NotACollection(b)
                                        : Fault(b.span, {sqlstate::kDatatypeMismatch,
                                                         "one value is used as a collection"}),
                  ReplaceInByEq(request_, expr)};
  }
  if (b.form == Form::kList && a.form != Form::kList) {
    Exprs alternatives;
    for (const syntax::Expr& arg : b.args) {
      Operand alternative = BindOne(arg, scope);
      Reconcile(alternative, item, arg.span);
      Reconcile(item, alternative.kind == Kind::kTime ? alternative : Operand(), a.span);
      alternatives.push_back(alternative.expr);
    }
    list.expr = MakeListOf(std::move(alternatives));
  }
  const ExprPtr is_in = MakeExpr(op::In{}, {item.expr, list.expr});
  return std::ranges::any_of(b.args, IsNullLiteral) && !IsCondition(a)
             ? MakeExpr(op::Or{}, {is_in, IsNull(item.expr)})
             : is_in;
}

ExprPtr Binder::BindLambda(const syntax::Expr& expr, const Scope& scope) {
  using Quantifier = op::Quantify::Quantifier;
  const Operand list = BindPath(expr, scope, true);
  if (list.cardinality != Cardinality::kCollection) {
    if (auto corrected = DropLambda(request_, expr)) {
      throw Mistake{NotACollection(expr), std::move(*corrected)};
    }
    throw NotACollection(expr).Hint("Use the property itself, without a lambda.");
  }
  const Slot item = NewSlot();
  Scope inner = scope;
  inner.variables.emplace_back(expr.name, ItemOf(list, item));
  const ExprPtr condition =
      expr.args.empty() ? Boolean(true) : BindCondition(expr.args[0], inner, false);
  if (expr.form == Form::kAny) {
    return MakeExpr(op::Quantify{Quantifier::kAny, item}, {list.expr, condition});
  }
  return NullAs(
      true, MakeExpr(op::Quantify{Quantifier::kAll, item}, {list.expr, NullAs(false, condition)}));
}

Binder::Operand Binder::BindCount(const syntax::Expr& expr, const Scope& scope) {
  const Operand list = BindPath(expr, scope, true);
  if (list.cardinality != Cardinality::kCollection) {
    throw NotACollection(expr).Hint("Test it with \"ne null\".");
  }
  const op::Subquery count{
      op::Subquery::Result::kCount,
      std::make_shared<const Query>(ItemsOf(list, NewSlot(), *expr.options, scope))};
  return {.expr = MakeExpr(count), .kind = Kind::kFloat, .can_be_null = false};
}

Binder::Operand Binder::BindArithmetic(const syntax::Expr& expr, const Scope& scope) {
  const bool is_additive = expr.name == "add" || expr.name == "sub";
  Exprs operands;
  bool has_number = false;
  bool all_numbers = true;
  bool divides_exactly = expr.name == "divby";
  for (const syntax::Expr& arg : expr.args) {
    const Operand operand = BindOne(arg, scope);
    divides_exactly |=
        expr.name == "div" &&
        DeclaredKind(names_->catalog().Definition(operand.property)) == Kind::kDecimal;
    has_number = has_number || operand.kind == Kind::kFloat;
    all_numbers = all_numbers && operand.kind == Kind::kFloat;
    const bool is_temporal =
        operand.kind == Kind::kDuration || (is_additive && operand.kind == Kind::kTime);
    if (is_temporal) {
      operands.push_back(operand.expr);
    } else if (is_additive && (!operand.kind || operand.kind == Kind::kString)) {
      operands.push_back(MakeCall("@asQuantity", {operand.expr}));
    } else if (!operand.kind && operands.empty() && arg.form == Form::kPath && expr.name != "mod") {
      operands.push_back(MakeCall("coalesce", {As(Kind::kFloat, operand, arg.span),
                                               As(Kind::kDuration, operand, arg.span)}));
    } else {
      operands.push_back(As(Kind::kFloat, operand, arg.span));
    }
  }
  // Beside a number, a stored string that happens to spell a time is not one.
  for (std::size_t i = 0; i < operands.size() && is_additive && has_number && !all_numbers; ++i) {
    const syntax::Expr& arg = expr.args[i];
    const auto* call = operands[i]->As<op::Call>();
    const bool is_open = call != nullptr && call->function->name == "@asQuantity";
    operands[i] = is_open ? MakeCall("@asNumber", operands[i]->args) : operands[i];
    if (arg.form == Form::kLiteral && !arg.value.IsNumber() && !arg.value.IsNull()) {
      throw Fault(arg.span, {sqlstate::kDatatypeMismatch, "expected a number, but got {}",
                             arg.value.KindName()});
    }
  }
  if (divides_exactly) {
    operands[1] = MakeCall("toFloat", {operands[1]});
  }
  constexpr auto kSymbols =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"add", "+"},
                                                                    {"sub", "-"},
                                                                    {"-", "-"},
                                                                    {"mul", "*"},
                                                                    {"div", "/"},
                                                                    {"divby", "/"},
                                                                    {"mod", "%"}});
  const std::string_view symbol =
      std::ranges::find(kSymbols, expr.name, &decltype(kSymbols)::value_type::first)->second;
  const bool gives_number = all_numbers || (is_additive && has_number);
  return {MakeCall("@asDecimal", {MakeCall(symbol, std::move(operands))}),
          gives_number ? std::optional(Kind::kFloat) : std::nullopt};
}

Binder::Operand Binder::BindCall(const syntax::Expr& expr, const Scope& scope) {
  const Method& method = *FindMethod(expr.name);
  if (method.function.empty()) {
    return {.expr = MakeConstant(ConstantOf(method)), .kind = Kind::kTime, .can_be_null = false};
  }
  const auto is_array = [](const syntax::Expr& arg) { return arg.form == Form::kList; };
  if (expr.name != "length" && std::ranges::any_of(expr.args, is_array)) {
    throw Fault(expr.span, {sqlstate::kFeatureNotSupported, "{}() of collections is not supported",
                            method.name});
  }
  Exprs args;
  for (const syntax::Expr& arg : expr.args) {
    const Operand operand = expr.name == "length" ? BindAny(arg, scope) : BindOne(arg, scope);
    args.push_back(operand.cardinality == Cardinality::kCollection
                       ? operand.expr
                       : As(method.parameters[args.size()], operand, arg.span));
  }
  const ExprPtr call = MakeCall(method.function, std::move(args));
  return {call, FamilyOf(call->As<op::Call>()->function->result.value_or(Kind::kString))};
}

}  // namespace triad::odata
