#include "write/rdf_terms.h"

#include <fmt/core.h>

namespace triad {

void AppendIri(std::string_view id, std::string& out) {
  constexpr std::string_view kForbidden = "<>\"{}|^`\\";
  out += '<';
  for (const char c : id) {
    const auto code = static_cast<unsigned char>(c);
    if (code > ' ' && kForbidden.find(c) == std::string_view::npos) {
      out += c;
    } else {
      out += fmt::format("{}{:04X}", id.starts_with('/') ? "$" : "\\u", code);
    }
  }
  out += '>';
}

void AppendLiteral(std::string_view text, std::string_view datatype, std::string_view lang,
                   std::string& out) {
  out += '"';
  for (const char c : text) {
    switch (c) {
      case '"': out += "\\\""; break;
      case '\\': out += "\\\\"; break;
      case '\n': out += "\\n"; break;
      case '\r': out += "\\r"; break;
      default: out += c;
    }
  }
  out += '"';
  if (!lang.empty()) {
    out.append("@").append(lang);
  } else if (!datatype.empty()) {
    AppendIri(datatype, out.append("^^"));
  }
}

}  // namespace triad
