// The parser's operands: literals, calls, lists, maps and subqueries.

#include <algorithm>
#include <charconv>
#include <cmath>

#include "graph/text.h"
#include "graph/units.h"
#include "lang/pattern/parser.h"

namespace triad::pattern {
namespace {

using Type = Token::Type;

std::optional<Value> NumberSpelled(std::string_view sign, std::string_view digits) {
  const int base = Consume(digits, "0x") ? 16 : Consume(digits, "0o") ? 8 : 10;
  std::string text(sign);
  for (std::size_t i = 0; i < digits.size(); ++i) {
    const bool separates = digits[i] == '_' && i > 0 && i + 1 < digits.size() &&
                           IsDigit(digits[i - 1]) && IsDigit(digits[i + 1]);
    text.append(separates ? 0 : 1, digits[i]);
  }
  const char* const end = text.data() + text.size();
  std::int64_t integer = 0;
  const auto whole = std::from_chars(text.data(), end, integer, base);
  if (whole.ptr == end && whole.ec == std::errc()) {
    return Value::Integer(integer);
  }
  auto number = base == 10 ? Value::ParseNumber(text) : std::nullopt;
  // Digits beyond a float's are kept, so that any stored number can be named.
  constexpr std::size_t kDigitsOfFloat = 17;
  if (number && number->Is(Kind::kDecimal) && digits.size() <= kDigitsOfFloat) {
    number = Value::Float(number->real());
  }
  return number && std::isfinite(number->real()) ? number : std::nullopt;
}

std::shared_ptr<const syntax::Query> QueryOf(syntax::Match match,
                                             std::optional<syntax::Expr> result = {}) {
  syntax::Query::Part part{{std::move(match)}};
  if (result) {
    syntax::Projection projection{.returns = true, .begin = result->begin};
    projection.items.push_back({std::move(*result)});
    part.clauses.emplace_back(std::move(projection));
  }
  return std::make_shared<const syntax::Query>(syntax::Query{{std::move(part)}});
}

}  // namespace

syntax::Expr Parser::ParseAtom() {
  const std::size_t begin = Peek().begin;
  switch (Peek().type) {
    case Type::kNumber: return ParseNumber(begin, "");
    case Type::kString: return MakeLiteral(begin, Value::String(Next().text));
    case Type::kParameter: return ParseUnitAfter(MakeOf(Form::kParameter, begin, Next().text), "");
    case Type::kQuotedName: return MakeOf(Form::kVariable, begin, Next().text);
    case Type::kWord: return ParseWord();
    default: break;
  }
  if (Peek().Is("[")) {
    return ParseList();
  }
  if (Peek().Is("{")) {
    return ParseMap();
  }
  if (StartsPath(0)) {
    syntax::Path path{.begin = begin};
    ParseParts(path);
    return MakeQuery(Form::kPattern, begin, "", QueryOf({.paths = {std::move(path)}}));
  }
  return ParseParenthesized();
}

syntax::Expr Parser::ParseParenthesized() {
  const std::size_t begin = Peek().begin;
  if (!Accept("(")) {
    throw Expected("an expression");
  }
  Expr inner = WithBar(Bar::kJoinsLabels, [&] { return ParseExpression(); });
  Expect(")");
  inner.begin = begin;
  inner.end = tokens_[position_ - 1].end;
  return inner;
}

syntax::Expr Parser::ParseNumber(std::size_t begin, std::string_view sign) {
  const std::string_view text = Peek().text;
  // Some versions of Cypher read it as octal, and others as decimal.
  if (text.size() > 1 && text[0] == '0' && std::ranges::all_of(text, IsDigit)) {
    throw Unsupported("an integer with a leading zero").Hint("Write 0o17 for an octal number.");
  }
  std::string_view unit;
  auto number = NumberSpelled(sign, text);
  if (const std::size_t digits = text.find_last_of("0123456789") + 1;
      !number && Unit::Parse(text.substr(digits))) {
    unit = text.substr(digits);
    number = NumberSpelled(sign, text.substr(0, digits));
  }
  if (!number) {
    throw Expected("a number that is valid and in range");
  }
  Next();
  return ParseUnitAfter(MakeLiteral(begin, std::move(*number)), std::string(unit));
}

// Inches, unless an operand follows and makes it the operator.
bool Parser::AtInches() const {
  const Token& next = Peek(1);
  const auto is_next = [&](std::string_view word) { return next.Is(word); };
  constexpr auto kWordsAfterOperand = std::to_array<std::string_view>(
      {"AND", "OR", "XOR", "IN", "IS", "AS", "THEN", "WHEN", "ELSE", "END", "ORDER", "ASC", "DESC",
       "SKIP", "LIMIT", "FOR", "PER", "WHERE"});
  return next.type == Type::kEnd ||
         (next.type == Type::kSymbol && !next.Is("(") && !next.Is("[") && !next.Is("{")) ||
         std::ranges::any_of(kWordsAfterOperand, is_next) || StartsClause(1);
}

// `unit` is what was written without a space after the amount.
syntax::Expr Parser::ParseUnitAfter(Expr amount, std::string unit) {
  const auto is_unit = [](const Token& token) {
    return token.type == Type::kWord && Unit::Parse(token.text);
  };
  if (unit.empty() && is_unit(Peek()) && (Peek().text != "in" || AtInches())) {
    unit = Next().text;
  }
  if (unit.empty()) {
    return amount;
  }
  // With a space it is a division, perhaps by a variable called h.
  if (Peek().Is("/") && is_unit(Peek(1)) && Peek(1).begin == tokens_[position_ - 1].end + 1) {
    Next();
    unit += "/" + Next().text;
  }
  const std::size_t begin = amount.begin;
  return MakeOf(Form::kQuantity, begin, std::move(unit), std::move(amount));
}

syntax::Expr Parser::ParseWord() {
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
  if (CountAhead() != nullptr) {
    return ParseCount();
  }
  if (Peek(1).Is("{") && (word.Is("EXISTS") || word.Is("COUNT") || word.Is("COLLECT"))) {
    Next();
    return MakeQuery(Form::kSubquery, word.begin, ToAsciiLower(word.text), ParseBraces());
  }
  // These could be variables, but a clause that starts where an expression was due is likelier.
  const bool starts_clause = word.Is("RETURN") || word.Is("MATCH") || word.Is("WHERE") ||
                             word.Is("WITH") || (word.Is("ORDER") && Peek(1).Is("BY"));
  if (starts_clause || word.text.starts_with('@')) {
    throw Expected("an expression");
  }
  std::size_t after = 1;
  while (Peek(after).Is(".") && Peek(after + 1).type == Type::kWord) {
    after += 2;
  }
  if (!Peek(after).Is("(")) {
    return MakeOf(Form::kVariable, word.begin, Next().text);
  }
  if (word.Is("shortestPath") || word.Is("allShortestPaths")) {
    return ParseShortestPaths();
  }
  return WithBar(Bar::kJoinsLabels, [&] { return ParseCall(); });
}

// As COLLECT { MATCH p = shortestPath(...) RETURN p }, of which one path is the head.
syntax::Expr Parser::ParseShortestPaths() {
  const std::size_t begin = Peek().begin;
  syntax::Path path = ParseWholePath();
  path.variable = "shortest path";
  const bool is_one =
      path.selector && path.selector->keeps == syntax::Selector::Keeps::kShortestPaths;
  Expr variable = MakeOf(Form::kVariable, begin, path.variable);
  Expr paths = MakeQuery(Form::kSubquery, begin, "collect",
                         QueryOf({.paths = {std::move(path)}}, std::move(variable)));
  return is_one ? MakeOf(Form::kCall, begin, "head", std::move(paths)) : paths;
}

syntax::Expr Parser::ParseCall() {
  const Token& first = Next();
  std::string name = first.text;
  while (Accept(".")) {
    name += "." + Next().text;
  }
  Expect("(");
  std::vector<Expr> args;
  if (name == first.text && first.Is("reduce")) {
    return ParseReduce(first.begin);
  }
  if (name == first.text &&
      (first.Is("all") || first.Is("any") || first.Is("none") || first.Is("single"))) {
    ParseIteration(args);
    ParseFilterOfItems(args);
    Expect(")");
    return Make(Form::kQuantifier, first.begin, ToAsciiLower(name), std::move(args));
  }
  if (first.Is("filter") || first.Is("extract")) {
    throw Error(sqlstate::kFeatureNotSupported, "{}() is not supported", ToAsciiLower(first.text))
        .At(text_, first.begin)
        .Hint("Write [x IN list WHERE condition | result].");
  }
  if (first.Is("trim") && !Peek(1).Is(")") && !Peek(1).Is(".") &&
      (Peek().Is("BOTH") || Peek().Is("LEADING") || Peek().Is("TRAILING") || Peek(1).Is("FROM"))) {
    throw Unsupported("trim(... FROM ...)").Hint("Use trim(), lTrim(), rTrim() or replace().");
  }
  const bool distinct = Accept("DISTINCT");
  if (const std::size_t star = Peek().begin; first.Is("count") && !distinct && Accept("*")) {
    args.push_back(MakeOf(Form::kStar, star, ""));
  } else if (!Peek().Is(")")) {
    args = ParseExpressions();
  }
  ParseAggregateOptions(args);
  if (first.Is("size") && !distinct && args.size() == 1 && args[0].form == Form::kPattern) {
    return MakeQuery(Form::kSubquery, first.begin, "count", args[0].query);
  }
  Expr call = Make(Form::kCall, first.begin, std::move(name), std::move(args));
  call.distinct = distinct;
  return call;
}

// [FOR EACH keys] [ORDER BY keys] ) [PER (keys)]
void Parser::ParseAggregateOptions(std::vector<Expr>& args) {
  const std::size_t begin = Peek().begin;
  if (Accept("FOR", "EACH")) {
    const bool is_tuple = Peek().Is("(") && Precedes(",", 1);
    args.push_back(is_tuple ? Make(Form::kForEach, begin, "", ParseTuple(1))
                            : MakeOf(Form::kForEach, begin, "", ParseExpression()));
  }
  if (Peek().Is("ORDER")) {
    args.push_back(Make(Form::kOrderBy, begin, "", ParseOrder()));
  }
  Expect(")");
  if (Peek().Is("PER") && Peek().depth != depth_of_keep_) {
    Next();
    args.push_back(Make(Form::kPer, begin, "", ParseTuple(0)));
  }
}

// total = initial, item IN list | step)
syntax::Expr Parser::ParseReduce(std::size_t begin) {
  std::vector<Expr> args;
  args.push_back(ParseVariable());
  Expect("=");
  args.push_back(ParseExpression());
  Expect(",");
  ParseIteration(args);
  Expect("|");
  args.push_back(ParseExpression());
  Expect(")");
  return Make(Form::kReduce, begin, "", std::move(args));
}

syntax::Expr Parser::ParseCase() {
  const std::size_t begin = Next().begin;
  const bool simple = !Peek().Is("WHEN");
  std::vector<Expr> args;
  if (simple) {
    args.push_back(ParseExpression());
  }
  do {
    Expect("WHEN");
    const auto refuse_if = [&](bool is_extended) {
      if (simple && is_extended) {
        throw Unsupported("a WHEN with several values or with an operator")
            .Hint("Write CASE WHEN condition THEN ....");
      }
    };
    refuse_if(AtComparison() || Peek().Is("IS") || Peek().Is("=~") || Peek(1).Is("WITH"));
    args.push_back(ParseExpression());
    refuse_if(Peek().Is(","));
    Expect("THEN");
    args.push_back(ParseExpression());
  } while (Peek().Is("WHEN"));
  args.push_back(Accept("ELSE") ? ParseExpression() : MakeLiteral(begin, Value()));
  Expect("END");
  return Make(simple ? Form::kSimpleCase : Form::kCase, begin, "", std::move(args));
}

syntax::Expr Parser::ParseVariable() {
  const std::size_t begin = Peek().begin;
  return MakeOf(Form::kVariable, begin, ExpectName("a variable"));
}

// x IN list
void Parser::ParseIteration(std::vector<Expr>& args) {
  args.push_back(ParseVariable());
  Expect("IN");
  args.push_back(ParseExpression());
}

void Parser::ParseFilterOfItems(std::vector<Expr>& args) {
  args.push_back(Accept("WHERE") ? ParseExpression()
                                 : MakeLiteral(Peek().begin, Value::Boolean(true)));
}

syntax::Expr Parser::ParseList() {
  const std::size_t begin = Next().begin;
  const bool iterates = Peek().IsName() && Peek(1).Is("IN") && !Precedes(",", 0);
  const bool has_variable = Peek().IsName() && Peek(1).Is("=");
  const bool matches =
      StartsPath(has_variable ? 2 : 0) && (Precedes("|", 0) || Precedes("WHERE", 0));
  return WithBar(iterates || matches ? Bar::kEndsCondition : Bar::kJoinsLabels, [&] {
    if (matches) {
      syntax::Match match{.paths = {ParseWholePath()}, .where = ParseAfter("WHERE")};
      Expect("|");
      auto query = QueryOf(std::move(match), ParseExpression());
      Expect("]");
      return MakeQuery(Form::kSubquery, begin, "collect", std::move(query));
    }
    std::vector<Expr> args;
    if (iterates) {
      ParseIteration(args);
      ParseFilterOfItems(args);
      args.push_back(Accept("|") ? ParseExpression() : args[0]);
    } else if (!Peek().Is("]")) {
      args = ParseExpressions();
    }
    if (!Accept("]")) {
      throw Expected(iterates ? "\"]\"" : R"("," or "]")");
    }
    return Make(iterates ? Form::kComprehension : Form::kList, begin, "", std::move(args));
  });
}

