// The operators that see all of their rows before they pass one on.

#include <algorithm>

#include "graph/disposal.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "search/aggregation.h"
#include "search/operators.h"

namespace triad {
namespace {

// Numbers the distinct keys in the order in which they are met.
class Numbering {
 public:
  std::size_t size() const { return keys_.size(); }
  const List& operator[](std::size_t number) const { return *keys_[number]; }

  // A new key gets what was the size.
  std::size_t Of(const List& key) {
    const auto [entry, is_new] = numbers_.try_emplace(key, keys_.size());
    if (is_new) {
      keys_.push_back(&entry->first);
    }
    return entry->second;
  }

  void Reset() {
    numbers_.Reset();
    keys_ = {};
  }

 private:
  Bulky<HashMap<List, std::size_t, ValueHash, ValueEqual>> numbers_;
  Vector<const List*> keys_;
};

// Rows that are held back, as the slots that are read later. Each has a mark for its operator.
template <typename Mark>
class HeldRows {
 public:
  explicit HeldRows(SlotSet carried) : carried_(std::move(carried)) {}

  void Hold(Evaluator& frame, Weight weight, Mark mark) {
    rows_.emplace_back(weight, mark);
    for (const Slot slot : carried_) {
      values_.push_back(frame[slot]);
    }
  }

  // Puts each in the frame in turn, until `take` returns false, and forgets them all.
  template <typename Take>
  void Release(Evaluator& frame, const Take& take) {
    Bulky<List> values(std::move(values_));
    auto value = values.begin();
    for (const auto& [weight, mark] : std::exchange(rows_, {})) {
      CheckCancel();
      for (const Slot slot : carried_) {
        frame[slot] = std::move(*value++);
      }
      if (!take(weight, mark)) {
        return;
      }
    }
  }

 private:
  SlotSet carried_;
  Vector<std::pair<Weight, Mark>> rows_;
  Bulky<List> values_;
};

// Groups come out as they were first met, so that a sort before this clause still shows.
class AggregateOperator final : public ClauseOperator<clause::Aggregate> {
 public:
  using ClauseOperator::ClauseOperator;

  void Open() override {
    groups_.Reset();
    aggregations_.Reset();
    if (clause().keys.empty()) {
      FirstAggregationOf(key_);
    }
  }

  bool Push(Weight weight) override {
    key_.clear();
    for (const Binding& key : clause().keys) {
      key_.push_back(executor().Evaluate(*key.value));
    }
    const std::size_t first = key_.empty() ? 0 : FirstAggregationOf(key_);
    for (std::size_t i = 0; i < clause().items.size(); ++i) {
      aggregations_[first + i].Add(executor(), weight);
    }
    return true;
  }

  void Close() override {
    auto aggregation = aggregations_.begin();
    for (std::size_t group = 0; group < groups_.size(); ++group) {
      CheckCancel();
      for (std::size_t i = 0; i < clause().keys.size(); ++i) {
        slot(clause().keys[i].slot) = groups_[group][i];
      }
      for (const AggregateCall& item : clause().items) {
        slot(item.slot) = (aggregation++)->Finish();
      }
      if (!Emit(1)) {
        break;
      }
    }
  }

 private:
  std::size_t FirstAggregationOf(const List& key) {
    const std::size_t first = groups_.Of(key) * clause().items.size();
    if (first == aggregations_.size()) {
      for (const AggregateCall& item : clause().items) {
        aggregations_.emplace_back(item);
      }
    }
    return first;
  }

  List key_;
  Numbering groups_;
  Bulky<Vector<Aggregation>> aggregations_;
};

class WindowOperator final : public ClauseOperator<clause::Window> {
 public:
  WindowOperator(Executor& executor, const clause::Window& window, const Downstream& downstream)
      : ClauseOperator(executor, window, downstream), rows_(downstream.live) {}

  bool Push(Weight weight) override {
    const AggregateCall& item = clause().item;
    key_.clear();
    executor().EvaluateInto(clause().keys, key_);
    const std::size_t group = groups_.Of(key_);
    if (group == aggregations_.size()) {
      aggregations_.emplace_back(item);
    }
    // Equal rows are each other's neighbours.
    const Weight share = LooksAtNeighbors(item.function) && item.each.empty() ? 1 : weight;
    for (; weight > 0; weight -= share) {
      CheckCancel();
      rows_.Hold(executor(), share, {group, aggregations_[group].Add(executor(), share)});
    }
    return true;
  }

  void Close() override {
    groups_.Reset();
    Bulky<List> results;
    for (Aggregation& aggregation : aggregations_) {
      CheckCancel();
      results.push_back(aggregation.Finish());
    }
    aggregations_.Reset();
    rows_.Release(executor(), [&](Weight weight, const Place& place) {
      Value& result = slot(clause().item.slot) = results[place.group];
      if (LooksAtNeighbors(clause().item.function)) {
        result = place.position ? Value(result.list()[*place.position]) : Value();
      }
      return Emit(weight);
    });
  }

 private:
  struct Place {
    std::size_t group;
    std::optional<std::size_t> position;
  };

  List key_;
  Numbering groups_;
  Bulky<Vector<Aggregation>> aggregations_;
  HeldRows<Place> rows_;
};

class RankOperator final : public ClauseOperator<clause::Rank> {
 public:
  RankOperator(Executor& executor, const clause::Rank& rank, const Downstream& downstream)
      : ClauseOperator(executor, rank, downstream), rows_(downstream.live) {}

  void Open() override { count_ = CountFor("KEEP", executor(), clause().count, 0); }

