// The parts of a logical query in words, for plans. They are written much as a pattern is.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "graph/catalog.h"
#include "query/query.h"

namespace triad {

class Describer {
 public:
  Describer(const Statement& statement, Catalog& catalog)
      : statement_(&statement), catalog_(&catalog) {}

  std::string Of(Slot slot) const;
  std::string Of(const Expr& expr);
  std::string Of(const ExprPtr& expr) { return Of(*expr); }
  std::string Of(const Binding& binding) { return Of(binding.slot) + " = " + Of(binding.value); }
  std::string Of(const SortKey& key) { return Of(key.value) + (key.descending ? " DESC" : ""); }
  std::string Of(const AggregateCall& call);
  std::string Of(const LinkPattern& link);
  // The steps in brackets, with their arrow.
  std::string OfSteps(std::span<const Step> steps, const std::string& variable = "");

  template <typename Items>
  std::string OfAll(const Items& items, std::string_view separator = ", ") {
    std::string text;
    for (const auto& item : items) {
      text.append(text.empty() ? "" : separator).append(Of(item));
    }
    return text;
  }

  // Those that it has met since the last call, and has written as their numbers.
  std::vector<std::pair<std::size_t, QueryPtr>> TakeSubqueries() {
    return std::exchange(subqueries_, {});
  }

 private:
  std::string OfOperand(const ExprPtr& expr);
  std::string OfCall(const Function& function, const Exprs& args);
  std::string OfConstant(const Value& value);

  const Statement* statement_;
  Catalog* catalog_;
  std::vector<std::pair<std::size_t, QueryPtr>> subqueries_;
  std::size_t subquery_count_ = 0;
};

}  // namespace triad
