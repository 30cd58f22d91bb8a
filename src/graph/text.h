// Small operations on UTF-8 text. None depends on a locale.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace triad {

constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }
constexpr char ToAsciiLower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}
constexpr bool IsAsciiLetter(char c) { return ToAsciiLower(c) >= 'a' && ToAsciiLower(c) <= 'z'; }
constexpr bool IsAscii(char c) { return static_cast<unsigned char>(c) < 0x80; }
constexpr bool IsSpace(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

bool EqualsIgnoringAsciiCase(std::string_view a, std::string_view b);
std::string ToAsciiLower(std::string_view text);

// Linear in the worst case, which std::string_view::find is not.
std::size_t FindText(std::string_view text, std::string_view part);

// Removes `prefix` from the front of `text` if it is there.
bool Consume(std::string_view& text, std::string_view prefix);

struct DecodedCharacter {
  char32_t code_point;
  std::size_t length;
};

// The first character of non-empty text. An invalid byte is a character of length 1.
DecodedCharacter DecodeUtf8(std::string_view text);
void AppendUtf8(char32_t code_point, std::string& out);
bool IsValidUtf8(std::string_view text);
std::size_t CountCharacters(std::string_view text);

// The character that hex digits name, unless it is one that the server's text cannot hold.
std::optional<char32_t> ParseCodePoint(std::string_view hex_digits);

std::string ToHex(std::string_view bytes);
std::optional<std::string> FromHex(std::string_view digits);

// Text cut to a length that suits a message.
std::string Abbreviate(std::string_view text);

// Text as an SQL string literal, for hints that show a call.
std::string QuoteSql(std::string_view text);

// A hint that offers the candidate which `name` most likely misspells, or "" if none is close.
std::string SuggestNearest(std::string_view name, std::span<const std::string> candidates);

}  // namespace triad
