// Lists as sets and bags.

#include <algorithm>
#include <array>
#include <numeric>

#include "graph/interrupt.h"
#include "query/aggregate.h"
#include "query/functions.h"
#include "query/sets.h"

namespace triad {
namespace {

Value ToSetOf(const Arguments& args) { return Value(ToSet(args.Items(0))); }

template <List (*Prepare)(List), SetOperation kOperation>
Value CombineAll(const Arguments& args) {
  List result = Prepare(args.Items(0));
  for (std::size_t i = 1; i < args.size(); ++i) {
    result = Prepare(CombineSorted(result, kOperation, Prepare(args.Items(i))));
  }
  return Value(std::move(result));
}

Value IsSubset(const Arguments& args) {
  return Value::Boolean(
      CombineSorted(ToSet(args.Items(0)), SetOperation::kDifference, ToSet(args.Items(1))).empty());
}

Value Multiplicity(const Arguments& args) {
  return Value::Integer(std::ranges::count_if(args.Items(0), [&](const Value& item) {
    CheckCancel();
    return Test(item, Comparison::kEqual, args[1]) == true;
  }));
}

Value SortOf(const Arguments& args) {
  List items = ToBag(args.Items(0));
  items.resize(args.Items(0).size());
  return Value(std::move(items));
}

template <bool kLargest>
Value Extremes(const Arguments& args) {
  List items = ToBag(args.Items(0));
  if (kLargest) {
    std::ranges::reverse(items);
  }
  items.resize(std::min(items.size(), args.Count(1)));
  return Value(std::move(items));
}

template <AggregateFunction kFunction>
Value Fold(const Arguments& args) {
  Accumulator accumulator(kFunction);
  for (const Value& item : args.Items(0)) {
    CheckCancel();
    accumulator.Add(item, 1);
  }
  return accumulator.Finish({});
}

// (list[, fewest[, most]]): the smaller first, and those of one size in the order of the positions.
bool EachSubset(const Arguments& args, ItemSink sink) {
  const List& items = args.Items(0);
  const std::size_t most = args.size() < 3 ? items.size() : std::min(args.Count(2), items.size());
  for (std::size_t size = args.size() < 2 ? 0 : args.Count(1); size <= most; ++size) {
    Vector<std::size_t> positions(size);
    std::iota(positions.begin(), positions.end(), 0);
    while (true) {
      List subset;
      subset.reserve(size);
      for (const std::size_t position : positions) {
        subset.push_back(items[position]);
      }
      if (!sink(Value(std::move(subset)))) {
        return false;
      }
      auto movable = positions.end();
      for (std::size_t last = items.size() - 1; movable != positions.begin() && movable[-1] == last;
           --last) {
        --movable;
      }
      if (movable == positions.begin()) {
        break;
      }
      std::iota(movable - 1, positions.end(), movable[-1] + 1);
    }
  }
  return true;
}

constexpr std::size_t kAnyNumber = Function::kAnyNumber;

constexpr auto kSetFunctions = std::to_array<Function>({
    {"toSet", 1, 1, ToSetOf, Kind::kList},
    {"setUnion", 2, kAnyNumber, CombineAll<ToSet, SetOperation::kSum>, Kind::kList},
    {"setIntersection", 2, kAnyNumber, CombineAll<ToSet, SetOperation::kIntersection>, Kind::kList},
    {"setDifference", 2, 2, CombineAll<ToSet, SetOperation::kDifference>, Kind::kList},
    {"setSymmetricDifference", 2, 2, CombineAll<ToSet, SetOperation::kSymmetricDifference>,
     Kind::kList},
    {"bagUnion", 2, kAnyNumber, CombineAll<ToBag, SetOperation::kSum>, Kind::kList},
    {"bagIntersection", 2, kAnyNumber, CombineAll<ToBag, SetOperation::kIntersection>, Kind::kList},
    {"bagDifference", 2, 2, CombineAll<ToBag, SetOperation::kDifference>, Kind::kList},
    {"bagSymmetricDifference", 2, 2, CombineAll<ToBag, SetOperation::kSymmetricDifference>,
     Kind::kList},
    {"isSubset", 2, 2, IsSubset, Kind::kBoolean},
    {"multiplicity", 2, 2, Multiplicity, Kind::kInteger},
    {"sort", 1, 1, SortOf, Kind::kList},
    {"smallest", 2, 2, Extremes<false>, Kind::kList},
    {"largest", 2, 2, Extremes<true>, Kind::kList},
    {"listSum", 1, 1, Fold<AggregateFunction::kSum>},
    {"listAvg", 1, 1, Fold<AggregateFunction::kAvg>},
    {"subsets", 1, 3, Gather<EachSubset>, Kind::kList, false, Reads::kNothing, EachSubset},
});

}  // namespace

std::span<const Function> SetFunctions() { return kSetFunctions; }

}  // namespace triad
