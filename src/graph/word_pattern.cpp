#include "graph/word_pattern.h"

#include <re2/re2.h>

#include <map>
#include <memory>
#include <string>

#include "graph/case_folding.h"
#include "graph/error.h"
#include "graph/text.h"
#include "graph/words.h"

namespace triad {
namespace {

constexpr std::string_view kLetter = R"([\pL\pM\pN])";
constexpr std::string_view kBreak = R"([^\pL\pM\pN])";

// Whether the text at one end of a pattern needs a break beside it to be a whole word.
bool NeedsBreak(std::string_view end) {
  return end.empty() || !StandsAlone(DecodeUtf8(end).code_point);
}

std::string_view Trim(std::string_view text) {
  while (!text.empty() && IsSpace(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && IsSpace(text.back()) &&
         !text.substr(0, text.size() - 1).ends_with('\\')) {
    text.remove_suffix(1);
  }
  return text;
}

std::string ToRegex(std::string_view pattern) {
  pattern = Trim(pattern);
  const bool at_start = Consume(pattern, "^");
  const bool at_end = pattern.ends_with('$') && !pattern.ends_with("\\$");
  pattern = Trim(pattern.substr(0, pattern.size() - (at_end ? 1 : 0)));
  std::string regex = at_start              ? fmt::format("^{}*", kBreak)
                      : NeedsBreak(pattern) ? fmt::format("(?:^|{})", kBreak)
                                            : "";
  std::string_view last;
  bool is_within_word = false;
  while (!pattern.empty()) {
    const bool is_escaped = pattern.size() > 1 && Consume(pattern, "\\");
    while (!is_within_word && !is_escaped && pattern.size() > 1 && pattern[0] == '0' &&
           IsDigit(pattern[1])) {
      pattern.remove_prefix(1);
    }
    const auto [c, length] = DecodeUtf8(pattern);
    const bool follows_space = last.empty() || IsSpace(last[0]);
    last = pattern.substr(0, length);
    pattern.remove_prefix(length);
    if (is_escaped || IsInWord(c)) {
      regex += !is_within_word && !is_escaped && IsDigit(last[0]) ? "0*" : "";
      regex += fmt::format("\\x{{{:x}}}", static_cast<std::uint32_t>(FoldCase(c)));
    } else if (c == '*') {
      const bool is_lone = follows_space && (pattern.empty() || IsSpace(pattern[0]));
      regex += fmt::format("{}{}", kLetter, is_lone ? '+' : '*');
    } else {
      regex += fmt::format("{}{}", kBreak, IsSpace(last[0]) && !follows_space ? '+' : '*');
    }
    is_within_word = is_escaped || IsInWord(c) || c == '*';
  }
  return regex + (at_end             ? fmt::format("{}*$", kBreak)
                  : NeedsBreak(last) ? fmt::format("(?:$|{})", kBreak)
                                     : "");
}

const RE2& Compiled(std::string_view pattern) {
  constexpr std::size_t kMostKept = 8;
  static std::map<std::string, std::unique_ptr<RE2>, std::less<>> kept;
  auto known = kept.find(pattern);
  if (known == kept.end()) {
    if (Trim(pattern).empty()) {
      throw Error(sqlstate::kInvalidParameterValue, "word pattern is empty");
    }
    auto regex = std::make_unique<RE2>(ToRegex(pattern), RE2::Quiet);
    if (!regex->ok()) {
      throw Error(sqlstate::kProgramLimitExceeded, "word pattern is too long");
    }
    if (kept.size() == kMostKept) {
      kept.clear();
    }
    known = kept.emplace(pattern, std::move(regex)).first;
  }
  return *known->second;
}

}  // namespace

void CheckWordPattern(std::string_view pattern) { Compiled(pattern); }

bool MatchesWords(std::string_view text, std::string_view pattern) {
  return RE2::PartialMatch(FoldCase(text), Compiled(pattern));
}

}  // namespace triad
