// The grammar of OData 4.01's URL conventions. parser.cpp has the path and the options, and
// parse_expression.cpp the expressions. What is valid and not supported is refused as such.
#pragma once

#include <initializer_list>
#include <string_view>

#include "graph/function_ref.h"
#include "lang/odata/scanner.h"
#include "lang/odata/syntax.h"

namespace triad::odata {

class Parser {
 public:
  static syntax::Request Parse(std::string_view request);

 private:
  using Expr = syntax::Expr;
  using Form = Expr::Form;
  // The names of the options that may stand in some place.
  using Allowed = std::initializer_list<std::string_view>;

  explicit Parser(std::string_view request) : in_(request) {}

  // Counts one level of recursion while it lives.
  class Nesting {
   public:
    explicit Nesting(Parser& parser);
    ~Nesting() { --parser_->depth_; }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;

   private:
    Parser* parser_;
  };

  void ParseResourcePath(syntax::Request& request);
  void ParseKey(syntax::Request& request);
  void ParseOptions(syntax::Options& options, Allowed allowed, bool is_nested);
  void ParseOption(std::string_view name, syntax::Options& options);
  std::shared_ptr<const syntax::Options> ParseNestedOptions(Allowed allowed);
  syntax::Item ParseItem(bool expands);
  syntax::SortKey ParseSortKey();
  syntax::Segment ParseName(std::string_view what);

  Expr ParseSearchOption();
  Expr ParseSearch(bool is_conjunction);
  Expr ParseSearchTerm();
  bool AtSearchTerm() const;
  bool AcceptSearchOperator(std::string_view word);

  Expr Make(Form form, std::size_t start, std::string name, std::vector<Expr> args = {}) const;
  Expr ParseExpression();
  Expr ParseJoined(Form form, FunctionRef<bool()> accept_joint, FunctionRef<Expr()> parse_operand);
  Expr ParseBinary(std::size_t level);
  Expr ParseUnary();
  Expr ParseMembership();
  std::optional<Expr> AcceptListOfLiterals();
  Expr ParsePrimary();
  Expr ParseArray();
  std::optional<Expr> AcceptCall();
  Expr ParseMember();
  Expr ParseLambda(Form form, std::size_t start);

  Scanner in_;
  int depth_ = 0;
};

}  // namespace triad::odata
