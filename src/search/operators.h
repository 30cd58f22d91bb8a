// The clauses of a query at run time. Each pushes rows to the next, through the shared frame.
#pragma once

#include <memory>

#include "query/evaluator.h"
#include "query/query.h"

namespace triad {

class Executor;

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
  // Set if the next clause is a slice.
  const clause::Slice* slice = nullptr;
};

std::unique_ptr<Operator> MakeOperator(Executor& executor, const Clause& clause,
                                       const Downstream& downstream);

// Whether it matters how often a row reaches the clause.
bool CountsRows(const Clause& clause, bool downstream_counts_rows);

}  // namespace triad
