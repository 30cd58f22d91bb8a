// Lowers the syntax tree of a pattern to a logical query. binder.cpp has the queries and the small
// clauses, and each bind_*.cpp what its name says. MatchBinder has the paths.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "graph/error.h"
#include "lang/pattern/pattern.h"
#include "lang/pattern/scope.h"
#include "query/functions.h"

namespace triad::pattern {

class Binder {
 public:
  Binder(std::string_view text, const Value& parameters, Names& names, Notices& notices)
      : text_(text), parameters_(&parameters), names_(&names), notices_(&notices) {}

  Statement BindStatement(const syntax::Query& query, Unnamed unnamed);

 private:
  friend class MatchBinder;

  using Form = syntax::Expr::Form;

  struct Projected {
    std::string name;
    const syntax::Expr* expr;
    Slot slot = kNoSlot;
  };

  template <typename... Args>
  Error Fault(std::size_t offset, SqlState state, fmt::format_string<Args...> message,
              Args&&... args) const {
    return Error(state, message, std::forward<Args>(args)...).At(text_, offset);
  }

  // Runs work whose errors are to point at the offset, unless they point elsewhere.
  template <typename Work>
  auto At(std::size_t offset, const Work& work) const {
    try {
      return work();
    } catch (Error& error) {
      throw std::move(error).At(text_, offset);
    }
  }

  // binder.cpp
  Slot NewSlot(Shape shape, std::string name = "");
  Shape& ShapeOf(Slot slot) { return shapes_[static_cast<std::size_t>(slot)]; }
  const std::string& NameOf(Slot slot) const { return slot_names_[static_cast<std::size_t>(slot)]; }
  void Declare(const std::string& name, Slot slot, std::size_t offset, Scope& scope) const;
  std::string_view TextOf(const syntax::Expr& expr) const;
  Query BindQuery(const syntax::Query& query, const Scope& outer, bool imports_by_with = false);
  Query BindPart(const syntax::Query::Part& part, Scope scope);
  void BindClause(const syntax::Match& match, Scope& scope, Query& out);
  void BindClause(const syntax::Unwind& unwind, Scope& scope, Query& out);
  void BindClause(const syntax::Let& let, Scope& scope, Query& out);
  void BindClause(const syntax::Filter& filter, Scope& scope, Query& out);
  void BindClause(const syntax::Keep& keep, Scope& scope, Query& out);
  void BindClause(const syntax::Call& call, Scope& scope, Query& out);
  clause::Branches BindBranches(const syntax::Expr& count, const Scope& scope,
                                std::vector<Column>& outputs);

  // bind_projection.cpp
  void BindClause(const syntax::Projection& projection, Scope& scope, Query& out);
  std::vector<Projected> ListItems(const syntax::Projection& projection, const Scope& scope);
  Slot Store(ExprPtr value, const std::string& name, std::vector<Binding>& bindings);
  void BindGroupingKeys(std::vector<Projected>& items, const Scope& scope, Scope& grouped);
  std::vector<SortKey> BindOrder(const std::vector<syntax::Expr>& keys, const Scope& scope);

  // bind_call.cpp
  ExprPtr BindCall(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindAggregate(const syntax::Expr& expr, AggregateFunction function, const Scope& scope);
  void PlaceAggregate(const syntax::Expr& expr, AggregateCall call, const Scope& scope);
  void ShareUnit(std::span<ExprPtr* const> alternatives);

  // bind_expression.cpp
  Shape ShapeOf(const Expr& expr);
  Shape ShapeOfCall(const Function& function, const Exprs& args);
  ExprPtr Bind(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindForm(const syntax::Expr& expr, const Scope& scope);
  Exprs BindAll(std::span<const syntax::Expr> exprs, const Scope& scope);
  ExprPtr BindAs(Kind kind, const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindCondition(const syntax::Expr& expr, const Scope& scope) {
    return BindAs(Kind::kBoolean, expr, scope);
  }
  ExprPtr BindVariable(const syntax::Expr& expr, const Scope& scope) const;
  ExprPtr BindParameter(const syntax::Expr& expr) const;
  ExprPtr BindQuantity(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindProperty(ExprPtr owner, const std::string& name);
  ExprPtr BindSubscript(ExprPtr owner, ExprPtr key);
  ExprPtr BindLabels(const syntax::Expr& labels, const ExprPtr& node);
  ExprPtr BindComparison(std::string_view symbol, ExprPtr left, ExprPtr right);
  ExprPtr BindOperator(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindIn(ExprPtr item, ExprPtr list);
  ExprPtr BindMap(std::span<const syntax::Expr> entries, const Scope& scope);
  ExprPtr BindProjection(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindCase(const syntax::Expr& expr, const Scope& scope);
  Scope WithVariable(const std::string& name, Slot slot, Scope scope) const;
  ExprPtr BindIteration(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindReduce(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindSubquery(const syntax::Expr& expr, const Scope& scope);
  void RefuseCollection(const Expr& operand, const Expr& other, bool tests_equality = false);
  Number PropertyNamed(const std::string& name, const std::vector<Number>& types);
  Number TypeNamed(const std::string& name);
  bool Same(const syntax::Expr& a, const syntax::Expr& b) const;

  std::string_view text_;
  const Value* parameters_;
  Names* names_;
  Notices* notices_;
  // By slot.
  std::vector<Shape> shapes_;
  std::vector<std::string> slot_names_;
  std::set<std::string> reported_;
  // Whether elements without a name are variables all the same, with an empty one.
  bool keeps_unnamed_ = false;
};

// Whether it has an aggregate that merges rows, as one with PER does not.
bool HasAggregate(const syntax::Expr& expr);

// A clause that runs the query for each row, and leaves all that it binds in place.
clause::Call Enclose(Query query, bool optional);

}  // namespace triad::pattern
