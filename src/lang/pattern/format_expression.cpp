// Expressions as text, with only the parentheses that they need.

#include <algorithm>

#include "graph/json.h"
#include "graph/text.h"
#include "graph/units.h"
#include "lang/pattern/format.h"
#include "lang/pattern/syntax.h"
#include "lang/pattern/syntax_json.h"

namespace triad::pattern {
namespace {

using Form = syntax::Expr::Form;
using Nodes = std::span<const TreeNode>;

// How tightly a piece of text holds together.
enum Level : std::uint8_t {
  kOr,
  kXor,
  kAnd,
  kNot,
  kComparison,
  kPredicate,
  kSum,
  kProduct,
  kPower,
  kSign,
  kPostfix
};

struct Piece {
  std::string text;
  Level level = kPostfix;
};

Form FormOf(const TreeNode& expr) {
  expr.AllowOnly({"type", "name", "value", "distinct", "args", "query"});
  return static_cast<Form>(expr["type"].Choice(kFormNames));
}

std::vector<TreeNode> Arguments(const TreeNode& expr, std::size_t count) {
  return expr["args"].Items(count, count);
}

bool IsPlainName(std::string_view name) {
  return !name.empty() && !IsDigit(name.front()) && std::ranges::all_of(name, [](char c) {
    return IsAsciiLetter(c) || IsDigit(c) || c == '_';
  });
}

std::string InBackquotes(std::string_view name) {
  std::string text = "`";
  for (const char c : name) {
    text.append(c == '`' ? 2 : 1, c);
  }
  return text + "`";
}

Piece Format(const TreeNode& expr);

std::string AtLeast(Level level, const TreeNode& expr) {
  const Piece piece = Format(expr);
  return piece.level < level ? "(" + piece.text + ")" : piece.text;
}

std::string Joined(Nodes items) { return FormatAll(items, ", ", FormatExpression); }

std::string VariableIn(const TreeNode& expr) {
  if (FormOf(expr) != Form::kVariable) {
    throw expr.Expected("a variable");
  }
  return FormatExpression(expr);
}

Piece FormatLiteral(const TreeNode& node) {
  const Value& value = node.value();
  if (value.Is(Kind::kList) || value.Is(Kind::kMap)) {
    throw node.Expected("a string, a number, true, false or null");
  }
  if (value.Is(Kind::kString)) {
    return {FormatString(value.text())};
  }
  const std::string text = value.IsNull() ? "null" : FormatScalar(value);
  return {text, text.starts_with('-') ? kSign : kPostfix};
}

Piece FormatQuantity(const TreeNode& expr) {
  const TreeNode amount = Arguments(expr, 1)[0];
  if (FormOf(amount) != Form::kParameter && !amount["value"].value().IsNumber()) {
    throw amount.Expected("a number or a parameter");
  }
  if (!Unit::Parse(expr["name"].Text())) {
    throw expr["name"].Expected("a unit");
  }
  return {fmt::format("{} {}", Format(amount).text, expr["name"].Text()), kSign};
}

bool IsLiteral(const TreeNode& expr, const Value& value) {
  return FormOf(expr) == Form::kLiteral && IsIdentical(expr["value"].value(), value);
}

Piece FormatOperator(const TreeNode& expr) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"XOR", "IN", "STARTS WITH", "ENDS WITH", "CONTAINS", "=~", "IS NULL", "IS TRUE", "IS FALSE",
       "+", "-", "||", "*", "/", "%", "^", "[]", "[..]"});
  const std::string_view name = kNames.at(expr["name"].Choice(kNames));
  if (name.starts_with("IS ")) {
    return {fmt::format("{} {}", AtLeast(kPredicate, Arguments(expr, 1)[0]), name), kPredicate};
  }
  if (name == "-" && expr["args"].Items().size() == 1) {
    const Piece operand = Format(Arguments(expr, 1)[0]);
    const bool would_merge =
        operand.level <= kSign || (IsDigit(operand.text.front()) &&
                                   operand.text.find_first_not_of("0.") != std::string::npos);
    return {would_merge ? "-(" + operand.text + ")" : "-" + operand.text, kSign};
  }
  const std::vector<TreeNode> args = Arguments(expr, name == "[..]" ? 3 : 2);
  if (name == "[]") {
    return {fmt::format("{}[{}]", AtLeast(kPostfix, args[0]), FormatExpression(args[1]))};
  }
  if (name == "[..]") {
    const bool is_open = IsLiteral(args[2], Value::Integer(INT64_MAX));
    return {fmt::format("{}[{}..{}]", AtLeast(kPostfix, args[0]), FormatExpression(args[1]),
                        is_open ? "" : FormatExpression(args[2]))};
  }
  Level level = kPredicate;
  if (name == "XOR" || name == "^") {
    level = name == "XOR" ? kXor : kPower;
  } else if (name.size() == 1 || name == "||") {
    level = name == "+" || name == "-" || name == "||" ? kSum : kProduct;
  }
  return {fmt::format("{} {} {}", AtLeast(level, args[0]), name,
                      AtLeast(static_cast<Level>(level + 1), args[1])),
          level};
}

