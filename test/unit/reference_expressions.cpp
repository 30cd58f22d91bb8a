// The reference evaluator's expressions.
#include <algorithm>
#include <stdexcept>

#include "query/fields.h"
#include "query/functions.h"
#include "unit/reference_evaluator.h"

namespace triad::reference {
namespace {

Value Truth(std::optional<bool> truth) { return truth ? Value::Boolean(*truth) : Value(); }

Value Not(const Value& truth) { return truth.IsNull() ? truth : Value::Boolean(!truth.boolean()); }

Value AnyOf(const List& truths) {
  if (std::ranges::any_of(truths, &Value::IsTrue)) {
    return Value::Boolean(true);
  }
  return std::ranges::any_of(truths, &Value::IsNull) ? Value() : Value::Boolean(false);
}

Value AllOf(List truths) {
  std::ranges::transform(truths, truths.begin(), Not);
  return Not(AnyOf(truths));
}

Value OneOf(const List& truths) {
  const auto holding = std::ranges::count_if(truths, &Value::IsTrue);
  const bool is_open = holding <= 1 && std::ranges::any_of(truths, &Value::IsNull);
  return is_open ? Value() : Value::Boolean(holding == 1);
}

Value Compare(const Value& a, const std::string& symbol, const Value& b) {
  using enum Comparison;
  static const std::map<std::string, Comparison> comparisons = {
      {"=", kEqual},        {"<>", kNotEqual}, {"<", kLess},
      {"<=", kLessOrEqual}, {">", kGreater},   {">=", kGreaterOrEqual}};
  return Truth(Test(a, comparisons.at(symbol), b));
}

Value In(const Value& item, const Value& whole) {
  if (whole.IsNull()) {
    return {};
  }
  List truths;
  if (whole.Is(Kind::kList)) {
    for (const Value& other : whole.list()) {
      truths.push_back(Compare(item, "=", other));
    }
    return AnyOf(truths);
  }
  const Span& span = whole.span();
  if (!span.lo.IsNull()) {
    truths.push_back(Compare(span.lo, span.includes_lo ? "<=" : "<", item));
  }
  if (!span.hi.IsNull()) {
    truths.push_back(Compare(item, span.includes_hi ? "<=" : "<", span.hi));
  }
  return item.IsNull() ? item : AllOf(truths);
}

// One subscript gives an item, and two a slice.
Value Subscript(const List& args) {
  const List& items = args[0].list();
  const auto position = [&](std::size_t i) {
    return args[i].integer() + (args[i].integer() < 0 ? std::ssize(items) : 0);
  };
  List chosen;
  for (std::int64_t i = 0; const Value& item : items) {
    if (args.size() == 2 ? i == position(1) : i >= position(1) && i < position(2)) {
      chosen.push_back(item);
    }
    ++i;
  }
  if (args.size() == 2) {
    return chosen.empty() ? Value() : chosen[0];
  }
  return Value(std::move(chosen));
}

List ElementsOf(const Value& path, Kind kind) {
  List elements = path.list();
  std::erase_if(elements, [&](const Value& element) { return !element.Is(kind); });
  return elements;
}

}  // namespace

Value Evaluator::Evaluate(const Expr& expr, const Row& row, const Rows* peers) {
  const auto arg = [&](std::size_t i) { return Evaluate(expr.args[i], row, peers); };
  const auto args = [&] { return Tuple(expr.args, row, peers).list(); };
  switch (expr.form) {
    case Form::kLiteral: return expr.value;
    case Form::kQuantity: return arg(0).WithUnit(Unit::Parse(expr.name).value_or(Unit()), false);
    case Form::kVariable: return row.at(expr.name);
    case Form::kProperty: return Property(arg(0), expr.name);
    case Form::kHasLabels:
      return arg(0).IsNull() ? Value() : Value::Boolean(HasLabels(arg(0), expr.args[1]));
    case Form::kAnd: return AllOf(args());
    case Form::kOr: return AnyOf(args());
    case Form::kNot: return Not(arg(0));
    case Form::kCompare: return Compare(arg(0), expr.name, arg(1));
    case Form::kOperator: return Operate(expr.name, args());
    case Form::kCall:
      return peers != nullptr && IsAggregate(expr) ? Aggregate(expr, row, *peers)
                                                   : Call(expr.name, args());
    case Form::kList: return Value(args());
    case Form::kMap: {
      Map members;
      for (const Expr& entry : expr.args) {
        members.emplace_back(entry.name, Evaluate(entry.args[0], row, peers));
      }
      return Value(std::move(members));
    }
    case Form::kCase:
    case Form::kSimpleCase: {
      const bool is_simple = expr.form == Form::kSimpleCase;
      for (std::size_t i = is_simple ? 1 : 0; i + 1 < expr.args.size(); i += 2) {
        if ((is_simple ? Compare(arg(0), "=", arg(i)) : arg(i)).IsTrue()) {
          return arg(i + 1);
        }
      }
      return arg(expr.args.size() - 1);
    }
    case Form::kQuantifier:
    case Form::kComprehension:
    case Form::kReduce: return Iterate(expr, row, peers);
    case Form::kSubquery:
    case Form::kPattern: return Subquery(expr, row);
    case Form::kCount: return Value::Boolean(!MatchBranches(expr, "", TableOf(row)).rows.empty());
    default: throw std::logic_error("the reference lacks a form of expression");
  }
}

Value Evaluator::Tuple(std::span<const Expr> items, const Row& row, const Rows* peers) {
  List values;
  for (const Expr& item : items) {
    values.push_back(Evaluate(item, row, peers));
  }
  return Value(std::move(values));
}

bool Evaluator::HasLabels(const Value& element, const Expr& labels) const {
  const auto has = [&](const Expr& operand) { return HasLabels(element, operand); };
  const std::vector<std::string>& own = graph_->Find(element).labels;
  switch (labels.form) {
    case Form::kAnd: return std::ranges::all_of(labels.args, has);
    case Form::kOr: return std::ranges::any_of(labels.args, has);
    case Form::kNot: return !has(labels.args[0]);
    case Form::kAnyLabel: return !own.empty();
    default: return std::ranges::count(own, labels.name) > 0;
  }
}

Value Evaluator::Property(const Value& owner, const std::string& name) {
  if (!owner.IsElement()) {
    return owner.IsNull() ? owner : ReadField(owner, name, *reader_).value_or(Value());
  }
  const auto& properties = graph_->Find(owner).properties;
  return properties.contains(name) ? properties.at(name) : Value();
}

Value Evaluator::Iterate(const Expr& expr, const Row& row, const Rows* peers) {
  const bool reduces = expr.form == Form::kReduce;
  const auto args = std::span(expr.args).subspan(reduces ? 2 : 0);
  const Value list = Evaluate(args[1], row, peers);
  if (list.IsNull()) {
    return {};
  }
  Row inner = row;
  if (reduces) {
    inner[expr.args[0].name] = Evaluate(expr.args[1], row, peers);
  }
  List results;
  for (const Value& item : list.list()) {
    inner[args[0].name] = item;
    const Value value = Evaluate(args[2], inner);
    if (reduces) {
      inner[expr.args[0].name] = value;
    } else if (expr.form == Form::kQuantifier) {
      results.push_back(value);
    } else if (value.IsTrue()) {
      results.push_back(Evaluate(args[3], inner));
    }
  }
  if (expr.form != Form::kQuantifier) {
    return reduces ? inner[expr.args[0].name] : Value(std::move(results));
  }
  if (expr.name == "all" || expr.name == "single") {
    return expr.name == "all" ? AllOf(results) : OneOf(results);
  }
  return expr.name == "any" ? AnyOf(results) : Not(AnyOf(results));
}

Value Evaluator::Subquery(const Expr& expr, const Row& row) {
  const Rows rows = Run(*expr.query, TableOf(row)).rows;
  if (expr.name != "collect") {
    return expr.name == "count" ? Value::Integer(std::ssize(rows)) : Value::Boolean(!rows.empty());
  }
  List values;
  for (const Row& result : rows) {
    values.push_back(result.begin()->second);
  }
  return Value(std::move(values));
}

Value Evaluator::Operate(const std::string& name, const List& args) {
  if (name == "IS NULL") {
    return Value::Boolean(args[0].IsNull());
  }
  if (name == "IS TRUE" || name == "IS FALSE") {
    return Value::Boolean((name == "IS TRUE" ? args[0] : Not(args[0])).IsTrue());
  }
  if (name == "IN") {
    return In(args[0], args[1]);
  }
  if (std::ranges::any_of(args, &Value::IsNull)) {
    return {};
  }
  if (name == "XOR") {
    return OneOf(args);
  }
  if (name == "STARTS WITH") {
    const bool are_strings = args[0].Is(Kind::kString) && args[1].Is(Kind::kString);
    return are_strings ? Value::Boolean(args[0].text().starts_with(args[1].text())) : Value();
  }
  return name.starts_with('[') ? Subscript(args) : Call(name, args);
}

Value Evaluator::Call(const std::string& name, const List& args) {
  if (name == "coalesce") {
    const auto found = std::ranges::find_if_not(args, &Value::IsNull);
    return found == args.end() ? Value() : *found;
  }
  const Value& first = args.at(0);
  if (first.Is(Kind::kPath)) {
    List elements = ElementsOf(first, name == "nodes" ? Kind::kNode : Kind::kLink);
    return name == "length" ? Value::Integer(std::ssize(elements)) : Value(std::move(elements));
  }
  if (first.Is(Kind::kLink)) {
    const Edge& edge = graph_->FindEdge(first);
    if (name == "type") {
      return Value::String(edge.labels[0]);
    }
    return name == "startNode" ? edge.from : edge.to;
  }
  if (name == "labels") {
    if (first.IsNull()) {
      return {};
    }
    List labels;
    for (const std::string& label : graph_->Find(first).labels) {
      labels.push_back(Value::String(label));
    }
    return Value(std::move(labels));
  }
  return FindFunction(name)->Apply(args, *reader_);
}

}  // namespace triad::reference
