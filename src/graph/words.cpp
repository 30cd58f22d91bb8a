#include "graph/words.h"

#include <utf8proc.h>

#include "graph/case_folding.h"
#include "graph/interrupt.h"
#include "graph/text.h"

namespace triad {

bool IsInWord(char32_t c) {
  const auto category = utf8proc_category(static_cast<utf8proc_int32_t>(c));
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO;
}

// Thai and Lao, the ideographs with the kana, and the further planes of ideographs.
bool StandsAlone(char32_t c) {
  return (c >= 0x0E00 && c <= 0x0EFF) || (c >= 0x2E80 && c <= 0x9FFF) ||
         (c >= 0x20000 && c <= 0x3FFFF);
}

Text SpacedWords(std::string_view text) {
  Text words = " ";
  const auto end_word = [&] { words.append(words.ends_with(' ') ? 0 : 1, ' '); };
  std::string letter;
  while (!text.empty()) {
    CheckCancel();
    const auto [c, length] = DecodeUtf8(text);
    text.remove_prefix(length);
    if (!IsInWord(c) || StandsAlone(c)) {
      end_word();
    }
    if (IsInWord(c)) {
      letter.clear();
      AppendUtf8(FoldCase(c), letter);
      words.append(letter).append(StandsAlone(c) ? 1 : 0, ' ');
    }
  }
  end_word();
  return words;
}

Vector<std::size_t> WordStarts(std::string_view text) {
  Vector<std::size_t> starts;
  bool is_within_word = false;
  for (std::size_t position = 0; position < text.size();) {
    CheckCancel();
    const auto [c, length] = DecodeUtf8(text.substr(position));
    if (IsInWord(c) && (!is_within_word || StandsAlone(c))) {
      starts.push_back(position);
    }
    is_within_word = IsInWord(c) && !StandsAlone(c);
    position += length;
  }
  return starts;
}

}  // namespace triad
