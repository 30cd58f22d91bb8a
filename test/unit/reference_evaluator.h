// What a pattern means, by brute force over its syntax tree. It shares only the parser, the
// comparison of values and the scalar functions with the engine, and takes a query to be valid.
#pragma once

#include <exception>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "graph/compare.h"
#include "graph/reader.h"
#include "lang/pattern/syntax.h"
#include "unit/reference_graph.h"

namespace triad::reference {

namespace syntax = pattern::syntax;
using syntax::Expr;
using Form = Expr::Form;

using Row = std::map<std::string, Value>;
using Rows = std::vector<Row>;
using Columns = std::set<std::string>;

// Each row has a value, perhaps null, for each column.
struct Table {
  Columns columns{};
  Rows rows{};
};

struct ValueLess {
  bool operator()(const Value& a, const Value& b) const { return std::is_lt(Order(a, b)); }
};

// Thrown where brute force would take too long.
struct TooMuchWork : std::exception {};

// A walk without an upper bound is followed only so far, so a query must drop any that is longer.
inline constexpr std::size_t kLongestWalk = 4;

Table TableOf(const Row& row);
Value ValuesOf(const Row& row, const Columns& columns);

class Evaluator {
 public:
  // Only the scalar functions get the reader.
  Evaluator(const Graph& graph, Reader& reader, std::size_t most_steps)
      : graph_(&graph), reader_(&reader), steps_left_(most_steps) {}

  const Graph& graph() const { return *graph_; }
  void Step();

  // reference_clauses.cpp
  Table Run(const syntax::Query& query, const Table& input);

  // reference_expressions.cpp. An aggregate is over `peers`, among which `row` must be for a PER.
  Value Evaluate(const Expr& expr, const Row& row, const Rows* peers = nullptr);
  bool Holds(const Expr& condition, const Row& row) { return Evaluate(condition, row).IsTrue(); }
  bool HasLabels(const Value& element, const Expr& labels) const;
  Value Property(const Value& owner, const std::string& name);

 private:
  // reference_clauses.cpp
  Table Apply(const syntax::Match& match, const Table& input);
  Table Apply(const syntax::Unwind& unwind, const Table& input);
  Table Apply(const syntax::Let& let, Table table);
  Table Apply(const syntax::Filter& filter, const Table& input);
  Table Apply(const syntax::Call& call, const Table& input);
  Table Apply(const syntax::Projection& projection, const Table& input);

  // reference_branches.cpp
  Table MatchBranches(const Expr& count, const std::string& alias, const Table& input);
  std::vector<Table> RunBranches(const Expr& count, const Table& input);
  bool Fits(const Expr& count, std::size_t holding, std::size_t all, const Row& row);

  // reference_aggregates.cpp
  static bool IsAggregate(const Expr& expr);
  static bool HasAggregate(const Expr& expr);
  Table Apply(const syntax::Keep& keep, const Table& input);
  Value Aggregate(const Expr& call, const Row& row, const Rows& peers);
  Value Fold(const std::string& name, List values, const Value& fraction);
  bool Precedes(std::span<const Expr> order, const Row& a, const Row& b);

  // reference_expressions.cpp
  Value Tuple(std::span<const Expr> items, const Row& row, const Rows* peers = nullptr);
  Value Iterate(const Expr& expr, const Row& row, const Rows* peers);
  Value Subquery(const Expr& expr, const Row& row);
  Value Operate(const std::string& name, const List& args);
  Value Call(const std::string& name, const List& args);

  const Graph* graph_;
  Reader* reader_;
  std::size_t steps_left_;
};

// reference_paths.cpp. The rows are those before the WHERE of the MATCH.
Table MatchPaths(Evaluator& evaluator, const syntax::Match& match, const Table& input);

}  // namespace triad::reference
