// The parser's paths, and its label expressions.

#include <algorithm>
#include <charconv>

#include "graph/text.h"
#include "lang/pattern/parser.h"

namespace triad::pattern {

using Direction = syntax::Relationship::Direction;
using Keeps = syntax::Selector::Keeps;

syntax::Path Parser::ParseWholePath() {
  syntax::Path path{.begin = Peek().begin};
  ParsePathVariable(path);
  if (Peek(1).Is("(") && (Peek().Is("shortestPath") || Peek().Is("allShortestPaths"))) {
    path.selector = {Next().Is("shortestPath") ? Keeps::kShortestPaths : Keeps::kShortestLengths, 1,
                     true};
    Expect("(");
    ParseParts(path);
    if (auto where = ParseAfter("WHERE")) {
      syntax::Path inner{
          .parts = std::exchange(path.parts, {}), .where = std::move(where), .begin = path.begin};
      path.parts.emplace_back(syntax::Group{{std::move(inner)}, {}, path.begin});
    }
    Expect(")");
    return path;
  }
  ParseSelector(path);
  ParsePathVariable(path);
  ParseParts(path);
  return path;
}

void Parser::ParsePathVariable(syntax::Path& path) {
  if (path.variable.empty() && Peek().IsName() && Peek(1).Is("=")) {
    path.variable = Next().text;
    Next();
  }
}

// Any k paths may as well be the shortest.
void Parser::ParseSelector(syntax::Path& path) {
  const bool is_counted = Peek().Is("SHORTEST");
  if (Accept("ALL", "SHORTEST")) {
    path.selector = {Keeps::kShortestLengths};
  } else if (Accept("ANY", "SHORTEST")) {
    path.selector = {Keeps::kShortestPaths};
  } else if (Accept("ANY") || Accept("SHORTEST")) {
    if (Peek().type == Token::Type::kNumber &&
        Peek().text.find_first_not_of('0') == std::string::npos) {
      throw Expected("a number of paths above zero");
    }
    path.selector = {Keeps::kShortestPaths, ParseBound().value_or(1)};
  } else {
    Accept("ALL");
  }
  // GQL has the mode before GROUPS, but it may also follow the whole selector.
  const auto accept_groups = [&] {
    if (is_counted && !Peek(1).Is("=") && (Accept("GROUP") || Accept("GROUPS"))) {
      path.selector->keeps = Keeps::kShortestLengths;
    }
  };
  accept_groups();
  for (std::size_t i = 1; i < syntax::kModes.size() && path.mode == syntax::Path::Mode::kUnstated;
       ++i) {
    if (!Peek(1).Is("=") && Accept(syntax::kModes[i])) {
      path.mode = static_cast<syntax::Path::Mode>(i);
    }
  }
  if (!Peek(1).Is("=") && !Accept("PATH")) {
    Accept("PATHS");
  }
  accept_groups();
}

void Parser::ParseParts(syntax::Path& path) {
  while (true) {
    if (Peek().Is("(") && (Peek(1).Is("(") || Peek(2).Is("="))) {
      path.parts.emplace_back(ParseGroup());
    } else {
      path.parts.emplace_back(ParseNode());
    }
    if (Peek().Is("-") || (Peek().Is("<") && Peek(1).Is("-"))) {
      path.parts.emplace_back(ParseRelationship());
    } else if (!Peek().Is("(")) {
      return;
    }
  }
}

syntax::Group Parser::ParseGroup() {
  const Nesting nesting(*this);
  syntax::Group group{{}, {}, Next().begin};
  do {
    if (!group.alternatives.empty() && Peek().Is("+")) {
      throw Unsupported("\"|+|\"");
    }
    syntax::Path& path = group.alternatives.emplace_back(syntax::Path{.begin = Peek().begin});
    ParsePathVariable(path);
    ParseParts(path);
    path.where = WithBar(Bar::kStartsAlternative, [&] { return ParseAfter("WHERE"); });
  } while (Accept("|"));
  Expect(")");
  group.repetition = ParseRepetition();
  return group;
}

std::optional<std::uint32_t> Parser::ParseBound() {
  constexpr std::uint32_t kHighestBound = 1'000'000'000;
  if (Peek().type == Token::Type::kParameter) {
    throw Unsupported("a parameter as a bound of a path");
  }
  if (Peek().type != Token::Type::kNumber) {
    return std::nullopt;
  }
  const std::string& digits = Peek().text;
  std::uint32_t bound = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), bound);
  if (error != std::errc() || end != digits.data() + digits.size() || bound > kHighestBound) {
    throw Expected(fmt::format("a whole number up to {}", kHighestBound));
  }
  Next();
  return bound;
}

