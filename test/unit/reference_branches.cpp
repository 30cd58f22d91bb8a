// The reference evaluator's counts of branches.
#include <algorithm>

#include "unit/reference_evaluator.h"

namespace triad::reference {
namespace {

std::size_t NumbersOf(const Expr& count) {
  return std::ranges::find(syntax::kCounts, count.name, &syntax::Count::words)->numbers;
}

bool Agree(const Row& a, const Row& b) {
  return std::ranges::all_of(a, [&](const auto& entry) {
    return !b.contains(entry.first) || ValueEqual()(entry.second, b.at(entry.first));
  });
}

Rows Join(Evaluator& evaluator, const Rows& left, const Rows& right) {
  Rows joined;
  for (const Row& a : left) {
    for (const Row& b : right) {
      evaluator.Step();
      if (Agree(a, b)) {
        joined.emplace_back(a).insert(b.begin(), b.end());
      }
    }
  }
  return joined;
}

// The row with each combination of values of the new variables that several branches name.
Rows WithSharedValues(Evaluator& evaluator, const Row& row, const std::vector<Table>& branches) {
  std::map<std::string, std::vector<std::size_t>> namers;
  for (std::size_t i = 0; i < branches.size(); ++i) {
    for (const std::string& column : branches[i].columns) {
      namers[column].push_back(i);
    }
  }
  std::map<std::vector<std::size_t>, Columns> together;
  for (const auto& [column, which] : namers) {
    if (which.size() > 1 && !row.contains(column)) {
      together[which].insert(column);
    }
  }
  Rows combinations = {row};
  for (const auto& [which, columns] : together) {
    std::set<Value, ValueLess> tuples;
    for (const std::size_t i : which) {
      for (const Row& match : branches[i].rows) {
        tuples.insert(ValuesOf(match, columns));
      }
    }
    if (tuples.empty()) {
      tuples.emplace(List(columns.size()));
    }
    Rows choices;
    for (const Value& tuple : tuples) {
      Row& choice = choices.emplace_back();
      for (std::size_t i = 0; const std::string& column : columns) {
        choice[column] = tuple.list()[i++];
      }
    }
    combinations = Join(evaluator, combinations, choices);
  }
  return combinations;
}

}  // namespace

bool Evaluator::Fits(const Expr& count, std::size_t holding, std::size_t all, const Row& row) {
  const auto number = [&](std::size_t i) {
    return i < NumbersOf(count) ? static_cast<std::size_t>(Evaluate(count.args[i], row).integer())
                                : 0;
  };
  const std::size_t n = number(0);
  const std::map<std::string_view, bool> fits = {
      {"ALL", holding == all},
      {"NOT ALL", holding != all},
      {"ANY", holding > 0},
      {"NONE", holding == 0},
      {"EXACTLY", holding == n},
      {"NOT EXACTLY", holding != n},
      {"AT LEAST", holding >= n},
      {"FEWER THAN", holding < n},
      {"AT MOST", holding <= n},
      {"MORE THAN", holding > n},
      {"BETWEEN", holding >= n && holding <= number(1)},
      {"NOT BETWEEN", holding < n || holding > number(1)}};
  return fits.at(count.name);
}

std::vector<Table> Evaluator::RunBranches(const Expr& count, const Table& input) {
  std::vector<Table> branches;
  for (const Expr& branch : std::span(count.args).subspan(NumbersOf(count))) {
    branches.push_back(branch.form == Form::kBranch ? Run(*branch.query, input)
                                                    : Apply(syntax::Filter{branch}, input));
  }
  return branches;
}

// The input has at most one row.
Table Evaluator::MatchBranches(const Expr& count, const std::string& alias, const Table& input) {
  const std::vector<Table> branches = RunBranches(count, input);
  Table output{input.columns};
  for (const Table& branch : branches) {
    output.columns.insert(branch.columns.begin(), branch.columns.end());
  }
  if (!alias.empty()) {
    output.columns.insert(alias);
  }
  if (input.rows.empty()) {
    return output;
  }
  for (const Row& shared : WithSharedValues(*this, input.rows[0], branches)) {
    Rows rows = {shared};
    std::size_t holding = 0;
    for (const Table& branch : branches) {
      if (Rows joined = Join(*this, rows, branch.rows); !joined.empty()) {
        rows = std::move(joined);
        ++holding;
      }
    }
    if (!Fits(count, holding, branches.size(), shared)) {
      continue;
    }
    for (Row& row : rows) {
      for (const std::string& column : output.columns) {
        row.try_emplace(
            column, column == alias ? Value::Integer(static_cast<std::int64_t>(holding)) : Value());
      }
      output.rows.push_back(std::move(row));
    }
  }
  return output;
}

}  // namespace triad::reference
