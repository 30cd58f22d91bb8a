// The binder's expressions.
#include <algorithm>
#include <array>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/overloaded.h"
#include "graph/text.h"
#include "lang/pattern/binder.h"
#include "query/fields.h"
#include "query/functions.h"

namespace triad::pattern {
namespace {

using Form = syntax::Expr::Form;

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

// The library's name for an operator.
std::string_view FunctionFor(std::string_view spelling) {
  constexpr auto kWords =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"XOR", "@xor"},
                                                                    {"STARTS WITH", "@startsWith"},
                                                                    {"ENDS WITH", "@endsWith"},
                                                                    {"CONTAINS", "@contains"},
                                                                    {"IS NULL", "@isNull"},
                                                                    {"IS TRUE", "@isTrue"},
                                                                    {"IS FALSE", "@isFalse"}});
  const auto* found =
      std::ranges::find(kWords, spelling, [](const auto& pair) { return pair.first; });
  return found == kWords.end() ? spelling : found->second;
}

bool Mentions(const syntax::Expr& expr, std::string_view variable) {
  return expr.query || (expr.form == Form::kVariable && expr.name == variable) ||
         std::ranges::any_of(expr.args, [&](const auto& arg) { return Mentions(arg, variable); });
}

}  // namespace

Shape Binder::ShapeOf(const Expr& expr) {
  using Result = op::Subquery::Result;
  return std::visit(
      Overloaded{
          [&](const op::Variable& v) { return ShapeOf(v.slot); },
          [](const op::Constant& c) { return c.value.IsNull() ? Shape() : Shape{c.value.kind()}; },
          [](const op::Read& read) { return Shape{.unit = read.unit}; },
          [&](const op::Call& call) { return ShapeOfCall(*call.function, expr.args); },
          [](const op::MakeList&) { return Shape{Kind::kList}; },
          [](const op::MakeMap&) { return Shape{Kind::kMap}; },
          [&](const op::Comprehend&) { return ShapeOf(*expr.args[2]).ListOf(); },
          [&](const op::Subquery& s) {
            return s.result == Result::kCollect
                       ? ShapeOf(s.query->columns[0].slot).ListOf()
                       : Shape{s.result == Result::kCount ? Kind::kInteger : Kind::kBoolean};
          },
          [](const op::Case&) { return Shape(); },
          [](const op::Reduce&) { return Shape(); },
          [](const auto& /*condition*/) { return Shape{Kind::kBoolean}; },
      },
      expr.op);
}

Shape Binder::ShapeOfCall(const Function& function, const Exprs& args) {
  const std::string_view name = function.name;
  if (name == "nodes" || name == "relationships" || name == "range") {
    return {Kind::kList, name == "nodes"   ? Kind::kNode
                         : name == "range" ? Kind::kInteger
                                           : Kind::kLink};
  }
  if (name == "head" || name == "last" || name == "[]") {
    return ShapeOf(*args[0]).Item();
  }
  if (name == "tail" || name == "[..]") {
    return ShapeOf(*args[0]).Item().ListOf();
  }
  return {function.result};
}

bool Binder::Same(const syntax::Expr& a, const syntax::Expr& b) const {
  return a.form == b.form &&
         (a.form == Form::kCall ? EqualsIgnoringAsciiCase(a.name, b.name) : a.name == b.name) &&
         a.distinct == b.distinct && a.value.kind() == b.value.kind() &&
         ValueEqual()(a.value, b.value) && (!a.query || TextOf(a) == TextOf(b)) &&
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
  // A constant stays one though it is also a key, since a unit, for one, needs it to be.
  const bool is_leaf =
      expr.form == Form::kVariable || expr.form == Form::kLiteral || expr.form == Form::kParameter;
  for (const Scope::Computed& computed : scope.computed) {
    if (!is_leaf && Same(expr, *computed.expr)) {
      return MakeVariable(computed.slot);
    }
  }
  return PlacedAt(expr.begin, At(expr.begin, [&] { return BindForm(expr, scope); }));
}

Exprs Binder::BindAll(std::span<const syntax::Expr> exprs, const Scope& scope) {
  Exprs bound;
  bound.reserve(exprs.size());
  for (const syntax::Expr& expr : exprs) {
    bound.push_back(Bind(expr, scope));
  }
  return bound;
}

