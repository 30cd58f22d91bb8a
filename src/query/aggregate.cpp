#include "query/aggregate.h"

#include <array>
#include <limits>

#include "graph/error.h"
#include "graph/interrupt.h"
#include "graph/text.h"

namespace triad {
namespace {

constexpr auto kNames =
    std::to_array<std::string_view>({"count", "sum", "avg", "min", "max", "collect"});

}  // namespace

void ThrowIntegerOutOfRange() {
  throw Error(sqlstate::kNumericValueOutOfRange, "integer out of range");
}

std::optional<AggregateFunction> FindAggregate(std::string_view name) {
  for (std::size_t i = 0; i < kNames.size(); ++i) {
    if (EqualsIgnoringAsciiCase(name, kNames[i])) {
      return static_cast<AggregateFunction>(i);
    }
  }
  return std::nullopt;
}

Accumulator::Accumulator(AggregateFunction function, bool distinct) : function_(function) {
  if (distinct) {
    seen_ = MakeCounted<HashSet<Value, ValueHash, ValueEqual>>();
  }
}

void Accumulator::Add(const Value& value, Weight weight) {
  if (value.IsNull() || (seen_ && !seen_->insert(value).second)) {
    return;
  }
  if (seen_) {
    weight = 1;
  }
  count_ = CheckedAdd(count_, weight);
  switch (function_) {
    case AggregateFunction::kCount: break;
    case AggregateFunction::kSum:
    case AggregateFunction::kAvg: AddToSum(value, weight); break;
    case AggregateFunction::kMin:
    case AggregateFunction::kMax:
      if (extreme_.IsNull() ||
          std::is_lt(Order(value, extreme_)) == (function_ == AggregateFunction::kMin)) {
        extreme_ = value;
      }
      break;
    case AggregateFunction::kCollect:
      for (; weight > 0; --weight) {
        CheckCancel();
        items_.push_back(value);
      }
      break;
  }
}

void Accumulator::AddToSum(const Value& number, Weight weight) {
  if (number.Is(Kind::kInteger)) {
    integer_sum_ += decltype(integer_sum_){number.integer()} * weight;
  } else if (number.IsNumber()) {
    real_sum_ = real_sum_.value_or(0) + (static_cast<long double>(weight) * number.real());
  } else {
    throw Error(sqlstate::kDatatypeMismatch, "{}() takes numbers, not {}",
                kNames.at(static_cast<std::size_t>(function_)), number.KindName());
  }
}

Value Accumulator::Finish() {
  const long double sum = static_cast<long double>(integer_sum_) + real_sum_.value_or(0);
  switch (function_) {
    case AggregateFunction::kCount: return Value::Integer(count_);
    case AggregateFunction::kSum:
      if (real_sum_) {
        return Value::Float(static_cast<double>(sum));
      }
      if (integer_sum_ != static_cast<std::int64_t>(integer_sum_)) {
        ThrowIntegerOutOfRange();
      }
      return Value::Integer(static_cast<std::int64_t>(integer_sum_));
    case AggregateFunction::kAvg:
      return count_ == 0 ? Value() : Value::Float(static_cast<double>(sum / count_));
    case AggregateFunction::kCollect: return Value(std::move(items_));
    default: return extreme_;
  }
}

}  // namespace triad
