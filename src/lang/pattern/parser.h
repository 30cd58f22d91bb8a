// Recursive descent over the tokens of a pattern. parser.cpp has the clauses and the paths, and
// parse_expression.cpp the expressions.
#pragma once

#include <string_view>
#include <vector>

#include "graph/error.h"
#include "lang/pattern/lexer.h"
#include "lang/pattern/syntax.h"

namespace triad::pattern {

class Parser {
 public:
  static syntax::Query Parse(std::string_view text);

 private:
  using Expr = syntax::Expr;
  using Form = Expr::Form;

  // Counts one level of recursion that brackets do not bound.
  class Nesting {
   public:
    explicit Nesting(Parser& parser);
    ~Nesting() { --parser_->depth_; }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;

   private:
    Parser* parser_;
  };

  explicit Parser(std::string_view text) : text_(text), tokens_(Tokenize(text)) {}

  const Token& Peek(std::size_t ahead = 0) const;
  const Token& Next();
  bool Accept(std::string_view spelling);
  bool Accept(std::string_view first, std::string_view second);
  void Expect(std::string_view spelling);
  std::string ExpectName(std::string_view what);
  Error Expected(std::string_view what) const;
  Error Unsupported(std::string_view what) const;

  syntax::Query ParseClauses(std::string_view closer);
  syntax::Clause ParseClause();
  void RefuseKnownClause() const;
  syntax::Match ParseMatch(bool optional);
  syntax::Projection ParseProjection(bool returns);
  syntax::Item ParseItem();
  std::optional<Expr> ParseAfter(std::string_view keyword);
  syntax::Path ParsePath();
  syntax::Element ParseNode();
  syntax::Relationship ParseRelationship();
  void ParseElement(syntax::Element& element, bool is_node);
  bool StartsPath(std::size_t ahead) const;
  Expr ParseLabels(bool allow_bar);
  Expr ParseLabelConjunction();
  Expr ParseLabel();

  Expr Make(Form form, std::size_t begin, std::string name, std::vector<Expr> args) const;
  template <typename... Args>
  Expr MakeOf(Form form, std::size_t begin, std::string name, Args... args) const {
    std::vector<Expr> list;
    (list.push_back(std::move(args)), ...);
    return Make(form, begin, std::move(name), std::move(list));
  }
  Expr MakeLiteral(std::size_t begin, Value value) const;
  template <typename ParseOperand>
  Expr ParseJoined(Form form, std::string_view separator, ParseOperand parse_operand) {
    const std::size_t begin = Peek().begin;
    std::vector<Expr> operands;
    do {
      operands.push_back(parse_operand());
    } while (Accept(separator));
    return operands.size() == 1 ? std::move(operands[0])
                                : Make(form, begin, "", std::move(operands));
  }

  Expr ParseExpression();
  Expr ParseXor();
  Expr ParseNot();
  Expr ParseComparison();
  Expr ParsePredicate();
  Expr ParseArithmetic(std::size_t level);
  Expr ParseUnary();
  Expr ParsePostfix();
  Expr ParseSubscript(Expr owner);
  Expr ParseAtom();
  Expr ParseNumber(std::size_t begin, std::string_view sign);
  Expr ParseWord();
  Expr ParseCall();
  Expr ParseCase();
  Expr ParseList();
  Expr ParseMap();
  Expr ParseSubquery();
  Expr ParsePathExpression(std::size_t begin, bool collects);
  std::vector<Expr> ParseIteration();
  std::vector<Expr> ParseExpressionsUntil(std::string_view closer);

  std::string_view text_;
  std::vector<Token> tokens_;
  std::size_t position_ = 0;
  int depth_ = 0;
  int clauses_ = 0;
  // Inside a comprehension a bar ends the condition, and does not join labels.
  bool bar_ends_expression_ = false;
};

}  // namespace triad::pattern
