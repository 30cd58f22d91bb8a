// The syntax trees of the patterns that were used last. A tree depends on the text alone, so it
// never goes stale. Names and parameters are bound anew for each call.
#pragma once

#include <list>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>

namespace triad::pattern {

namespace syntax {
struct Query;
}

class ParseCache {
 public:
  // The tree stays valid though a nested call may drop it from here.
  std::shared_ptr<const syntax::Query> Parse(std::string_view text);

 private:
  using Item = std::pair<std::string, std::shared_ptr<const syntax::Query>>;

  // The most recently used is first.
  std::list<Item> items_;
  std::unordered_map<std::string_view, std::list<Item>::iterator> by_text_;
  std::size_t text_bytes_ = 0;
};

}  // namespace triad::pattern
