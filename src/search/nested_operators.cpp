// The operators that run queries of their own for each row.

#include <algorithm>
#include <deque>
#include <map>

#include "graph/interrupt.h"
#include "search/operators.h"
#include "search/pipeline.h"

namespace triad {
namespace {

// The slot of a column of a nested query, and that which is to get its value.
struct Transfer {
  Slot column;
  Slot output;
};

std::vector<Transfer> TransfersOf(const NestedQuery& nested, const SlotSet& outputs) {
  std::vector<Transfer> transfers;
  for (std::size_t i = 0; i < nested.outputs.size(); ++i) {
    if (outputs.contains(nested.outputs[i])) {
      transfers.push_back({nested.query->columns[i].slot, nested.outputs[i]});
    }
  }
  return transfers;
}

class CallOperator final : public ClauseOperator<clause::Call> {
 public:
  CallOperator(Executor& executor, const clause::Call& call, const Downstream& downstream)
      : ClauseOperator(executor, call, downstream) {
    for (const NestedQuery& nested : call.queries) {
      pipelines_.emplace_back(executor, *nested.query, nested.ColumnsFor(downstream.live),
                              downstream.counts_rows);
      transfers_.push_back(TransfersOf(nested, downstream.live));
    }
    one_row_is_enough_ = transfers_.front().empty() && !downstream.counts_rows;
  }

  bool Push(Weight weight) override {
    bool has_rows = false;
    bool wants_more = true;
    for (std::size_t i = 0; i < pipelines_.size(); ++i) {
      const auto pass_on = [&](Weight rows) {
        for (const auto [column, output] : transfers_[i]) {
          slot(output) = slot(column);
        }
        has_rows = true;
        wants_more = Emit(CheckedMultiply(weight, rows));
        return wants_more && !one_row_is_enough_;
      };
      if (!pipelines_[i].Run(pass_on)) {
        break;
      }
    }
    if (has_rows || !clause().optional) {
      return wants_more;
    }
    for (const Transfer& transfer : transfers_.front()) {
      slot(transfer.output) = Value();
    }
    return Emit(weight);
  }

 private:
  std::deque<Pipeline> pipelines_;
  std::vector<std::vector<Transfer>> transfers_;
  bool one_row_is_enough_;
};

// Runs every branch, and files its rows by the values of the shared variables. Then it tries each
// value of those.
class BranchesOperator final : public ClauseOperator<clause::Branches> {
 public:
  BranchesOperator(Executor& executor, const clause::Branches& clause, const Downstream& downstream)
      : ClauseOperator(executor, clause, downstream), counts_rows_(downstream.counts_rows) {
    const SlotSet shared = clause.SharedOutputs();
    SlotSet own;
    std::ranges::set_difference(downstream.live, shared, std::inserter(own, own.end()));
    std::map<Slot, std::vector<std::size_t>> namers;
    for (const NestedQuery& nested : clause.branches) {
      SlotSet wanted = nested.ColumnsFor(shared);
      wanted.merge(nested.ColumnsFor(own));
      Branch& branch = branches_.emplace_back(executor, *nested.query, wanted, counts_rows_);
      branch.shared = TransfersOf(nested, shared);
      branch.own = TransfersOf(nested, own);
      for (const Transfer& transfer : branch.shared) {
        namers[transfer.output].push_back(branches_.size() - 1);
      }
      only_decides_ &= wanted.empty();
    }
    only_decides_ &= !counts_rows_ && !downstream.live.contains(clause.count);
    std::map<std::vector<std::size_t>, std::vector<Slot>> by_namers;
    for (const auto& [output, branches] : namers) {
      by_namers[branches].push_back(output);
    }
    for (const auto& [branches, slots] : by_namers) {
      for (const std::size_t branch : branches) {
        branches_[branch].tuples.push_back(tuples_.size());
      }
      tuples_.push_back({slots});
    }
  }

  bool Push(Weight weight) override {
    fewest_ = CountFor("a count of branches", executor(), clause().fewest, 0);
    most_ = CountFor("a count of branches", executor(), clause().most, kAllRows);
    for (Tuple& tuple : tuples_) {
      tuple = {std::move(tuple.slots)};
    }
    Weight holding = 0;
    for (Weight left = std::ssize(branches_); Branch & branch : branches_) {
      // Without shared variables the count may be settled before the last branch.
      const auto fits = tuples_.empty() ? FitsThroughout(holding, holding + left--) : std::nullopt;
      if (fits == false || (fits == true && only_decides_)) {
        return fits == false || Emit(weight);
      }
      Run(branch);
      holding += branch.rows.empty() ? 0 : 1;
    }
    return TryValues(0, weight);
  }

 private:
  using Rows = Vector<std::pair<List, Weight>>;

  struct Branch {
    Branch(Executor& executor, const Query& query, const SlotSet& wanted, bool counts_rows)
        : pipeline(executor, query, wanted, counts_rows) {}

