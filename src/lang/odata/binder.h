// Lowers the syntax tree of an OData request to a logical query. binder.cpp has the resource and
// the shape of the result, and bind_expression.cpp the expressions.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graph/error.h"
#include "lang/odata/syntax.h"
#include "query/names.h"
#include "query/query.h"

namespace triad::odata {

class Binder {
 public:
  Binder(std::string_view request, Names& names) : request_(request), names_(&names) {}

  // Both throw a Mistake where the request has a correction.
  Statement Bind(const syntax::Request& request);
  Statement BindRows(const syntax::Request& request);

 private:
  using Form = syntax::Expr::Form;

  // An expression, and what is known of its value or, for a collection, of its items.
  struct Operand {
    ExprPtr expr;
    // kFloat stands for any number.
    std::optional<Kind> kind{};
    // The type that lends its property names.
    Number type = kNoNumber;
    Cardinality cardinality = Cardinality::kScalar;
    Number property = kNoNumber;
    bool can_be_null = true;
  };

  struct Scope {
    // $it, and $this: what a path without a variable starts from.
    Operand root;
    Operand current;
    std::vector<std::pair<std::string, Operand>> variables{};
    // The innermost condition, which a correction would put in a lambda.
    const syntax::Expr* condition = nullptr;
  };

  // An item of $select or $expand, less the segments that have led here.
  struct Request {
    std::span<const syntax::Segment> path;
    const syntax::Item* item;
    bool expands;
    std::int64_t levels;
  };

  struct Members {
    op::MakeMap keys;
    Exprs values;

    void Add(std::string key, ExprPtr value);
  };

  Slot NewSlot();
  Error Fault(syntax::Span span, Error error) const {
    return std::move(error).At(request_, span.begin);
  }

  clause::Match BindEntities(const syntax::Request& request, Operand& entity);
  ExprPtr BindKey(const syntax::Request& request, const Operand& entity);
  Exprs BindConditions(const syntax::Options& options, const Scope& scope);
  ExprPtr BindPage(Query matches, const syntax::Options& options, const Scope& scope,
                   ExprPtr shown);
  static std::vector<Request> RequestsIn(const syntax::Options& options);
  ExprPtr BindDocument(const std::vector<Request>& requests, bool is_selection, const Scope& scope);
  void BindMember(std::span<const Request> requests, const Scope& scope, Members& members);
  ExprPtr BindValue(std::span<const Request> requests, const Request* own, const Scope& scope);
  Query ItemsOf(const Operand& values, Slot item, const syntax::Options& options,
                const Scope& scope);
  static Operand ItemOf(const Operand& values, Slot slot);

  Operand BindProperty(const Operand& owner, const syntax::Segment& name, bool as_list);
  Operand BindPath(const syntax::Expr& member, const Scope& scope, bool as_list);
  Operand BindOne(const syntax::Expr& expr, const Scope& scope);
  Operand BindAny(const syntax::Expr& expr, const Scope& scope);
  // Unless `is_exact`, it may be null where it should be false.
  ExprPtr BindCondition(const syntax::Expr& expr, Scope scope, bool is_exact);
  ExprPtr BindComparison(const syntax::Expr& expr, const Scope& scope, bool is_exact);
  ExprPtr BindMembership(const syntax::Expr& expr, const Scope& scope);
  ExprPtr BindLambda(const syntax::Expr& expr, const Scope& scope);
  Operand BindCount(const syntax::Expr& expr, const Scope& scope);
  Operand BindArithmetic(const syntax::Expr& expr, const Scope& scope);
  Operand BindCall(const syntax::Expr& expr, const Scope& scope);
  ExprPtr As(Kind kind, const Operand& operand, syntax::Span span) const;
  void Reconcile(Operand& operand, const Operand& other, syntax::Span span) const;
  [[noreturn]] void RefuseCollection(const syntax::Expr& member, std::size_t position,
                                     const Scope& scope) const;
  Error NotACollection(const syntax::Expr& member) const;

  std::string_view request_;
  Names* names_;
  int slot_count_ = 0;
};

}  // namespace triad::odata
