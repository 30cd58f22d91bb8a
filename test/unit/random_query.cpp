#include "unit/random_query.h"

#include <algorithm>

namespace triad::reference {

RandomQuery::Type RandomQuery::AnyType(const Scope& scope) {
  if (!scope.empty() && dice_->OneIn(2)) {
    return Recent(scope).type;
  }
  return dice_->Pick<Type>(
      {Type::kNumber, Type::kNumber, Type::kNumber, Type::kMixed, Type::kNumbers});
}

// The columns of a union, or none to leave them to the one RETURN.
RandomQuery::Scope RandomQuery::Columns() {
  Scope columns;
  for (std::size_t i = dice_->OneIn(8) ? 1 + dice_->Below(2) : 0; i > 0; --i) {
    columns.push_back(Fresh(dice_->Pick<Type>({Type::kNumber, Type::kMixed, Type::kNode})));
  }
  return columns;
}

// Rows that tie are the same in all that can be read.
std::string RandomQuery::TotalOrder(const Scope& scope) {
  std::string text = " ORDER BY " + (dice_->OneIn(2) ? Expand("coalesce(#M, 0), ", scope, 0) : "");
  const std::size_t first = dice_->Below(scope.size());
  for (std::size_t i = 0; i < scope.size(); ++i) {
    text += (i == 0 ? "" : ", ") + scope[(first + i) % scope.size()].name;
    text += dice_->OneIn(3) ? " DESC" : "";
  }
  return text;
}

std::string RandomQuery::Per(const Scope& scope) {
  return OneOf({" PER ()", " PER (#n)", " PER (#n)", " PER (#M)", " PER (#e, #N)"}, scope, 0);
}

std::string RandomQuery::Keep(const Scope& scope) {
  std::string text = "KEEP " + dice_->Pick({"TOP ", "BOTTOM ", "TOP ", "BOTTOM ", "ALL BUT TOP ",
                                            "ALL BUT BOTTOM "});
  text += dice_->Pick({"1", "1", "1", "2", "2", "3", "0"});
  Scope candidate = {Recent(scope)};
  if (const Variable& other = Recent(scope); other.name != candidate[0].name) {
    candidate.push_back(other);
  }
  text +=
      " (" + candidate[0].name + (candidate.size() > 1 ? ", " + candidate[1].name : "") + ") BY ";
  const Type type = dice_->OneIn(4) ? Type::kMixed : Type::kNumber;
  text += dice_->OneIn(2) ? Aggregate(type, scope, "") : Expression(type, candidate, 1);
  return dice_->OneIn(2) ? text + Per(scope) : text;
}

std::string RandomQuery::Let(Scope& scope, int depth) {
  Type type = AnyType(scope);
  std::string value;
  if (!scope.empty() && dice_->OneIn(6)) {
    type = Type::kNumber;
    value = OneOf({"lag(#N", "lead(#N", "lag(#N, 2, 0", "lead(#N, #d"}, scope, 0);
    value += TotalOrder(scope) + ")";
    value += Per(scope);
  } else if (dice_->OneIn(2)) {
    value = Aggregate(type, scope, Per(scope));
  }
  if (value.empty()) {
    value = Expression(type, scope, depth);
  }
  return "LET " + scope.emplace_back(Fresh(type)).name + " = " + value;
}

// Its branches may name the `shared` variables of a count around it, and more of their own.
std::string RandomQuery::Count(Scope& scope, int depth, Scope shared) {
  std::string text = OneOf({"ALL", "ANY", "ANY", "NONE", "NOT ALL", "EXACTLY #d", "NOT EXACTLY #d",
                            "MORE THAN #d", "AT LEAST #d", "FEWER THAN #d", "AT MOST #d",
                            "BETWEEN 1 AND 2", "BETWEEN 0 AND #d", "NOT BETWEEN 1 AND #d"},
                           {}, 0) +
                     " OF (";
  for (std::size_t i = dice_->Below(3); i > 0; --i) {
    shared.push_back(Fresh(dice_->OneIn(5) ? Type::kLink : Type::kNode));
  }
  const Scope outer = scope;
  for (std::size_t left = 1 + dice_->Below(3); left > 0; --left) {
    Scope inner = outer;
    if (dice_->OneIn(4)) {
      text += Expression('C', outer, depth);
    } else if (depth > 0 && dice_->OneIn(6)) {
      text += Count(inner, depth - 1, shared);
    } else {
      text += "{ " + Match(inner, 0, false, shared);
      if (!inner.empty() && dice_->OneIn(5)) {
        text += " " + (dice_->OneIn(2) ? Keep(inner) : Let(inner, 0));
      }
      text += dice_->OneIn(8) ? Expand(" FILTER #C }", inner, 0) : " }";
    }
    text += left > 1 ? ", " : ")";
    for (const Variable& variable : inner) {
      if (std::ranges::count(scope, variable.name, &Variable::name) == 0) {
        scope.push_back(variable);
      }
    }
  }
  return text;
}

std::string RandomQuery::Call(Scope& scope, int depth) {
  std::string text = dice_->OneIn(3) ? "OPTIONAL CALL " : "CALL ";
  Scope seen = scope;
  if (!scope.empty() && dice_->OneIn(3)) {
    seen = {Recent(scope)};
    text += "(" + seen[0].name + ") ";
  }
  Scope columns = Columns();
  text += "{ ";
  if (columns.empty()) {
    for (std::size_t i = 1 + dice_->Below(2); i > 0; --i) {
      columns.push_back(Fresh(AnyType(seen)));
    }
    text += Clauses(seen, depth);
    text += "RETURN " + Projection(seen, columns, depth);
  } else {
    text += Query(seen, columns, depth);
  }
  scope.insert(scope.end(), columns.begin(), columns.end());
  return text + " }";
}

// What follows WITH or RETURN. A column that is in scope is passed on as it is.
std::string RandomQuery::Projection(Scope& scope, const Scope& columns, int depth) {
  std::string text = dice_->OneIn(3) ? "DISTINCT " : "";
  const bool aggregates = dice_->OneIn(3);
  for (const Variable& column : columns) {
    text += &column == columns.data() ? "" : ", ";
    if (std::ranges::count(scope, column.name, &Variable::name) == 0) {
      std::string value = aggregates && !dice_->OneIn(4) ? Aggregate(column.type, scope, "") : "";
      value = value.empty() ? Expression(column.type, scope, depth) : value;
      text += (value.empty() ? "null" : value) + " AS ";
    }
    text += column.name;
  }
  scope = columns;
  is_ordered_ = dice_->OneIn(5);
  if (is_ordered_) {
    text += TotalOrder(scope);
    text += OneOf({" ", " LIMIT #d", " LIMIT 5", " SKIP #d", " SKIP 1 LIMIT 3"}, {}, 0);
  }
  return text;
}

std::string RandomQuery::Clause(Scope& scope, int depth) {
  const int inner = std::max(0, depth - 1);
  switch (dice_->Below(scope.empty() ? 9 : 16)) {
    case 0:
    case 1: return Match(scope, inner, true);
    case 2:
    case 3: return "OPTIONAL " + Match(scope, inner, true);
    case 4:
    case 5: {
      std::string text = dice_->OneIn(8) ? "OPTIONAL MATCH " : "MATCH ";
      text += Count(scope, inner);
      text += dice_->OneIn(2) ? " AS " + scope.emplace_back(Fresh(Type::kNumber)).name : "";
      return dice_->OneIn(6) ? text + Expand(" WHERE #C", scope, 0) : text;
    }
    case 6: return depth > 0 ? Call(scope, inner) : Let(scope, 0);
    case 7: {
      const bool has_nodes = !OfType(scope, Type::kNodes).empty();
      const std::string list = Expression(has_nodes ? Type::kNodes : Type::kNumbers, scope, depth);
      const Variable item = Fresh(has_nodes ? Type::kNode : Type::kNumber);
      return "UNWIND " + list + " AS " + scope.emplace_back(item).name;
    }
    case 8:
    case 9: return Let(scope, depth);
    case 10: return "FILTER " + Expression('C', scope, depth);
    case 11: {
      const std::string value = Aggregate(Type::kNumber, scope, Per(scope));
      return "FILTER " + value + Expand(" #o #N", scope, 0);
    }
    case 12: return Keep(scope);
    case 13: {
      const std::string order = TotalOrder(scope);
      return dice_->Pick({"WITH *", "WITH DISTINCT *", ""}) + order + " LIMIT 6";
    }
    default: {
      Scope columns = scope;
      std::erase_if(columns, [&](const Variable&) { return dice_->OneIn(2); });
      if (columns.empty() || dice_->OneIn(2)) {
        columns.push_back(Fresh(AnyType(scope)));
      }
      const std::string text = "WITH " + Projection(scope, columns, depth);
      return dice_->OneIn(4) ? text + Expand(" WHERE #C", scope, inner) : text;
    }
  }
}

std::string RandomQuery::Clauses(Scope& scope, int depth) {
  std::string text;
  if (scope.empty() && dice_->OneIn(3)) {
    text = "MATCH (" + scope.emplace_back(Fresh(Type::kNode)).name + ") ";
    text += Clause(scope, depth) + " ";
  } else if (!dice_->OneIn(10)) {
    text = Match(scope, std::max(0, depth - 1), true) + " ";
  }
  for (std::size_t i = dice_->Below(static_cast<std::size_t>(depth) + 1); i > 0; --i) {
    text += Clause(scope, depth) + " ";
  }
  return text;
}

// The search takes other routes where little is read, so all, some or none of the variables are.
std::string RandomQuery::Return(const Scope& scope, int depth) {
  const std::size_t shape = dice_->Below(6);
  if (shape == 0 || (shape == 1 && scope.empty())) {
    is_ordered_ = false;
    return "RETURN count(*) AS " + Fresh(Type::kNumber).name;
  }
  Scope columns;
  if (shape == 1) {
    for (const Variable& variable : scope) {
      columns.push_back({variable.name + " AS " + Fresh(variable.type).name, variable.type});
    }
  } else if (shape == 2) {
    for (const Variable& node : OfType(scope, Type::kNode)) {
      if (!dice_->OneIn(4)) {
        columns.push_back({node.name + " AS " + Fresh(node.type).name, node.type});
      }
    }
  }
  if (!columns.empty()) {
    std::string text = shape == 2 ? "RETURN DISTINCT " : "RETURN ";
    for (const Variable& column : columns) {
      text += (&column == columns.data() ? "" : ", ") + column.name;
    }
    is_ordered_ = false;
    return text;
  }
  for (std::size_t i = 1 + dice_->Below(3); i > 0; --i) {
    columns.push_back(Fresh(AnyType(scope)));
  }
  Scope result = scope;
  return "RETURN " + Projection(result, columns, depth);
}

std::string RandomQuery::Query(const Scope& outer, const Scope& columns, int depth) {
  Scope scope = outer;
  std::string text = Clauses(scope, depth);
  if (columns.empty()) {
    return text + Return(scope, depth);
  }
  text += "RETURN " + Projection(scope, columns, depth);
  text += dice_->Pick({" UNION ", " UNION ALL "});
  scope = outer;
  text += Clauses(scope, depth);
  text += "RETURN " + Projection(scope, columns, depth);
  is_ordered_ = false;
  return text;
}

}  // namespace triad::reference
