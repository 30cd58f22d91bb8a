// Aggregate functions, and the counts of rows that they are fed with.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "graph/compare.h"
#include "graph/disposal.h"
#include "graph/value.h"

namespace triad {

// How many equal rows one row stands for. Rows that nobody tells apart are counted, not made.
using Weight = std::int64_t;

[[noreturn]] void ThrowIntegerOutOfRange();

inline std::int64_t CheckedAdd(std::int64_t a, std::int64_t b) {
  if (__builtin_add_overflow(a, b, &a)) {
    ThrowIntegerOutOfRange();
  }
  return a;
}

inline std::int64_t CheckedMultiply(std::int64_t a, std::int64_t b) {
  if (__builtin_mul_overflow(a, b, &a)) {
    ThrowIntegerOutOfRange();
  }
  return a;
}

enum class AggregateFunction : std::uint8_t {
  kCount,
  kSum,
  kAvg,
  kMin,
  kMax,
  kCollect,
  kStDev,
  kStDevP,
  kPercentileCont,
  kPercentileDisc,
  kUnionOf,
  kBagUnionOf,
  kIntersectionOf,
  // These two give each row a value of its own, and have no accumulator.
  kLag,
  kLead,
};

// In the order of the functions.
std::span<const std::string_view> AggregateNames();
std::string_view NameOf(AggregateFunction function);
std::optional<AggregateFunction> FindAggregate(std::string_view name);
// The kind of every result but null, where there is one.
std::optional<Kind> ResultOf(AggregateFunction function);

constexpr bool LooksAtNeighbors(AggregateFunction function) {
  return function == AggregateFunction::kLag || function == AggregateFunction::kLead;
}

// The sum and the mean of numbers, of durations, or of times.
class Total {
 public:
  void Add(const Value& value, Weight weight, AggregateFunction function);

  // These need a value to have been added.
  Value Sum() const;
  Value Mean(Weight count) const;

 private:
  void AddNumber(Value number, Weight weight);

  // Gives the kind of the result, and its unit or its form.
  Value model_;
  // Integers are summed exactly, and apart, so that the order of the rows cannot cause an overflow.
  // Times are summed as nanoseconds from the model.
  __extension__ __int128 integers_ = 0;
  std::optional<long double> reals_;
  DurationParts durations_;
};

// The state of one aggregate over one group. Nulls are ignored.
class Accumulator {
 public:
  explicit Accumulator(AggregateFunction function) : function_(function) {}

  void Add(const Value& value, Weight weight);
  // `fraction` is the second argument of a percentile.
  Value Finish(const Value& fraction);

 private:
  void AddList(const Value& list, Weight weight);
  void Append(const Value& value, Weight weight);
  Value Deviation() const;
  Value Percentile(const Value& fraction);

  AggregateFunction function_;
  Weight count_ = 0;
  Total total_;
  Value extreme_;
  Bulky<List> items_;
  // How many items there were when repeats were last dropped.
  std::size_t distinct_items_ = 0;
};

}  // namespace triad