// With an owner, it is a projection of that.
syntax::Expr Parser::ParseMap(const Expr* owner) {
  const std::size_t begin = Next().begin;
  std::vector<Expr> entries;
  if (owner != nullptr) {
    entries.push_back(*owner);
  }
  for (bool is_first = true; !Accept("}"); is_first = false) {
    if (!is_first && !Accept(",")) {
      throw Expected(R"("," or "}")");
    }
    const std::size_t entry = Peek().begin;
    const bool is_property = owner != nullptr && Accept(".");
    if (is_property && Accept("*")) {
      entries.push_back(MakeOf(Form::kStar, entry, ""));
      continue;
    }
    const std::string key = ExpectName("a key");
    Expr value;
    if (is_property) {
      value = MakeOf(Form::kProperty, entry, key, *owner);
    } else if (owner != nullptr && !Peek().Is(":")) {
      value = MakeOf(Form::kVariable, entry, key);
    } else {
      Expect(":");
      value = WithBar(Bar::kJoinsLabels, [&] { return ParseExpression(); });
    }
    entries.push_back(MakeOf(Form::kEntry, entry, key, std::move(value)));
  }
  return owner == nullptr ? Make(Form::kMap, begin, "", std::move(entries))
                          : Make(Form::kProjection, owner->begin, "", std::move(entries));
}

