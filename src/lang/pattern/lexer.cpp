#include "lang/pattern/lexer.h"

#include <utf8proc.h>

#include <charconv>

#include "graph/interrupt.h"
#include "graph/limits.h"
#include "graph/text.h"

namespace triad::pattern {
namespace {

using enum Token::Type;

bool IsBlank(char32_t c) {
  const auto category = utf8proc_category(static_cast<utf8proc_int32_t>(c));
  return (c < 0x80 && IsSpace(static_cast<char>(c))) || c == 0xFEFF ||
         (category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_ZP);
}

// Letters, marks, numbers and connectors such as the underscore.
bool IsWordCharacter(char32_t c) {
  const auto category = utf8proc_category(static_cast<utf8proc_int32_t>(c));
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_PC;
}

class Lexer {
 public:
  explicit Lexer(std::string_view text) : text_(text), rest_(text) {}

  std::vector<Token> Run() {
    for (SkipBlanks(); !rest_.empty(); SkipBlanks()) {
      CheckCancel();
      begin_ = Offset();
      auto [type, text] = Scan();
      tokens_.push_back(
          {type, std::move(text), begin_, Offset(), 0, static_cast<int>(open_.size())});
      if (type == kSymbol) {
        PairBrackets();
      }
    }
    tokens_.push_back({kEnd, "", text_.size(), text_.size()});
    return std::move(tokens_);
  }

 private:
  std::size_t Offset() const { return text_.size() - rest_.size(); }
  char Peek(std::size_t ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : '\0'; }

  std::string_view Take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view TakeWhile(bool (*belongs)(char32_t)) {
    std::size_t length = 0;
    while (length < rest_.size() && belongs(DecodeUtf8(rest_.substr(length)).code_point)) {
      length += DecodeUtf8(rest_.substr(length)).length;
    }
    return Take(length);
  }

  Error Fault(std::string_view what) const {
    return Error(sqlstate::kSyntaxError, "{}", what).At(text_, begin_);
  }

  void SkipBlanks() {
    while (true) {
      TakeWhile(IsBlank);
      begin_ = Offset();
      if (Consume(rest_, "//")) {
        Take(rest_.find('\n'));
      } else if (Consume(rest_, "/*")) {
        Take(rest_.find("*/"));
        if (!Consume(rest_, "*/")) {
          throw Fault("unterminated comment");
        }
      } else {
        return;
      }
    }
  }

  std::pair<Token::Type, std::string> Scan() {
    if (IsDigit(Peek()) || (Peek() == '.' && IsDigit(Peek(1)))) {
      return {kNumber, ScanNumber()};
    }
    if (Peek() == '\'' || Peek() == '"') {
      return {kString, ScanString()};
    }
    if (Consume(rest_, "$")) {
      return {kParameter,
              Peek() == '`' ? ScanQuotedName() : std::string(TakeWhile(IsWordCharacter))};
    }
    if (Peek() == '`') {
      return {kQuotedName, ScanQuotedName()};
    }
    if (Consume(rest_, "@")) {
      return {kWord, "@" + std::string(TakeWhile(IsWordCharacter))};
    }
    if (const std::string_view word = TakeWhile(IsWordCharacter); !word.empty()) {
      return {kWord, std::string(word)};
    }
    for (const std::string_view pair : {"<=", ">=", "<>", "!=", "=~", "..", "||", "::"}) {
      if (Consume(rest_, pair)) {
        return {kSymbol, std::string(pair)};
      }
    }
    return {kSymbol, std::string(Take(DecodeUtf8(rest_).length))};
  }

  // Takes any letters that follow too, so that the parser refuses "1x" as a whole.
  std::string ScanNumber() {
    std::string number(TakeWhile(IsWordCharacter));
    if (Peek() == '.' && IsDigit(Peek(1))) {
      number += Take(1);
      number += TakeWhile(IsWordCharacter);
    }
    if (ToAsciiLower(number.back()) == 'e' && !number.starts_with("0x") &&
        (Peek() == '-' || Peek() == '+') && IsDigit(Peek(1))) {
      number += Take(1);
      number += TakeWhile(IsWordCharacter);
    }
    return number;
  }

  std::string ScanQuotedName() {
    std::string name;
    while (Consume(rest_, "`")) {
      name += Take(rest_.find('`'));
      if (!Consume(rest_, "`")) {
        throw Fault("unterminated quoted name");
      }
      name += Peek() == '`' ? "`" : "";
    }
    if (name.empty()) {
      throw Fault("empty quoted name");
    }
    return name;
  }

  std::string ScanString() {
    const std::string_view quote = Take(1);
    std::string value;
    while (!Consume(rest_, quote)) {
      if (rest_.empty()) {
        throw Fault("unterminated string");
      }
      if (Consume(rest_, "\\")) {
        AppendUtf8(ScanEscape(), value);
      } else {
        value += Take(1);
      }
    }
    return value;
  }

  // The rest of \uD83D\uDE00.
  std::optional<char32_t> ScanSurrogatePair() {
    const auto half = [&](std::size_t at, unsigned first) {
      unsigned unit = 0;
      std::from_chars(&rest_[at], &rest_[at] + 4, unit, 16);
      return unit - first;
    };
    if (rest_.size() < 10 || rest_.substr(4, 2) != "\\u" || half(0, 0xD800) >= 0x400 ||
        half(6, 0xDC00) >= 0x400) {
      return std::nullopt;
    }
    const char32_t code_point = 0x10000 + (half(0, 0xD800) << 10) + half(6, 0xDC00);
    Take(10);
    return code_point;
  }

  char32_t ScanEscape() {
    constexpr std::string_view kEscapes = "\\'\"bfnrt";
    constexpr std::string_view kMeanings = "\\'\"\b\f\n\r\t";
    const std::size_t backslash = Offset() - 1;
    const char letter = Peek();
    Take(1);
    if (const std::size_t known = kEscapes.find(letter); known != std::string_view::npos) {
      return static_cast<char32_t>(kMeanings[known]);
    }
    if (const auto paired = letter == 'u' ? ScanSurrogatePair() : std::nullopt) {
      return *paired;
    }
    if (const auto code_point = ToAsciiLower(letter) == 'u'
                                    ? ParseCodePoint(Take(letter == 'u' ? 4 : 8))
                                    : std::nullopt) {
      return *code_point;
    }
    begin_ = backslash;
    throw Fault("invalid escape in string");
  }

  // Brackets of the wrong kind are left for the parser to report.
  void PairBrackets() {
    const char symbol = tokens_.back().text.front();
    if (symbol == '(' || symbol == '[' || symbol == '{') {
      if (open_.size() == kMaxNesting) {
        throw TooDeep("pattern").At(text_, begin_);
      }
      open_.push_back(tokens_.size() - 1);
    } else if ((symbol == ')' || symbol == ']' || symbol == '}') && !open_.empty()) {
      tokens_[open_.back()].closer = tokens_.size() - 1;
      open_.pop_back();
    }
  }

  std::string_view text_;
  std::string_view rest_;
  std::size_t begin_ = 0;
  std::vector<Token> tokens_;
  std::vector<std::size_t> open_;
};

}  // namespace

bool Token::Is(std::string_view spelling) const {
  return (type == kSymbol || type == kWord) && EqualsIgnoringAsciiCase(text, spelling);
}

std::vector<Token> Tokenize(std::string_view text) {
  CheckQuerySize(text);
  return Lexer(text).Run();
}

}  // namespace triad::pattern
