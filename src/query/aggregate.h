// Aggregate functions, and the counts of rows that they are fed with.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "graph/compare.h"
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

enum class AggregateFunction : std::uint8_t { kCount, kSum, kAvg, kMin, kMax, kCollect };

std::optional<AggregateFunction> FindAggregate(std::string_view name);

// The state of one aggregate over one group. Nulls are ignored.
class Accumulator {
 public:
  Accumulator(AggregateFunction function, bool distinct);

  void Add(const Value& value, Weight weight);
  Value Finish();

 private:
  void AddToSum(const Value& number, Weight weight);

  AggregateFunction function_;
  Weight count_ = 0;
  // Integers are summed exactly, and apart, so that the order of the rows cannot cause an overflow.
  __extension__ __int128 integer_sum_ = 0;
  std::optional<long double> real_sum_;
  Value extreme_;
  List items_;
  std::shared_ptr<HashSet<Value, ValueHash, ValueEqual>> seen_;
};

}  // namespace triad
