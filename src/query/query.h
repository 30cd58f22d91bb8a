// The logical query, to which every language is lowered: a chain of clauses, each of which turns
// the rows that reach it into the rows that go on. The first receives one row.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "query/aggregate.h"
#include "query/expr.h"

namespace triad {

struct LinkPattern {
  Slot from;
  Slot to;
  // Any of these leads from `from` to `to`. Sorted.
  std::vector<Step> steps;
  Slot link = kNoSlot;
  // The steps were not named, but are those of whichever properties exist.
  bool untyped = false;
  // Its triple may stand for other links of the match too.
  bool repeatable = false;
  // Where matches have been merged, which it comes from. Links of two may be one triple.
  int scope = 0;

  // Whether one triple could stand for both.
  bool Rivals(const LinkPattern& other) const;
};

struct Binding {
  Slot slot;
  ExprPtr value;
};

struct SortKey {
  ExprPtr value;
  bool descending = false;
};

struct AggregateCall {
  // Gets the result.
  Slot slot;
  AggregateFunction function;
  // None for count(*). The second and third of a percentile, lag or lead follow the first.
  Exprs arguments{};
  bool distinct = false;
  // Of the rows that agree on these it takes the first, and it takes none with a null among them.
  Exprs each{};
  std::vector<SortKey> order{};

  // Whether it matters how often a row comes.
  bool CountsRows() const;
  Exprs Expressions() const;
};

// A query that is run for each row, and the slots that get its columns. A slot may be its own.
struct NestedQuery {
  QueryPtr query;
  std::vector<Slot> outputs{};

  // The columns whose outputs are among `slots`.
  SlotSet ColumnsFor(const SlotSet& slots) const;
};

namespace clause {

// Every way to bind `nodes` and the links. An end that is not among `nodes` is already bound.
// A match of one node and no links gives its nodes in ascending order.
struct Match {
  std::vector<Slot> nodes{};
  std::vector<LinkPattern> links{};
  Exprs conditions{};
  // A row without a match goes on, with nulls.
  bool optional = false;
  // One triple may stand for several of the links.
  bool repeatable = false;

  // Whether a link ends at the node.
  bool Links(Slot node) const;
};

struct Filter {
  ExprPtr condition;
};

// No binding reads another.
struct Let {
  std::vector<Binding> bindings;
};

struct Unwind {
  Slot item;
  ExprPtr list;
};

struct Aggregate {
  std::vector<Binding> keys;
  std::vector<AggregateCall> items;
};

// An aggregate over the rows that agree on the keys, all of which go on.
struct Window {
  Exprs keys;
  AggregateCall item;
};

// Ranks the candidates of each group by their values, and keeps the rows of the best.
struct Rank {
  Exprs group;
  Exprs candidate;
  ExprPtr value;
  // It uses no variable.
  ExprPtr count;
  bool highest_first = true;
  bool keeps_the_rest = false;
};

// The rows of each query in turn. All have the same outputs.
struct Call {
  std::vector<NestedQuery> queries;
  // A row for which they have none goes on, with nulls.
  bool optional = false;
};

// A row goes on if the number of the branches that have rows fits, once for each combination of
// those rows. An output that several branches have is one variable, and they are counted for each
// of its values.
struct Branches {
  std::vector<NestedQuery> branches{};
  // Either may be missing.
  ExprPtr fewest{};
  ExprPtr most{};
  // The number fits if it lies outside those bounds.
  bool negated = false;
  Slot count = kNoSlot;

  SlotSet SharedOutputs() const;
};

// The paths between two nodes that are bound.
struct Traverse {
  PathPtr path;
};

struct Distinct {
  std::vector<Slot> slots;
};

// Stable.
struct Sort {
  std::vector<SortKey> keys;
  Collation collation = Collation::kExact;
};

// Either may be missing. They use no variable.
struct Slice {
  ExprPtr skip;
  ExprPtr limit;
};

}  // namespace clause

using Clause =
    std::variant<clause::Match, clause::Filter, clause::Let, clause::Unwind, clause::Aggregate,
                 clause::Window, clause::Rank, clause::Call, clause::Branches, clause::Traverse,
                 clause::Distinct, clause::Sort, clause::Slice>;

// Without those of its nested queries and its paths.
Exprs ExpressionsOf(const Clause& clause);
std::span<const NestedQuery> QueriesOf(const Clause& clause);
bool IsVolatile(const Clause& clause);
SlotSet SlotsBoundBy(const Clause& clause);

// Turns the slots that are read after the clause into those that are read from it on.
void UpdateLiveSlots(const Clause& clause, SlotSet& live);

struct Column {
  std::string name;
  Slot slot;
};

struct Query {
  std::vector<Clause> clauses{};
  std::vector<Column> columns{};

  SlotSet ColumnSlots() const;
  // The enclosing query's variables that it reads.
  SlotSet Uses() const { return UsesFor(ColumnSlots()); }
  // The same if only some of its columns are wanted.
  SlotSet UsesFor(SlotSet wanted) const;
  // The first clause, if it is a match that is not optional.
  const clause::Match* LeadingMatch() const;
  // Whether an aggregate without keys makes a row out of none.
  bool AlwaysHasRows() const;
};

struct Statement {
  Query query;
  int slot_count = 0;
  // What the offsets of its expressions refer to, and the names of the slots that have one.
  std::string text{};
  std::vector<std::string> slot_names{};
};

}  // namespace triad
