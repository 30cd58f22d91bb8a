#pragma once

#include <string>
#include <string_view>

namespace triad {

// A relative reference made absolute as RFC 3986, section 5.2, says. serd's own resolution leaves
// dot segments in the middle of a path.
std::string ResolveIri(std::string_view reference, std::string_view base);

}  // namespace triad
