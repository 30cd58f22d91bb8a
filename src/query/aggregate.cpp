#include "query/aggregate.h"

#include <array>
#include <cmath>

#include "graph/calendar.h"
#include "graph/error.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/quantity.h"
#include "graph/text.h"
#include "query/sets.h"

namespace triad {
namespace {

using enum AggregateFunction;

constexpr auto kNames = std::to_array<std::string_view>(
    {"count", "sum", "avg", "min", "max", "collect", "stDev", "stDevP", "percentileCont",
     "percentileDisc", "unionOf", "bagUnionOf", "intersectionOf", "lag", "lead"});

constexpr std::int64_t kNanosecondsPerSecond = 1'000'000'000;

Error CannotTake(AggregateFunction function, const Value& value) {
  return {sqlstate::kDatatypeMismatch, "{}() cannot take {}", NameOf(function), value.KindName()};
}

bool IsLess(const Value& a, const Value& b) {
  const auto measured = a.HasUnit() || b.HasUnit() ? Test(a, Comparison::kLess, b) : std::nullopt;
  return measured ? *measured : std::is_lt(Order(a, b));
}

// The amount of a number in the unit of another.
double AmountIn(const Value& number, const Value& model) {
  return (number.HasUnit() ? ConvertQuantity(number, model.unit()) : number).real();
}

}  // namespace

void ThrowIntegerOutOfRange() {
  throw Error(sqlstate::kNumericValueOutOfRange, "integer out of range");
}

std::span<const std::string_view> AggregateNames() { return kNames; }

std::string_view NameOf(AggregateFunction function) {
  return kNames.at(static_cast<std::size_t>(function));
}

std::optional<AggregateFunction> FindAggregate(std::string_view name) {
  for (std::size_t i = 0; i < kNames.size(); ++i) {
    if (EqualsIgnoringAsciiCase(name, kNames[i])) {
      return static_cast<AggregateFunction>(i);
    }
  }
  return std::nullopt;
}

std::optional<Kind> ResultOf(AggregateFunction function) {
  switch (function) {
    case kCount: return Kind::kInteger;
    case kStDev:
    case kStDevP:
    case kPercentileCont: return Kind::kFloat;
    case kCollect:
    case kUnionOf:
    case kBagUnionOf:
    case kIntersectionOf: return Kind::kList;
    default: return std::nullopt;
  }
}

void Total::Add(const Value& value, Weight weight, AggregateFunction function) {
  if (!value.IsNumber() && !(value.Is(Kind::kDuration) && function <= kAvg) &&
      !(value.Is(Kind::kTime) && function == kAvg)) {
    throw CannotTake(function, value);
  }
  if (model_.IsNull()) {
    model_ = value;
  }
  if (value.IsNumber() && model_.IsNumber()) {
    AddNumber(value, weight);
  } else if (value.kind() != model_.kind() ||
             (value.Is(Kind::kTime) && value.time().lacks_date != model_.time().lacks_date)) {
    throw Error(sqlstate::kDatatypeMismatch, "{}() cannot take both {} and {}", NameOf(function),
                ShowJson(model_), ShowJson(value));
  } else if (value.Is(Kind::kTime)) {
    const auto [origin, time] = OnOneClock(model_, value);
    reals_ =
        reals_.value_or(0) + (static_cast<long double>(time.seconds - origin.seconds) * weight);
    integers_ += decltype(integers_){time.nanoseconds - origin.nanoseconds} * weight;
  } else {
    const DurationParts parts = PartsOf(value);
    const auto times = static_cast<double>(weight);
    durations_ = {durations_.months + (parts.months * times),
                  durations_.days + (parts.days * times),
                  durations_.seconds + (parts.seconds * times)};
  }
}

void Total::AddNumber(Value number, Weight weight) {
  if (number.unit() != model_.unit()) {
    const auto [so_far, adapted] = InOneUnit(Sum(), number);
    if (so_far.unit() != model_.unit()) {
      *this = {};
      model_ = so_far;
      AddNumber(so_far, 1);
    }
    number = adapted;
  }
  if (number.Is(Kind::kInteger)) {
    integers_ += decltype(integers_){number.integer()} * weight;
  } else {
    reals_ = reals_.value_or(0) + (static_cast<long double>(weight) * number.real());
  }
}

Value Total::Sum() const {
  if (model_.Is(Kind::kDuration)) {
    return MakeDuration(durations_);
  }
  if (!reals_ && integers_ != static_cast<std::int64_t>(integers_)) {
    ThrowIntegerOutOfRange();
  }
  return (reals_ ? Value::Float(static_cast<double>(static_cast<long double>(integers_) + *reals_))
                 : Value::Integer(static_cast<std::int64_t>(integers_)))
      .WithUnitOf(model_);
}

Value Total::Mean(Weight count) const {
  if (model_.IsNumber()) {
    const long double sum = static_cast<long double>(integers_) + reals_.value_or(0);
    return Value::Float(static_cast<double>(sum / count)).WithUnitOf(model_);
  }
  const auto rows = static_cast<double>(count);
  if (model_.Is(Kind::kDuration)) {
    return MakeDuration(
        {durations_.months / rows, durations_.days / rows, durations_.seconds / rows});
  }
  const long double seconds =
      (reals_.value_or(0) + (static_cast<long double>(integers_) / kNanosecondsPerSecond)) / count;
  const bool leaves_midnight =
      FormOf(model_) == TimeForm::kDate && std::fmod(seconds, kSecondsPerDay) != 0;
  return AddToTime(
      leaves_midnight ? MakeTime(TimeForm::kLocalDateTime, WallClockOf(model_)) : model_,
      MakeDuration({0, 0, static_cast<double>(seconds)}));
}

void Accumulator::Add(const Value& value, Weight weight) {
  if (value.IsNull()) {
    return;
  }
  switch (function_) {
    case kSum:
    case kAvg: total_.Add(value, weight, function_); break;
    case kMin:
    case kMax:
      if (extreme_.IsNull() ||
          (function_ == kMin ? IsLess(value, extreme_) : IsLess(extreme_, value))) {
        extreme_ = value;
      }
      break;
    case kStDev:
    case kStDevP:
    case kPercentileCont:
      total_.Add(value, weight, function_);
      Append(value, weight);
      break;
    case kPercentileDisc:
    case kCollect: Append(value, weight); break;
    case kUnionOf:
    case kBagUnionOf:
    case kIntersectionOf: AddList(value, weight); break;
    default: break;
  }
  count_ = CheckedAdd(count_, weight);
}

void Accumulator::Append(const Value& value, Weight weight) {
  for (; weight > 0; --weight) {
    CheckCancel();
    items_.push_back(value);
  }
}

void Accumulator::AddList(const Value& list, Weight weight) {
  if (!list.Is(Kind::kList)) {
    throw CannotTake(function_, list);
  }
  if (function_ == kIntersectionOf) {
    items_ = Bulky(count_ == 0 ? ToSet(list.list())
                               : CombineSorted(std::move(items_), SetOperation::kIntersection,
                                               ToSet(list.list())));
    return;
  }
  for (const Value& item : list.list()) {
    Append(item, function_ == kBagUnionOf ? weight : 1);
  }
  if (function_ == kUnionOf && items_.size() > 2 * distinct_items_) {
    items_ = Bulky(ToSet(std::move(items_)));
    distinct_items_ = items_.size();
  }
}

Value Accumulator::Deviation() const {
  const Weight degrees_of_freedom = count_ - (function_ == kStDev ? 1 : 0);
  if (degrees_of_freedom <= 0) {
    return Value::Float(0);
  }
  const Value mean = total_.Mean(count_);
  long double squares = 0;
  for (const Value& item : items_) {
    const long double deviation = AmountIn(item, mean) - mean.real();
    squares += deviation * deviation;
  }
  return Value::Float(static_cast<double>(std::sqrt(squares / degrees_of_freedom)))
      .WithUnitOf(mean);
}

Value Accumulator::Percentile(const Value& fraction) {
  if (!fraction.IsNumber() || !(fraction.real() >= 0 && fraction.real() <= 1)) {
    throw Error(sqlstate::kInvalidParameterValue, "percentile {} is not between 0 and 1",
                ShowJson(fraction));
  }
  const List sorted = ToBag(std::move(items_));
  const auto size = static_cast<double>(sorted.size());
  const auto at = [&](double position) { return sorted[static_cast<std::size_t>(position)]; };
  if (function_ == kPercentileDisc) {
    return at(std::max(std::ceil(fraction.real() * size) - 1, 0.0));
  }
  const double position = fraction.real() * (size - 1);
  const Value below = at(std::floor(position));
  return Value::Float(std::lerp(below.real(), AmountIn(at(std::ceil(position)), below),
                                position - std::floor(position)))
      .WithUnitOf(below);
}

Value Accumulator::Finish(const Value& fraction) {
  switch (function_) {
    case kCount: return Value::Integer(count_);
    case kSum: return count_ == 0 ? Value::Integer(0) : total_.Sum();
    case kAvg: return count_ == 0 ? Value() : total_.Mean(count_);
    case kStDev:
    case kStDevP: return Deviation();
    case kPercentileCont:
    case kPercentileDisc: return count_ == 0 ? Value() : Percentile(fraction);
    case kUnionOf: return Value(ToSet(std::move(items_)));
    case kBagUnionOf: return Value(ToBag(std::move(items_)));
    case kIntersectionOf:
    case kCollect: return Value(std::move(items_));
    default: return extreme_;
  }
}

}  // namespace triad