ExprPtr Binder::BindAs(Kind kind, const syntax::Expr& expr, const Scope& scope) {
  ExprPtr bound = Bind(expr, scope);
  if (const Shape shape = ShapeOf(*bound); !shape.CanBe(kind)) {
    throw Fault(expr.begin, sqlstate::kDatatypeMismatch, "expected {}, but got {}",
                Value::NameOf(kind), Value::NameOf(shape.kind.value_or(kind)));
  }
  return bound;
}

ExprPtr Binder::BindForm(const syntax::Expr& expr, const Scope& scope) {
  const auto& args = expr.args;
  const auto conditions = [&] {
    Exprs bound;
    for (const syntax::Expr& arg : args) {
      bound.push_back(BindCondition(arg, scope));
    }
    return bound;
  };
  switch (expr.form) {
    case Form::kLiteral: return MakeConstant(expr.value);
    case Form::kQuantity: return BindQuantity(expr, scope);
    case Form::kParameter: return BindParameter(expr);
    case Form::kVariable: return BindVariable(expr, scope);
    case Form::kProperty: return BindProperty(Bind(args[0], scope), expr.name);
    case Form::kHasLabels: return BindLabels(args[1], Bind(args[0], scope));
    case Form::kAnd: return MakeExpr(op::And{}, conditions());
    case Form::kOr: return MakeExpr(op::Or{}, conditions());
    case Form::kNot: return MakeExpr(op::Not{}, conditions());
    case Form::kCompare: {
      const Exprs operands = BindAll(args, scope);
      return BindComparison(expr.name, operands[0], operands[1]);
    }
    case Form::kOperator: return BindOperator(expr, scope);
    case Form::kCall: return BindCall(expr, scope);
    case Form::kList: return MakeListOf(BindAll(args, scope));
    case Form::kMap: return BindMap(args, scope);
    case Form::kProjection: return BindProjection(expr, scope);
    case Form::kCase:
    case Form::kSimpleCase: return BindCase(expr, scope);
    case Form::kQuantifier:
    case Form::kComprehension: return BindIteration(expr, scope);
    case Form::kReduce: return BindReduce(expr, scope);
    case Form::kSubquery:
    case Form::kPattern:
    case Form::kCount: return BindSubquery(expr, scope);
    default: throw Error(sqlstate::kInternalError, "part of an expression stands alone");
  }
}

ExprPtr Binder::BindOperator(const syntax::Expr& expr, const Scope& scope) {
  Exprs operands = BindAll(expr.args, scope);
  if (expr.name == "IN") {
    return BindIn(std::move(operands[0]), std::move(operands[1]));
  }
  if (expr.name == "[]") {
    return BindSubscript(std::move(operands[0]), std::move(operands[1]));
  }
  if (expr.name.ends_with("WITH") || expr.name == "CONTAINS" || expr.name == "=~") {
    RefuseCollection(*operands[0], *operands[1]);
  }
  return MakeCall(FunctionFor(expr.name), std::move(operands));
}

ExprPtr Binder::BindQuantity(const syntax::Expr& expr, const Scope& scope) {
  const ExprPtr bound = Bind(expr.args[0], scope);
  const auto* amount = bound->As<op::Constant>();
  if (amount == nullptr || !(amount->value.IsNumber() || amount->value.IsNull())) {
    throw Error(sqlstate::kDatatypeMismatch, "only a number can have a unit");
  }
  return amount->value.IsNull()
             ? bound
             : MakeConstant(amount->value.WithUnit(Unit::Require(expr.name), false));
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
  if (scope.rows != nullptr && scope.rows->Find(expr.name) != kNoSlot) {
    throw Fault(expr.begin, sqlstate::kGroupingError,
                "variable \"{}\" must be an item of its own or be inside an aggregate", expr.name);
  }
  std::vector<std::string> known;
  known.reserve(scope.variables.size());
  for (const Column& variable : scope.variables) {
    if (!variable.name.empty()) {
      known.push_back(variable.name);
    }
  }
  throw Error(sqlstate::kUndefinedColumn, "variable \"{}\" is not defined", Abbreviate(expr.name))
      .Hint("{}", SuggestNearest(expr.name, known));
}

