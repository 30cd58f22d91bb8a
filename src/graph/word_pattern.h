// The patterns of the operator ~= in tree queries.
#pragma once

#include <string_view>

namespace triad {

// Throws if it is not one.
void CheckWordPattern(std::string_view pattern);
bool MatchesWords(std::string_view text, std::string_view pattern);

}  // namespace triad