Piece FormatNot(const TreeNode& operand) {
  if (FormOf(operand) == Form::kOperator && operand["name"].Text().starts_with("IS ")) {
    Piece test = Format(operand);
    test.text.insert(test.text.rfind(' '), " NOT");
    return test;
  }
  // NOT ALL OF and its like are counts of their own.
  const std::string text = AtLeast(kNot, operand);
  const bool would_merge =
      text.starts_with("ALL ") || text.starts_with("EXACTLY ") || text.starts_with("BETWEEN ");
  return {would_merge ? "NOT (" + text + ")" : "NOT " + text, kNot};
}

Piece FormatCall(const TreeNode& expr) {
  const std::string_view name = expr["name"].Text();
  for (std::string_view rest = name; !rest.empty(); Consume(rest, ".")) {
    const std::string_view word = rest.substr(0, rest.find('.'));
    if (!IsPlainName(word)) {
      throw expr["name"].Expected("the name of a function");
    }
    rest.remove_prefix(word.size());
  }
  std::string inside = expr["distinct"].Flag() ? "DISTINCT " : "";
  std::string per;
  const char* separator = "";
  for (const TreeNode& arg : expr["args"].Items()) {
    const std::vector<TreeNode> keys = arg["args"].Items();
    switch (FormOf(arg)) {
      case Form::kPer: per = " PER (" + Joined(keys) + ")"; break;
      case Form::kOrderBy: inside += " ORDER BY " + FormatAll(keys, ", ", FormatSortKey); break;
      case Form::kForEach:
        inside +=
            keys.size() == 1 ? " FOR EACH " + Joined(keys) : " FOR EACH (" + Joined(keys) + ")";
        break;
      case Form::kStar: inside += "*"; break;
      default: inside += std::exchange(separator, ", ") + FormatExpression(arg);
    }
  }
  return {fmt::format("{}({}){}", name, inside, per)};
}

std::string FormatEntry(const TreeNode& entry) {
  if (FormOf(entry) == Form::kStar) {
    return ".*";
  }
  if (FormOf(entry) != Form::kEntry) {
    throw entry.Expected("an entry");
  }
  return FormatName(entry["name"].Text()) + ": " + FormatExpression(Arguments(entry, 1)[0]);
}

Piece FormatList(Nodes items) {
  // Alone, "x IN list" would be a comprehension.
  const std::string text = Joined(items);
  return {items.size() == 1 && text.find(" IN ") != std::string::npos ? "[(" + text + ")]"
                                                                      : "[" + text + "]"};
}

Piece FormatCase(const TreeNode& expr, bool is_simple) {
  const std::vector<TreeNode> args = expr["args"].Items(is_simple ? 4 : 3);
  if (args.size() % 2 == (is_simple ? 1 : 0)) {
    throw expr["args"].Expected("a result for each case, and one for all others");
  }
  std::string text = is_simple ? "CASE " + FormatExpression(args[0]) : "CASE";
  for (std::size_t i = is_simple ? 1 : 0; i + 1 < args.size(); i += 2) {
    text += fmt::format(" WHEN {} THEN {}", AtLeast(is_simple ? kSum : kOr, args[i]),
                        FormatExpression(args[i + 1]));
  }
  return {text + (IsLiteral(args.back(), {}) ? "" : " ELSE " + FormatExpression(args.back())) +
          " END"};
}

