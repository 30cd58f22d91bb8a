// Where a page has ended, as the string that users pass back.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "graph/value.h"

namespace triad {

struct PageCursor {
  // Of the last match: the values of the sort keys, and its number or its place among the matches.
  List keys;
  std::int64_t position = 0;
  // The matches in all pages so far.
  std::int64_t count = 0;

  // `query` is any text that tells the query from others.
  std::string Encode(std::string_view query) const;
  static PageCursor Decode(std::string_view text, std::string_view query);
};

}  // namespace triad
