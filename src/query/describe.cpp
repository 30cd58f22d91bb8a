#include "query/describe.h"

#include <algorithm>
#include <array>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/overloaded.h"
#include "graph/text.h"
#include "query/functions.h"
#include "query/path.h"

namespace triad {
namespace {

template <typename Enum>
const char* Spelling(Enum value, std::initializer_list<const char*> spellings) {
  return spellings.begin()[static_cast<std::size_t>(value)];
}

bool IsOperator(const Function& function) {
  return !IsAsciiLetter(function.name.back()) && !IsDigit(function.name.back());
}

}  // namespace

std::string Describer::Of(Slot slot) const {
  const auto index = static_cast<std::size_t>(slot);
  const bool is_named =
      index < statement_->slot_names.size() && !statement_->slot_names[index].empty();
  return is_named ? Abbreviate(statement_->slot_names[index]) : fmt::format("#{}", slot);
}

std::string Describer::OfConstant(const Value& value) {
  if (value.IsElement()) {
    return QuoteJson(catalog_->IdOf(value.element()));
  }
  return value.HasUnit() ? ShowJson(value) + " " + value.unit().Name() : ShowJson(value);
}

std::string Describer::OfOperand(const ExprPtr& expr) {
  const auto* call = expr->As<op::Call>();
  const bool is_loose =
      expr->As<op::And>() != nullptr || expr->As<op::Or>() != nullptr ||
      expr->As<op::Compare>() != nullptr || expr->As<op::In>() != nullptr ||
      (call != nullptr && IsOperator(*call->function) && !call->function->name.ends_with(']'));
  return is_loose ? "(" + Of(expr) + ")" : Of(expr);
}

std::string Describer::OfCall(const Function& function, const Exprs& args) {
  std::string_view name = function.name;
  if (name.ends_with(']')) {
    return fmt::format("{}[{}]", OfOperand(args[0]), OfAll(std::span(args).subspan(1), ".."));
  }
  if (IsOperator(function)) {
    const std::string first = OfOperand(args[0]);
    return args.size() == 1 ? std::string(name) + first
                            : fmt::format("{} {} {}", first, name, OfOperand(args[1]));
  }
  Consume(name, "@");
  return fmt::format("{}({})", name, OfAll(args));
}

std::string Describer::Of(const Expr& expr) {
  CheckStack();
  CheckCancel();
  const Exprs& args = expr.args;
  const auto joined = [&](std::string_view separator) {
    std::string text;
    for (const ExprPtr& arg : args) {
      const bool is_tight =
          arg->As<op::Compare>() != nullptr && (separator == "AND" || separator == "OR");
      const bool is_sum = arg->As<op::Call>() != nullptr && expr.As<op::Compare>() != nullptr;
      text += text.empty() ? "" : fmt::format(" {} ", separator);
      text += is_tight || is_sum ? Of(arg) : OfOperand(arg);
    }
    return text;
  };
  return std::visit(
      Overloaded{
          [&](const op::Constant& constant) { return OfConstant(constant.value); },
          [&](const op::Variable& variable) { return Of(variable.slot); },
          [&](const op::Read& read) { return OfOperand(args[0]) + "." + Abbreviate(read.name); },
          [&](const op::HasType& has) {
            return OfOperand(args[0]) + ":" +
                   (has.type == kNoNumber ? "(unknown)" : catalog_->TypeName(has.type));
          },
          [&](const op::HasId&) { return OfOperand(args[0]) + ".@id = " + OfOperand(args[1]); },
          [&](const op::IsData&) { return Of(args[0]) + " is not of the schema"; },
          [&](const op::Compare& c) {
            return joined(Spelling(c.comparison, {"=", "<>", "<", "<=", ">", ">="}));
          },
          [&](const op::In&) { return joined("IN"); },
          [&](const op::And&) { return joined("AND"); },
          [&](const op::Or&) { return joined("OR"); },
          [&](const op::Not&) { return "NOT " + OfOperand(args[0]); },
          [&](const op::Call& call) { return OfCall(*call.function, args); },
          [&](const op::Case&) { return "case(" + OfAll(args) + ")"; },
          [&](const op::MakeList&) { return "[" + OfAll(args) + "]"; },
          [&](const op::MakeMap& map) {
            std::string text;
            for (std::size_t i = 0; i < args.size(); ++i) {
              text +=
                  fmt::format("{}{}: {}", i == 0 ? "" : ", ", Abbreviate(map.keys[i]), Of(args[i]));
            }
            return "{" + text + "}";
          },
          [&](const op::Quantify& quantify) {
            return fmt::format("{}({} IN {})",
                               Spelling(quantify.quantifier, {"all", "any", "none", "single"}),
                               Of(quantify.item), OfAll(args, " WHERE "));
          },
          [&](const op::Comprehend& comprehend) {
            const std::string source = OfAll(std::span(args).first(2), " WHERE ");
            return fmt::format("[{} IN {} | {}]", Of(comprehend.item), source, Of(args[2]));
          },
          [&](const op::Reduce& reduce) {
            const std::string initial = Of(args[0]);
            return fmt::format("reduce({} = {}, {} IN {})", Of(reduce.total), initial,
                               Of(reduce.item), OfAll(std::span(args).subspan(1), " | "));
          },
          [&](const op::Joins& joins) {
            return fmt::format("a path joins {} and {}", Of(joins.path->from), Of(joins.path->to));
          },
          [&](const op::Subquery& subquery) {
            subqueries_.emplace_back(++subquery_count_, subquery.query);
            return fmt::format("{} {{subquery {}}}",
                               Spelling(subquery.result, {"EXISTS", "COUNT", "COLLECT"}),
                               subquery_count_);
          },
      },
      expr.op);
}

std::string Describer::Of(const AggregateCall& call) {
  std::string text = call.distinct ? "DISTINCT " : "";
  text += call.arguments.empty() ? "*" : OfAll(call.arguments);
  text += call.each.empty() ? "" : " FOR EACH " + OfAll(call.each);
  text += call.order.empty() ? "" : " ORDER BY " + OfAll(call.order);
  return fmt::format("{}({})", NameOf(call.function), text);
}

std::string Describer::OfSteps(std::span<const Step> steps, const std::string& variable) {
  constexpr std::size_t kMostShown = 8;
  const auto has = [&](Step step) { return std::ranges::binary_search(steps, step); };
  const bool all_forward = std::ranges::none_of(steps, &Step::backward);
  const bool all_backward = !steps.empty() && std::ranges::all_of(steps, &Step::backward);
  std::vector<std::string> names;
  for (const Step step : steps) {
    if (!step.backward || !has(step.Reversed())) {
      const bool is_odd = !all_forward && !all_backward && !has(step.Reversed());
      names.push_back(catalog_->PropertyName(step.predicate) + (!is_odd         ? ""
                                                                : step.backward ? "<"
                                                                                : ">"));
    }
  }
  std::string types = names.empty() ? "(unknown)" : "";
  for (std::size_t i = 0; i < std::min(names.size(), kMostShown + 1); ++i) {
    types += (i == 0 ? "" : "|") + (i == kMostShown ? "..." : names[i]);
  }
  return fmt::format("{}-[{}:{}]-{}", all_backward ? "<" : "", variable, types,
                     all_forward ? ">" : "");
}

std::string Describer::Of(const LinkPattern& link) {
  const std::string name = Of(link.link);
  return fmt::format("({}){}({})", Of(link.from),
                     OfSteps(link.steps, name.starts_with('#') ? "" : name), Of(link.to));
}

}  // namespace triad