// +, *, {n} or {m,n}
std::optional<syntax::Repetition> Parser::ParseRepetition() {
  if (Peek().Is("+") || Peek().Is("*")) {
    return syntax::Repetition{Next().Is("+") ? 1U : 0U};
  }
  if (Peek().Is("?")) {
    throw Unsupported("\"?\" after a path").Hint("Write {{0,1}}.");
  }
  if (!Accept("{")) {
    return std::nullopt;
  }
  const auto fewest = ParseBound();
  if (!fewest && !Peek().Is(",")) {
    throw Expected("a number of repetitions");
  }
  const std::size_t upper = Peek(1).begin;
  const syntax::Repetition repetition{fewest.value_or(0), Accept(",") ? ParseBound() : fewest};
  if (repetition.most && repetition.most < repetition.fewest) {
    throw Error(sqlstate::kSyntaxError, "upper bound of a repetition is below its lower bound")
        .At(text_, upper);
  }
  Expect("}");
  return repetition;
}

syntax::Node Parser::ParseNode() {
  syntax::Node node;
  node.begin = Peek().begin;
  if (!Accept("(")) {
    throw Expected("a node in parentheses");
  }
  ParseNameAndLabels(node);
  ParseConditions(node);
  Expect(")");
  return node;
}

syntax::Relationship Parser::ParseRelationship() {
  syntax::Relationship relationship;
  relationship.begin = Peek().begin;
  const bool left = Accept("<");
  Expect("-");
  if (Accept("[")) {
    ParseNameAndLabels(relationship);
    if (Accept("*")) {
      const auto fewest = ParseBound();
      relationship.repetition = {fewest.value_or(1), Accept("..") ? ParseBound() : fewest};
    }
    ParseConditions(relationship);
    Expect("]");
  }
  Expect("-");
  const bool right = Accept(">");
  if (!relationship.repetition) {
    relationship.repetition = ParseRepetition();
  }
  if (left != right) {
    relationship.direction = left ? Direction::kLeft : Direction::kRight;
  }
  return relationship;
}

void Parser::ParseNameAndLabels(syntax::Element& element) {
  if (Peek().IsName() && !Peek().Is("WHERE")) {
    element.variable = Next().text;
  }
  if (Accept(":") || Accept("IS")) {
    element.labels = WithBar(Bar::kJoinsLabels, [&] { return ParseLabels(); });
  }
}

void Parser::ParseConditions(syntax::Element& element) {
  if (Peek().type == Token::Type::kParameter) {
    throw Unsupported("a parameter in place of a map of properties")
        .Hint("Name each property, as in {{name: ${}.name}}.", Abbreviate(Peek().text));
  }
  if (Peek().Is("{")) {
    element.properties = ParseMap();
  }
  element.where = WithBar(Bar::kJoinsLabels, [&] { return ParseAfter("WHERE"); });
}

// Tells "(a)--(b)" from arithmetic by looking past the closing parenthesis.
bool Parser::StartsPath(std::size_t ahead) const {
  const Token& open = Peek(ahead);
  const Token& inside =
      Peek(ahead + (Peek(ahead + 1).IsName() && !Peek(ahead + 1).Is("WHERE") ? 2 : 1));
  if (!open.Is("(") || open.closer == 0 ||
      !(inside.Is(")") || inside.Is(":") || inside.Is("{") || inside.Is("WHERE"))) {
    return false;
  }
  std::size_t next = Past(ahead);
  if (Peek(next).Is("(")) {
    return Peek(next + 1).Is("(");
  }
  next += Peek(next).Is("<") ? 1 : 0;
  if (!Peek(next).Is("-")) {
    return false;
  }
  const Token& after = Peek(next + 2);
  return Peek(next + 1).Is("[") ? Peek(Past(next + 1)).Is("-")
                                : Peek(next + 1).Is("-") &&
                                      (after.Is("(") || after.Is(">") || after.Is("{") ||
                                       after.Is("*") || (after.Is("+") && Peek(next + 3).Is("(")));
}

syntax::Expr Parser::ParseLabels() {
  const auto joins = [&] {
    return bar_ == Bar::kJoinsLabels ||
           (bar_ == Bar::kStartsAlternative ? Peek(1).IsName() : Precedes("|", 1));
  };
  const std::size_t begin = Peek().begin;
  std::vector<Expr> operands;
  operands.push_back(ParseLabelConjunction());
  while (Peek().Is("|") && joins()) {
    Next();
    Accept(":");
    operands.push_back(ParseLabelConjunction());
  }
  return operands.size() == 1 ? std::move(operands[0])
                              : Make(Form::kOr, begin, "", std::move(operands));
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
  if (Accept("%")) {
    return MakeOf(Form::kAnyLabel, begin, "");
  }
  if (Accept("(")) {
    Expr inner = WithBar(Bar::kJoinsLabels, [&] { return ParseLabels(); });
    Expect(")");
    return inner;
  }
  if (Peek().type == Token::Type::kParameter) {
    throw Unsupported("a label that is a parameter").Hint("Test it with $label IN labels(n).");
  }
  if (Peek().Is("/")) {
    throw Expected("a label").Hint("Put an id in backquotes, as in :`/film/film`.");
  }
  return MakeOf(Form::kLabel, begin, ExpectName("a label"));
}

}  // namespace triad::pattern
