// The parser's operators, from the loosest to the tightest.
#include <algorithm>
#include <array>
#include <limits>

#include "graph/limits.h"
#include "graph/text.h"
#include "lang/pattern/parser.h"

namespace triad::pattern {

syntax::Expr Parser::Make(Form form, std::size_t begin, std::string name,
                          std::vector<Expr> args) const {
  Expr expr{form, std::move(name), std::move(args)};
  expr.begin = begin;
  expr.end = tokens_[position_ - 1].end;
  for (const Expr& arg : expr.args) {
    expr.height = std::max(expr.height, arg.height + 1);
  }
  // A chain such as 1 + 1 + ... is parsed by a loop, but everything later recurses over it.
  if (expr.height + depth_ > 2 * kMaxNesting) {
    throw TooDeep("pattern").At(text_, expr.end);
  }
  return expr;
}

syntax::Expr Parser::MakeLiteral(std::size_t begin, Value value) const {
  Expr literal = MakeOf(Form::kLiteral, begin, "");
  literal.value = std::move(value);
  return literal;
}

syntax::Expr Parser::MakeQuery(Form form, std::size_t begin, std::string name,
                               std::shared_ptr<const syntax::Query> query) const {
  Expr expr = MakeOf(form, begin, std::move(name));
  expr.query = std::move(query);
  return expr;
}

std::vector<syntax::Expr> Parser::ParseExpressions() {
  std::vector<Expr> items;
  do {
    items.push_back(ParseExpression());
  } while (Accept(","));
  return items;
}

// Expressions in parentheses.
std::vector<syntax::Expr> Parser::ParseTuple(std::size_t fewest) {
  Expect("(");
  std::vector<Expr> items =
      fewest == 0 && Peek().Is(")") ? std::vector<Expr>() : ParseExpressions();
  Expect(")");
  return items;
}

syntax::Expr Parser::ParseExpression() {
  const Nesting nesting(*this);
  return ParseJoined(Form::kOr, "OR", [&] { return ParseXor(); });
}

syntax::Expr Parser::ParseXor() {
  const auto parse_and = [&] { return ParseJoined(Form::kAnd, "AND", [&] { return ParseNot(); }); };
  const std::size_t begin = Peek().begin;
  Expr left = parse_and();
  while (Accept("XOR")) {
    left = MakeOf(Form::kOperator, begin, "XOR", std::move(left), parse_and());
  }
  return left;
}

syntax::Expr Parser::ParseNot() {
  const std::size_t begin = Peek().begin;
  if (CountAhead() != nullptr || !Accept("NOT")) {
    return ParseComparison();
  }
  const Nesting nesting(*this);
  return MakeOf(Form::kNot, begin, "", ParseNot());
}

bool Parser::AtComparison() const {
  constexpr auto kSymbols =
      std::to_array<std::string_view>({"=", "<>", "!=", "<", "<=", ">", ">="});
  return std::ranges::any_of(kSymbols, [&](std::string_view symbol) { return Peek().Is(symbol); });
}

// a < b < c means a < b AND b < c.
syntax::Expr Parser::ParseComparison() {
  const std::size_t begin = Peek().begin;
  Expr left = ParsePredicate();
  std::vector<Expr> links;
  while (AtComparison()) {
    const std::string symbol = Next().text;
    const std::size_t copied_before = copied_bytes_;
    Expr right = ParsePredicate();
    // A middle operand is copied, and copies within copies double at every level.
    if (AtComparison()) {
      copied_bytes_ += right.end - right.begin + copied_bytes_ - copied_before;
    }
    if (copied_bytes_ > kMaxQueryBytes) {
      throw Error(sqlstate::kStatementTooComplex, "chains of comparisons are too long")
          .At(text_, right.begin)
          .Hint("Join the comparisons with AND.");
    }
    Expr next = AtComparison() ? right : Expr();
    const std::size_t left_begin = left.begin;
    links.push_back(MakeOf(Form::kCompare, left_begin, symbol == "!=" ? "<>" : symbol,
                           std::exchange(left, std::move(next)), std::move(right)));
  }
  if (links.size() > 1) {
    return Make(Form::kAnd, begin, "", std::move(links));
  }
  return std::move(links.empty() ? left : links[0]);
}

syntax::Expr Parser::ParsePredicate() {
  const std::size_t begin = Peek().begin;
  Expr left = ParseArithmetic(0);
  const auto apply = [&](const char* name) {
    left = MakeOf(Form::kOperator, begin, name, std::move(left), ParseArithmetic(0));
  };
  while (true) {
    if (Accept("IN")) {
      apply("IN");
    } else if (Accept("STARTS", "WITH")) {
      apply("STARTS WITH");
    } else if (Accept("ENDS", "WITH")) {
      apply("ENDS WITH");
    } else if (Accept("CONTAINS")) {
      apply("CONTAINS");
    } else if (Accept("=~")) {
      apply("=~");
    } else if (Peek().Is("IS") || Peek().Is("::")) {
      left = ParseIs(std::move(left));
    } else if (Peek().Is("NOT") && Peek(1).Is("IN")) {
      throw Expected("an operator").Hint("Write NOT x IN list.");
    } else {
      return left;
    }
  }
}

syntax::Expr Parser::ParseIs(Expr tested) {
  const std::size_t begin = tested.begin;
  Accept("IS");
  const bool negated = Accept("NOT");
  if (Peek().Is("::") || Peek().Is("TYPED")) {
    throw Unsupported("a test of a value's type");
  }
  if (Peek().Is("NORMALIZED") || Peek(1).Is("NORMALIZED")) {
    throw Unsupported("IS NORMALIZED");
  }
  const char* name = Accept("NULL") || Accept("UNKNOWN") ? "IS NULL"
                     : Accept("TRUE")                    ? "IS TRUE"
                     : Accept("FALSE")                   ? "IS FALSE"
                                                         : throw Expected("NULL, TRUE or FALSE");
  Expr test = MakeOf(Form::kOperator, begin, name, std::move(tested));
  return negated ? MakeOf(Form::kNot, begin, "", std::move(test)) : test;
}

syntax::Expr Parser::ParseArithmetic(std::size_t level) {
  constexpr auto kLevels = std::to_array<std::string_view>({"+ - ||", "* / %", "^"});
  if (level == kLevels.size()) {
    return ParseUnary();
  }
  const std::size_t begin = Peek().begin;
  Expr left = ParseArithmetic(level + 1);
  while (Peek().type == Token::Type::kSymbol && !Peek().Is("|") &&
         kLevels[level].find(Peek().text) != std::string_view::npos) {
    const std::string symbol = Next().text;
    left = MakeOf(Form::kOperator, begin, symbol, std::move(left), ParseArithmetic(level + 1));
  }
  return left;
}

syntax::Expr Parser::ParseUnary() {
  const std::size_t begin = Peek().begin;
  while (Accept("+")) {
  }
  if (!Accept("-")) {
    return ParsePostfix();
  }
  // The least integer has no positive twin to negate, and JSON has no negative zero.
  if (Peek().type == Token::Type::kNumber &&
      Peek().text.find_first_not_of("0.") != std::string::npos) {
    return ParseNumber(begin, "-");
  }
  const Nesting nesting(*this);
  return MakeOf(Form::kOperator, begin, "-", ParseUnary());
}

syntax::Expr Parser::ParsePostfix() {
  const std::size_t begin = Peek().begin;
  Expr owner = ParseAtom();
  while (true) {
    if (Accept(".")) {
      const std::string name = ExpectName("a property");
      owner = MakeOf(Form::kProperty, begin, name, std::move(owner));
    } else if (Accept("[")) {
      owner = ParseSubscript(std::move(owner));
    } else if (Accept(":")) {
      owner = MakeOf(Form::kHasLabels, begin, "", std::move(owner), ParseLabels());
    } else if (owner.form == Form::kVariable && Peek().Is("{")) {
      owner = ParseMap(&owner);
    } else {
      return owner;
    }
  }
}

syntax::Expr Parser::ParseSubscript(Expr owner) {
  const std::size_t begin = owner.begin;
  Expr first = Peek().Is("..") ? MakeLiteral(begin, Value::Integer(0)) : ParseExpression();
  if (!Accept("..")) {
    Expect("]");
    return MakeOf(Form::kOperator, begin, "[]", std::move(owner), std::move(first));
  }
  Expr end = Peek().Is("]")
                 ? MakeLiteral(begin, Value::Integer(std::numeric_limits<std::int64_t>::max()))
                 : ParseExpression();
  Expect("]");
  return MakeOf(Form::kOperator, begin, "[..]", std::move(owner), std::move(first), std::move(end));
}

}  // namespace triad::pattern