ExprPtr Binder::BindProperty(ExprPtr owner, const std::string& name) {
  const Shape shape = ShapeOf(*owner);
  if (shape.kind && !shape.IsElement()) {
    constexpr std::array kWithFields{Kind::kMap, Kind::kSpan, Kind::kTime, Kind::kDuration};
    if (std::ranges::count(kWithFields, shape.kind) == 0) {
      throw Error(sqlstate::kDatatypeMismatch, "cannot read property \"{}\" of {}",
                  Abbreviate(name), Value::NameOf(*shape.kind))
          .Hint("{}", shape.item_kind ? "Read it of each item, as in [x IN list | x.name]." : "");
    }
    return MakeExpr(op::Read{name}, {std::move(owner)});
  }
  if (name == "@id") {
    return MakeCall("elementId", {std::move(owner)});
  }
  // An owner of unknown kind may be a map, whose keys need not be properties.
  const Number property = shape.IsElement() ? PropertyNamed(name, shape.types)
                                            : names_->PropertyNamed(name, shape.types);
  return MakeExpr(ReadingOf(name, property, names_->catalog()), {std::move(owner)});
}

ExprPtr Binder::BindSubscript(ExprPtr owner, ExprPtr key) {
  const auto* constant = key->As<op::Constant>();
  if (constant != nullptr && constant->value.Is(Kind::kString)) {
    return BindProperty(std::move(owner), std::string(constant->value.text()));
  }
  const Shape shape = ShapeOf(*owner);
  const bool may_read_graph =
      (!shape.kind || shape.IsElement()) && ShapeOf(*key).CanBe(Kind::kString);
  return MakeCall(may_read_graph ? "element[]" : "[]", {std::move(owner), std::move(key)});
}

