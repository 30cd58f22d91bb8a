#include "lang/pattern/syntax_json.h"

#include "graph/interrupt.h"
#include "lang/pattern/parser.h"

namespace triad::pattern {
namespace {

using Form = syntax::Expr::Form;

static_assert(kFormNames.size() == static_cast<std::size_t>(Form::kBranch) + 1);

// Leaves out the members that are null, false or empty.
Value Object(std::initializer_list<std::pair<std::string_view, Value>> members) {
  CheckStack();
  CheckCancel();
  Map kept;
  for (const auto& [key, value] : members) {
    const bool says_nothing = value.IsNull() || (value.Is(Kind::kBoolean) && !value.boolean()) ||
                              (value.Is(Kind::kString) && value.text().empty()) ||
                              (value.Is(Kind::kList) && value.list().empty());
    if (!says_nothing) {
      kept.emplace_back(key, value);
    }
  }
  return Value(std::move(kept));
}

Value With(const Value& object, std::string_view key, Value value) {
  Map members = object.map();
  members.emplace_back(key, std::move(value));
  return Value(std::move(members));
}

class Converter {
 public:
  explicit Converter(std::string_view text) : text_(text) {}

  Value Of(const syntax::Query& query) const {
    if (query.parts.size() == 1) {
      return Of(query.parts[0]);
    }
    return Object({{"union", Of(query.parts)}, {"all", Of(query.keeps_duplicates)}});
  }

 private:
  static Value Of(bool flag) { return Value::Boolean(flag); }
  static Value Of(std::uint32_t number) { return Value::Integer(number); }
  static Value Of(std::string_view text) { return Value::String(text); }
  static Value Of(const char* text) { return Value::String(text); }

  template <typename T>
  Value Of(const std::optional<T>& item) const {
    return item ? Of(*item) : Value();
  }

  template <typename T>
  Value Of(const std::vector<T>& items) const {
    List values;
    for (const T& item : items) {
      values.push_back(Of(item));
    }
    return Value(std::move(values));
  }

  template <typename... Cases>
  Value Of(const std::variant<Cases...>& item) const {
    return std::visit([&](const auto& typed) { return Of(typed); }, item);
  }

  Value Of(const syntax::Query::Part& part) const {
    return Object({{"clauses", Of(part.clauses)}});
  }

  Value Of(const syntax::Expr& expr) const {
    const Value object = Object({{"type", Of(kFormNames.at(static_cast<std::size_t>(expr.form)))},
                                 {"name", Of(expr.name)},
                                 {"distinct", Of(expr.distinct)},
                                 {"args", Of(expr.args)},
                                 {"query", expr.query ? Of(*expr.query) : Value()}});
    return expr.form == Form::kLiteral ? With(object, "value", expr.value) : object;
  }

  Value Of(const syntax::Repetition& repetition) const {
    return Object({{"min", Of(repetition.fewest)}, {"max", Of(repetition.most)}});
  }

  Value OfElement(const char* type, const syntax::Element& element) const {
    return Object({{"type", Of(type)},
                   {"variable", Of(element.variable)},
                   {"labels", Of(element.labels)},
                   {"properties", Of(element.properties)},
                   {"where", Of(element.where)}});
  }

  Value Of(const syntax::Node& node) const { return OfElement("node", node); }

  Value Of(const syntax::Relationship& relationship) const {
    const Value object =
        With(OfElement("relationship", relationship), "direction",
             Of(kDirectionNames.at(static_cast<std::size_t>(relationship.direction))));
    return relationship.repetition ? With(object, "repeat", Of(relationship.repetition)) : object;
  }

  Value Of(const syntax::Group& group) const {
    return Object({{"type", Of("group")},
                   {"alternatives", Of(group.alternatives)},
                   {"repeat", Of(group.repetition)}});
  }

  Value Of(const syntax::Selector& selector) const {
    const bool of_paths = selector.keeps == syntax::Selector::Keeps::kShortestPaths;
    return Object({{of_paths ? "paths" : "lengths", Of(selector.count)},
                   {"function", Of(selector.is_function)}});
  }

  Value Of(const syntax::Path& path) const {
    return Object({{"variable", Of(path.variable)},
                   {"shortest", Of(path.selector)},
                   {"mode", Of(syntax::kModes.at(static_cast<std::size_t>(path.mode)))},
                   {"parts", Of(path.parts)},
                   {"where", Of(path.where)}});
  }

  Value Of(const syntax::Item& item) const {
    return Object({{"value", Of(item.value)}, {"as", Of(item.alias)}});
  }

  Value Of(const syntax::Match& match) const {
    return Object({{"type", Of("match")},
                   {"optional", Of(match.optional)},
                   {"repeatable", Of(match.repeatable)},
                   {"paths", Of(match.paths)},
                   {"count", Of(match.count)},
                   {"where", Of(match.where)}});
  }

  Value Of(const syntax::Unwind& unwind) const {
    return With(Of(unwind.list), "type", Of("unwind"));
  }
  Value Of(const syntax::Let& let) const {
    return Object({{"type", Of("let")}, {"items", Of(let.items)}});
  }

  Value Of(const syntax::Filter& filter) const {
    return Object({{"type", Of("filter")}, {"where", Of(filter.condition)}});
  }

  Value Of(const syntax::Keep& keep) const {
    return Object({{"type", Of("keep")},
                   {"allBut", Of(keep.all_but)},
                   {"bottom", Of(!keep.top)},
                   {"count", Of(keep.count)},
                   {"candidate", Of(keep.candidate)},
                   {"by", Of(keep.value)},
                   {"per", Of(keep.group)}});
  }

  Value Of(const syntax::Call& call) const {
    const Value object =
        Object({{"type", Of("call")}, {"optional", Of(call.optional)}, {"query", Of(*call.query)}});
    return call.imports ? With(object, "imports", Of(call.imports)) : object;
  }

  Value Of(syntax::Projection projection) const {
    // A column is named by its text, which the tree does not keep.
    for (auto& [value, alias] : projection.items) {
      if (projection.returns && alias.empty() && value.form != Form::kVariable) {
        alias = text_.substr(value.begin, value.end - value.begin);
      }
    }
    return Object({{"type", Of(projection.returns ? "return" : "with")},
                   {"distinct", Of(projection.distinct)},
                   {"star", Of(projection.star)},
                   {"items", Of(projection.items)},
                   {"order", Of(projection.order)},
                   {"skip", Of(projection.skip)},
                   {"limit", Of(projection.limit)},
                   {"where", Of(projection.where)}});
  }

  std::string_view text_;
};

}  // namespace
}  // namespace triad::pattern

namespace triad {

Value ParsePatternToJson(std::string_view text) {
  return pattern::Converter(text).Of(pattern::Parser::Parse(text));
}

}  // namespace triad
