#include "lang/pattern/parser.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/limits.h"
#include "graph/text.h"

namespace triad::pattern {

using Direction = syntax::Relationship::Direction;

syntax::Query Parser::Parse(std::string_view text) {
  Parser parser(text);
  syntax::Query query = parser.ParseClauses(";");
  parser.Accept(";");
  if (parser.Peek().type != Token::Type::kEnd) {
    throw parser.Expected("the end of the query");
  }
  return query;
}

Parser::Nesting::Nesting(Parser& parser) : parser_(&parser) {
  CheckStack();
  if (parser.depth_ > kMaxNesting) {
    throw TooDeep("pattern").At(parser.text_, parser.Peek().begin);
  }
  ++parser.depth_;
}

const Token& Parser::Peek(std::size_t ahead) const {
  return tokens_[std::min(position_ + ahead, tokens_.size() - 1)];
}

const Token& Parser::Next() {
  CheckCancel();
  const Token& token = Peek();
  position_ = std::min(position_ + 1, tokens_.size() - 1);
  return token;
}

bool Parser::Accept(std::string_view spelling) {
  const bool present = Peek().Is(spelling);
  if (present) {
    Next();
  }
  return present;
}

bool Parser::Accept(std::string_view first, std::string_view second) {
  return Peek(1).Is(second) && Accept(first) && Accept(second);
}

void Parser::Expect(std::string_view spelling) {
  if (!Accept(spelling)) {
    throw Expected(fmt::format("\"{}\"", spelling));
  }
}

std::string Parser::ExpectName(std::string_view what) {
  if (!Peek().IsName()) {
    throw Expected(what);
  }
  return Next().text;
}

Error Parser::Expected(std::string_view what) const {
  const Token& token = Peek();
  const std::string found =
      token.type == Token::Type::kEnd
          ? "the end of the query"
          : fmt::format("\"{}\"", Abbreviate(text_.substr(token.begin, token.end - token.begin)));
  return Error(sqlstate::kSyntaxError, "syntax error in pattern")
      .At(text_, token.begin)
      .Detail("Expected {}, but found {}.", what, found);
}

Error Parser::Unsupported(std::string_view what) const {
  return Error(sqlstate::kFeatureNotSupported, "{} is not supported", what).At(text_, Peek().begin);
}

syntax::Query Parser::ParseClauses(std::string_view closer) {
  // Each clause is a level of recursion when the query runs.
  constexpr int kMostClauses = 1000;
  syntax::Query query;
  while (true) {
    if (++clauses_ > kMostClauses) {
      throw Error(sqlstate::kStatementTooComplex, "pattern has more than {} clauses", kMostClauses)
          .At(text_, Peek().begin);
    }
    query.clauses.push_back(ParseClause());
    const auto* projection = std::get_if<syntax::Projection>(&query.clauses.back());
    if (Peek().Is(closer) || Peek().type == Token::Type::kEnd ||
        (projection != nullptr && projection->returns)) {
      RefuseKnownClause();
      return query;
    }
  }
}

syntax::Clause Parser::ParseClause() {
  if (Accept("OPTIONAL", "MATCH")) {
    return ParseMatch(true);
  }
  if (Accept("MATCH")) {
    return ParseMatch(false);
  }
  if (Peek().Is("WITH") || Peek().Is("RETURN")) {
    return ParseProjection(Peek().Is("RETURN"));
  }
  if (Accept("FILTER")) {
    Accept("WHERE");
    return syntax::Filter{ParseExpression()};
  }
  if (Accept("UNWIND")) {
    syntax::Item list = ParseItem();
    if (list.alias.empty()) {
      throw Expected("\"AS\"");
    }
    return syntax::Unwind{std::move(list)};
  }
  RefuseKnownClause();
  throw Expected("a clause such as MATCH or RETURN");
}

void Parser::RefuseKnownClause() const {
  for (const std::string_view word :
       {"CREATE", "INSERT", "MERGE", "SET", "DELETE", "DETACH", "REMOVE", "FOREACH"}) {
    if (Peek().Is(word)) {
      throw Unsupported(word).Hint(
          "Patterns only read. Write with triad.add, triad.replace or SQL.");
    }
  }
  for (const std::string_view word : {"UNION", "CALL", "LET", "KEEP", "LOAD", "USE"}) {
    if (Peek(Peek().Is("OPTIONAL") ? 1 : 0).Is(word)) {
      throw Unsupported(word);
    }
  }
}

syntax::Match Parser::ParseMatch(bool optional) {
  syntax::Match match{.optional = optional, .repeatable = Accept("REPEATABLE", "ELEMENTS")};
  do {
    if (Peek().IsName() && Peek(1).Is("=")) {
      throw Unsupported("a path variable");
    }
    for (const std::string_view word : {"ANY", "ALL", "SHORTEST", "shortestPath",
                                        "allShortestPaths", "WALK", "TRAIL", "SIMPLE", "ACYCLIC"}) {
      if (Peek().Is(word)) {
        throw Unsupported(word);
      }
    }
    match.paths.push_back(ParsePath());
  } while (Accept(","));
  match.where = ParseAfter("WHERE");
  return match;
}

std::optional<syntax::Expr> Parser::ParseAfter(std::string_view keyword) {
  return Accept(keyword) ? std::optional(ParseExpression()) : std::nullopt;
}

syntax::Item Parser::ParseItem() {
  syntax::Item item{ParseExpression()};
  if (Accept("AS")) {
    item.alias = ExpectName("a name");
  }
  return item;
}

syntax::Projection Parser::ParseProjection(bool returns) {
  syntax::Projection projection{.returns = returns, .begin = Next().begin};
  projection.distinct = Accept("DISTINCT");
  projection.star = Accept("*");
  if (!projection.star || Accept(",")) {
    do {
      projection.items.push_back(ParseItem());
    } while (Accept(","));
  }
  if (Accept("ORDER")) {
    Expect("BY");
    do {
      syntax::SortKey& key = projection.order.emplace_back(syntax::SortKey{ParseExpression()});
      if (!Accept("ASC") && !Accept("ASCENDING")) {
        key.descending = Accept("DESC") || Accept("DESCENDING");
      }
    } while (Accept(","));
  }
  projection.skip = ParseAfter(Peek().Is("OFFSET") ? "OFFSET" : "SKIP");
  projection.limit = ParseAfter("LIMIT");
  if (!returns) {
    projection.where = ParseAfter("WHERE");
  }
  return projection;
}

syntax::Path Parser::ParsePath() {
  syntax::Path path;
  path.nodes.push_back(ParseNode());
  while (Peek().Is("-") || (Peek().Is("<") && Peek(1).Is("-"))) {
    path.relationships.push_back(ParseRelationship());
    path.nodes.push_back(ParseNode());
  }
  if (Peek().Is("(")) {
    throw Unsupported("a repeated group");
  }
  return path;
}

syntax::Element Parser::ParseNode() {
  syntax::Element node;
  node.begin = Peek().begin;
  Expect("(");
  if (Peek().Is("(")) {
    throw Unsupported("a repeated group");
  }
  ParseElement(node, true);
  Expect(")");
  return node;
}

syntax::Relationship Parser::ParseRelationship() {
  syntax::Relationship relationship;
  relationship.begin = Peek().begin;
  const bool left = Accept("<");
  Expect("-");
  if (Accept("[")) {
    ParseElement(relationship, false);
    Expect("]");
  }
  Expect("-");
  const bool right = Accept(">");
  if (Peek().Is("{") || Peek().Is("+") || Peek().Is("*")) {
    throw Unsupported("a path of variable length");
  }
  if (left != right) {
    relationship.direction = left ? Direction::kLeft : Direction::kRight;
  }
  return relationship;
}

void Parser::ParseElement(syntax::Element& element, bool is_node) {
  if (Peek().IsName() && !Peek().Is("WHERE")) {
    element.variable = Next().text;
  }
  if (Accept(":")) {
    element.labels = ParseLabels(true);
  }
  if (!is_node && Peek().Is("*")) {
    throw Unsupported("a path of variable length");
  }
  if (Peek().Is("{")) {
    element.properties = ParseMap();
  }
  element.where = ParseAfter("WHERE");
}

// Tells "(a)--(b)" from arithmetic by looking past the closing parenthesis.
bool Parser::StartsPath(std::size_t ahead) const {
  const Token& open = Peek(ahead);
  const Token& inside = Peek(ahead + (Peek(ahead + 1).IsName() ? 2 : 1));
  if (!open.Is("(") || open.closer == 0 ||
      !(inside.Is(")") || inside.Is(":") || inside.Is("{") || inside.Is("WHERE"))) {
    return false;
  }
  std::size_t next = open.closer + 1 - position_;
  next += Peek(next).Is("<") ? 1 : 0;
  return Peek(next).Is("-") &&
         (Peek(next + 1).Is("[") ||
          (Peek(next + 1).Is("-") && (Peek(next + 2).Is("(") || Peek(next + 2).Is(">"))));
}

syntax::Expr Parser::ParseLabels(bool allow_bar) {
  if (!allow_bar) {
    return ParseLabelConjunction();
  }
  return ParseJoined(Form::kOr, "|", [&] {
    Accept(":");
    return ParseLabelConjunction();
  });
}

syntax::Expr Parser::ParseLabelConjunction() {
  return ParseJoined(Form::kAnd, ":",
                     [&] { return ParseJoined(Form::kAnd, "&", [&] { return ParseLabel(); }); });
}

syntax::Expr Parser::ParseLabel() {
  const Nesting nesting(*this);
  const std::size_t begin = Peek().begin;
  if (Accept("!")) {
    return MakeOf(Form::kNot, begin, "", ParseLabel());
  }
  if (Accept("(")) {
    Expr inner = ParseLabels(true);
    Expect(")");
    return inner;
  }
  if (Peek().Is("/")) {
    throw Expected("a label").Hint("Put an id in backquotes, as in :`/film/film`.");
  }
  return MakeOf(Form::kLabel, begin, ExpectName("a label"));
}

}  // namespace triad::pattern
