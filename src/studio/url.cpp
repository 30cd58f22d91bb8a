#include "studio/url.h"

#include <arpa/inet.h>

#include <algorithm>
#include <charconv>

#include "graph/text.h"
#include "studio/problem.h"

namespace triad::studio {
namespace {

template <typename Integer>
std::optional<Integer> ParseDigits(std::string_view digits, int base) {
  Integer number = 0;
  const char* end = std::to_address(digits.end());
  const auto [stop, error] = std::from_chars(std::to_address(digits.begin()), end, number, base);
  return error == std::errc() && stop == end ? std::optional(number) : std::nullopt;
}

bool IsAlphanumericOr(std::string_view others, char c) {
  return IsAsciiLetter(c) || IsDigit(c) || others.find(c) != std::string_view::npos;
}

}  // namespace

std::string PercentDecode(std::string_view text) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '%') {
      decoded += text[i];
      continue;
    }
    const auto byte = ParseDigits<unsigned char>(text.substr(i + 1, 2), 16);
    if (!byte || i + 2 >= text.size()) {
      throw Problem(Status::kBadRequest, "URL has a % without two hex digits",
                    "Write a percent sign as %25.");
    }
    decoded += static_cast<char>(*byte);
    i += 2;
  }
  if (!IsValidUtf8(decoded) || decoded.find('\0') != std::string::npos) {
    throw Problem(Status::kBadRequest, "URL is not text in UTF-8");
  }
  return decoded;
}

std::string Readable(std::string_view text) {
  constexpr std::string_view kWithoutRole = " \t\r\n'\"<>+#\\`{}|^";
  // What is not UTF-8 is refused here, with a message about the URL.
  PercentDecode(text);
  std::string readable;
  while (!text.empty()) {
    const auto byte =
        text.front() == '%' ? ParseDigits<unsigned char>(text.substr(1, 2), 16) : std::nullopt;
    const bool is_decoded =
        byte && (*byte >= 0x80 || kWithoutRole.find(static_cast<char>(*byte)) != kWithoutRole.npos);
    readable += is_decoded ? static_cast<char>(*byte) : text.front();
    text.remove_prefix(is_decoded ? 3 : 1);
  }
  return readable;
}

std::string PercentEncode(std::string_view text, std::string_view kept) {
  std::string encoded;
  for (const char c : text) {
    if (IsAlphanumericOr("-._~", c) || IsAlphanumericOr(kept, c)) {
      encoded += c;
    } else {
      encoded += fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
  }
  return encoded;
}

std::vector<std::string> SplitQuery(std::string_view query) {
  std::vector<std::string> options(1);
  for (const char c : query) {
    if (c == '&') {
      options.emplace_back();
    } else if (c == '+') {
      options.back() += "%20";
    } else {
      options.back() += c;
    }
  }
  std::erase(options, "");
  return options;
}

std::pair<std::string, std::string> DecodeOption(std::string_view option) {
  const std::string_view name = option.substr(0, option.find('='));
  option.remove_prefix(std::min(name.size() + 1, option.size()));
  return {PercentDecode(name), PercentDecode(option)};
}

std::optional<Authority> Authority::Parse(std::string_view text) {
  const bool is_bracketed = Consume(text, "[");
  const std::string_view host = text.substr(0, text.find(is_bracketed ? ']' : ':'));
  text.remove_prefix(host.size());
  const auto fits = [&](char c) { return IsAlphanumericOr(is_bracketed ? ":." : "-._", c); };
  if (host.empty() || !std::ranges::all_of(host, fits) || (is_bracketed && !Consume(text, "]"))) {
    return std::nullopt;
  }
  Authority authority{ToAsciiLower(host), std::nullopt};
  if (text.empty()) {
    return authority;
  }
  if (Consume(text, ":")) {
    authority.port = ParseDigits<std::uint16_t>(text, 10);
  }
  return authority.port ? std::optional(authority) : std::nullopt;
}

std::string Authority::ToString() const {
  const std::string name = host.find(':') == std::string::npos ? host : "[" + host + "]";
  return port ? fmt::format("{}:{}", name, *port) : name;
}

bool Authority::IsAddress() const {
  in6_addr address{};
  return inet_pton(AF_INET, host.c_str(), &address) == 1 ||
         inet_pton(AF_INET6, host.c_str(), &address) == 1;
}

bool Authority::IsLoopback() const {
  return host == "localhost" || host == "::1" || (host.starts_with("127.") && IsAddress());
}

}  // namespace triad::studio
