#include "lang/pattern/parse_cache.h"

#include "lang/pattern/parser.h"

namespace triad::pattern {

std::shared_ptr<const syntax::Query> ParseCache::Parse(std::string_view text) {
  // A tree takes some tens of times the bytes of its text.
  constexpr std::size_t kMostTextBytes = 65'536;
  if (const auto known = by_text_.find(text); known != by_text_.end()) {
    items_.splice(items_.begin(), items_, known->second);
    return known->second->second;
  }
  auto tree = std::make_shared<const syntax::Query>(Parser::Parse(text));
  if (text.size() <= kMostTextBytes / 4) {
    items_.emplace_front(text, tree);
    text_bytes_ += text.size();
    by_text_.emplace(items_.front().first, items_.begin());
  }
  for (; text_bytes_ > kMostTextBytes; items_.pop_back()) {
    text_bytes_ -= items_.back().first.size();
    by_text_.erase(items_.back().first);
  }
  return tree;
}

}  // namespace triad::pattern
