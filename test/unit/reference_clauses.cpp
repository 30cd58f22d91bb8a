// The reference evaluator's clauses, each from a whole table to a whole table.
#include <algorithm>

#include "unit/reference_evaluator.h"

namespace triad::reference {
namespace {

Row Padded(Row row, const Columns& columns) {
  for (const std::string& column : columns) {
    row.try_emplace(column);
  }
  return row;
}

void RemoveDuplicates(Table& table) {
  std::set<Value, ValueLess> seen;
  std::erase_if(table.rows,
                [&](const Row& row) { return !seen.insert(ValuesOf(row, table.columns)).second; });
}

// Joins each row with what `run` makes of it alone.
template <typename Run>
Table ForEachRow(const Table& input, bool is_optional, const Run& run) {
  Table output = run(Table{input.columns});
  output.rows.clear();
  output.columns.insert(input.columns.begin(), input.columns.end());
  for (const Row& row : input.rows) {
    Rows results = run(TableOf(row)).rows;
    if (results.empty() && is_optional) {
      results.push_back(Padded(row, output.columns));
    }
    for (Row& result : results) {
      result.insert(row.begin(), row.end());
      output.rows.push_back(std::move(result));
    }
  }
  return output;
}

const std::string& NameOf(const syntax::Item& item) {
  return item.alias.empty() ? item.value.name : item.alias;
}

}  // namespace

Table TableOf(const Row& row) {
  Table table{.rows = {row}};
  for (const auto& [name, value] : row) {
    table.columns.insert(name);
  }
  return table;
}

Value ValuesOf(const Row& row, const Columns& columns) {
  List values;
  for (const std::string& column : columns) {
    values.push_back(row.at(column));
  }
  return Value(std::move(values));
}

void Evaluator::Step() {
  if (steps_left_-- == 0) {
    throw TooMuchWork();
  }
}

Table Evaluator::Run(const syntax::Query& query, const Table& input) {
  Table all;
  for (const syntax::Query::Part& part : query.parts) {
    Table table = input;
    for (const syntax::Clause& clause : part.clauses) {
      table = std::visit([&](const auto& which) { return Apply(which, table); }, clause);
    }
    all.columns = table.columns;
    all.rows.insert(all.rows.end(), table.rows.begin(), table.rows.end());
  }
  if (query.parts.size() > 1 && !query.keeps_duplicates) {
    RemoveDuplicates(all);
  }
  return all;
}

Table Evaluator::Apply(const syntax::Match& match, const Table& input) {
  return ForEachRow(input, match.optional, [&](const Table& one) {
    Table table = match.count ? MatchBranches(match.count->value, match.count->alias, one)
                              : MatchPaths(*this, match, one);
    std::erase_if(table.rows,
                  [&](const Row& row) { return match.where && !Holds(*match.where, row); });
    return table;
  });
}

Table Evaluator::Apply(const syntax::Unwind& unwind, const Table& input) {
  Table output{input.columns};
  output.columns.insert(unwind.list.alias);
  for (const Row& row : input.rows) {
    const Value list = Evaluate(unwind.list.value, row);
    for (const Value& item : list.IsNull() ? List() : list.list()) {
      Step();
      output.rows.emplace_back(row)[unwind.list.alias] = item;
    }
  }
  return output;
}

Table Evaluator::Apply(const syntax::Let& let, Table table) {
  for (const syntax::Item& item : let.items) {
    table.columns.insert(item.alias);
    for (Row& row : table.rows) {
      row[item.alias] = Evaluate(item.value, row, &table.rows);
    }
  }
  return table;
}

Table Evaluator::Apply(const syntax::Filter& filter, const Table& input) {
  Table output{input.columns};
  for (const Row& row : input.rows) {
    if (Evaluate(filter.condition, row, &input.rows).IsTrue()) {
      output.rows.push_back(row);
    }
  }
  return output;
}

Table Evaluator::Apply(const syntax::Call& call, const Table& input) {
  return ForEachRow(input, call.optional, [&](const Table& one) {
    if (!call.imports) {
      return Run(*call.query, one);
    }
    Table seen{.rows = Rows(one.rows.size())};
    for (const Expr& variable : *call.imports) {
      seen.columns.insert(variable.name);
      for (Row& row : seen.rows) {
        row[variable.name] = one.rows[0].at(variable.name);
      }
    }
    return Run(*call.query, seen);
  });
}

Table Evaluator::Apply(const syntax::Projection& projection, const Table& input) {
  Table output{projection.star ? input.columns : Columns()};
  std::vector<Expr> keys;
  for (const std::string& column : output.columns) {
    keys.push_back({Form::kVariable, column});
  }
  bool aggregates = false;
  for (const syntax::Item& item : projection.items) {
    output.columns.insert(NameOf(item));
    if (HasAggregate(item.value)) {
      aggregates = true;
    } else {
      keys.push_back(item.value);
    }
  }

  // Until the end a row also has the variables from before, which ORDER BY and WHERE may read.
  const auto project = [&](const Row& row, const Rows* group) {
    Row& result = output.rows.emplace_back(row);
    for (const syntax::Item& item : projection.items) {
      result[NameOf(item)] = Evaluate(item.value, row, group);
    }
  };
  std::map<Value, Rows, ValueLess> groups;
  for (const Row& row : input.rows) {
    if (aggregates) {
      groups[Tuple(keys, row)].push_back(row);
    } else {
      project(row, nullptr);
    }
  }
  if (aggregates && keys.empty()) {
    project({}, &input.rows);
  } else {
    for (const auto& [key, group] : groups) {
      project(group[0], &group);
    }
  }

  if (projection.distinct) {
    RemoveDuplicates(output);
  }
  std::ranges::stable_sort(
      output.rows, [&](const Row& a, const Row& b) { return Precedes(projection.order, a, b); });
  const std::int64_t skip = projection.skip ? Evaluate(*projection.skip, {}).integer() : 0;
  const std::int64_t limit =
      projection.limit ? Evaluate(*projection.limit, {}).integer() : std::ssize(output.rows);
  std::int64_t position = 0;
  std::erase_if(output.rows, [&](const Row& row) {
    ++position;
    return position <= skip || position > skip + limit ||
           (projection.where && !Holds(*projection.where, row));
  });
  for (Row& row : output.rows) {
    std::erase_if(row, [&](const auto& entry) { return !output.columns.contains(entry.first); });
  }
  return output;
}

}  // namespace triad::reference
