#include "search/aggregation.h"

#include <algorithm>
#include <numeric>

#include "graph/interrupt.h"
#include "graph/json.h"

namespace triad {

std::weak_ordering OrderByKeys(const List& a, const List& b, std::span<const SortKey> keys,
                               Collation collation) {
  CheckCancel();
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (const auto order = Order(a[i], b[i], collation); !std::is_eq(order)) {
      return keys[i].descending ? 0 <=> order : order;
    }
  }
  return std::weak_ordering::equivalent;
}

Aggregation::Aggregation(const AggregateCall& call) : call_(&call), accumulator_(call.function) {
  if (call.distinct || !call.each.empty() || !call.order.empty() || call.arguments.size() > 1 ||
      LooksAtNeighbors(call.function)) {
    extras_ = MakeCounted<Extras>();
  }
}

void Aggregation::Accumulate(const Value& value, Weight weight) {
  if (call_->arguments.empty()) {
    accumulator_.Add(value, weight);
  } else if (!call_->distinct || extras_->seen.insert(value).second) {
    OnAccountOf(*call_->arguments[0],
                [&] { accumulator_.Add(value, call_->distinct ? 1 : weight); });
  }
}

std::optional<std::size_t> Aggregation::Add(Evaluator& evaluator, Weight weight) {
  const Exprs& arguments = call_->arguments;
  if (!call_->each.empty()) {
    List key;
    evaluator.EvaluateInto(call_->each, key);
    if (std::ranges::any_of(key, &Value::IsNull)) {
      return std::nullopt;
    }
    const auto [known, is_new] = extras_->keys.try_emplace(std::move(key), extras_->held.size());
    if (!is_new) {
      return known->second;
    }
    weight = 1;
  }
  if (!LooksAtNeighbors(call_->function) && arguments.size() > 1) {
    extras_->fraction = evaluator.Evaluate(*arguments[1]);
  }
  if (!LooksAtNeighbors(call_->function) && (call_->order.empty() || arguments.empty())) {
    Accumulate(arguments.empty() ? Value::Boolean(true) : evaluator.Evaluate(*arguments[0]),
               weight);
    return std::nullopt;
  }
  List values;
  values.reserve(call_->order.size() + arguments.size());
  for (const SortKey& key : call_->order) {
    values.push_back(evaluator.Evaluate(*key.value));
  }
  evaluator.EvaluateInto(arguments, values);
  extras_->held.push_back({std::move(values), weight});
  return extras_->held.size() - 1;
}

// (value[, distance[, value beyond the end]])
Value Aggregation::Neighbors(const Vector<std::size_t>& order) const {
  const auto argument = [&](std::size_t row, std::size_t i, const Value& otherwise) {
    const List& values = extras_->held[row].values;
    return i < call_->arguments.size() ? values[call_->order.size() + i] : otherwise;
  };
  List results(order.size());
  for (std::size_t place = 0; place < order.size(); ++place) {
    const Value distance = argument(order[place], 1, Value::Integer(1));
    if (!distance.Is(Kind::kInteger) || distance.integer() < 0) {
      throw Error(sqlstate::kInvalidParameterValue, "{}() cannot go {} rows",
                  NameOf(call_->function), ShowJson(distance));
    }
    // Before the first row it wraps round, to beyond the last.
    const auto rows = static_cast<std::size_t>(distance.integer());
    const std::size_t other =
        call_->function == AggregateFunction::kLag ? place - rows : place + rows;
    results[order[place]] =
        other < order.size() ? argument(order[other], 0, {}) : argument(order[place], 2, {});
  }
  return Value(std::move(results));
}

Value Aggregation::Finish() {
  if (!extras_) {
    return accumulator_.Finish({});
  }
  const Vector<Held>& held = extras_->held;
  Vector<std::size_t> order(held.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) {
    return std::is_lt(OrderByKeys(held[a].values, held[b].values, call_->order));
  });
  if (LooksAtNeighbors(call_->function)) {
    return Neighbors(order);
  }
  for (const std::size_t row : order) {
    Accumulate(held[row].values[call_->order.size()], held[row].weight);
  }
  return accumulator_.Finish(extras_->fraction);
}

}  // namespace triad