ExprPtr Binder::BindLabels(const syntax::Expr& labels, const ExprPtr& node) {
  if (labels.form == Form::kAnyLabel) {
    return MakeExpr(op::Not{}, {MakeCall("isEmpty", {ShapeOf(*node).kind == Kind::kLink
                                                         ? MakeCall("type", {node})
                                                         : ReadTypes(node)})});
  }
  if (labels.form == Form::kLabel) {
    if (ShapeOf(*node).kind == Kind::kLink) {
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
void Binder::RefuseCollection(const Expr& operand, const Expr& other, bool tests_equality) {
  const auto* read = operand.As<op::Read>();
  const auto* other_read = other.As<op::Read>();
  const bool other_is_single =
      other_read != nullptr
          ? other_read->property != kNoNumber && other_read->shape == op::Read::Shape::kOne
          : !ShapeOf(other).CanBe(Kind::kList);
  if (read != nullptr && read->shape == op::Read::Shape::kListOrNull && other_is_single) {
    const auto* constant = other.As<op::Constant>();
    const auto* variable = operand.args[0]->As<op::Variable>();
    const std::string owner = variable == nullptr ? "" : NameOf(variable->slot);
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
    // Beside a map, a part is the map that it reads as.
    for (const auto& [operand, other] : {std::pair(&left, &right), {&right, &left}}) {
      if ((*operand)->As<op::Read>() != nullptr && ShapeOf(**other).kind == Kind::kMap) {
        *operand = MakeCall("@partAsMap", {*operand});
      }
    }
  }
  return MakeExpr(op::Compare{comparison}, {std::move(left), std::move(right)});
}

ExprPtr Binder::BindIn(ExprPtr item, ExprPtr list) {
  if (const ExprPtr element = OwnerOfId(*item); element && ShapeOf(*list).CanBe(Kind::kList)) {
    const Slot id = NewSlot({}, "id");
    return MakeExpr(op::Quantify{op::Quantify::Quantifier::kAny, id},
                    {std::move(list), names_->HasId(element, MakeVariable(id))});
  }
  if (const auto* items = list->As<op::Constant>();
      items != nullptr && items->value.Is(Kind::kList) && !items->value.list().empty()) {
    RefuseCollection(*item, *MakeConstant(items->value.list().front()));
  }
  return MakeExpr(op::In{}, {std::move(item), std::move(list)});
}

ExprPtr Binder::BindMap(std::span<const syntax::Expr> entries, const Scope& scope) {
  op::MakeMap map;
  std::set<std::string_view> keys;
  Exprs values;
  for (const syntax::Expr& entry : entries) {
    if (entry.form == Form::kStar) {
      continue;
    }
    if (!keys.insert(entry.name).second) {
      throw Fault(entry.begin, sqlstate::kDuplicateColumn, "key \"{}\" occurs twice",
                  Abbreviate(entry.name));
    }
    map.keys.push_back(entry.name);
    values.push_back(Bind(entry.args[0], scope));
  }
  return MakeExpr(std::move(map), std::move(values));
}

ExprPtr Binder::BindProjection(const syntax::Expr& expr, const Scope& scope) {
  const ExprPtr owner = Bind(expr.args[0], scope);
  ExprPtr map = BindMap(std::span(expr.args).subspan(1), scope);
  if (expr.Find(Form::kStar) != nullptr) {
    return MakeCall("@merge", {MakeCall("properties", {owner}), std::move(map)});
  }
  return MakeExpr(op::Case{}, {MakeCall("@isNull", {owner}), MakeConstant({}), std::move(map)});
}

// The simple form is head([x IN [tested] | CASE WHEN x = value ...]), so that it evaluates once.
ExprPtr Binder::BindCase(const syntax::Expr& expr, const Scope& scope) {
  const bool is_simple = expr.form == Form::kSimpleCase;
  const ExprPtr tested = is_simple ? Bind(expr.args[0], scope) : nullptr;
  const Slot item = is_simple ? NewSlot({}, "case") : kNoSlot;
  const auto rest = std::span(expr.args).subspan(is_simple ? 1 : 0);
  Exprs args(rest.size());
  std::vector<ExprPtr*> results;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (i % 2 == 1 || i + 1 == rest.size()) {
      results.push_back(&(args[i] = Bind(rest[i], scope)));
    } else if (is_simple) {
      const ExprPtr value = Bind(rest[i], scope);
      RefuseCollection(*tested, *value, true);
      args[i] = BindComparison("=", MakeVariable(item), value);
    } else {
      args[i] = BindCondition(rest[i], scope);
    }
  }
  ShareUnit(results);
  ExprPtr choice = MakeExpr(op::Case{}, std::move(args));
  if (!is_simple) {
    return choice;
  }
  return MakeCall("head",
                  {MakeExpr(op::Comprehend{item}, {MakeExpr(op::MakeList{}, {tested}),
                                                   MakeConstant(Value::Boolean(true)), choice})});
}

// An aggregate that keeps its rows may stand within, though it does not see the variable.
Scope Binder::WithVariable(const std::string& name, Slot slot, Scope scope) const {
  scope.variables.push_back({name, slot});
  scope.aggregate = nullptr;
  std::erase_if(scope.computed, [&](const Scope::Computed& c) { return Mentions(*c.expr, name); });
  return scope;
}

ExprPtr Binder::BindIteration(const syntax::Expr& expr, const Scope& scope) {
  const std::string& name = expr.args[0].name;
  Exprs args{BindAs(Kind::kList, expr.args[1], scope)};
  const Slot item = NewSlot(ShapeOf(*args[0]).Item(), name);
  const Scope inner = WithVariable(name, item, scope);
  args.push_back(BindCondition(expr.args[2], inner));
  if (expr.form == Form::kQuantifier) {
    const auto quantifier =
        Spelled<op::Quantify::Quantifier>(expr.name, {"all", "any", "none", "single"});
    return MakeExpr(op::Quantify{quantifier, item}, std::move(args));
  }
  args.push_back(Bind(expr.args[3], inner));
  return MakeExpr(op::Comprehend{item}, std::move(args));
}

ExprPtr Binder::BindReduce(const syntax::Expr& expr, const Scope& scope) {
  Exprs args{Bind(expr.args[1], scope), BindAs(Kind::kList, expr.args[3], scope)};
  const op::Reduce reduce{NewSlot({}, expr.args[0].name),
                          NewSlot(ShapeOf(*args[1]).Item(), expr.args[2].name)};
  const Scope inner = WithVariable(expr.args[0].name, reduce.total, scope);
  args.push_back(Bind(expr.args[4], WithVariable(expr.args[2].name, reduce.item, inner)));
  return MakeExpr(reduce, std::move(args));
}

ExprPtr Binder::BindSubquery(const syntax::Expr& expr, const Scope& scope) {
  using Result = op::Subquery::Result;
  const bool kept_unnamed = std::exchange(keeps_unnamed_, false);
  std::vector<Column> outputs;
  Query query = expr.form == Form::kCount ? Query{{BindBranches(expr, scope, outputs)}}
                                          : BindQuery(*expr.query, scope.Nested());
  keeps_unnamed_ = kept_unnamed;
  if (expr.form == Form::kPattern && !query.columns.empty()) {
    throw Error(sqlstate::kUndefinedColumn, "variable \"{}\" is not defined", query.columns[0].name)
        .Hint("A pattern that stands as a condition cannot bind a variable. Use EXISTS {{ ... }}.");
  }
  const Result result = expr.form != Form::kSubquery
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