// x IN list WHERE condition
std::string FormatIteration(Nodes args) {
  return VariableIn(args[0]) + " IN " + FormatExpression(args[1]) +
         (IsLiteral(args[2], Value::Boolean(true)) ? "" : " WHERE " + FormatExpression(args[2]));
}

Piece FormatCount(const TreeNode& expr) {
  const auto* count =
      std::ranges::find(syntax::kCounts, expr["name"].Text(), &syntax::Count::words);
  if (count == syntax::kCounts.end()) {
    throw expr["name"].Expected("a count such as \"AT LEAST\"");
  }
  const std::vector<TreeNode> args = expr["args"].Items(count->numbers + 1);
  const auto format_branch = [](const TreeNode& branch) {
    if (FormOf(branch) == Form::kBranch) {
      return "{ " + FormatQuery(branch["query"], " ") + " }";
    }
    // Without parentheses, a count would bind its variables.
    return FormOf(branch) == Form::kCount ? "(" + FormatExpression(branch) + ")"
                                          : FormatExpression(branch);
  };
  return {fmt::format("{}{}{} OF ({})", count->words, count->numbers == 0 ? "" : " ",
                      FormatAll(Nodes(args).first(count->numbers), " AND ", FormatAmount),
                      FormatAll(Nodes(args).subspan(count->numbers), ", ", format_branch))};
}

Piece Format(const TreeNode& expr) {
  constexpr auto kComparisons = std::to_array<std::string_view>({"=", "<>", "<", "<=", ">", ">="});
  constexpr auto kQuantifiers = std::to_array<std::string_view>({"all", "any", "none", "single"});
  constexpr auto kSubqueries = std::to_array<std::string_view>({"exists", "count", "collect"});
  constexpr auto kSubqueryWords = std::to_array<std::string_view>({"EXISTS", "COUNT", "COLLECT"});
  const Form form = FormOf(expr);
  const TreeNode name = expr["name"];
  switch (form) {
    case Form::kLiteral: return FormatLiteral(expr["value"]);
    case Form::kQuantity: return FormatQuantity(expr);
    case Form::kParameter:
      return {"$" +
              (IsPlainName(name.Text()) ? std::string(name.Text()) : InBackquotes(name.Text()))};
    case Form::kVariable: return {FormatVariable(name.Text())};
    case Form::kProperty:
      return {AtLeast(kPostfix, Arguments(expr, 1)[0]) + "." + FormatName(name.Text())};
    case Form::kHasLabels: {
      // A bar after it could be that of a comprehension, so its own go in parentheses.
      const std::vector<TreeNode> args = Arguments(expr, 2);
      const std::string labels = FormatLabels(args[1]);
      return {AtLeast(kPostfix, args[0]) +
                  (FormOf(args[1]) == Form::kOr ? ":(" + labels + ")" : ":" + labels),
              kSign};
    }
    case Form::kAnd:
    case Form::kOr: {
      const Level level = form == Form::kAnd ? kAnd : kOr;
      const auto format = [&](const TreeNode& arg) {
        return AtLeast(static_cast<Level>(level + 1), arg);
      };
      return {FormatAll(expr["args"].Items(2), form == Form::kAnd ? " AND " : " OR ", format),
              level};
    }
    case Form::kNot: return FormatNot(Arguments(expr, 1)[0]);
    case Form::kCompare: {
      const auto format = [](const TreeNode& arg) { return AtLeast(kPredicate, arg); };
      return {FormatAll(Arguments(expr, 2),
                        fmt::format(" {} ", kComparisons.at(name.Choice(kComparisons))), format),
              kComparison};
    }
    case Form::kOperator: return FormatOperator(expr);
    case Form::kCall: return FormatCall(expr);
    case Form::kList: return FormatList(expr["args"].Items());
    case Form::kMap: return {"{" + FormatAll(expr["args"].Items(), ", ", FormatEntry) + "}"};
    case Form::kProjection: {
      const std::vector<TreeNode> args = expr["args"].Items(1);
      return {VariableIn(args[0]) + " {" + FormatAll(Nodes(args).subspan(1), ", ", FormatEntry) +
              "}"};
    }
    case Form::kCase:
    case Form::kSimpleCase: return FormatCase(expr, form == Form::kSimpleCase);
    case Form::kQuantifier:
      return {fmt::format("{}({})", kQuantifiers.at(name.Choice(kQuantifiers)),
                          FormatIteration(Arguments(expr, 3)))};
    case Form::kComprehension: {
      const std::vector<TreeNode> args = Arguments(expr, 4);
      return {"[" + FormatIteration(args) + " | " + FormatExpression(args[3]) + "]"};
    }
    case Form::kReduce: {
      const std::vector<TreeNode> args = Arguments(expr, 5);
      return {fmt::format("reduce({} = {}, {} IN {} | {})", VariableIn(args[0]),
                          FormatExpression(args[1]), VariableIn(args[2]), FormatExpression(args[3]),
                          FormatExpression(args[4]))};
    }
    case Form::kSubquery:
      return {fmt::format("{} {{ {} }}", kSubqueryWords.at(name.Choice(kSubqueries)),
                          FormatQuery(expr["query"], " "))};
    case Form::kPattern:
      return {FormatPath(expr["query"]["clauses"].Items(1, 1)[0]["paths"].Items(1, 1)[0]),
              kPredicate};
    case Form::kCount: return FormatCount(expr);
    default: throw expr.Expected("an expression");
  }
}

}  // namespace

