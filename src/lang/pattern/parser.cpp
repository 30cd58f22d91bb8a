#include "lang/pattern/parser.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/limits.h"
#include "graph/text.h"

namespace triad::pattern {
namespace {

constexpr auto kClauses = std::to_array<std::string_view>(
    {"MATCH", "OPTIONAL", "WITH", "RETURN", "UNWIND", "LET", "FILTER", "KEEP", "CALL", "UNION"});
constexpr auto kWriteClauses =
    std::to_array<std::string_view>({"CREATE", "INSERT", "MERGE", "SET", "DELETE", "DETACH",
                                     "NODETACH", "REMOVE", "FOREACH", "DROP"});

bool StartsOrderOrSlice(const Token& token) {
  return token.Is("ORDER") || token.Is("SKIP") || token.Is("OFFSET") || token.Is("LIMIT");
}

// For what is written out of habit from another language.
std::string_view HintForHabit(const Token& previous, const Token& token, const Token& next) {
  if (token.Is("=") && previous.Is("=")) {
    return "Compare with a single =.";
  }
  if (token.Is(">") && previous.Is("-")) {
    return "An arrow is --> or -[...]->.";
  }
  if ((token.Is("GROUP") && next.Is("BY")) || token.Is("HAVING")) {
    return "The items without an aggregate group the rows, and WITH ... WHERE filters the groups.";
  }
  if (token.type == Token::Type::kWord && previous.type == Token::Type::kNumber &&
      token.text.ends_with('s')) {
    return "Units are written short, as in 10 min, 2 h, 3 d or 5 km.";
  }
  return {};
}

}  // namespace

syntax::Query Parser::Parse(std::string_view text) {
  Parser parser(text);
  syntax::Query query = parser.ParseQuery(false);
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
      .Detail("Expected {}, but found {}.", what, found)
      .Hint("{}", position_ == 0 ? "" : HintForHabit(tokens_[position_ - 1], token, Peek(1)));
}

Error Parser::Unsupported(std::string_view what) const {
  return Error(sqlstate::kFeatureNotSupported, "{} is not supported", what).At(text_, Peek().begin);
}

std::size_t Parser::Past(std::size_t ahead) const {
  return Peek(ahead).closer == 0 ? ahead + 1 : Peek(ahead).closer + 1 - position_;
}

bool Parser::Precedes(std::string_view spelling, std::size_t ahead) const {
  for (const int depth = Peek(ahead).depth;
       Peek(ahead).depth == depth && Peek(ahead).type != Token::Type::kEnd; ahead = Past(ahead)) {
    CheckCancel();
    if (Peek(ahead).Is(spelling)) {
      return true;
    }
  }
  return false;
}

// In braces, a first MATCH may go without its keyword.
syntax::Query Parser::ParseQuery(bool is_nested) {
  syntax::Query query;
  do {
    if (const bool all = !query.parts.empty() && Accept("ALL");
        std::exchange(query.keeps_duplicates, all) != all && query.parts.size() > 1) {
      throw Error(sqlstate::kSyntaxError, "UNION and UNION ALL cannot be mixed")
          .At(text_, Peek().begin)
          .Hint("Put one of them in CALL {{ ... }}.");
    }
    Accept("DISTINCT");
    auto& clauses = query.parts.emplace_back(syntax::Query::Part{{}, Peek().begin}).clauses;
    const syntax::Projection* projection = nullptr;
    do {
      CountClause();
      const bool is_bare = is_nested && clauses.empty() &&
                           (!(StartsClause(0) || StartsOrderOrSlice(Peek())) || Peek(1).Is("="));
      projection = std::get_if<syntax::Projection>(
          &clauses.emplace_back(is_bare ? ParseMatch(false) : ParseClause()));
    } while (!Peek().Is(is_nested ? "}" : ";") && !Peek().Is("UNION") &&
             Peek().type != Token::Type::kEnd && (projection == nullptr || !projection->returns));
    RefuseKnownClause();
  } while (Accept("UNION"));
  return query;
}

std::shared_ptr<const syntax::Query> Parser::ParseBraces() {
  const Nesting nesting(*this);
  Expect("{");
  auto query = WithBar(Bar::kJoinsLabels,
                       [&] { return std::make_shared<const syntax::Query>(ParseQuery(true)); });
  Expect("}");
  return query;
}

// Each clause is a level of recursion when the query runs.
void Parser::CountClause() {
  constexpr int kMostClauses = 1000;
  if (++clauses_ > kMostClauses) {
    throw Error(sqlstate::kStatementTooComplex, "pattern has more than {} clauses", kMostClauses)
        .At(text_, Peek().begin);
  }
}

bool Parser::StartsClause(std::size_t ahead) const {
  const auto is_next = [&](std::string_view word) { return Peek(ahead).Is(word); };
  return std::ranges::any_of(kClauses, is_next) || std::ranges::any_of(kWriteClauses, is_next);
}

syntax::Clause Parser::ParseClause() {
  const bool optional = Accept("OPTIONAL");
  if (Accept("MATCH")) {
    return ParseMatch(optional);
  }
  if (Peek().Is("CALL")) {
    return ParseCallClause(optional);
  }
  if (optional) {
    throw Expected("MATCH or CALL");
  }
  if (Peek().Is("WITH") || Peek().Is("RETURN")) {
    return ParseProjection(Peek().Is("RETURN"));
  }
  if (StartsOrderOrSlice(Peek())) {
    syntax::Projection projection{.star = true, .begin = Peek().begin};
    ParseOrderAndSlice(projection);
    return projection;
  }
  if (Accept("LET")) {
    return ParseLet();
  }
  if (Accept("KEEP")) {
    return ParseKeep();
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
  std::string word = Peek().text;
  std::ranges::transform(word, word.begin(),
                         [](char c) { return IsAsciiLetter(c) ? c & ~0x20 : c; });
  std::vector<std::string> known(kClauses.begin(), kClauses.end());
  known.emplace_back("WHERE");
  const std::string hint = word == "WHERE" ? "WHERE follows MATCH or WITH. Elsewhere, use FILTER."
                                           : SuggestNearest(word, known);
  Error error = Expected("a clause such as MATCH or RETURN");
  throw error.report().hint.empty() ? std::move(error).Hint("{}", hint) : std::move(error);
}

void Parser::RefuseKnownClause() const {
  for (const std::string_view word : kWriteClauses) {
    if (Peek().Is(word)) {
      throw Unsupported(word).Hint(
          "Patterns only read. Write with triad.add, triad.replace or SQL.");
    }
  }
  if (Peek().Is("EXPLAIN") || Peek().Is("PROFILE")) {
    throw Unsupported(Peek().Is("EXPLAIN") ? "EXPLAIN" : "PROFILE").Hint("Call triad.explain.");
  }
  for (const std::string_view word :
       {"LOAD", "USE", "USING", "SHOW", "START", "MANDATORY", "FINISH", "NEXT", "CYPHER", "FOR",
        "YIELD", "INTERSECT", "EXCEPT"}) {
    if (Peek().Is(word)) {
      throw Unsupported(word);
    }
  }
}

syntax::Match Parser::ParseMatch(bool optional) {
  syntax::Match match{.optional = optional};
  if (CountAhead() != nullptr) {
    match.count = {ParseCount(), Accept("AS") ? ExpectName("a name") : ""};
  } else {
    match.repeatable = Accept("REPEATABLE", "ELEMENTS") || Accept("REPEATABLE", "ELEMENT");
    if (!match.repeatable && !Accept("DIFFERENT", "RELATIONSHIPS")) {
      Accept("DIFFERENT", "EDGES");
    }
    do {
      match.paths.push_back(ParseWholePath());
    } while (Accept(","));
  }
  match.where = ParseAfter("WHERE");
  return match;
}

syntax::Let Parser::ParseLet() {
  syntax::Let let;
  do {
    CountClause();
    std::string name = ExpectName("a variable");
    Expect("=");
    let.items.push_back({ParseExpression(), std::move(name)});
  } while (Accept(","));
  return let;
}

syntax::Keep Parser::ParseKeep() {
  syntax::Keep keep{.all_but = Accept("ALL", "BUT"), .top = Accept("TOP")};
  if (!keep.top && !Accept("BOTTOM")) {
    throw Expected("TOP or BOTTOM");
  }
  keep.count = ParseAmount();
  keep.candidate = ParseTuple(1);
  Expect("BY");
  const int outer = std::exchange(depth_of_keep_, Peek().depth);
  keep.value = ParseExpression();
  depth_of_keep_ = outer;
  if (Accept("PER")) {
    keep.group = ParseTuple(0);
  }
  return keep;
}

syntax::Call Parser::ParseCallClause(bool optional) {
  syntax::Call call{.optional = optional, .begin = Next().begin};
  if (Peek().IsName()) {
    throw Unsupported("a call of a procedure").Hint("CALL takes a query in braces.");
  }
  if (Accept("(")) {
    if (!Accept("*")) {
      call.imports.emplace();
      while (!Peek().Is(")") && (call.imports->empty() || Accept(","))) {
        call.imports->push_back(ParseVariable());
      }
    }
    Expect(")");
  }
  call.query = ParseBraces();
  if (Peek().Is("IN")) {
    throw Unsupported("IN TRANSACTIONS");
  }
  return call;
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

std::vector<syntax::Expr> Parser::ParseOrder() {
  Expect("ORDER");
  Expect("BY");
  std::vector<Expr> keys;
  do {
    const std::size_t begin = Peek().begin;
    Expr key = ParseExpression();
    const bool descending =
        !Accept("ASC") && !Accept("ASCENDING") && (Accept("DESC") || Accept("DESCENDING"));
    if (Peek().Is("NULLS")) {
      throw Unsupported("NULLS FIRST or LAST").Hint("Sort by x IS NULL first.");
    }
    keys.push_back(
        MakeOf(descending ? Form::kDescending : Form::kAscending, begin, "", std::move(key)));
  } while (Accept(","));
  return keys;
}

void Parser::ParseOrderAndSlice(syntax::Projection& projection) {
  if (Peek().Is("ORDER")) {
    projection.order = ParseOrder();
  }
  projection.skip = ParseAfter(Peek().Is("OFFSET") ? "OFFSET" : "SKIP");
  projection.limit = ParseAfter("LIMIT");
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
  ParseOrderAndSlice(projection);
  if (!returns) {
    projection.where = ParseAfter("WHERE");
  }
  return projection;
}

}  // namespace triad::pattern
