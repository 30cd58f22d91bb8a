// The parts of a URL.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "studio/http.h"

namespace triad::studio {

// Throws unless the result is UTF-8 that the database can hold.
std::string PercentDecode(std::string_view text);
// Decodes only spaces, quotes and what else has no role in a URL. The result means the same.
std::string Readable(std::string_view text);
// Leaves only what is plain in any part of a URL, and the characters of `kept`.
std::string PercentEncode(std::string_view text, std::string_view kept = "");

// The options of a query string, still encoded, with each + as %20.
std::vector<std::string> SplitQuery(std::string_view query);
// The name and the value of one of those.
std::pair<std::string, std::string> DecodeOption(std::string_view option);

// "host", "host:port" or "[address]:port".
struct Authority {
  // In lower case, and without brackets.
  std::string host;
  std::optional<int> port;

  static std::optional<Authority> Parse(std::string_view text);
  std::string ToString() const;
  bool IsAddress() const;
  bool IsLoopback() const;
};

}  // namespace triad::studio