std::string FormatName(std::string_view name) {
  return IsPlainName(name) || name == "@id" ? std::string(name) : InBackquotes(name);
}

std::string FormatVariable(std::string_view name) {
  constexpr std::string_view kKeywords =
      " acyclic all and any as between by call case collect contains count different distinct else "
      "end"
      " ends exactly exists false filter for in is keep let limit match none not null of offset "
      "optional or order path"
      " paths per repeatable return shortest simple skip starts then trail true union unwind walk "
      "when where with xor ";
  const bool is_keyword = kKeywords.find(" " + ToAsciiLower(name) + " ") != std::string_view::npos;
  return IsPlainName(name) && !is_keyword ? std::string(name) : InBackquotes(name);
}

std::string FormatString(std::string_view text) {
  constexpr std::string_view kEscaped = "\\'\b\f\n\r\t";
  constexpr std::string_view kLetters = "\\'bfnrt";
  std::string quoted = "'";
  for (const char c : text) {
    const std::size_t escape = kEscaped.find(c);
    quoted +=
        escape == std::string_view::npos ? std::string{c} : std::string{'\\', kLetters[escape]};
  }
  return quoted + "'";
}

std::string FormatExpression(const TreeNode& expr) { return Format(expr).text; }

std::string FormatAmount(const TreeNode& expr) {
  const Piece piece = Format(expr);
  const bool is_bare = FormOf(expr) == Form::kVariable || FormOf(expr) == Form::kParameter ||
                       (expr["value"].value().IsNumber() && piece.level == kPostfix);
  return is_bare ? piece.text : "(" + piece.text + ")";
}

std::string FormatRankedValue(const TreeNode& expr) {
  const std::string text = FormatExpression(expr);
  return text.find(" PER (") == std::string::npos ? text : "(" + text + ")";
}

std::string FormatSortKey(const TreeNode& key) {
  if (FormOf(key) != Form::kAscending && FormOf(key) != Form::kDescending) {
    throw key.Expected("\"ascending\" or \"descending\"");
  }
  return FormatExpression(Arguments(key, 1)[0]) + (FormOf(key) == Form::kDescending ? " DESC" : "");
}

std::string FormatLabels(const TreeNode& labels) {
  const auto operand = [](const TreeNode& inner) {
    const bool joins = FormOf(inner) == Form::kAnd || FormOf(inner) == Form::kOr;
    return joins ? "(" + FormatLabels(inner) + ")" : FormatLabels(inner);
  };
  switch (FormOf(labels)) {
    case Form::kLabel: return FormatName(labels["name"].Text());
    case Form::kAnyLabel: return "%";
    case Form::kNot: return "!" + operand(Arguments(labels, 1)[0]);
    case Form::kAnd: return FormatAll(labels["args"].Items(2), "&", operand);
    case Form::kOr: return FormatAll(labels["args"].Items(2), "|", operand);
    default: throw labels.Expected("a label expression");
  }
}

}  // namespace triad::pattern
