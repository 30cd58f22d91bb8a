// The reference evaluator's aggregates, and KEEP.
#include <algorithm>
#include <cmath>

#include "unit/reference_evaluator.h"

namespace triad::reference {
namespace {

List WithoutRepeats(List values) {
  std::set<Value, ValueLess> seen;
  std::erase_if(values, [&](const Value& value) { return !seen.insert(value).second; });
  return values;
}

Value CombineLists(const std::string& name, const List& lists) {
  List items;
  for (const Value& list : lists) {
    items.insert(items.end(), list.list().begin(), list.list().end());
  }
  std::erase_if(items, [&](const Value& item) {
    const auto lacks_it = [&](const Value& list) {
      return std::ranges::none_of(list.list(),
                                  [&](const Value& other) { return ValueEqual()(item, other); });
    };
    return item.IsNull() || (name == "intersectionOf" && std::ranges::any_of(lists, lacks_it));
  });
  std::ranges::sort(items, ValueLess());
  return Value(name == "bagUnionOf" ? items : WithoutRepeats(items));
}

double Deviation(const List& values, bool is_sample) {
  const auto count = static_cast<double>(values.size());
  double squares = 0;
  for (const Value& a : values) {
    for (const Value& b : values) {
      squares += (a.real() - b.real()) * (a.real() - b.real()) / 2;
    }
  }
  return count < 2 ? 0 : std::sqrt(squares / count / (is_sample ? count - 1 : count));
}

Value Percentile(const List& sorted, double fraction, bool is_discrete) {
  const auto at = [&](double position) { return sorted[static_cast<std::size_t>(position)]; };
  const auto count = static_cast<double>(sorted.size());
  if (is_discrete) {
    return at(std::max(0.0, std::ceil(fraction * count) - 1));
  }
  const double position = fraction * (count - 1);
  return Value::Float(std::lerp(at(position).real(), at(std::ceil(position)).real(),
                                position - std::floor(position)));
}

}  // namespace

bool Evaluator::IsAggregate(const Expr& expr) {
  static const std::set<std::string> names = {"count",
                                              "sum",
                                              "avg",
                                              "min",
                                              "max",
                                              "collect",
                                              "stDev",
                                              "stDevP",
                                              "lag",
                                              "lead",
                                              "percentileDisc",
                                              "percentileCont",
                                              "unionOf",
                                              "bagUnionOf",
                                              "intersectionOf"};
  return expr.form == Form::kCall && names.contains(expr.name);
}

bool Evaluator::HasAggregate(const Expr& expr) {
  return IsAggregate(expr) || std::ranges::any_of(expr.args, HasAggregate);
}

bool Evaluator::Precedes(std::span<const Expr> order, const Row& a, const Row& b) {
  for (const Expr& key : order) {
    const auto result = Order(Evaluate(key.args[0], a), Evaluate(key.args[0], b));
    if (std::is_neq(result)) {
      return std::is_lt(result) == (key.form == Form::kAscending);
    }
  }
  return false;
}

Value Evaluator::Aggregate(const Expr& call, const Row& row, const Rows& peers) {
  const Expr* per = call.Find(Form::kPer);
  std::vector<const Row*> group;
  for (const Row& peer : peers) {
    Step();
    if (per == nullptr || ValueEqual()(Tuple(per->args, peer), Tuple(per->args, row))) {
      group.push_back(&peer);
    }
  }
  if (const Expr* order = call.Find(Form::kOrderBy)) {
    std::ranges::stable_sort(
        group, [&](const Row* a, const Row* b) { return Precedes(order->args, *a, *b); });
  }
  const auto option = [&](std::size_t i, const Value& otherwise) {
    const bool is_given = i < call.args.size() && call.args[i].form < Form::kLabel;
    return is_given ? Evaluate(call.args[i], row) : otherwise;
  };
  if (call.name == "lag" || call.name == "lead") {
    const std::int64_t distance = option(1, Value::Integer(1)).integer();
    const std::int64_t other = std::ranges::find(group, &row) - group.begin() +
                               (call.name == "lag" ? -distance : distance);
    return other >= 0 && other < std::ssize(group)
               ? Evaluate(call.args[0], *group[static_cast<std::size_t>(other)])
               : option(2, Value());
  }

  List values;
  std::set<Value, ValueLess> keys;
  for (const Row* peer : group) {
    if (const Expr* each = call.Find(Form::kForEach)) {
      const Value key = Tuple(each->args, *peer);
      if (std::ranges::any_of(key.list(), &Value::IsNull) || !keys.insert(key).second) {
        continue;
      }
    }
    const bool is_star = call.args[0].form == Form::kStar;
    values.push_back(is_star ? Value::Boolean(true) : Evaluate(call.args[0], *peer));
  }
  std::erase_if(values, [](const Value& value) { return value.IsNull(); });
  return Fold(call.name, call.distinct ? WithoutRepeats(values) : values, option(1, Value()));
}

Value Evaluator::Fold(const std::string& name, List values, const Value& fraction) {
  if (name == "count" || name == "collect") {
    return name == "count" ? Value::Integer(std::ssize(values)) : Value(values);
  }
  if (name.ends_with("Of")) {
    return CombineLists(name, values);
  }
  if (name.starts_with("stDev")) {
    return Value::Float(Deviation(values, name == "stDev"));
  }
  if (values.empty()) {
    return name == "sum" ? Value::Integer(0) : Value();
  }
  if (name == "sum" || name == "avg") {
    Value sum = values[0];
    for (const Value& value : std::span(values).subspan(1)) {
      sum = Call("+", {sum, value});
    }
    return name == "sum" ? sum : Call("/", {sum, Value::Float(static_cast<double>(values.size()))});
  }
  std::ranges::sort(values, ValueLess());
  if (name == "min" || name == "max") {
    return name == "min" ? values.front() : values.back();
  }
  return Percentile(values, fraction.real(), name == "percentileDisc");
}

Table Evaluator::Apply(const syntax::Keep& keep, const Table& input) {
  std::map<Value, std::map<Value, Rows, ValueLess>, ValueLess> groups;
  for (const Row& row : input.rows) {
    groups[Tuple(keep.group, row)][Tuple(keep.candidate, row)].push_back(row);
  }
  Table output{input.columns};
  for (const auto& [key, candidates] : groups) {
    List values;
    for (const auto& [candidate, rows] : candidates) {
      values.push_back(Evaluate(keep.value, rows[0], &rows));
    }
    for (std::size_t i = 0; const auto& [candidate, rows] : candidates) {
      const Value& own = values[i++];
      const auto rank = 1 + std::ranges::count_if(values, [&](const Value& other) {
                          return !other.IsNull() &&
                                 (keep.top ? ValueLess()(own, other) : ValueLess()(other, own));
                        });
      if (!own.IsNull() && (rank <= Evaluate(keep.count, {}).integer()) != keep.all_but) {
        output.rows.insert(output.rows.end(), rows.begin(), rows.end());
      }
    }
  }
  return output;
}

}  // namespace triad::reference