// How far ahead the token after a count's OF is, if a count begins here.
std::optional<std::size_t> Parser::EndOfCount(const syntax::Count& count) const {
  std::size_t ahead = 0;
  for (std::string_view words = count.words; !words.empty(); Consume(words, " ")) {
    const std::string_view word = words.substr(0, words.find(' '));
    if (!Peek(ahead++).Is(word)) {
      return std::nullopt;
    }
    words.remove_prefix(word.size());
  }
  for (std::size_t i = 0; i < count.numbers; ++i) {
    if (i > 0 && !Peek(ahead++).Is("AND")) {
      return std::nullopt;
    }
    ahead = Past(ahead);
  }
  return Peek(ahead).Is("OF") ? std::optional(ahead + 1) : std::nullopt;
}

const syntax::Count* Parser::CountAhead() const {
  const auto* found = std::ranges::find_if(
      syntax::kCounts, [&](const syntax::Count& count) { return EndOfCount(count).has_value(); });
  return found == syntax::kCounts.end() ? nullptr : found;
}

// Never a call or a quantity, whatever follows it.
syntax::Expr Parser::ParseAmount() {
  const std::size_t begin = Peek().begin;
  if (Peek().IsName()) {
    return ParseVariable();
  }
  if (Peek().type == Type::kParameter) {
    return MakeOf(Form::kParameter, begin, Next().text);
  }
  if (Peek().Is("(")) {
    return ParseParenthesized();
  }
  const auto number = Peek().type == Type::kNumber ? NumberSpelled("", Peek().text) : std::nullopt;
  if (!number) {
    throw Expected("a number");
  }
  Next();
  return MakeLiteral(begin, *number);
}

