// Recursive descent over the tokens of a pattern. parser.cpp has the clauses, parse_path.cpp the
// paths, parse_expression.cpp the operators and parse_atom.cpp their operands.
#pragma once

#include <string_view>
#include <utility>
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

  // What a bar after a label does.
  enum class Bar : std::uint8_t { kJoinsLabels, kEndsCondition, kStartsAlternative };

  explicit Parser(std::string_view text) : text_(text), tokens_(Tokenize(text)) {}

  const Token& Peek(std::size_t ahead = 0) const;
  const Token& Next();
  bool Accept(std::string_view spelling);
  bool Accept(std::string_view first, std::string_view second);
  void Expect(std::string_view spelling);
  std::string ExpectName(std::string_view what);
  Error Expected(std::string_view what) const;
  Error Unsupported(std::string_view what) const;

  // How far ahead the token after this one is, or after the bracket that closes it.
  std::size_t Past(std::size_t ahead) const;
  // Whether this comes from there on, outside further brackets and before the one that closes.
  bool Precedes(std::string_view spelling, std::size_t ahead) const;

  template <typename Parse>
  auto WithBar(Bar bar, const Parse& parse) {
    const Bar outer = std::exchange(bar_, bar);
    auto parsed = parse();
    bar_ = outer;
    return parsed;
  }

  syntax::Query ParseQuery(bool is_nested);
  std::shared_ptr<const syntax::Query> ParseBraces();
  void CountClause();
  bool StartsClause(std::size_t ahead) const;
  syntax::Clause ParseClause();
  void RefuseKnownClause() const;
  syntax::Match ParseMatch(bool optional);
  syntax::Let ParseLet();
  syntax::Keep ParseKeep();
  syntax::Call ParseCallClause(bool optional);
  syntax::Projection ParseProjection(bool returns);
  void ParseOrderAndSlice(syntax::Projection& projection);
  syntax::Item ParseItem();
  std::vector<Expr> ParseOrder();
  std::optional<Expr> ParseAfter(std::string_view keyword);

  syntax::Path ParseWholePath();
  void ParsePathVariable(syntax::Path& path);
  void ParseSelector(syntax::Path& path);
  void ParseParts(syntax::Path& path);
  syntax::Group ParseGroup();
  std::optional<std::uint32_t> ParseBound();
  std::optional<syntax::Repetition> ParseRepetition();
  syntax::Node ParseNode();
  syntax::Relationship ParseRelationship();
  void ParseNameAndLabels(syntax::Element& element);
  void ParseConditions(syntax::Element& element);
  bool StartsPath(std::size_t ahead) const;
  Expr ParseLabels();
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
  Expr MakeQuery(Form form, std::size_t begin, std::string name,
                 std::shared_ptr<const syntax::Query> query) const;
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
  std::vector<Expr> ParseExpressions();
  std::vector<Expr> ParseTuple(std::size_t fewest);
  Expr ParseXor();
  Expr ParseNot();
  bool AtComparison() const;
  Expr ParseComparison();
  Expr ParsePredicate();
  Expr ParseIs(Expr tested);
  Expr ParseArithmetic(std::size_t level);
  Expr ParseUnary();
  Expr ParsePostfix();
  Expr ParseSubscript(Expr owner);

  Expr ParseAtom();
  Expr ParseParenthesized();
  Expr ParseNumber(std::size_t begin, std::string_view sign);
  bool AtInches() const;
  Expr ParseUnitAfter(Expr amount, std::string unit);
  Expr ParseWord();
  Expr ParseShortestPaths();
  Expr ParseCall();
  void ParseAggregateOptions(std::vector<Expr>& args);
  Expr ParseReduce(std::size_t begin);
  Expr ParseCase();
  Expr ParseVariable();
  void ParseIteration(std::vector<Expr>& args);
  void ParseFilterOfItems(std::vector<Expr>& args);
  Expr ParseList();
  Expr ParseMap(const Expr* owner = nullptr);
  std::optional<std::size_t> EndOfCount(const syntax::Count& count) const;
  const syntax::Count* CountAhead() const;
  Expr ParseAmount();
  Expr ParseCount();
  Expr ParseBranch();

  std::string_view text_;
  std::vector<Token> tokens_;
  std::size_t position_ = 0;
  int depth_ = 0;
  int clauses_ = 0;
  std::size_t copied_bytes_ = 0;
  Bar bar_ = Bar::kJoinsLabels;
  // In the value of a KEEP, its depth in brackets. A PER at that depth is the KEEP's own.
  int depth_of_keep_ = -1;
};

}  // namespace triad::pattern