    Pipeline pipeline;
    std::vector<Transfer> shared;
    std::vector<Transfer> own;
    std::vector<std::size_t> tuples;
    HashMap<List, Rows, ValueHash, ValueEqual> rows;
    // Those for the values that are being tried, if it has any.
    const Rows* current = nullptr;
  };

  // The shared variables that the same branches name. They take their values together.
  struct Tuple {
    std::vector<Slot> slots;
    HashSet<List, ValueHash, ValueEqual> seen{};
    Vector<const List*> values{};
  };

  bool Fits(Weight count) const { return (count >= fewest_ && count <= most_) != clause().negated; }

  // Whether all the counts in a range fit, if they agree.
  std::optional<bool> FitsThroughout(Weight least, Weight greatest) const {
    const bool are_inside = least >= fewest_ && greatest <= most_;
    const bool are_outside = greatest < fewest_ || least > most_;
    return are_inside || are_outside ? std::optional(Fits(least)) : std::nullopt;
  }

  List ValuesIn(const std::vector<Transfer>& transfers, Slot Transfer::* side) const {
    List values;
    values.reserve(transfers.size());
    for (const Transfer& transfer : transfers) {
      values.push_back(slot(transfer.*side));
    }
    return values;
  }

  void Run(Branch& branch) {
    branch.rows = decltype(branch.rows)();
    branch.pipeline.Run([&](Weight weight) {
      const auto [entry, is_new] =
          branch.rows.try_emplace(ValuesIn(branch.shared, &Transfer::column));
      if (is_new) {
        NoteSharedValues(branch);
      }
      if (is_new || !branch.own.empty()) {
        entry->second.emplace_back(ValuesIn(branch.own, &Transfer::column), weight);
      } else if (counts_rows_) {
        entry->second.front().second = CheckedAdd(entry->second.front().second, weight);
      }
      return counts_rows_ || !branch.own.empty() || !branch.shared.empty();
    });
  }

  void NoteSharedValues(const Branch& branch) {
    for (const auto [column, output] : branch.shared) {
      slot(output) = slot(column);
    }
    for (const std::size_t number : branch.tuples) {
      Tuple& tuple = tuples_[number];
      List values;
      for (const Slot shared : tuple.slots) {
        values.push_back(slot(shared));
      }
      if (const auto [entry, is_new] = tuple.seen.insert(std::move(values)); is_new) {
        tuple.values.push_back(&*entry);
      }
    }
  }

  bool TryValues(std::size_t first, Weight weight) {
    CheckStack();
    if (first == tuples_.size()) {
      return Count(weight);
    }
    const Tuple& tuple = tuples_[first];
    const auto try_values = [&](const List* values) {
      CheckCancel();
      for (std::size_t i = 0; i < tuple.slots.size(); ++i) {
        slot(tuple.slots[i]) = values == nullptr ? Value() : (*values)[i];
      }
      return TryValues(first + 1, weight);
    };
    return tuple.values.empty() ? try_values(nullptr)
                                : std::ranges::all_of(tuple.values, try_values);
  }

  bool Count(Weight weight) {
    Weight count = 0;
    for (Branch& branch : branches_) {
      const auto found = branch.rows.find(ValuesIn(branch.shared, &Transfer::output));
      branch.current = found == branch.rows.end() ? nullptr : &found->second;
      count += branch.current == nullptr ? 0 : 1;
    }
    if (clause().count != kNoSlot) {
      slot(clause().count) = Value::Integer(count);
    }
    return !Fits(count) || Combine(0, weight);
  }

  bool Combine(std::size_t first, Weight weight) {
    CheckStack();
    if (first == branches_.size()) {
      return Emit(weight);
    }
    const Branch& branch = branches_[first];
    const auto take = [&](const List* values, Weight copies) {
      CheckCancel();
      for (std::size_t i = 0; i < branch.own.size(); ++i) {
        slot(branch.own[i].output) = values == nullptr ? Value() : (*values)[i];
      }
      return Combine(first + 1, counts_rows_ ? CheckedMultiply(weight, copies) : 1);
    };
    return branch.current == nullptr ? take(nullptr, 1)
                                     : std::ranges::all_of(*branch.current, [&](const auto& row) {
                                         return take(&row.first, row.second);
                                       });
  }

  bool counts_rows_;
  // Nothing is asked but whether the row goes on.
  bool only_decides_ = true;
  std::deque<Branch> branches_;
  std::vector<Tuple> tuples_;
  Weight fewest_ = 0;
  Weight most_ = 0;
};

}  // namespace

OperatorPtr MakeOperator(Executor& executor, const clause::Call& clause, const Downstream& after) {
  return std::make_unique<CallOperator>(executor, clause, after);
}

OperatorPtr MakeOperator(Executor& executor, const clause::Branches& clause,
                         const Downstream& after) {
  return std::make_unique<BranchesOperator>(executor, clause, after);
}

}  // namespace triad
