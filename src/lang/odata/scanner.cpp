#include "lang/odata/scanner.h"

#include <re2/re2.h>

#include <algorithm>
#include <charconv>
#include <limits>

#include "graph/decimal.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/limits.h"
#include "graph/text.h"

namespace triad::odata {
namespace {

bool IsNameCharacter(char c) { return IsAsciiLetter(c) || IsDigit(c) || c == '_' || !IsAscii(c); }

// What the pattern matches at the start of the text, or nothing.
std::string_view Leading(const RE2& pattern, std::string_view text) {
  re2::StringPiece found;
  const bool matches =
      pattern.Match({text.data(), text.size()}, 0, text.size(), RE2::ANCHOR_START, &found, 1);
  return text.substr(0, matches ? found.size() : 0);
}

}  // namespace

bool IsIdentifier(std::string_view name) {
  return !name.empty() && !IsDigit(name.front()) && std::ranges::all_of(name, IsNameCharacter);
}

// A "%" that begins no escape stands for itself, since the request need not be encoded.
Scanner::Scanner(std::string_view request) : request_(request) {
  CheckQuerySize(request);
  for (std::size_t i = 0; i < request.size(); ++i) {
    offsets_.push_back(i);
    const char* digits = request.data() + i + 1;
    unsigned char byte = 0;
    if (request[i] == '%' && i + 2 < request.size() &&
        std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
      text_ += static_cast<char>(byte);
      i += 2;
    } else {
      text_ += request[i];
    }
  }
  offsets_.push_back(request.size());
  if (!IsValidUtf8(text_) || text_.find('\0') != std::string::npos) {
    throw Error(sqlstate::kCharacterNotInRepertoire,
                "percent-encoding of the request is not valid UTF-8")
        .Hint("Write a percent sign as %25.");
  }
}

std::string_view Scanner::Take(std::size_t length) {
  CheckCancel();
  const std::string_view taken = rest().substr(0, length);
  position_ += taken.size();
  return taken;
}

bool Scanner::Accept(char c) { return At(c) && !Take(1).empty(); }

void Scanner::Expect(char c) {
  if (!Accept(c)) {
    throw Expected(fmt::format("\"{}\"", c));
  }
}

bool Scanner::SkipSpace() { return !Take(rest().find_first_not_of(" \t\r\n")).empty(); }

std::string_view Scanner::PeekName() const {
  const std::string_view text = rest();
  if (text.empty() || IsDigit(text.front())) {
    return {};
  }
  return {text.begin(), std::ranges::find_if_not(text, IsNameCharacter)};
}

bool Scanner::AcceptWord(std::string_view word) {
  const std::string_view text = rest();
  const bool is_next = EqualsIgnoringAsciiCase(text.substr(0, word.size()), word) &&
                       (text.size() == word.size() || !IsNameCharacter(text[word.size()]));
  return is_next && !Take(word.size()).empty();
}

bool Scanner::AcceptOperator(std::string_view word) {
  const std::size_t start = position_;
  if (SkipSpace() && AcceptWord(word) && (SkipSpace() || At('(') || rest().empty())) {
    return true;
  }
  position_ = start;
  return false;
}

Value Scanner::TakeString() {
  const std::size_t start = position_;
  std::string text;
  do {
    Expect('\'');
    text.append(position_ == start + 1 ? 0 : 1, '\'').append(Take(rest().find('\'')));
    if (!Accept('\'')) {
      throw Expected("the end of the string");
    }
  } while (At('\''));
  return Value::String(text);
}

Value Scanner::TakeJsonString() {
  static const RE2 string(R"("(?:[^"\\]|\\.)*")");
  const std::string_view quoted = Leading(string, rest());
  try {
    Value value = ParseJson(quoted);
    Take(quoted.size());
    return value;
  } catch (const Error&) {
    throw Expected("a JSON string");
  }
}

std::int64_t Scanner::TakeCount() {
  const auto count = ParseInteger(rest().substr(0, rest().find_first_not_of("0123456789")));
  if (!count) {
    throw Expected("an integer that is not negative");
  }
  Take(rest().find_first_not_of("0123456789"));
  return *count;
}

std::optional<Value> Scanner::AcceptTime() {
  static const std::string clock = R"(\d\d:\d\d(?::\d\d(?:\.\d{1,12})?)?)";
  static const RE2 time(R"((?i)-?\d{4,}-\d\d-\d\d(?:T)" + clock + R"((?:Z|[+-]\d\d:\d\d))?|)" +
                        clock);
  static const RE2 leap_second(R"((\d\d:\d\d):60(?:\.\d+)?)");
  static const RE2 excess_digits(R"((\.\d{9})\d+)");
  std::string text(Leading(time, rest()));
  const std::size_t length = text.size();
  if (length == 0) {
    return std::nullopt;
  }
  if (text.find('-', 1) != std::string::npos && text.find('-', 1) > (At('-') ? 5 : 4)) {
    throw Unsupported("a year of more than four digits");
  }
  std::ranges::replace(text, 't', 'T');
  std::ranges::replace(text, 'z', 'Z');
  RE2::Replace(&text, leap_second, R"(\1:59.999999999)");
  RE2::Replace(&text, excess_digits, R"(\1)");
  auto value = Value::ParseTime(text);
  if (!value) {
    throw Expected("a date or time that exists");
  }
  Take(length);
  return value;
}

std::optional<Value> Scanner::AcceptNumber() {
  static const RE2 number(R"([+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)");
  std::string_view digits = Leading(number, rest());
  const std::size_t length = digits.size();
  if (length == 0) {
    return std::nullopt;
  }
  Consume(digits, "+");
  auto value = Value::ParseNumber(digits);
  if (!value) {
    throw Expected("a number that is in range");
  }
  Take(length);
  return value;
}

std::optional<Value> Scanner::AcceptNamedLiteral() {
  static const RE2 day_and_time(R"((?i)-?P(?:\d+D)?(?:T(?:\d+H)?(?:\d+M)?(?:\d+(?:\.\d+)?S)?)?)");
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const std::string_view name = PeekName();
  if (rest().starts_with("-INF") && AcceptWord("-INF")) {
    return Value::Float(-kInfinity);
  }
  if (name == "INF" || name == "NaN") {
    return Value::Float(Take(3) == "INF" ? kInfinity : std::numeric_limits<double>::quiet_NaN());
  }
  if (name == "null" && AcceptWord(name)) {
    return Value();
  }
  if (AcceptWord("true") || AcceptWord("false")) {
    return Value::Boolean(name.size() == 4);
  }
  if (!rest().substr(name.size()).starts_with('\'')) {
    return std::nullopt;
  }
  const std::string kind = ToAsciiLower(name);
  if (kind == "binary" || kind == "geography" || kind == "geometry") {
    throw Unsupported(fmt::format("a {} literal", kind));
  }
  if (!AcceptWord("duration")) {
    return std::nullopt;
  }
  const std::size_t start = position_;
  std::string text(TakeString().text());
  std::ranges::transform(text, text.begin(),
                         [](char c) { return IsAsciiLetter(c) ? c & ~0x20 : c; });
  auto duration = RE2::FullMatch(text, day_and_time) ? Value::ParseDuration(text) : std::nullopt;
  if (!duration) {
    position_ = start;
    throw Expected("days, hours, minutes and seconds, as in 'P1DT2H30M'");
  }
  return duration;
}

std::optional<Value> Scanner::AcceptLiteral() {
  static const RE2 guid("[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}");
  if (At('\'')) {
    return TakeString();
  }
  // As the server prints a uuid, which is how a load stores one.
  if (const std::string_view digits = Leading(guid, rest()); !digits.empty()) {
    return Value::String(ToAsciiLower(Take(digits.size())));
  }
  auto value = AcceptTime();
  value = value ? value : AcceptNumber();
  return value ? value : AcceptNamedLiteral();
}

Error Scanner::Expected(std::string_view what) const {
  const std::string found =
      rest().empty()
          ? "the end of the request"
          : fmt::format("\"{}\"", Abbreviate(rest().substr(0, rest().find_first_of(" &", 1))));
  return Placed(Error(sqlstate::kSyntaxError, "syntax error in OData request")
                    .Detail("Expected {}, but found {}.", what, found));
}

Error Scanner::Unsupported(std::string_view what) const {
  return Placed(Error(sqlstate::kFeatureNotSupported, "{} is not supported", what));
}

}  // namespace triad::odata
