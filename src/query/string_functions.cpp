// Functions on strings. Positions and lengths count characters.
#include <re2/re2.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "graph/interrupt.h"
#include "graph/limits.h"
#include "graph/span.h"
#include "graph/text.h"
#include "query/functions.h"

namespace triad {
namespace {

std::string_view FirstCharacters(std::string_view text, std::size_t count) {
  std::size_t end = 0;
  for (; count > 0 && end < text.size(); --count) {
    end += DecodeUtf8(text.substr(end)).length;
  }
  return text.substr(0, end);
}

std::string_view AfterCharacters(std::string_view text, std::size_t count) {
  return text.substr(FirstCharacters(text, count).size());
}

// openCypher's string predicates give null, not an error, for other kinds.
template <bool (*Holds)(std::string_view, std::string_view)>
Value Predicate(const Arguments& args) {
  return args[0].Is(Kind::kString) && args[1].Is(Kind::kString)
             ? Value::Boolean(Holds(args[0].text(), args[1].text()))
             : Value();
}

bool StartsWith(std::string_view text, std::string_view part) { return text.starts_with(part); }
bool EndsWith(std::string_view text, std::string_view part) { return text.ends_with(part); }
bool Contains(std::string_view text, std::string_view part) {
  return FindText(text, part) != std::string_view::npos;
}

Value ContainsOf(const Arguments& args) {
  if (!args[0].Is(Kind::kSpan)) {
    return Predicate<Contains>(args);
  }
  const auto contains = SpanContains(args[0].span(), args[1]);
  return contains ? Value::Boolean(*contains) : Value();
}

Value IndexOf(const Arguments& args) {
  const std::size_t found = FindText(args.String(0), args.String(1));
  return Value::Integer(found == std::string_view::npos ? -1
                                                        : static_cast<std::int64_t>(CountCharacters(
                                                              args.String(0).substr(0, found))));
}

// A query tests many texts against one pattern, so the last is kept.
const RE2& Compiled(std::string_view pattern) {
  static std::unique_ptr<RE2> last;
  if (!last || last->pattern() != pattern) {
    last = std::make_unique<RE2>(re2::StringPiece(pattern.data(), pattern.size()), RE2::Quiet);
  }
  if (!last->ok()) {
    throw Error(sqlstate::kInvalidRegularExpression, "invalid regular expression \"{}\"",
                Abbreviate(pattern))
        .Hint("The syntax is that of RE2, which has no back references and no lookaround.");
  }
  return *last;
}

template <RE2::Anchor kAnchor>
bool Matches(std::string_view text, std::string_view pattern) {
  return Compiled(pattern).Match({text.data(), text.size()}, 0, text.size(), kAnchor, nullptr, 0);
}

template <utf8proc_int32_t (*Change)(utf8proc_int32_t)>
Value ChangeCase(const Arguments& args) {
  std::string changed;
  for (std::string_view text = args.String(0); !text.empty();) {
    CheckCancel();
    const auto [code_point, length] = DecodeUtf8(text);
    AppendUtf8(static_cast<char32_t>(Change(static_cast<utf8proc_int32_t>(code_point))), changed);
    text.remove_prefix(length);
  }
  return Value::String(changed);
}

template <bool kLeft, bool kRight>
Value Trim(const Arguments& args) {
  std::string_view text = args.String(0);
  while (kLeft && !text.empty() && IsSpace(text.front())) {
    text.remove_prefix(1);
  }
  while (kRight && !text.empty() && IsSpace(text.back())) {
    text.remove_suffix(1);
  }
  return Value::String(text);
}

Value Substring(const Arguments& args) {
  const std::string_view rest = AfterCharacters(args.String(0), args.Count(1));
  return Value::String(args.size() == 2 ? rest : FirstCharacters(rest, args.Count(2)));
}

Value Left(const Arguments& args) {
  return Value::String(FirstCharacters(args.String(0), args.Count(1)));
}

Value Right(const Arguments& args) {
  const std::size_t all = CountCharacters(args.String(0));
  return Value::String(AfterCharacters(args.String(0), all - std::min(all, args.Count(1))));
}

// An empty separator lies between every two characters.
template <typename Take>
void ForEachPiece(std::string_view text, std::string_view separator, Take take) {
  while (true) {
    CheckCancel();
    const std::size_t end =
        separator.empty() ? FirstCharacters(text, 1).size() : FindText(text, separator);
    take(text.substr(0, end));
    if (end >= text.size()) {
      return;
    }
    text.remove_prefix(end + separator.size());
  }
}

Value Split(const Arguments& args) {
  List pieces;
  ForEachPiece(args.String(0), args.String(1),
               [&](std::string_view piece) { pieces.push_back(Value::String(piece)); });
  return Value(std::move(pieces));
}

Value Replace(const Arguments& args) {
  Text replaced;
  std::string_view separator;
  ForEachPiece(args.String(0), args.String(1), [&](std::string_view piece) {
    replaced.append(std::exchange(separator, args.String(2))).append(piece);
    CheckValueSize(replaced.size());
  });
  return Value::String(replaced);
}

Value CharacterLength(const Arguments& args) {
  return Value::Integer(static_cast<std::int64_t>(CountCharacters(args.String(0))));
}

constexpr auto kStringFunctions = std::to_array<Function>({
    {"@startsWith", 2, 2, Predicate<StartsWith>, Kind::kBoolean},
    {"@endsWith", 2, 2, Predicate<EndsWith>, Kind::kBoolean},
    {"@contains", 2, 2, ContainsOf, Kind::kBoolean},
    {"=~", 2, 2, Predicate<Matches<RE2::ANCHOR_BOTH>>, Kind::kBoolean},
    {"@findsPattern", 2, 2, Predicate<Matches<RE2::UNANCHORED>>, Kind::kBoolean},
    {"@indexOf", 2, 2, IndexOf, Kind::kInteger},
    {"toLower", 1, 1, ChangeCase<utf8proc_tolower>, Kind::kString},
    {"toUpper", 1, 1, ChangeCase<utf8proc_toupper>, Kind::kString},
    {"lower", 1, 1, ChangeCase<utf8proc_tolower>, Kind::kString},
    {"upper", 1, 1, ChangeCase<utf8proc_toupper>, Kind::kString},
    {"trim", 1, 1, Trim<true, true>, Kind::kString},
    {"lTrim", 1, 1, Trim<true, false>, Kind::kString},
    {"rTrim", 1, 1, Trim<false, true>, Kind::kString},
    {"substring", 2, 3, Substring, Kind::kString},
    {"left", 2, 2, Left, Kind::kString},
    {"right", 2, 2, Right, Kind::kString},
    {"split", 2, 2, Split, Kind::kList},
    {"replace", 3, 3, Replace, Kind::kString},
    {"char_length", 1, 1, CharacterLength, Kind::kInteger},
    {"character_length", 1, 1, CharacterLength, Kind::kInteger},
});

}  // namespace

std::span<const Function> StringFunctions() { return kStringFunctions; }

}  // namespace triad
