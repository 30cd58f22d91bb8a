// Hands an RDF document to serd byte by byte, mending on the way what serd cannot be told.
//
// - serd recurses for each bracket without a limit, so nesting is counted here.
// - It refuses relative IRIs in N-Triples and N-Quads, so each gets a scheme of our own.
// - It renames the label _:b1 to B1, since it makes such labels itself, and then cannot tell it
//   from _:B1. So each written label gets a prefix.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace triad {

class RdfFeed {
 public:
  static constexpr std::string_view kRelativeScheme = "x-triad-relative:";
  static constexpr std::string_view kLabelPrefix = "w";

  RdfFeed(std::string_view content, bool marks_relative_iris)
      : content_(content), marks_relative_iris_(marks_relative_iris) {}

  // Nothing at the end. Throws if brackets are nested too deeply.
  std::optional<char> Next();

  // The byte of the content that was last handed over.
  std::size_t offset() const { return position_ == 0 ? 0 : position_ - 1; }

 private:
  void StartToken();
  std::size_t EndOfString() const;
  std::size_t EndOfName() const;

  std::string_view content_;
  bool marks_relative_iris_;
  std::size_t position_ = 0;
  std::size_t token_end_ = 0;
  // To be handed over once `insert_at_` bytes of the content have been.
  std::string_view inserted_;
  std::size_t insert_at_ = 0;
  int depth_ = 0;
};

}  // namespace triad
