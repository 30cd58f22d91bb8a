#include "write/rdf_feed.h"

#include <algorithm>

#include "graph/ids.h"
#include "graph/limits.h"
#include "graph/text.h"

namespace triad {

std::optional<char> RdfFeed::Next() {
  if (!inserted_.empty() && position_ == insert_at_) {
    const char c = inserted_.front();
    inserted_.remove_prefix(1);
    return c;
  }
  if (position_ == content_.size()) {
    return std::nullopt;
  }
  if (position_ == token_end_) {
    StartToken();
  }
  return content_[position_++];
}

std::size_t RdfFeed::EndOfString() const {
  const std::string_view rest = content_.substr(position_);
  const bool is_long = rest.starts_with(R"(""")") || rest.starts_with("'''");
  const std::string_view quote = rest.substr(0, is_long ? 3 : 1);
  std::size_t end = quote.size();
  while (end < rest.size() && !rest.substr(end).starts_with(quote)) {
    end += rest[end] == '\\' ? 2 : 1;
  }
  return position_ + end + quote.size();
}

// A prefixed name may hold escaped brackets, and "_:" too.
std::size_t RdfFeed::EndOfName() const {
  constexpr std::string_view kDelimiters = "<\"'#[]();,";
  std::size_t end = position_;
  while (end < content_.size() && !IsSpace(content_[end]) &&
         kDelimiters.find(content_[end]) == std::string_view::npos) {
    end += content_[end] == '\\' ? 2 : 1;
  }
  return end;
}

void RdfFeed::StartToken() {
  const std::string_view rest = content_.substr(position_);
  std::size_t end = position_ + 1;
  switch (rest.front()) {
    case '"':
    case '\'': end = EndOfString(); break;
    case '#': end = content_.find_first_of("\r\n", position_); break;
    case '<':
      end = content_.find('>', position_);
      if (marks_relative_iris_ &&
          !IsAbsoluteIri(content_.substr(position_ + 1, end - position_ - 1))) {
        inserted_ = kRelativeScheme;
        insert_at_ = position_ + 1;
      }
      break;
    case '[':
    case '(':
      if (++depth_ > kMaxNesting) {
        ++position_;
        throw TooDeep("RDF");
      }
      break;
    case ']':
    case ')': depth_ = std::max(depth_ - 1, 0); break;
    default:
      if (rest.starts_with("_:") && rest.size() > 2 &&
          (IsAsciiLetter(rest[2]) || IsDigit(rest[2]) || rest[2] == '_' || !IsAscii(rest[2]))) {
        inserted_ = kLabelPrefix;
        insert_at_ = position_ + 2;
      }
      if (IsAsciiLetter(rest[0]) || rest[0] == '_' || rest[0] == ':' || !IsAscii(rest[0])) {
        end = EndOfName();
      }
  }
  token_end_ = std::min(end, content_.size());
}

}  // namespace triad
