// Splits the text of a pattern into tokens.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace triad::pattern {

struct Token {
  enum class Type : std::uint8_t {
    // A keyword or a name: no word is reserved.
    kWord,
    kQuotedName,
    kString,
    kNumber,
    kParameter,
    kSymbol,
    kEnd,
  };

  Type type;
  // Without quotes and escapes.
  std::string text;
  std::size_t begin;
  std::size_t end;
  // For an opening bracket, the index of the token that closes it, or 0.
  std::size_t closer = 0;
  // How many brackets are open before it.
  int depth = 0;

  bool IsName() const { return type == Type::kWord || type == Type::kQuotedName; }
  // Whether it is this symbol, or this keyword in any case.
  bool Is(std::string_view spelling) const;
};

// The last token is of type kEnd. Arrows come as their single characters.
std::vector<Token> Tokenize(std::string_view text);

}  // namespace triad::pattern
