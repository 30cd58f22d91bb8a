#include "search/pipeline.h"

#include <algorithm>
#include <ranges>

#include "graph/interrupt.h"
#include "graph/overloaded.h"
#include "search/plan.h"

namespace triad {
namespace {

// Passes on equal rows one by one, for a clause that may tell them apart.
class Splitter final : public Operator {
 public:
  explicit Splitter(Operator& next) : next_(&next) {}

  bool Push(Weight weight) override {
    for (; weight > 0 && next_->Push(1); --weight) {
      CheckCancel();
    }
    return weight == 0;
  }

 private:
  Operator* next_;
};

class RowCounter final : public Operator {
 public:
  RowCounter(Operator& next, double& rows) : next_(&next), rows_(&rows) {}

  bool Push(Weight weight) override {
    *rows_ += static_cast<double>(weight);
    return next_->Push(weight);
  }

 private:
  Operator* next_;
  double* rows_;
};

// Whether it matters how often a row reaches the clause.
bool CountsRows(const Clause& clause, bool downstream_counts_rows) {
  return std::visit(
      Overloaded{
          [](const clause::Aggregate& c) {
            return std::ranges::any_of(c.items, &AggregateCall::CountsRows);
          },
          [&](const clause::Window& c) { return downstream_counts_rows || c.item.CountsRows(); },
          [](const clause::Distinct&) { return false; },
          [](const clause::Slice&) { return true; },
          [&](const auto&) { return downstream_counts_rows; },
      },
      clause);
}

// Whether the clause may want no more rows before they have all come.
bool MayStop(const Clause& clause, bool downstream_may_stop) {
  return std::visit(Overloaded{
                        [](const clause::Aggregate&) { return false; },
                        [](const clause::Window&) { return false; },
                        [](const clause::Rank&) { return false; },
                        [](const clause::Sort&) { return false; },
                        [](const clause::Slice&) { return true; },
                        [&](const auto&) { return downstream_may_stop; },
                    },
                    clause);
}

// Whether the clause is an optional match of which nothing is read, and that the match before the
// optional ones can count as it goes.
bool IsOptionalLeaf(const Query& query, const Clause& clause, const Downstream& downstream) {
  const auto* optional = std::get_if<clause::Match>(&clause);
  if (optional == nullptr || !optional->optional ||
      std::ranges::any_of(SlotsBoundBy(clause),
                          [&](Slot slot) { return downstream.live.contains(slot); })) {
    return false;
  }
  plan::Goal goal{nullptr, {}, {}, false, true, downstream.optional_leaves};
  const Clause* first = &clause;
  for (; first != query.clauses.data() && std::holds_alternative<clause::Match>(first[-1]) &&
         goal.match == nullptr;
       --first) {
    const auto& before = std::get<clause::Match>(first[-1]);
    goal.match = before.optional ? nullptr : &before;
  }
  if (goal.match == nullptr) {
    return false;
  }
  goal.open = goal.match->nodes;
  // Those between the two are to go the same way.
  return std::all_of(first + 1, &clause + 1, [&](const Clause& between) {
    const auto is_read = [&](Slot slot) { return downstream.live.contains(slot); };
    const bool is_leaf = goal.IsLeaf(std::get<clause::Match>(between)) &&
                         std::ranges::none_of(SlotsBoundBy(between), is_read);
    goal.optional_leaves.push_back(&std::get<clause::Match>(between));
    return is_leaf;
  });
}

}  // namespace

Pipeline::Pipeline(Executor& executor, const Query& query, const SlotSet& wanted,
                   bool counts_rows) {
  CheckStack();
  Downstream downstream{this, wanted, counts_rows, !counts_rows};
  const auto prepend = [&](OperatorPtr step) {
    downstream.next = last_to_first_.emplace_back(std::move(step)).get();
  };
  for (const Clause& clause : std::views::reverse(query.clauses)) {
    if (Profile* profile = executor.profile()) {
      prepend(std::make_unique<RowCounter>(*downstream.next, profile->rows[&clause]));
    }
    if (IsOptionalLeaf(query, clause, downstream)) {
      downstream.optional_leaves.push_back(&std::get<clause::Match>(clause));
      continue;
    }
    prepend(std::visit([&](const auto& typed) { return MakeOperator(executor, typed, downstream); },
                       clause));
    downstream.optional_leaves.clear();
    UpdateLiveSlots(clause, downstream.live);
    downstream.counts_rows = CountsRows(clause, downstream.counts_rows);
    downstream.may_stop = MayStop(clause, downstream.may_stop);
    downstream.slice = std::get_if<clause::Slice>(&clause);
    if (IsVolatile(clause)) {
      prepend(std::make_unique<Splitter>(*downstream.next));
      downstream.counts_rows = true;
    }
  }
  first_ = downstream.next;
}

bool Pipeline::Run(RowSink sink) {
  CheckStack();
  sink_ = &sink;
  wants_more_ = true;
  for (const OperatorPtr& step : last_to_first_) {
    step->Open();
  }
  first_->Push(1);
  for (const OperatorPtr& step : std::views::reverse(last_to_first_)) {
    step->Close();
  }
  sink_ = nullptr;
  return wants_more_;
}

bool Pipeline::Push(Weight weight) { return wants_more_ = (*sink_)(weight); }

}  // namespace triad
