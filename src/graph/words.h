// The words of a text, for searches that ignore case and punctuation.
#pragma once

#include <string_view>

#include "graph/memory.h"

namespace triad {

bool IsInWord(char32_t c);
// Whether it is of a script that is written without spaces.
bool StandsAlone(char32_t c);

// The words in folded case, each between two spaces, so that one text has the words of another in a
// row exactly if it contains this form of it. A word is a run of letters, marks and digits. In
// scripts that are written without spaces, it is one character.
Text SpacedWords(std::string_view text);

// The bytes at which the words of a text begin.
Vector<std::size_t> WordStarts(std::string_view text);

}  // namespace triad
