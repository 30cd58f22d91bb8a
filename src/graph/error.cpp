#include "graph/error.h"

#include <algorithm>

#include "graph/text.h"

namespace triad {

Error&& Error::At(std::string_view place) && {
  if (place_ == std::string::npos) {
    place_ = report_.message.size();
    report_.message += fmt::format(" at {}", place);
  }
  return std::move(*this);
}

Error&& Error::At(std::string_view source, std::size_t offset) && {
  // The server repeats the whole source in its log and to the client.
  constexpr std::size_t kLongestSourceShown = 4096;
  const std::string_view before = source.substr(0, offset);
  if (place_ == std::string::npos) {
    source_ = source.size() <= kLongestSourceShown ? source : "";
    offset_ = before.size();
  }
  const auto line = std::ranges::count(before, '\n') + 1;
  const auto column = CountCharacters(before.substr(before.rfind('\n') + 1)) + 1;
  return std::move(*this).At(fmt::format("line {}, column {}", line, column));
}

}  // namespace triad
