#include "graph/ids.h"

#include <algorithm>

#include "graph/error.h"
#include "graph/text.h"

namespace triad {
namespace {

std::string UnescapeKey(std::string_view escaped) {
  constexpr std::size_t kEscapeLength = 5;
  std::string key;
  while (!escaped.empty()) {
    const auto code_point = escaped.front() == '$' && escaped.size() >= kEscapeLength
                                ? ParseCodePoint(escaped.substr(1, kEscapeLength - 1))
                                : std::nullopt;
    if (code_point) {
      AppendUtf8(*code_point, key);
    } else {
      key += escaped.front();
    }
    escaped.remove_prefix(code_point ? kEscapeLength : 1);
  }
  return key;
}

}  // namespace

Guid Guid::FromHalves(std::uint64_t high, std::uint64_t low) {
  Guid guid;
  for (std::size_t i = 0; i < 8; ++i) {
    guid.bytes[7 - i] = static_cast<std::uint8_t>(high >> (8 * i));
    guid.bytes[15 - i] = static_cast<std::uint8_t>(low >> (8 * i));
  }
  return guid;
}

std::optional<Guid> Guid::Parse(std::string_view hex_digits) {
  Guid guid;
  const auto bytes =
      hex_digits.size() == 2 * guid.bytes.size() ? FromHex(hex_digits) : std::nullopt;
  if (!bytes) {
    return std::nullopt;
  }
  std::ranges::copy(*bytes, guid.bytes.begin());
  return guid;
}

Number Guid::NumberHint() const {
  std::uint64_t low = 0;
  for (std::size_t i = 8; i < bytes.size(); ++i) {
    low = low << 8 | bytes[i];
  }
  return static_cast<Number>(low);
}

std::string Guid::Hex() const {
  return ToHex({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

bool IsAbsoluteIri(std::string_view name) {
  const std::size_t colon = name.find(':');
  return colon != std::string_view::npos && IsAsciiLetter(name.front()) &&
         std::ranges::all_of(name.substr(0, colon),
                             [](char c) {
                               return IsAsciiLetter(c) || IsDigit(c) || c == '+' || c == '-' ||
                                      c == '.';
                             }) &&
         std::ranges::none_of(name, IsSpace);
}

std::optional<IdPath> IdPath::Parse(std::string_view id) {
  IdPath path;
  if (IsAbsoluteIri(id)) {
    path.start = builtin::kIris;
    path.keys.emplace_back(id);
    return path;
  }
  if (Consume(id, "#") || Consume(id, "/guid/")) {
    const std::string_view digits = id.substr(0, id.find('/'));
    path.guid = Guid::Parse(digits);
    if (!path.guid) {
      return std::nullopt;
    }
    id.remove_prefix(digits.size());
  } else if (!id.starts_with('/')) {
    return std::nullopt;
  } else if (id == "/") {
    return path;
  }
  while (Consume(id, "/")) {
    const std::string_view key = id.substr(0, id.find('/'));
    if (key.empty()) {
      return std::nullopt;
    }
    path.keys.push_back(UnescapeKey(key));
    id.remove_prefix(key.size());
  }
  return path;
}

IdPath IdPath::Require(std::string_view id) {
  auto path = Parse(id);
  if (!path) {
    throw Error(sqlstate::kInvalidName, "invalid id \"{}\"", Abbreviate(id))
        .Hint(
            "An id is a path such as \"/en/dune\", \"/guid/\" and 32 hex digits, or an "
            "absolute IRI.");
  }
  return std::move(*path);
}

std::string EscapeKey(std::string_view key) {
  std::string escaped;
  for (const char c : key) {
    if (c == '/' || c == '$') {
      escaped += c == '/' ? "$002F" : "$0024";
    } else {
      escaped += c;
    }
  }
  return escaped;
}

std::string LocalName(std::string_view id) {
  if (id.starts_with('/')) {
    return UnescapeKey(id.substr(id.rfind('/') + 1));
  }
  return std::string(id.substr(id.find_last_of("/#:") + 1));
}

}  // namespace triad
