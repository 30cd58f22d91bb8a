#include "lang/odata/parser.h"

#include <algorithm>
#include <set>

#include "graph/interrupt.h"
#include "graph/limits.h"
#include "graph/text.h"

namespace triad::odata {
namespace {

using syntax::Item;

bool IsAmong(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

Parser::Nesting::Nesting(Parser& parser) : parser_(&parser) {
  CheckStack();
  if (parser.depth_ >= kMaxNesting) {
    throw parser.in_.Placed(TooDeep("OData request"));
  }
  ++parser.depth_;
}

syntax::Request Parser::Parse(std::string_view request) {
  Parser parser(request);
  Scanner& in = parser.in_;
  syntax::Request parsed;
  in.SkipSpace();
  in.Accept('/');
  parser.ParseResourcePath(parsed);
  if (in.Accept('?') && !in.rest().empty()) {
    if (parsed.set.name == "$metadata") {
      throw in.Unsupported("an option of $metadata");
    }
    if (parsed.is_count) {
      parser.ParseOptions(parsed.options, {"filter", "search", "orderby", "top", "skip"}, false);
    } else if (!parsed.key.empty()) {
      parser.ParseOptions(parsed.options, {"select", "expand"}, false);
    } else {
      parser.ParseOptions(
          parsed.options,
          {"filter", "search", "orderby", "top", "skip", "count", "select", "expand"}, false);
    }
  }
  in.SkipSpace();
  if (!in.rest().empty()) {
    throw in.Expected("the end of the request");
  }
  return parsed;
}

syntax::Segment Parser::ParseName(std::string_view what) {
  const std::size_t start = in_.position();
  const std::string_view name = in_.PeekName();
  if (name.empty()) {
    throw in_.Expected(what);
  }
  in_.Take(name.size());
  if (in_.Accept('.')) {
    if (in_.PeekName().empty() && !in_.At('*')) {
      throw in_.Expected("a name");
    }
    in_.MoveTo(start);
    throw in_.Unsupported("a qualified name, as of a cast, a function or an enumeration,");
  }
  return {std::string(name), in_.SpanFrom(start)};
}

void Parser::ParseResourcePath(syntax::Request& request) {
  if (in_.AcceptWord("$metadata")) {
    request.set.name = "$metadata";
    if (in_.At('#')) {
      throw in_.Unsupported("a context URL");
    }
    return;
  }
  if (in_.AcceptWord("$all")) {
    request.set.name = "$all";
  } else if (in_.Accept('$')) {
    throw IsAmong(in_.PeekName(), {"batch", "entity", "crossjoin"})
        ? in_.Unsupported(fmt::format("${}", in_.PeekName()))
        : in_.Expected(R"("all" or "metadata")");
  } else {
    request.set = ParseName("an entity set");
  }
  if (in_.Accept('(')) {
    ParseKey(request);
  }
  if (in_.Accept('/')) {
    request.is_count = request.key.empty() && in_.AcceptWord("$count");
    if (!request.is_count) {
      throw in_.Unsupported("a resource path beyond an entity set, one entity or /$count")
          .Hint("Use $select, $expand or $filter.");
    }
  }
}

void Parser::ParseKey(syntax::Request& request) {
  do {
    syntax::Segment name;
    if (!in_.PeekName().empty() && in_.rest().substr(in_.PeekName().size()).starts_with('=')) {
      name = ParseName("a key property");
      in_.Expect('=');
    } else if (!request.key.empty()) {
      throw in_.Expected("the name of a key property");
    }
    if (in_.At('@') || (in_.At(')') && name.name.empty())) {
      throw in_.Unsupported(in_.At('@') ? "a parameter alias" : "a function import");
    }
    const std::size_t start = in_.position();
    auto value = in_.AcceptLiteral();
    if (!value || value->IsNull()) {
      throw in_.Expected("the value of a key");
    }
    const std::size_t end = in_.position();
    for (in_.MoveTo(start); in_.position() < end; in_.Take(1)) {
      if (in_.AtRaw('/')) {
        throw in_.Expected("the rest of the key").Hint("Write a slash in a key as %2F.");
      }
    }
    request.key.emplace_back(std::move(name), std::move(*value));
  } while (!request.key.front().first.name.empty() && in_.Accept(','));
  in_.Expect(')');
  if (in_.At('(')) {
    throw in_.Unsupported("a function import");
  }
}

void Parser::ParseOptions(syntax::Options& options, Allowed allowed, bool is_nested) {
  std::set<std::string> seen;
  do {
    const std::size_t start = in_.position();
    const bool has_dollar = in_.Accept('$');
    const std::string name = ToAsciiLower(in_.Take(in_.PeekName().size()));
    const std::size_t end = in_.position();
    in_.MoveTo(start);
    if (in_.At('@')) {
      throw in_.Unsupported("a parameter alias");
    }
    if (IsAmong(name, {"apply", "compute", "deltatoken", "format", "id", "index", "schemaversion",
                       "skiptoken"})) {
      throw in_.Unsupported("$" + name);
    }
    if (!IsAmong(name, {"filter", "search", "orderby", "top", "skip", "count", "select", "expand",
                        "levels"}) &&
        !has_dollar && !in_.rest().empty()) {
      throw in_.Unsupported(is_nested ? "a function with parameters" : "a custom query option");
    }
    if (!IsAmong(name, allowed)) {
      std::string names;
      for (const std::string_view option : allowed) {
        names += fmt::format("{}${}", names.empty() ? "" : ", ", option);
      }
      throw in_.Expected("one of " + names);
    }
    if (!seen.insert(name).second) {
      throw in_.Expected("an option that has not been given");
    }
    in_.MoveTo(end);
    in_.Expect('=');
    ParseOption(name, options);
  } while (is_nested ? in_.Accept(';') : in_.AtRaw('&') && in_.Accept('&'));
}

void Parser::ParseOption(std::string_view name, syntax::Options& options) {
  const auto parse_list = [&](auto& items, const auto& parse_item) {
    do {
      if (!items.empty()) {
        in_.SkipSpace();
      }
      items.push_back(parse_item());
    } while (in_.Accept(','));
  };
  if (name == "filter") {
    options.filter = ParseExpression();
  } else if (name == "search") {
    options.search = ParseSearchOption();
  } else if (name == "orderby") {
    parse_list(options.order, [&] { return ParseSortKey(); });
  } else if (name == "select" || name == "expand") {
    parse_list(name == "select" ? options.select : options.expand,
               [&] { return ParseItem(name == "expand"); });
  } else if (name == "top" || name == "skip") {
    (name == "top" ? options.top : options.skip) = in_.TakeCount();
  } else if (name == "count") {
    options.count = in_.AcceptWord("true");
    if (!options.count && !in_.AcceptWord("false")) {
      throw in_.Expected("true or false");
    }
  } else if (EqualsIgnoringAsciiCase(in_.PeekName(), "max")) {
    throw in_.Unsupported("$levels=max");
  } else if (in_.At('0')) {
    throw in_.Expected("a number of levels from 1 on");
  } else {
    options.levels = in_.TakeCount();
    if (options.levels > kMaxNesting) {
      throw in_.Placed(TooDeep("OData request"));
    }
  }
}

std::shared_ptr<const syntax::Options> Parser::ParseNestedOptions(Allowed allowed) {
  const Nesting nesting(*this);
  auto options = std::make_shared<syntax::Options>();
  if (in_.Accept('(')) {
    ParseOptions(*options, allowed, true);
    in_.Expect(')');
  }
  return options;
}

Item Parser::ParseItem(bool expands) {
  Item item;
  do {
    const std::size_t start = in_.position();
    const bool can_end = expands && !item.path.empty();
    if (can_end && in_.AcceptWord("$ref")) {
      item.form = Item::Form::kReferences;
    } else if (can_end && item.path.back().name != "*" && in_.AcceptWord("$count")) {
      item.form = Item::Form::kCount;
    } else if (in_.At('@') || (expands && in_.rest().starts_with("$value"))) {
      throw in_.Unsupported(in_.At('@') ? "an annotation" : "$value");
    } else if (item.path.size() == kMaxNesting) {
      throw in_.Placed(TooDeep("OData request"));
    } else if (!item.path.empty() && item.path.back().name == "*") {
      throw in_.Expected("$ref");
    } else {
      item.path.push_back(in_.Accept('*') ? syntax::Segment{"*", in_.SpanFrom(start)}
                                          : ParseName("a property"));
    }
  } while (item.form == Item::Form::kValues && in_.Accept('/'));

  if (item.form == Item::Form::kCount) {
    item.options = ParseNestedOptions({"filter", "search"});
  } else if (item.path.back().name == "*") {
    item.options = expands && item.form == Item::Form::kValues
                       ? ParseNestedOptions({"levels"})
                       : std::make_shared<syntax::Options>();
  } else if (item.form == Item::Form::kReferences) {
    item.options = ParseNestedOptions({"filter", "search", "orderby", "top", "skip", "count"});
  } else if (expands) {
    item.options = ParseNestedOptions(
        {"filter", "search", "orderby", "top", "skip", "count", "select", "expand", "levels"});
  } else {
    item.options = ParseNestedOptions(
        {"filter", "search", "orderby", "top", "skip", "count", "select", "expand"});
  }
  return item;
}

syntax::SortKey Parser::ParseSortKey() {
  syntax::SortKey key{ParseExpression()};
  const std::size_t end = in_.position();
  const bool has_space = in_.SkipSpace();
  key.descending = has_space && in_.AcceptWord("desc");
  if (!key.descending && !(has_space && in_.AcceptWord("asc"))) {
    in_.MoveTo(end);
  }
  return key;
}

// In single quotes it is what a person has typed so far, and need not be well formed.
syntax::Expr Parser::ParseSearchOption() {
  in_.SkipSpace();
  const std::size_t start = in_.position();
  if (!in_.At('\'')) {
    return ParseSearch(false);
  }
  const Value text = in_.TakeString();
  std::vector<Expr> words;
  for (std::string_view left = text.text(); !left.empty();) {
    const std::string_view word = left.substr(0, left.find(' '));
    words.push_back(Make(Form::kSearch, start, std::string(word)));
    left.remove_prefix(std::min(word.size() + 1, left.size()));
  }
  return Make(Form::kAnd, start, "", std::move(words));
}

bool Parser::AtSearchTerm() const {
  return !in_.rest().empty() && !IsSpace(in_.rest().front()) && !in_.At(')') && !in_.AtRaw(';') &&
         !in_.AtRaw('&') && !in_.AtRaw('#');
}

// AND, OR and NOT are themselves words unless a term follows.
bool Parser::AcceptSearchOperator(std::string_view word) {
  const std::size_t start = in_.position();
  if (in_.rest().starts_with(word) && in_.AcceptWord(word) && in_.SkipSpace() && AtSearchTerm()) {
    return true;
  }
  in_.MoveTo(start);
  return false;
}

syntax::Expr Parser::ParseSearch(bool is_conjunction) {
  const auto accept_joint = [&] {
    const std::size_t start = in_.position();
    if (in_.SkipSpace() && AtSearchTerm() && AcceptSearchOperator("OR") != is_conjunction) {
      if (is_conjunction) {
        AcceptSearchOperator("AND");
      }
      return true;
    }
    in_.MoveTo(start);
    return false;
  };
  return ParseJoined(is_conjunction ? Form::kAnd : Form::kOr, accept_joint,
                     [&] { return is_conjunction ? ParseSearchTerm() : ParseSearch(true); });
}

syntax::Expr Parser::ParseSearchTerm() {
  const Nesting nesting(*this);
  const std::size_t start = in_.position();
  if (AcceptSearchOperator("NOT")) {
    return Make(Form::kNot, start, "", {ParseSearchTerm()});
  }
  if (in_.Accept('(')) {
    in_.SkipSpace();
    Expr inner = ParseSearch(false);
    in_.SkipSpace();
    in_.Expect(')');
    return inner;
  }
  std::string text;
  if (in_.Accept('"')) {
    text = in_.Take(in_.rest().find('"'));
    in_.Expect('"');
  } else {
    while (AtSearchTerm() && !in_.At('(') && !in_.At('"')) {
      text += in_.Take(1);
    }
  }
  if (text.empty()) {
    throw in_.Expected("a word or a phrase");
  }
  return Make(Form::kSearch, start, std::move(text));
}

}  // namespace triad::odata
