#include "search/operators.h"

#include <algorithm>
#include <limits>

#include "graph/error.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/overloaded.h"
#include "search/executor.h"
#include "search/matcher.h"

namespace triad {
namespace {

constexpr Weight kAllRows = std::numeric_limits<Weight>::max();

Weight RowCount(Executor& executor, const ExprPtr& expr, Weight otherwise) {
  if (!expr) {
    return otherwise;
  }
  const Value count = executor.Evaluate(*expr);
  if (!count.Is(Kind::kInteger) || count.integer() < 0) {
    throw Error(sqlstate::kInvalidParameterValue,
                "SKIP and LIMIT take an integer that is not negative, not {}", ShowJson(count));
  }
  return count.integer();
}

// What all operators hold.
template <typename Definition>
class ClauseOperator : public Operator {
 public:
  ClauseOperator(Executor& executor, const Definition& clause, const Downstream& downstream)
      : executor_(&executor), clause_(&clause), next_(downstream.next) {}

 protected:
  Executor& executor() const { return *executor_; }
  const Definition& clause() const { return *clause_; }
  Value& slot(Slot slot) const { return (*executor_)[slot]; }
  bool Emit(Weight weight) const { return next_->Push(weight); }

 private:
  Executor* executor_;
  const Definition* clause_;
  Operator* next_;
};

class MatchOperator final : public ClauseOperator<clause::Match> {
 public:
  MatchOperator(Executor& executor, const clause::Match& match, const Downstream& downstream)
      : ClauseOperator(executor, match, downstream),
        matcher_(executor, match, match.nodes, downstream.live, downstream.counts_rows),
        bound_(SlotsBoundBy(match)) {
    if (executor.sorts_matches()) {
      std::ranges::set_intersection(bound_, downstream.live, std::back_inserter(sorted_by_));
    }
  }

  bool Push(Weight weight) override {
    bool matched = false;
    const auto emit = [&](Weight matches) {
      matched = true;
      return Emit(CheckedMultiply(weight, matches));
    };
    const bool wants_more = sorted_by_.empty() ? matcher_.Run(emit) : RunSorted(emit);
    if (matched || !clause().optional) {
      return wants_more;
    }
    for (const Slot unmatched : bound_) {
      slot(unmatched) = Value();
    }
    return Emit(weight);
  }

 private:
  bool RunSorted(RowSink sink) {
    Vector<std::pair<Vector<Number>, Weight>> matches;
    matcher_.Run([&](Weight weight) {
      Vector<Number>& elements = matches.emplace_back(Vector<Number>(), weight).first;
      for (const Slot key : sorted_by_) {
        elements.push_back(slot(key).element());
      }
      return true;
    });
    Sort(matches);
    return std::ranges::all_of(matches, [&](const auto& match) {
      CheckCancel();
      for (std::size_t i = 0; i < sorted_by_.size(); ++i) {
        slot(sorted_by_[i]) = Value::Element(match.first[i]);
      }
      return sink(match.second);
    });
  }

  Matcher matcher_;
  SlotSet bound_;
  std::vector<Slot> sorted_by_;
};

class FilterOperator final : public ClauseOperator<clause::Filter> {
 public:
  using ClauseOperator::ClauseOperator;

  bool Push(Weight weight) override {
    return !executor().Holds(*clause().condition) || Emit(weight);
  }
};

class LetOperator final : public ClauseOperator<clause::Let> {
 public:
  using ClauseOperator::ClauseOperator;

  bool Push(Weight weight) override {
    for (const Binding& binding : clause().bindings) {
      slot(binding.slot) = executor().Evaluate(*binding.value);
    }
    return Emit(weight);
  }
};

class UnwindOperator final : public ClauseOperator<clause::Unwind> {
 public:
  using ClauseOperator::ClauseOperator;

  bool Push(Weight weight) override {
    const auto emit = [&](const Value& item) {
      CheckCancel();
      slot(clause().item) = item;
      return Emit(weight);
    };
    const Value list = executor().Evaluate(*clause().list);
    return list.Is(Kind::kList) ? std::ranges::all_of(list.list(), emit)
                                : list.IsNull() || emit(list);
  }
};

class AggregateOperator final : public ClauseOperator<clause::Aggregate> {
 public:
  using ClauseOperator::ClauseOperator;

  void Open() override {
    groups_.clear();
    in_order_.clear();
    if (clause().keys.empty()) {
      GroupFor(key_);
    }
  }

  bool Push(Weight weight) override {
    key_.clear();
    for (const Binding& key : clause().keys) {
      key_.push_back(executor().Evaluate(*key.value));
    }
    auto accumulator = (key_.empty() ? in_order_[0]->second : GroupFor(key_)).begin();
    for (const auto& item : clause().items) {
      (accumulator++)
          ->Add(item.argument ? executor().Evaluate(*item.argument) : Value::Boolean(true), weight);
    }
    return true;
  }

