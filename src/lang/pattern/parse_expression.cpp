// The expression half of the parser, from the loosest operators to the tightest.
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "graph/limits.h"
#include "graph/text.h"
#include "lang/pattern/parser.h"

namespace triad::pattern {

using syntax::Expr;

Expr Parser::Make(Form form, std::size_t begin, std::string name, std::vector<Expr> args) const {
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

Expr Parser::MakeLiteral(std::size_t begin, Value value) const {
  Expr literal = MakeOf(Form::kLiteral, begin, "");
  literal.value = std::move(value);
  return literal;
}

Expr Parser::ParseExpression() {
  const Nesting nesting(*this);
  return ParseJoined(Form::kOr, "OR", [&] { return ParseXor(); });
}

Expr Parser::ParseXor() {
  const auto parse_and = [&] { return ParseJoined(Form::kAnd, "AND", [&] { return ParseNot(); }); };
  const std::size_t begin = Peek().begin;
  Expr left = parse_and();
  while (Accept("XOR")) {
    left = MakeOf(Form::kOperator, begin, "@xor", std::move(left), parse_and());
  }
  return left;
}

Expr Parser::ParseNot() {
  const std::size_t begin = Peek().begin;
  if (!Accept("NOT")) {
    return ParseComparison();
  }
  const Nesting nesting(*this);
  return MakeOf(Form::kNot, begin, "", ParseNot());
}

// a < b < c means a < b AND b < c.
Expr Parser::ParseComparison() {
  constexpr auto kSymbols =
      std::to_array<std::string_view>({"=", "<>", "!=", "<", "<=", ">", ">="});
  const auto at_symbol = [&] {
    return std::ranges::any_of(kSymbols, [&](std::string_view s) { return Peek().Is(s); });
  };
  const std::size_t begin = Peek().begin;
  Expr left = ParsePredicate();
  std::vector<Expr> links;
  while (at_symbol()) {
    const std::string symbol = Next().text;
    Expr right = ParsePredicate();
    // A middle operand is copied, and copies within copies would double at every level.
    constexpr int kTallestMiddle = 8;
    if (at_symbol() && (right.height > kTallestMiddle || right.query)) {
      throw Unsupported("a chain of comparisons around so large an operand")
          .Hint("Join the comparisons with AND.");
    }
    Expr next = at_symbol() ? right : Expr();
    const std::size_t left_begin = left.begin;
    links.push_back(MakeOf(Form::kCompare, left_begin, symbol == "!=" ? "<>" : symbol,
                           std::exchange(left, std::move(next)), std::move(right)));
  }
  if (links.size() > 1) {
    return Make(Form::kAnd, begin, "", std::move(links));
  }
  return std::move(links.empty() ? left : links[0]);
}

Expr Parser::ParsePredicate() {
  const std::size_t begin = Peek().begin;
  Expr left = ParseArithmetic(0);
  const auto apply = [&](Form form, const char* name) {
    left = MakeOf(form, begin, name, std::move(left), ParseArithmetic(0));
  };
  while (true) {
    if (Accept("IN")) {
      apply(Form::kIn, "");
    } else if (Accept("STARTS", "WITH")) {
      apply(Form::kOperator, "@startsWith");
    } else if (Accept("ENDS", "WITH")) {
      apply(Form::kOperator, "@endsWith");
    } else if (Accept("CONTAINS")) {
      apply(Form::kOperator, "@contains");
    } else if (Accept("IS")) {
      const bool negated = Accept("NOT");
      Expect("NULL");
      left = MakeOf(Form::kOperator, begin, "@isNull", std::move(left));
      if (negated) {
        left = MakeOf(Form::kNot, begin, "", std::move(left));
      }
    } else if (Accept("=~")) {
      apply(Form::kOperator, "=~");
    } else {
      return left;
    }
  }
}

Expr Parser::ParseArithmetic(std::size_t level) {
  constexpr auto kLevels = std::to_array<std::string_view>({"+-", "*/%", "^"});
  if (level == kLevels.size()) {
    return ParseUnary();
  }
  const std::size_t begin = Peek().begin;
  Expr left = ParseArithmetic(level + 1);
  while (Peek().type == Token::Type::kSymbol &&
         kLevels[level].find(Peek().text) != std::string_view::npos) {
    const std::string symbol = Next().text;
    left = MakeOf(Form::kOperator, begin, symbol, std::move(left), ParseArithmetic(level + 1));
  }
  return left;
}

Expr Parser::ParseUnary() {
  const std::size_t begin = Peek().begin;
  while (Accept("+")) {
  }
  if (!Accept("-")) {
    return ParsePostfix();
  }
  // The least integer has no positive twin to negate.
  if (Peek().type == Token::Type::kNumber) {
    return ParseNumber(begin, "-");
  }
  const Nesting nesting(*this);
  return MakeOf(Form::kOperator, begin, "-", ParseUnary());
}

Expr Parser::ParsePostfix() {
  const std::size_t begin = Peek().begin;
  Expr owner = ParseAtom();
  while (true) {
    if (Accept(".")) {
      const std::string name = ExpectName("a property");
      if (Peek().Is("(")) {
        throw Unsupported(
            fmt::format("function {}.{}()", Abbreviate(owner.name), Abbreviate(name)));
      }
      owner = MakeOf(Form::kProperty, begin, name, std::move(owner));
    } else if (Accept("[")) {
      owner = ParseSubscript(std::move(owner));
    } else if (Accept(":")) {
      owner =
          MakeOf(Form::kHasLabels, begin, "", std::move(owner), ParseLabels(!bar_ends_expression_));
    } else if (owner.form == Form::kVariable && Peek().Is("{")) {
      throw Unsupported("a map projection");
    } else {
      return owner;
    }
  }
}

Expr Parser::ParseSubscript(Expr owner) {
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

Expr Parser::ParseAtom() {
  const std::size_t begin = Peek().begin;
  switch (Peek().type) {
    case Token::Type::kNumber: return ParseNumber(begin, "");
    case Token::Type::kString: return MakeLiteral(begin, Value::String(Next().text));
    case Token::Type::kParameter: return MakeOf(Form::kParameter, begin, Next().text);
    case Token::Type::kQuotedName: return MakeOf(Form::kVariable, begin, Next().text);
    case Token::Type::kWord: return ParseWord();
    default: break;
  }
  if (Peek().Is("[")) {
    return ParseList();
  }
  if (Peek().Is("{")) {
    return ParseMap();
  }
  if (StartsPath(0)) {
    return ParsePathExpression(begin, false);
  }
  if (!Accept("(")) {
    throw Expected("an expression");
  }
  const bool outer = std::exchange(bar_ends_expression_, false);
  Expr inner = ParseExpression();
  bar_ends_expression_ = outer;
  Expect(")");
  inner.begin = begin;
  inner.end = tokens_[position_ - 1].end;
  return inner;
}

Expr Parser::ParseNumber(std::size_t begin, std::string_view sign) {
  std::string_view digits = Peek().text;
  int base = 10;
  if (Consume(digits, "0x")) {
    base = 16;
  } else if (Consume(digits, "0o")) {
    base = 8;
  }
  const std::string text = std::string(sign) + std::string(digits);
  const char* const end = text.data() + text.size();
  std::int64_t integer = 0;
  const auto whole = std::from_chars(text.data(), end, integer, base);
  std::optional<Value> number;
  if (whole.ptr == end && whole.ec == std::errc()) {
    number = Value::Integer(integer);
  } else if (base == 10) {
    number = Value::ParseNumber(text);
  }
  // Digits beyond a float's are kept, so that any stored number can be named.
  constexpr std::size_t kDigitsOfFloat = 17;
  if (number && number->Is(Kind::kDecimal) && digits.size() <= kDigitsOfFloat) {
    number = Value::Float(number->real());
  }
  if (!number || std::isinf(number->real())) {
    throw Expected("a number that is valid and in range");
  }
  Next();
  return MakeLiteral(begin, std::move(*number));
}

Expr Parser::ParseWord() {
  const Token& word = Peek();
  if (word.Is("TRUE") || word.Is("FALSE")) {
    return MakeLiteral(word.begin, Value::Boolean(Next().Is("TRUE")));
  }
  if (Accept("NULL")) {
    return MakeLiteral(word.begin, Value());
  }
  if (word.Is("CASE")) {
    return ParseCase();
  }
  if (Peek(1).Is("{") && (word.Is("EXISTS") || word.Is("COUNT") || word.Is("COLLECT"))) {
    return ParseSubquery();
  }
  // These could be variables, but a clause that starts where an expression was due is likelier.
  const bool starts_clause = word.Is("RETURN") || word.Is("MATCH") || word.Is("WHERE") ||
                             word.Is("WITH") || (word.Is("ORDER") && Peek(1).Is("BY"));
  if (starts_clause || word.text.starts_with('@')) {
    throw Expected("an expression");
  }
  return Peek(1).Is("(") ? ParseCall() : MakeOf(Form::kVariable, word.begin, Next().text);
}

Expr Parser::ParseCall() {
  const Token& name = Next();
  Expect("(");
  if (name.Is("all") || name.Is("any") || name.Is("none") || name.Is("single")) {
    std::vector<Expr> args = ParseIteration();
    Expect(")");
    return Make(Form::kQuantifier, name.begin, ToAsciiLower(name.text), std::move(args));
  }
  if (name.Is("reduce")) {
    throw Unsupported("reduce()");
  }
  if (name.Is("count") && Accept("*", ")")) {
    return MakeOf(Form::kCall, name.begin, "count", MakeLiteral(name.begin, Value::Boolean(true)));
  }
  const bool distinct = Accept("DISTINCT");
  Expr call = Make(Form::kCall, name.begin, ToAsciiLower(name.text), ParseExpressionsUntil(")"));
  call.distinct = distinct;
  if (Peek().Is("PER") && Peek(1).Is("(")) {
    throw Unsupported("PER");
  }
  return call;
}

Expr Parser::ParseCase() {
  const std::size_t begin = Next().begin;
  const bool simple = !Peek().Is("WHEN");
  std::vector<Expr> args;
  if (simple) {
    args.push_back(ParseExpression());
  }
  do {
    Expect("WHEN");
    args.push_back(ParseExpression());
    Expect("THEN");
    args.push_back(ParseExpression());
  } while (Peek().Is("WHEN"));
  args.push_back(Accept("ELSE") ? ParseExpression() : MakeLiteral(begin, Value()));
  Expect("END");
  return Make(simple ? Form::kSimpleCase : Form::kCase, begin, "", std::move(args));
}

std::vector<Expr> Parser::ParseExpressionsUntil(std::string_view closer) {
  std::vector<Expr> items;
  if (!Accept(closer)) {
    do {
      items.push_back(ParseExpression());
    } while (Accept(","));
    Expect(closer);
  }
  return items;
}

// x IN list [WHERE condition]
std::vector<Expr> Parser::ParseIteration() {
  const std::size_t begin = Peek().begin;
  std::vector<Expr> args;
  args.push_back(MakeOf(Form::kVariable, begin, ExpectName("a variable")));
  Expect("IN");
  args.push_back(ParseExpression());
  args.push_back(Accept("WHERE") ? ParseExpression() : MakeLiteral(begin, Value::Boolean(true)));
  return args;
}

Expr Parser::ParseList() {
  const std::size_t begin = Next().begin;
  const bool iterates = Peek().IsName() && Peek(1).Is("IN");
  if (!iterates && !StartsPath(0)) {
    return Make(Form::kList, begin, "", ParseExpressionsUntil("]"));
  }
  const bool outer = std::exchange(bar_ends_expression_, true);
  Expr list;
  if (iterates) {
    std::vector<Expr> args = ParseIteration();
    args.push_back(Accept("|") ? ParseExpression() : args[0]);
    Expect("]");
    list = Make(Form::kComprehension, begin, "", std::move(args));
  } else {
    list = ParsePathExpression(begin, true);
  }
  bar_ends_expression_ = outer;
  return list;
}

Expr Parser::ParseMap() {
  const std::size_t begin = Next().begin;
  std::vector<Expr> entries;
  while (!Accept("}")) {
    if (!entries.empty() && !Accept(",")) {
      throw Expected(R"("," or "}")");
    }
    const std::size_t entry_begin = Peek().begin;
    const std::string key = ExpectName("a key");
    Expect(":");
    entries.push_back(MakeOf(Form::kEntry, entry_begin, key, ParseExpression()));
  }
  return Make(Form::kMap, begin, "", std::move(entries));
}

Expr Parser::ParseSubquery() {
  const Token& word = Next();
  Expect("{");
  auto query = std::make_shared<syntax::Query>(Peek().Is("(") ? syntax::Query{{ParseMatch(false)}}
                                                              : ParseClauses("}"));
  Expect("}");
  Expr subquery = MakeOf(Form::kSubquery, word.begin, ToAsciiLower(word.text));
  subquery.query = std::move(query);
  return subquery;
}

// A path as a condition or, if it `collects`, the rest of [path WHERE condition | result].
Expr Parser::ParsePathExpression(std::size_t begin, bool collects) {
  syntax::Match match;
  match.paths.push_back(ParsePath());
  match.where = collects ? ParseAfter("WHERE") : std::nullopt;
  auto query = std::make_shared<syntax::Query>();
  query->clauses.emplace_back(std::move(match));
  if (collects) {
    Expect("|");
    syntax::Projection result{.returns = true, .begin = Peek().begin};
    result.items.push_back({ParseExpression()});
    query->clauses.emplace_back(std::move(result));
    Expect("]");
  }
  Expr expr =
      collects ? MakeOf(Form::kSubquery, begin, "collect") : MakeOf(Form::kPattern, begin, "");
  expr.query = std::move(query);
  return expr;
}

}  // namespace triad::pattern
