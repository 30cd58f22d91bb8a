// One call of an aggregate over the rows of one group, with its DISTINCT, FOR EACH and ORDER BY.
#pragma once

#include <memory>
#include <optional>
#include <span>

#include "graph/disposal.h"
#include "query/evaluator.h"
#include "query/query.h"

namespace triad {

// By the values of the keys, which the lists begin with.
std::weak_ordering OrderByKeys(const List& a, const List& b, std::span<const SortKey> keys,
                               Collation collation = Collation::kExact);

class Aggregation {
 public:
  explicit Aggregation(const AggregateCall& call);

  // Takes the row in the frame. For lag and lead, it returns which of the results is that row's, if
  // any is, and a weight counts as one.
  std::optional<std::size_t> Add(Evaluator& evaluator, Weight weight);

  // For lag and lead, a list of results.
  Value Finish();

 private:
  struct Held {
    // The keys of the order, and then the arguments.
    List values;
    Weight weight;
  };

  // What a plain aggregate does without.
  struct Extras {
    Bulky<HashSet<Value, ValueHash, ValueEqual>> seen;
    // With the positions of their rows in `held`.
    Bulky<HashMap<List, std::size_t, ValueHash, ValueEqual>> keys;
    Bulky<Vector<Held>> held;
    Value fraction;
  };

  void Accumulate(const Value& value, Weight weight);
  Value Neighbors(const Vector<std::size_t>& order) const;

  const AggregateCall* call_;
  Accumulator accumulator_;
  std::shared_ptr<Extras> extras_;
};

}  // namespace triad
