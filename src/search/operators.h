// The clauses of a query at run time. Each pushes rows to the next, through the shared frame.
#pragma once

#include <limits>
#include <memory>
#include <string_view>

#include "query/query.h"
#include "search/executor.h"

namespace triad {

// A chain is run once for each row of the enclosing query: Open, any number of Push, then Close.
class Operator {
 public:
  virtual ~Operator() = default;

  virtual void Open() {}
  // Takes the row in the frame, `weight` times. Returns whether it wants more.
  virtual bool Push(Weight weight) = 0;
  // Passes on what it held back.
  virtual void Close() {}
};

// What comes after a clause.
struct Downstream {
  Operator* next;
  // The slots that it reads.
  SlotSet live;
  // Whether it matters how often a row comes.
  bool counts_rows;
  // Whether it may want no more rows before they have all come.
  bool may_stop;
  // Set if the next clause is a slice.
  const clause::Slice* slice = nullptr;
  // For a match: the optional ones right after it that it is to count, and that have no operators.
  std::vector<const clause::Match*> optional_leaves{};
};

// What all operators of clauses hold.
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

using OperatorPtr = std::unique_ptr<Operator>;

// row_operators.cpp: these hold no row back.
OperatorPtr MakeOperator(Executor& executor, const clause::Match& clause, const Downstream& after);
OperatorPtr MakeOperator(Executor& executor, const clause::Filter& clause, const Downstream& after);
OperatorPtr MakeOperator(Executor& executor, const clause::Let& clause, const Downstream& after);
OperatorPtr MakeOperator(Executor& executor, const clause::Unwind& clause, const Downstream& after);
OperatorPtr MakeOperator(Executor& executor, const clause::Distinct& clause,
                         const Downstream& after);
OperatorPtr MakeOperator(Executor& executor, const clause::Slice& clause, const Downstream& after);
// group_operators.cpp: these see all rows before they pass one on.
OperatorPtr MakeOperator(Executor& executor, const clause::Aggregate& clause,
                         const Downstream& after);
OperatorPtr MakeOperator(Executor& executor, const clause::Window& clause, const Downstream& after);
OperatorPtr MakeOperator(Executor& executor, const clause::Rank& clause, const Downstream& after);
OperatorPtr MakeOperator(Executor& executor, const clause::Sort& clause, const Downstream& after);
// nested_operators.cpp
OperatorPtr MakeOperator(Executor& executor, const clause::Call& clause, const Downstream& after);
OperatorPtr MakeOperator(Executor& executor, const clause::Branches& clause,
                         const Downstream& after);
// path_operator.cpp
OperatorPtr MakeOperator(Executor& executor, const clause::Traverse& clause,
                         const Downstream& after);

inline constexpr Weight kAllRows = std::numeric_limits<Weight>::max();

// The value of an expression that gives `what` its number, or `otherwise` if there is none.
Weight CountFor(std::string_view what, Evaluator& evaluator, const ExprPtr& expr, Weight otherwise);

}  // namespace triad
