// The expression half of the parser, from the loosest operators to the tightest.
#include <algorithm>
#include <array>

#include "graph/limits.h"
#include "graph/text.h"
#include "lang/odata/methods.h"
#include "lang/odata/parser.h"

namespace triad::odata {

syntax::Expr Parser::Make(Form form, std::size_t start, std::string name,
                          std::vector<Expr> args) const {
  Expr expr{form, std::move(name), std::move(args)};
  expr.span = in_.SpanFrom(start);
  for (const Expr& arg : expr.args) {
    expr.height = std::max(expr.height, arg.height + 1);
  }
  // A chain such as 1 add 1 add ... is parsed by a loop, but everything later recurses over it.
  if (expr.height + depth_ > 2 * kMaxNesting) {
    throw in_.Placed(TooDeep("OData request"));
  }
  return expr;
}

syntax::Expr Parser::ParseJoined(Form form, FunctionRef<bool()> accept_joint,
                                 FunctionRef<Expr()> parse_operand) {
  const std::size_t start = in_.position();
  std::vector<Expr> operands;
  do {
    operands.push_back(parse_operand());
  } while (accept_joint());
  return operands.size() == 1 ? std::move(operands[0]) : Make(form, start, "", std::move(operands));
}

syntax::Expr Parser::ParseExpression() {
  const Nesting nesting(*this);
  const auto parse_and = [&] {
    return ParseJoined(
        Form::kAnd, [&] { return in_.AcceptOperator("and"); }, [&] { return ParseBinary(0); });
  };
  return ParseJoined(Form::kOr, [&] { return in_.AcceptOperator("or"); }, parse_and);
}

syntax::Expr Parser::ParseBinary(std::size_t level) {
  static const std::array<std::vector<std::string_view>, 4> levels{
      {{"eq", "ne"}, {"gt", "ge", "lt", "le"}, {"add", "sub"}, {"mul", "div", "divby", "mod"}}};
  if (level == levels.size()) {
    return ParseUnary();
  }
  const std::size_t start = in_.position();
  Expr left = ParseBinary(level + 1);
  while (true) {
    const auto word =
        std::ranges::find_if(levels[level], [&](auto w) { return in_.AcceptOperator(w); });
    if (word == levels[level].end()) {
      return left;
    }
    std::vector<Expr> operands;
    operands.push_back(std::move(left));
    operands.push_back(ParseBinary(level + 1));
    left = Make(Form::kOperator, start, std::string(*word), std::move(operands));
  }
}

syntax::Expr Parser::ParseUnary() {
  const std::size_t start = in_.position();
  const bool is_not = in_.AcceptWord("not") && (in_.SkipSpace() || in_.At('('));
  if (!is_not) {
    in_.MoveTo(start);
    const bool is_minus = in_.At('-') && !in_.AcceptLiteral();
    in_.MoveTo(start);
    if (!is_minus) {
      return ParseMembership();
    }
    in_.Take(1);
    in_.SkipSpace();
  }
  const Nesting nesting(*this);
  std::vector<Expr> operand;
  operand.push_back(ParseUnary());
  return Make(is_not ? Form::kNot : Form::kOperator, start, is_not ? "" : "-", std::move(operand));
}

syntax::Expr Parser::ParseMembership() {
  const std::size_t start = in_.position();
  Expr left = ParsePrimary();
  if (in_.AcceptOperator("has")) {
    throw in_.Unsupported("operator has");
  }
  if (!in_.AcceptOperator("in")) {
    return left;
  }
  std::vector<Expr> operands;
  operands.push_back(std::move(left));
  auto list = AcceptListOfLiterals();
  operands.push_back(list ? std::move(*list) : ParsePrimary());
  return Make(Form::kOperator, start, "in", std::move(operands));
}

std::optional<syntax::Expr> Parser::AcceptListOfLiterals() {
  const std::size_t start = in_.position();
  if (!in_.Accept('(')) {
    return std::nullopt;
  }
  std::vector<Expr> items;
  for (in_.SkipSpace(); !in_.Accept(')'); in_.SkipSpace()) {
    const bool goes_on = items.empty() || in_.Accept(',');
    in_.SkipSpace();
    const std::size_t item_start = in_.position();
    auto value = goes_on ? in_.AcceptLiteral() : std::nullopt;
    if (!value && goes_on && !items.empty()) {
      throw in_.Expected("a literal");
    }
    if (!value) {
      in_.MoveTo(start);
      return std::nullopt;
    }
    items.emplace_back(Make(Form::kLiteral, item_start, "")).value = std::move(*value);
  }
  return Make(Form::kList, start, "", std::move(items));
}

syntax::Expr Parser::ParsePrimary() {
  const std::size_t start = in_.position();
  if (auto value = in_.AcceptLiteral()) {
    Expr literal = Make(Form::kLiteral, start, "");
    literal.value = std::move(*value);
    return literal;
  }
  if (in_.At('[')) {
    return ParseArray();
  }
  if (in_.At('{')) {
    throw in_.Unsupported("a JSON object");
  }
  if (in_.Accept('(')) {
    in_.SkipSpace();
    Expr inner = ParseExpression();
    in_.SkipSpace();
    in_.Expect(')');
    inner.span = in_.SpanFrom(start);
    return inner;
  }
  auto call = AcceptCall();
  return call ? std::move(*call) : ParseMember();
}

syntax::Expr Parser::ParseArray() {
  const std::size_t start = in_.position();
  in_.Expect('[');
  std::vector<Expr> items;
  for (in_.SkipSpace(); !in_.Accept(']'); in_.SkipSpace()) {
    if (!items.empty()) {
      in_.Expect(',');
      in_.SkipSpace();
    }
    if (const std::size_t item_start = in_.position(); in_.At('"')) {
      Value text = in_.TakeJsonString();
      items.emplace_back(Make(Form::kLiteral, item_start, "")).value = std::move(text);
    } else {
      items.push_back(ParseExpression());
    }
  }
  return Make(Form::kList, start, "", std::move(items));
}

std::optional<syntax::Expr> Parser::AcceptCall() {
  const std::size_t start = in_.position();
  const std::string name = ToAsciiLower(in_.PeekName());
  if (name.empty() || !in_.rest().substr(name.size()).starts_with('(')) {
    return std::nullopt;
  }
  if (name == "any" || name == "all") {
    throw in_.Expected("a collection, as in tags/any(t: ...)");
  }
  const Method* method = FindMethod(name);
  if (method == nullptr) {
    throw in_.Unsupported(fmt::format("{}()", Abbreviate(in_.PeekName())))
        .Hint("{}", SuggestNearest(name, MethodNames()));
  }
  in_.Take(name.size() + 1);
  std::vector<Expr> args;
  for (in_.SkipSpace();
       args.size() < method->fewest || (args.size() < method->parameters.size() && in_.At(','));
       in_.SkipSpace()) {
    if (!args.empty()) {
      in_.Expect(',');
      in_.SkipSpace();
    }
    args.push_back(ParseExpression());
  }
  in_.Expect(')');
  return Make(Form::kCall, start, name, std::move(args));
}

syntax::Expr Parser::ParseMember() {
  const std::size_t start = in_.position();
  syntax::Path path;
  std::optional<Expr> member;
  do {
    const std::size_t segment = in_.position();
    const std::string word = ToAsciiLower(in_.PeekName());
    if (path.size() == kMaxNesting) {
      throw in_.Placed(TooDeep("OData request"));
    }
    if (!path.empty() && in_.AcceptWord("$count")) {
      auto options = ParseNestedOptions({"filter", "search"});
      member.emplace(Make(Form::kCount, start, "")).options = std::move(options);
    } else if (!path.empty() && (word == "any" || word == "all") &&
               in_.rest().substr(3).starts_with('(')) {
      member = ParseLambda(word == "any" ? Form::kAny : Form::kAll, start);
    } else if (in_.AcceptWord("@id") ||
               (path.empty() && (in_.AcceptWord("$it") || in_.AcceptWord("$this")))) {
      const std::size_t length = in_.position() - segment;
      in_.MoveTo(segment);
      const std::string name = ToAsciiLower(in_.Take(length));
      path.push_back({name, in_.SpanFrom(segment)});
    } else if (in_.At('@')) {
      throw in_.Unsupported("an annotation or a parameter alias");
    } else if (in_.rest().starts_with("$root/") || in_.rest().starts_with("$filter(")) {
      throw in_.Unsupported(in_.rest().starts_with("$root") ? "$root" : "$filter in a path");
    } else {
      path.push_back(ParseName(path.empty() ? "an expression" : "a property"));
      if (in_.At('(')) {
        throw in_.Unsupported("a key or a function in a path");
      }
    }
  } while (!member && in_.Accept('/'));
  Expr expr = member ? std::move(*member) : Make(Form::kPath, start, "");
  expr.path = std::move(path);
  return expr;
}

syntax::Expr Parser::ParseLambda(Form form, std::size_t start) {
  in_.Take(std::string_view("any(").size());
  in_.SkipSpace();
  if (form == Form::kAny && in_.Accept(')')) {
    return Make(form, start, "");
  }
  const syntax::Segment variable = ParseName("a variable");
  in_.SkipSpace();
  in_.Expect(':');
  in_.SkipSpace();
  std::vector<Expr> condition;
  condition.push_back(ParseExpression());
  in_.SkipSpace();
  in_.Expect(')');
  return Make(form, start, variable.name, std::move(condition));
}

}  // namespace triad::odata
