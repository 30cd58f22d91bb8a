// The terms of N-Triples, as text.
#pragma once

#include <string>
#include <string_view>

namespace triad {

inline constexpr std::string_view kRdfType = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";

// What an IRI cannot hold is escaped: in a path as in any id, and otherwise by its code.
void AppendIri(std::string_view id, std::string& out);
// `datatype` and `lang` may be empty.
void AppendLiteral(std::string_view text, std::string_view datatype, std::string_view lang,
                   std::string& out);

}  // namespace triad
