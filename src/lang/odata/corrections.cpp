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

void FindUses(const Expr& expr, const std::string& variable, std::vector<Span>& uses) {
  if (!expr.path.empty() && expr.path.front().name == variable) {
    uses.push_back(expr.path.front().span);
  }
  if (expr.options && expr.options->filter) {
    FindUses(*expr.options->filter, variable, uses);
  }
  const bool hides = (expr.form == Form::kAny || expr.form == Form::kAll) && expr.name == variable;
  for (std::size_t i = 0; i < expr.args.size() && !hides; ++i) {
    FindUses(expr.args[i], variable, uses);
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

std::string DropLambda(std::string_view request, const Expr& lambda) {
  const std::string_view path = TextAt(request, SpanOf(lambda.path));
  if (lambda.args.empty()) {
    return ReplaceCondition(request, lambda.span, fmt::format("{} ne null", path), false);
  }
  const Expr& condition = lambda.args.front();
  std::vector<Span> uses;
  FindUses(condition, lambda.name, uses);
  std::ranges::sort(uses, {}, &Span::begin);
  const std::string text = Replace(request, condition.span, uses, path);
  if (lambda.form == Form::kAll) {
    return ReplaceCondition(request, lambda.span, fmt::format("{} eq null or {}", path, text),
                            true);
  }
  return ReplaceCondition(request, lambda.span, text, condition.form == Form::kOr);
}

std::string ReplaceInByEq(std::string_view request, const Expr& membership) {
  return ReplaceCondition(request, membership.span,
                          fmt::format("{} eq {}", TextAt(request, membership.args[1].span),
                                      TextAt(request, membership.args[0].span)),
                          false);
}

}  // namespace triad::odata
