#include "cli/json_records.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "cli/content.h"
#include "cli/failure.h"
#include "graph/error.h"
#include "graph/json.h"
#include "graph/text.h"

namespace triad::cli {
namespace {

class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_(text) {}

  std::size_t position() const { return position_; }
  void MoveTo(std::size_t position) { position_ = position; }

  // Zero at the end.
  char Peek() {
    while (position_ < text_.size() && (IsSpace(text_[position_]) || text_[position_] == '\x1A')) {
      ++position_;
    }
    return position_ < text_.size() ? text_[position_] : '\0';
  }

  bool Accept(char symbol) {
    const bool is_there = Peek() == symbol;
    position_ += is_there ? 1 : 0;
    return is_there;
  }

  void Expect(char symbol, std::string_view what) {
    if (!Accept(symbol)) {
      throw Fault(position_, fmt::format("expected {}", what));
    }
  }

  // It only pairs brackets and quotes. Returns where the value began.
  std::size_t SkipValue() {
    Peek();
    const std::size_t begin = position_;
    for (int depth = 0; position_ < text_.size();) {
      const char c = text_[position_];
      if (depth == 0 && position_ > begin && (c == ',' || c == ']' || c == '}' || IsSpace(c))) {
        return begin;
      }
      depth += c == '{' || c == '[' ? 1 : c == '}' || c == ']' ? -1 : 0;
      c == '"' ? SkipString(begin) : static_cast<void>(++position_);
      if (depth <= 0 && (c == '"' || c == '}' || c == ']')) {
        return begin;
      }
    }
    if (text_.substr(begin).find_first_of("{[") == 0 || begin == text_.size()) {
      throw FaultIn(begin);
    }
    return begin;
  }

  std::string TakeKey() {
    const std::size_t begin =
        Peek() == '"' ? SkipValue() : throw Fault(position_, "expected a key in double quotes");
    try {
      std::string key(ParseJson(text_.substr(begin, position_ - begin)).text());
      Expect(':', "a colon");
      return key;
    } catch (const Error&) {
      throw FaultIn(begin);
    }
  }

  Failure Fault(std::size_t offset, std::string_view cause) const {
    return {Exit::kBadData, "line {}, column {}: invalid JSON: {}",
            LineCounter(text_).LineOf(offset), LineCounter(text_).ColumnOf(offset), cause};
  }

 private:
  void SkipString(std::size_t value) {
    for (++position_;
         position_ < text_.size() && text_[position_] != '"' && text_[position_] != '\n';) {
      position_ += text_[position_] == '\\' ? 2 : 1;
    }
    if (position_ >= text_.size() || text_[position_] != '"') {
      throw FaultIn(value);
    }
    ++position_;
  }

  // The real parser says best what is wrong with a value that has no end.
  Failure FaultIn(std::size_t begin) const {
    constexpr std::size_t kLongest = std::size_t{16} << 20;
    try {
      ParseJson(text_.substr(begin, kLongest));
    } catch (const Error& error) {
      if (error.offset() + 1 < kLongest) {
        return Fault(begin + error.offset(), error.report().detail);
      }
    }
    return Fault(begin, "this value has no end");
  }

  std::string_view text_;
  std::size_t position_ = 0;
};

// Leaves the scanner at the value of the member. Returns the keys that it has met, if that is not
// there.
std::optional<std::string> Enter(Scanner& in, std::string_view wanted) {
  std::string keys;
  if (in.Accept('{') && in.Peek() != '}') {
    do {
      const std::string key = in.TakeKey();
      if (key == wanted) {
        return std::nullopt;
      }
      keys += fmt::format("{}\"{}\"", keys.empty() ? "" : ", ", Abbreviate(key));
      in.SkipValue();
    } while (in.Accept(','));
  }
  return keys.empty() ? "none" : Abbreviate(keys);
}

// An object whose only member is an array of objects is likelier a wrapper than a document.
void RefuseWrapper(Scanner in) {
  if (!in.Accept('{') || in.Peek() != '"') {
    return;
  }
  const std::string key = in.TakeKey();
  Scanner items = in;
  if (items.Accept('[') && items.Peek() == '{') {
    in.SkipValue();
    if (in.Accept('}') && in.Peek() == '\0') {
      throw Failure(
          Exit::kUsage,
          "the file is one object around an array; --at {} imports the items, and --at . the whole",
          key);
    }
  }
}

// Whether some of the first lines are whole objects, and none is a part of one.
bool HasOneToALine(std::string_view text) {
  constexpr int kLinesLookedAt = 3;
  int whole = 0;
  for (std::size_t begin = 0, i = 0; i < kLinesLookedAt && begin < text.size();
       begin = NextLine(text, begin)) {
    const std::string_view line = text.substr(begin, NextLine(text, begin) - begin);
    const std::size_t last = line.find_last_not_of(" \t\r\n");
    if (last != std::string_view::npos) {
      whole += line.starts_with('{') && line[last] == '}' ? 1 : 0;
      ++i;
    }
  }
  return whole >= 2;
}

}  // namespace

void ForEachDocument(std::string_view text, const std::string& at,
                     FunctionRef<void(std::size_t, std::size_t)> visit) {
  Scanner in(text);
  if (in.Peek() == '\0') {
    throw Failure(Exit::kBadData, "the file is empty");
  }
  if (at.empty() && in.Peek() == '{' && HasOneToALine(text)) {
    for (; in.Peek() != '\0'; in.MoveTo(NextLine(text, in.position()))) {
      visit(in.position(), NextLine(text, in.position()));
    }
    return;
  }
  if (at.empty()) {
    RefuseWrapper(in);
  }
  // What lies around an inner array must be whole too.
  Scanner whole = in;
  for (std::string_view keys = at == "." ? "" : std::string_view(at); !keys.empty();
       Consume(keys, ".")) {
    const std::string_view key = keys.substr(0, keys.find('.'));
    if (const auto others = Enter(in, key)) {
      throw Failure(Exit::kUsage, "--at names \"{}\", but the keys there are {}", key, *others);
    }
    keys.remove_prefix(key.size());
  }
  const bool is_inner = in.position() != whole.position();
  do {
    const bool is_array = in.Accept('[');
    for (bool has_more = !is_array || in.Peek() != ']'; has_more;
         has_more = is_array && in.Accept(',')) {
      if (in.Peek() == ']') {
        throw in.Fault(in.position(), "a comma stands before the end of the array");
      }
      const std::size_t begin = in.SkipValue();
      visit(begin, in.position());
    }
    if (is_array) {
      in.Expect(']', "a comma, or the end of the array");
    }
  } while (!is_inner && in.Peek() != '\0');
  if (is_inner) {
    whole.SkipValue();
    if (whole.Peek() != '\0') {
      throw whole.Fault(whole.position(), "with --at, the file must be one value");
    }
  }
}

}  // namespace triad::cli
