// Reads an OData request character by character, since what a token is depends on its place. A
// percent-encoded character counts as the character, but never as a delimiter of the URL.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "graph/error.h"
#include "lang/odata/syntax.h"

namespace triad::odata {

bool IsIdentifier(std::string_view name);

class Scanner {
 public:
  explicit Scanner(std::string_view request);

  // The decoded text that is left.
  std::string_view rest() const { return std::string_view(text_).substr(position_); }
  std::size_t position() const { return position_; }
  void MoveTo(std::size_t position) { position_ = position; }
  std::string_view Take(std::size_t length);
  // From a position to the present one.
  syntax::Span SpanFrom(std::size_t position) const {
    return {offsets_[position], offsets_[position_]};
  }

  bool At(char c) const { return rest().starts_with(c); }
  // Whether the next character is this one, and was not encoded.
  bool AtRaw(char c) const { return At(c) && request_[offsets_[position_]] == c; }
  bool Accept(char c);
  void Expect(char c);
  // Returns whether there was any.
  bool SkipSpace();

  // Letters, digits and underscores, the first no digit. Empty if there is none.
  std::string_view PeekName() const;
  // Each takes the word, in any case, only if no name goes on after it.
  bool AcceptWord(std::string_view word);
  // The same with space on both sides.
  bool AcceptOperator(std::string_view word);

  // Takes a primitive literal, if one is next.
  std::optional<Value> AcceptLiteral();
  Value TakeString();
  Value TakeJsonString();
  std::int64_t TakeCount();

  Error Expected(std::string_view what) const;
  Error Unsupported(std::string_view what) const;
  Error Placed(Error error) const { return std::move(error).At(request_, offsets_[position_]); }

 private:
  std::optional<Value> AcceptTime();
  std::optional<Value> AcceptNumber();
  std::optional<Value> AcceptNamedLiteral();

  std::string_view request_;
  std::string text_;
  // For each byte of the text, and for its end, the byte of the request that it came from.
  std::vector<std::size_t> offsets_;
  std::size_t position_ = 0;
};

}  // namespace triad::odata
