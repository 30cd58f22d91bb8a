#include "lang/odata/corrections.h"

#include <algorithm>
#include <set>
#include <vector>

#include "graph/text.h"
#include "lang/odata/scanner.h"

namespace triad::odata {
namespace {

using syntax::Expr;
using syntax::Span;
using Form = Expr::Form;

std::string_view TextAt(std::string_view request, Span span) {
  return request.substr(span.begin, span.end - span.begin);
}

// The text of `whole` with each of `parts`, which are in order, replaced.
std::string Replace(std::string_view request, Span whole, const std::vector<Span>& parts,
                    std::string_view replacement) {
  std::string text;
  for (const Span part : parts) {
    text.append(TextAt(request, {whole.begin, part.begin})).append(replacement);
    whole.begin = part.end;
  }
  return text.append(TextAt(request, whole));
}

std::string Replace(std::string_view request, Span part, std::string_view replacement) {
  return Replace(request, {0, request.size()}, {part}, replacement);
}

Span SpanOf(const syntax::Path& path) { return {path.front().span.begin, path.back().span.end}; }

bool StartsAt(const Expr& expr, const std::string& variable) {
  return !expr.path.empty() && expr.path.front().name == variable;
}

// Returns false if some use stands where `name` would mean something else: under a lambda that has
// it as its variable, or among the options of a count.
bool FindUses(const Expr& expr, const std::string& variable, const std::string& name,
              std::vector<Span>& uses) {
  if (StartsAt(expr, variable)) {
    uses.push_back(expr.path.front().span);
  }
  const bool is_lambda = expr.form == Form::kAny || expr.form == Form::kAll;
  const bool has_filter = expr.options && expr.options->filter;
  const std::size_t outside = uses.size();
  bool is_safe = !has_filter || FindUses(*expr.options->filter, variable, name, uses);
  for (std::size_t i = 0; i < expr.args.size() && !(is_lambda && expr.name == variable); ++i) {
    is_safe = FindUses(expr.args[i], variable, name, uses) && is_safe;
  }
  return is_safe && (uses.size() == outside || !(has_filter || (is_lambda && expr.name == name)));
}

bool IsConstantOtherThanNull(const Expr& expr) {
  return expr.form == Form::kList ? std::ranges::all_of(expr.args, IsConstantOtherThanNull)
                                  : expr.form == Form::kLiteral && !expr.value.IsNull();
}

// Whether the condition plainly cannot hold when the variable is null.
bool NeedsValue(const Expr& condition, const std::string& variable) {
  const auto needs = [&](const Expr& arg) { return NeedsValue(arg, variable); };
  const std::vector<Expr>& args = condition.args;
  switch (condition.form) {
    case Form::kPath:
    case Form::kAny: return StartsAt(condition, variable);
    case Form::kCall:
    case Form::kAnd: return std::ranges::any_of(args, needs);
    case Form::kOr: return std::ranges::all_of(args, needs);
    case Form::kOperator: {
      const auto reads = [&](const Expr& arg) {
        return (arg.form == Form::kPath || arg.form == Form::kCall) && needs(arg);
      };
      return condition.name != "ne" && std::ranges::any_of(args, IsConstantOtherThanNull) &&
             std::ranges::any_of(args, reads);
    }
    default: return false;
  }
}

// In parentheses, unless the text around the span would bind to it no tighter than "and" does.
std::string ReplaceCondition(std::string_view request, Span span, const std::string& condition,
                             bool is_joined) {
  Scanner before(request.substr(0, span.begin));
  Scanner after(request.substr(span.end));
  std::string_view left = before.rest();
  left = left.substr(0, left.find_last_not_of(' ') + 1);
  const bool is_first = left.ends_with('=') || left.ends_with('(') || left.ends_with(':');
  const bool is_last = !after.SkipSpace() || after.At(')') || after.rest().empty();
  const bool is_operand = (is_first || left.ends_with(" and") || left.ends_with(" or")) &&
                          (is_last || after.AcceptWord("and") || after.AcceptWord("or"));
  const bool is_safe = is_joined ? is_first && is_last : is_operand;
  return Replace(request, span, is_safe ? condition : "(" + condition + ")");
}

}  // namespace

std::string FreshVariable(std::string_view request, std::string_view property) {
  std::set<std::string_view> words;
  Scanner in(request);
  for (bool is_quoted = false; !in.rest().empty();) {
    is_quoted = is_quoted != in.At('\'');
    const std::string_view word = in.Take(std::max<std::size_t>(in.PeekName().size(), 1));
    if (!is_quoted) {
      words.insert(word);
    }
  }
  const char letter = IsAsciiLetter(property.front()) ? ToAsciiLower(property.front()) : 'x';
  std::string variable(1, letter);
  for (int number = 2; words.contains(variable); ++number) {
    variable = fmt::format("{}{}", letter, number);
  }
  return variable;
}

std::string AddLambda(std::string_view request, const Expr& condition, const Expr& member,
                      std::size_t position) {
  const Span collection{member.path.front().span.begin, member.path[position].span.end};
  const std::string_view path = TextAt(request, collection);
  const auto is_null = [](const Expr& arg) {
    return arg.form == Form::kLiteral && arg.value.IsNull();
  };
  if (condition.form == Form::kOperator && (condition.name == "eq" || condition.name == "ne") &&
      member.form == Form::kPath && position + 1 == member.path.size() &&
      std::ranges::any_of(condition.args, is_null)) {
    return Replace(request, condition.span,
                   fmt::format("{}{}/any()", condition.name == "eq" ? "not " : "", path));
  }
  const std::string variable = FreshVariable(request, member.path[position].name);
  return Replace(request, condition.span,
                 fmt::format("{}/any({}: {})", path, variable,
                             Replace(request, condition.span, {collection}, variable)));
}

std::optional<std::string> DropLambda(std::string_view request, const Expr& lambda) {
  const std::string_view path = TextAt(request, SpanOf(lambda.path));
  if (lambda.args.empty()) {
    return ReplaceCondition(request, lambda.span, fmt::format("{} ne null", path), false);
  }
  const Expr& condition = lambda.args.front();
  std::vector<Span> uses;
  if (!FindUses(condition, lambda.name, lambda.path.front().name, uses)) {
    return std::nullopt;
  }
  std::ranges::sort(uses, {}, &Span::begin);
  const std::string text = Replace(request, condition.span, uses, path);
  if (lambda.form == Form::kAll) {
    return ReplaceCondition(request, lambda.span, fmt::format("{} eq null or {}", path, text),
                            true);
  }
  const bool is_or = condition.form == Form::kOr;
  if (NeedsValue(condition, lambda.name)) {
    return ReplaceCondition(request, lambda.span, text, is_or);
  }
  return ReplaceCondition(request, lambda.span,
                          fmt::format("{} ne null and {}", path, is_or ? "(" + text + ")" : text),
                          false);
}

std::string ReplaceInByEq(std::string_view request, const Expr& membership) {
  return ReplaceCondition(request, membership.span,
                          fmt::format("{} eq {}", TextAt(request, membership.args[1].span),
                                      TextAt(request, membership.args[0].span)),
                          false);
}

}  // namespace triad::odata