  void Close() override {
    for (auto* group : in_order_) {
      CheckCancel();
      for (std::size_t i = 0; i < group->first.size(); ++i) {
        slot(clause().keys[i].slot) = group->first[i];
      }
      for (std::size_t i = 0; i < group->second.size(); ++i) {
        slot(clause().items[i].slot) = group->second[i].Finish();
      }
      if (!Emit(1)) {
        break;
      }
    }
  }

 private:
  using Groups = HashMap<List, Vector<Accumulator>, ValueHash, ValueEqual>;

  Vector<Accumulator>& GroupFor(const List& key) {
    const auto [group, is_new] = groups_.try_emplace(key);
    if (is_new) {
      in_order_.push_back(&*group);
      group->second.reserve(clause().items.size());
      for (const auto& item : clause().items) {
        group->second.emplace_back(item.function, item.distinct);
      }
    }
    return group->second;
  }

  List key_;
  Groups groups_;
  // Groups come out as they were first met, so that a sort before this clause still shows.
  Vector<Groups::value_type*> in_order_;
};

class DistinctOperator final : public ClauseOperator<clause::Distinct> {
 public:
  using ClauseOperator::ClauseOperator;

  void Open() override { seen_.clear(); }

  bool Push(Weight /*weight*/) override {
    row_.clear();
    for (const Slot column : clause().slots) {
      row_.push_back(slot(column));
    }
    return !seen_.insert(row_).second || Emit(1);
  }

 private:
  List row_;
  HashSet<List, ValueHash, ValueEqual> seen_;
};

// Before a slice with a limit, it holds no more than twice the rows that can get through.
class SortOperator final : public ClauseOperator<clause::Sort> {
 public:
  SortOperator(Executor& executor, const clause::Sort& sort, const Downstream& downstream)
      : ClauseOperator(executor, sort, downstream),
        carried_(downstream.live),
        slice_(downstream.slice) {}

  void Open() override {
    rows_.clear();
    needed_ = kAllRows;
    if (slice_ != nullptr) {
      const Weight skip = RowCount(executor(), slice_->skip, 0);
      needed_ = skip + std::min(RowCount(executor(), slice_->limit, kAllRows), kAllRows - skip);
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
    CheckCancel();
    for (std::size_t i = 0; i < clause().keys.size(); ++i) {
      const auto order = Order(a.values[i], b.values[i], clause().collation);
      if (!std::is_eq(order)) {
        return std::is_lt(order) != clause().keys[i].descending;
      }
    }
    return a.arrival < b.arrival;
  }

  SlotSet carried_;
  const clause::Slice* slice_;
  Weight needed_ = kAllRows;
  Vector<Row> rows_;
  std::size_t arrivals_ = 0;
};

class SliceOperator final : public ClauseOperator<clause::Slice> {
 public:
  using ClauseOperator::ClauseOperator;

  void Open() override {
    to_skip_ = RowCount(executor(), clause().skip, 0);
    to_pass_ = RowCount(executor(), clause().limit, kAllRows);
  }

  bool Push(Weight weight) override {
    const Weight skipped = std::min(weight, to_skip_);
    const Weight passed = std::min(weight - skipped, to_pass_);
    to_skip_ -= skipped;
    to_pass_ -= passed;
    return (passed == 0 || Emit(passed)) && to_pass_ > 0;
  }

 private:
  Weight to_skip_ = 0;
  Weight to_pass_ = 0;
};

}  // namespace

std::unique_ptr<Operator> MakeOperator(Executor& executor, const Clause& clause,
                                       const Downstream& downstream) {
  const auto make = [&]<typename T>(const auto& definition) -> std::unique_ptr<Operator> {
    return std::make_unique<T>(executor, definition, downstream);
  };
  return std::visit(
      Overloaded{
          [&](const clause::Match& c) { return make.operator()<MatchOperator>(c); },
          [&](const clause::Filter& c) { return make.operator()<FilterOperator>(c); },
          [&](const clause::Let& c) { return make.operator()<LetOperator>(c); },
          [&](const clause::Unwind& c) { return make.operator()<UnwindOperator>(c); },
          [&](const clause::Aggregate& c) { return make.operator()<AggregateOperator>(c); },
          [&](const clause::Distinct& c) { return make.operator()<DistinctOperator>(c); },
          [&](const clause::Sort& c) { return make.operator()<SortOperator>(c); },
          [&](const clause::Slice& c) { return make.operator()<SliceOperator>(c); },
      },
      clause);
}

bool CountsRows(const Clause& clause, bool downstream_counts_rows) {
  const auto counts = [](const clause::Aggregate::Item& item) {
    return !item.distinct && item.function != AggregateFunction::kMin &&
           item.function != AggregateFunction::kMax;
  };
  return std::visit(
      Overloaded{
          [&](const clause::Aggregate& c) { return std::ranges::any_of(c.items, counts); },
          [](const clause::Distinct&) { return false; },
          [](const clause::Slice&) { return true; },
          [&](const auto&) { return downstream_counts_rows; },
      },
      clause);
}

}  // namespace triad
