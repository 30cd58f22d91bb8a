#include "graph/text.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <vector>

#include "graph/error.h"
#include "graph/interrupt.h"

namespace triad {
namespace {

bool IsContinuationByte(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U; }

std::size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    CheckCancel();
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (ToAsciiLower(c) == ToAsciiLower(b[j - 1]) ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

bool EqualsIgnoringAsciiCase(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b,
                            [](char x, char y) { return ToAsciiLower(x) == ToAsciiLower(y); });
}

std::string ToAsciiLower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    c = ToAsciiLower(c);
  }
  return lower;
}

bool Consume(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) {
    return false;
  }
  text.remove_prefix(prefix.size());
  return true;
}

DecodedCharacter DecodeUtf8(std::string_view text) {
  if (!IsAscii(text.front())) {
    utf8proc_int32_t code_point = 0;
    const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                         std::ssize(text), &code_point);
    if (length > 0) {
      return {static_cast<char32_t>(code_point), static_cast<std::size_t>(length)};
    }
  }
  return {static_cast<unsigned char>(text.front()), 1};
}

void AppendUtf8(char32_t code_point, std::string& out) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code_point), bytes.data());
  out.append(bytes.begin(), bytes.begin() + length);
}

bool IsValidUtf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = DecodeUtf8(text).length;
    if (length == 1 && !IsAscii(text.front())) {
      return false;
    }
    text.remove_prefix(length);
  }
  return true;
}

std::size_t CountCharacters(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, IsContinuationByte));
}

std::optional<char32_t> ParseCodePoint(std::string_view hex_digits) {
  std::uint32_t code_point = 0;
  const auto [end, error] = std::from_chars(hex_digits.begin(), hex_digits.end(), code_point, 16);
  if (error != std::errc() || end != hex_digits.end() || code_point == 0 ||
      !utf8proc_codepoint_valid(static_cast<utf8proc_int32_t>(code_point))) {
    return std::nullopt;
  }
  return code_point;
}

std::size_t FindText(std::string_view text, std::string_view part) {
  const void* found = memmem(text.data(), text.size(), part.data(), part.size());
  return found == nullptr ? std::string_view::npos
                          : static_cast<std::size_t>(static_cast<const char*>(found) - text.data());
}

std::string ToHex(std::string_view bytes) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string hex;
  for (const char c : bytes) {
    hex += kDigits[static_cast<unsigned char>(c) >> 4U];
    hex += kDigits[static_cast<unsigned char>(c) & 0xFU];
  }
  return hex;
}

std::optional<std::string> FromHex(std::string_view digits) {
  std::string bytes;
  for (; digits.size() >= 2; digits.remove_prefix(2)) {
    unsigned char byte = 0;
    const std::string_view pair = digits.substr(0, 2);
    if (std::from_chars(pair.begin(), pair.end(), byte, 16).ptr != pair.end()) {
      break;
    }
    bytes += static_cast<char>(byte);
  }
  return digits.empty() ? std::optional(std::move(bytes)) : std::nullopt;
}

std::string Abbreviate(std::string_view text) {
  std::size_t length = 120;
  if (text.size() <= length) {
    return std::string(text);
  }
  while (length > 0 && IsContinuationByte(text[length])) {
    --length;
  }
  return std::string(text.substr(0, length)) + "...";
}

std::string QuoteSql(std::string_view text) {
  std::string quoted = "'";
  for (const char c : text) {
    quoted.append(c == '\'' ? 2 : 1, c);
  }
  return quoted + "'";
}

std::string SuggestNearest(std::string_view name, std::span<const std::string> candidates) {
  const std::string* nearest = nullptr;
  std::size_t best = std::min<std::size_t>(name.size() / 2, 3) + 1;
  for (const std::string& candidate : candidates) {
    if (std::max(name.size(), candidate.size()) - std::min(name.size(), candidate.size()) >= best) {
      continue;
    }
    if (const std::size_t distance = EditDistance(name, candidate); distance < best) {
      best = distance;
      nearest = &candidate;
    }
  }
  return nearest == nullptr ? "" : fmt::format("Perhaps you meant \"{}\".", *nearest);
}

}  // namespace triad
