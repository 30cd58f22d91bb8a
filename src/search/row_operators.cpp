// The operators that hold no row back.

#include <algorithm>

#include "graph/disposal.h"
#include "graph/error.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "search/matcher.h"
#include "search/operators.h"

namespace triad {
namespace {

class MatchOperator final : public ClauseOperator<clause::Match> {
 public:
  MatchOperator(Executor& executor, const clause::Match& match, const Downstream& downstream)
      : ClauseOperator(executor, match, downstream),
        matcher_(executor, {&match, match.nodes, downstream.live, downstream.counts_rows,
                            downstream.may_stop, downstream.optional_leaves}),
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
    Bulky<Vector<std::pair<Vector<Number>, Weight>>> matches;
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
  LetOperator(Executor& executor, const clause::Let& let, const Downstream& downstream)
      : ClauseOperator(executor, let, downstream) {
    std::ranges::copy_if(let.bindings, std::back_inserter(read_), [&](const Binding& binding) {
      return downstream.live.contains(binding.slot);
    });
  }

  bool Push(Weight weight) override {
    for (const Binding& binding : read_) {
      slot(binding.slot) = executor().Evaluate(*binding.value);
    }
    return Emit(weight);
  }

 private:
  std::vector<Binding> read_;
};

class UnwindOperator final : public ClauseOperator<clause::Unwind> {
 public:
  using ClauseOperator::ClauseOperator;

  bool Push(Weight weight) override {
    return executor().Unwind(*clause().list, [&](const Value& item) {
      CheckCancel();
      slot(clause().item) = item;
      return Emit(weight);
    });
  }
};

class DistinctOperator final : public ClauseOperator<clause::Distinct> {
 public:
  using ClauseOperator::ClauseOperator;

  void Open() override { seen_.Reset(); }

  bool Push(Weight /*weight*/) override {
    row_.clear();
    for (const Slot column : clause().slots) {
      row_.push_back(slot(column));
    }
    return !seen_.insert(row_).second || Emit(1);
  }

 private:
  List row_;
  Bulky<HashSet<List, ValueHash, ValueEqual>> seen_;
};

class SliceOperator final : public ClauseOperator<clause::Slice> {
 public:
  using ClauseOperator::ClauseOperator;

  void Open() override {
    to_skip_ = CountFor("SKIP", executor(), clause().skip, 0);
    to_pass_ = CountFor("LIMIT", executor(), clause().limit, kAllRows);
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

OperatorPtr MakeOperator(Executor& executor, const clause::Match& clause, const Downstream& after) {
  return std::make_unique<MatchOperator>(executor, clause, after);
}

OperatorPtr MakeOperator(Executor& executor, const clause::Filter& clause,
                         const Downstream& after) {
  return std::make_unique<FilterOperator>(executor, clause, after);
}

OperatorPtr MakeOperator(Executor& executor, const clause::Let& clause, const Downstream& after) {
  return std::make_unique<LetOperator>(executor, clause, after);
}

OperatorPtr MakeOperator(Executor& executor, const clause::Unwind& clause,
                         const Downstream& after) {
  return std::make_unique<UnwindOperator>(executor, clause, after);
}

OperatorPtr MakeOperator(Executor& executor, const clause::Distinct& clause,
                         const Downstream& after) {
  return std::make_unique<DistinctOperator>(executor, clause, after);
}

OperatorPtr MakeOperator(Executor& executor, const clause::Slice& clause, const Downstream& after) {
  return std::make_unique<SliceOperator>(executor, clause, after);
}

Weight CountFor(std::string_view what, Evaluator& evaluator, const ExprPtr& expr,
                Weight otherwise) {
  if (!expr) {
    return otherwise;
  }
  return OnAccountOf(*expr, [&] {
    const Value count = evaluator.Evaluate(*expr);
    if (!count.Is(Kind::kInteger) || count.integer() < 0) {
      throw Error(sqlstate::kInvalidParameterValue,
                  "{} takes an integer that is not negative, not {}", what, ShowJson(count));
    }
    return count.integer();
  });
}

}  // namespace triad