syntax::Expr Parser::ParseCount() {
  const Nesting nesting(*this);
  const std::size_t begin = Peek().begin;
  const syntax::Count& count = *CountAhead();
  position_ += static_cast<std::size_t>(std::ranges::count(count.words, ' ')) + 1;
  std::vector<Expr> args;
  while (args.size() < count.numbers && (args.empty() || Accept("AND"))) {
    args.push_back(ParseAmount());
  }
  Expect("OF");
  Expect("(");
  do {
    args.push_back(WithBar(Bar::kJoinsLabels, [&] { return ParseBranch(); }));
  } while (Accept(","));
  if (!Accept(")")) {
    throw Expected("\",\" or \")\"");
  }
  return Make(Form::kCount, begin, std::string(count.words), std::move(args));
}

syntax::Expr Parser::ParseBranch() {
  CountClause();
  const std::size_t begin = Peek().begin;
  if (Peek().Is("{") && !Peek(2).Is(":")) {
    return MakeQuery(Form::kBranch, begin, "", ParseBraces());
  }
  // A count that is a whole branch binds its variables, as if it were in braces.
  if (const syntax::Count* count = CountAhead()) {
    const Token& after = Peek(Past(EndOfCount(*count).value_or(0)));
    if (after.Is(",") || after.Is(")") || after.Is("AS")) {
      return MakeQuery(Form::kBranch, begin, "", QueryOf(ParseMatch(false)));
    }
  }
  return ParseExpression();
}

}  // namespace triad::pattern
