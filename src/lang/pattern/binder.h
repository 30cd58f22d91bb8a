// Lowers the syntax tree of a pattern to a logical query. binder.cpp has the clauses, and
// bind_expression.cpp the expressions.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "graph/error.h"
#include "lang/pattern/syntax.h"
#include "query/names.h"
#include "query/query.h"

namespace triad::pattern {

class Binder {
 public:
  Binder(std::string_view text, const Value& parameters, Names& names, Notices& notices)
      : text_(text), parameters_(&parameters), names_(&names), notices_(&notices) {}

  Statement BindStatement(const syntax::Query& query);

 private:
  using Form = syntax::Expr::Form;

  // What is known of a slot before the query runs.
  struct SlotInfo {
    std::optional<Kind> kind{};
    // A node's labels, which lend it the names of their properties.
    std::vector<Number> types{};
    // Of a node variable, for hints.
    std::string name{};
  };

  // A grouping key or a projected item, which stands for any later expression that is the same.
  struct Computed {
    const syntax::Expr* expr;
    Slot slot;
  };

  struct Scope {
    std::vector<Column> variables{};
    // The variables of the enclosing query come first, and no WITH hides them.
    std::size_t inherited = 0;
    std::vector<Computed> computed{};
    // Set where aggregates may stand: the clause that gathers them, and the scope of their
    // arguments.
    clause::Aggregate* aggregate = nullptr;
    const Scope* ungrouped = nullptr;

    Slot Find(std::string_view name) const;
  };

  struct Projected {
    std::string name;
    const syntax::Expr* expr;
    Slot slot = kNoSlot;
  };

  Slot NewSlot(SlotInfo info);
  SlotInfo InfoOf(const Expr& expr) const;
  std::string_view TextOf(const syntax::Expr& expr) const;
  template <typename... Args>
  Error Fault(std::size_t offset, SqlState state, fmt::format_string<Args...> message,
              Args&&... args) const {
    return Error(state, message, std::forward<Args>(args)...).At(text_, offset);
  }

  Query BindQuery(const syntax::Query& query, Scope scope);
  void BindClause(const syntax::Match& match, Scope& scope, Query& out);
  void BindClause(const syntax::Unwind& unwind, Scope& scope, Query& out);
  void BindClause(const syntax::Filter& filter, Scope& scope, Query& out);
  void BindClause(const syntax::Projection& projection, Scope& scope, Query& out);

  Slot DeclareNode(const syntax::Element& node, Scope& scope, clause::Match& match);
  Slot DeclareLink(const syntax::Relationship& relationship, Scope& scope, clause::Match& match);
  void BindSteps(const syntax::Relationship& relationship, LinkPattern& link);
  std::set<Number> PropertiesIn(const syntax::Expr& types, const std::vector<Number>& scope,
                                bool& untyped);
  std::set<Number> AllLinkProperties(bool& untyped);
  void BindConstraints(const syntax::Element& element, Slot slot, const Scope& scope,
                       Exprs& conditions);

  std::vector<Projected> ListItems(const syntax::Projection& projection, const Scope& scope);
  Slot Store(ExprPtr value, std::vector<Binding>& bindings);
  void BindGroupingKeys(std::vector<Projected>& items, const Scope& scope, Scope& grouped);
  void BindSlice(const syntax::Projection& projection, Query& out);

  ExprPtr Bind(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindForm(const syntax::Expr& expr, const Scope& scope);
  Exprs BindAll(const std::vector<syntax::Expr>& exprs, const Scope& scope);
  ExprPtr BindCondition(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindVariable(const syntax::Expr& expr, const Scope& scope) const;
  ExprPtr BindParameter(const syntax::Expr& expr) const;
  ExprPtr BindProperty(ExprPtr owner, const std::string& name);
  ExprPtr BindSubscript(ExprPtr owner, ExprPtr key);
  ExprPtr BindLabels(const syntax::Expr& labels, const ExprPtr& node);
  ExprPtr BindComparison(std::string_view symbol, ExprPtr left, ExprPtr right);
  ExprPtr BindIn(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindCall(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindAggregate(const syntax::Expr& expr, AggregateFunction function, const Scope& scope);
  ExprPtr BindMap(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindSimpleCase(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindIteration(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindSubquery(const syntax::Expr& expr, const Scope& scope);
  void RefuseCollection(const Expr& operand, const Expr& other, bool tests_equality = false) const;
  Number PropertyNamed(const std::string& name, const std::vector<Number>& types);
  Number TypeNamed(const std::string& name);
  bool Same(const syntax::Expr& a, const syntax::Expr& b) const;

  std::string_view text_;
  const Value* parameters_;
  Names* names_;
  Notices* notices_;
  std::vector<SlotInfo> slots_;
  std::set<std::string> reported_;
};

bool HasAggregate(const syntax::Expr& expr);

}  // namespace triad::pattern