  bool Push(Weight weight) override {
    key_.clear();
    executor().EvaluateInto(clause().group, key_);
    const std::size_t group = groups_.Of(key_);
    executor().EvaluateInto(clause().candidate, key_);
    const std::size_t number = numbers_.Of(key_);
    Value value = executor().Evaluate(*clause().value);
    if (number == candidates_.size()) {
      candidates_.push_back({group, value});
    } else if (!ValueEqual()(candidates_[number].value, value)) {
      OnAccountOf(*clause().value, [&] {
        throw Error(sqlstate::kCardinalityViolation, "a candidate of KEEP has several values")
            .Detail("It has {} in one row, and {} in another.", ShowJson(candidates_[number].value),
                    ShowJson(value))
            .Hint("Rank by an aggregate, such as max(...).");
      });
    }
    if (!value.IsNull()) {
      rows_.Hold(executor(), weight, number);
    }
    return true;
  }

  void Close() override {
    groups_.Reset();
    numbers_.Reset();
    Vector<Candidate> candidates = std::exchange(candidates_, {});
    Vector<Candidate*> ranked;
    for (Candidate& candidate : candidates) {
      if (!candidate.value.IsNull()) {
        ranked.push_back(&candidate);
      }
    }
    Sort(ranked, [&](const Candidate* a, const Candidate* b) { return IsAhead(*a, *b); });
    for (std::size_t i = 0, first = 0, better = 0; i < ranked.size(); ++i) {
      first = ranked[i]->group == ranked[first]->group ? first : i;
      better = i == first || IsAhead(*ranked[i - 1], *ranked[i]) ? i - first : better;
      ranked[i]->is_kept = std::cmp_less(better, count_) != clause().keeps_the_rest;
    }
    rows_.Release(executor(), [&](Weight weight, std::size_t number) {
      return !candidates[number].is_kept || Emit(weight);
    });
  }

 private:
  struct Candidate {
    std::size_t group;
    Value value;
    bool is_kept = false;
  };

  bool IsAhead(const Candidate& a, const Candidate& b) const {
    if (a.group != b.group) {
      return a.group < b.group;
    }
    const auto order = Order(a.value, b.value);
    return clause().highest_first ? std::is_gt(order) : std::is_lt(order);
  }

  Weight count_ = 0;
  List key_;
  Numbering groups_;
  Numbering numbers_;
  Vector<Candidate> candidates_;
  HeldRows<std::size_t> rows_;
};

// Before a slice with a limit, it holds no more than twice the rows that can get through.
class SortOperator final : public ClauseOperator<clause::Sort> {
 public:
  SortOperator(Executor& executor, const clause::Sort& sort, const Downstream& downstream)
      : ClauseOperator(executor, sort, downstream),
        carried_(downstream.live),
        slice_(downstream.slice) {}

  void Open() override {
    rows_.Reset();
    needed_ = kAllRows;
    if (slice_ != nullptr) {
      const Weight skip = CountFor("SKIP", executor(), slice_->skip, 0);
      needed_ =
          skip + std::min(CountFor("LIMIT", executor(), slice_->limit, kAllRows), kAllRows - skip);
    }
  }

  bool Push(Weight weight) override {
    constexpr Weight kFewestRowsWorthTrimming = 1024;
    Row row{{}, weight, arrivals_++};
    row.values.reserve(clause().keys.size() + carried_.size());
    for (const auto& key : clause().keys) {
      row.values.push_back(executor().Evaluate(*key.value));
    }
    for (const Slot carried : carried_) {
      row.values.push_back(slot(carried));
    }
    rows_.push_back(std::move(row));
    if (std::ssize(rows_) / 2 > std::max(needed_, kFewestRowsWorthTrimming)) {
      std::nth_element(rows_.begin(), rows_.begin() + needed_, rows_.end(),
                       [&](const Row& a, const Row& b) { return Precedes(a, b); });
      rows_.resize(static_cast<std::size_t>(needed_));
    }
    return true;
  }

  void Close() override {
    std::ranges::sort(rows_, [&](const Row& a, const Row& b) { return Precedes(a, b); });
    for (Row& row : rows_) {
      CheckCancel();
      auto value = row.values.begin() + std::ssize(clause().keys);
      for (const Slot carried : carried_) {
        slot(carried) = std::move(*value++);
      }
      if (!Emit(row.weight)) {
        break;
      }
    }
  }

 private:
  struct Row {
    // The keys, and then the carried slots.
    List values;
    Weight weight = 0;
    std::size_t arrival = 0;
  };

  bool Precedes(const Row& a, const Row& b) const {
    const auto order = OrderByKeys(a.values, b.values, clause().keys, clause().collation);
    return std::is_eq(order) ? a.arrival < b.arrival : std::is_lt(order);
  }

  SlotSet carried_;
  const clause::Slice* slice_;
  Weight needed_ = kAllRows;
  Bulky<Vector<Row>> rows_;
  std::size_t arrivals_ = 0;
};

}  // namespace

OperatorPtr MakeOperator(Executor& executor, const clause::Aggregate& clause,
                         const Downstream& after) {
  return std::make_unique<AggregateOperator>(executor, clause, after);
}

OperatorPtr MakeOperator(Executor& executor, const clause::Window& clause,
                         const Downstream& after) {
  return std::make_unique<WindowOperator>(executor, clause, after);
}

OperatorPtr MakeOperator(Executor& executor, const clause::Rank& clause, const Downstream& after) {
  return std::make_unique<RankOperator>(executor, clause, after);
}

OperatorPtr MakeOperator(Executor& executor, const clause::Sort& clause, const Downstream& after) {
  return std::make_unique<SortOperator>(executor, clause, after);
}

}  // namespace triad
