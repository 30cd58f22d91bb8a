// Simple case folding of Unicode 15.0. Object keys hash folded text, so this mapping is part of
// the stored format and must never follow a newer Unicode version.
#pragma once

#include <string>
#include <string_view>

namespace triad {

char32_t FoldCase(char32_t code_point);

// Bytes that are not valid UTF-8 pass through unchanged.
std::string FoldCase(std::string_view text);

}  // namespace triad
