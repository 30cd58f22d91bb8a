// The logical query, to which every language is lowered: a chain of clauses, each of which turns
// the rows that reach it into the rows that go on. The first receives one row.
#pragma once

#include <cstdint>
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

  // Whether one triple could stand for both.
  bool Rivals(const LinkPattern& other) const;
};

struct Binding {
  Slot slot;
  ExprPtr value;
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

struct Let {
  std::vector<Binding> bindings;
};

struct Unwind {
  Slot item;
  ExprPtr list;
};

struct Aggregate {
  struct Item {
    Slot slot;
    AggregateFunction function;
    // None for count(*).
    ExprPtr argument;
    bool distinct = false;
  };

  std::vector<Binding> keys;
  std::vector<Item> items;
};

struct Distinct {
  std::vector<Slot> slots;
};

// Stable.
struct Sort {
  struct Key {
    ExprPtr value;
    bool descending = false;
  };

  std::vector<Key> keys;
  Collation collation = Collation::kExact;
};

// Either may be missing. They use no variable.
struct Slice {
  ExprPtr skip;
  ExprPtr limit;
};

}  // namespace clause

using Clause = std::variant<clause::Match, clause::Filter, clause::Let, clause::Unwind,
                            clause::Aggregate, clause::Distinct, clause::Sort, clause::Slice>;

Exprs ExpressionsOf(const Clause& clause);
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
  SlotSet Uses() const;
  // The first clause, if it is a match that is not optional.
  const clause::Match* LeadingMatch() const;
  // Whether an aggregate without keys makes a row out of none.
  bool AlwaysHasRows() const;
};

struct Statement {
  Query query;
  int slot_count = 0;
};

}  // namespace triad
