// The bytes of an input, all addressable at once. They stay in a file, so they take no private
// memory.
#pragma once

#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

namespace triad::cli {

class Content {
 public:
  // A temporary file that is written, and then becomes a Content.
  class Spool {
   public:
    Spool();
    void Append(std::string_view bytes);
    Content Finish();

   private:
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  };

  // "-" is standard input. What is compressed with gzip is unpacked.
  static Content Read(const std::string& path);

  std::string_view bytes() const { return bytes_; }
  void Skip(std::size_t count) { bytes_.remove_prefix(count); }

 private:
  explicit Content(int descriptor);

  std::shared_ptr<void> mapping_;
  std::string_view bytes_;
};

// Tells the lines of places in a text. It is quick for places that follow each other.
class LineCounter {
 public:
  explicit LineCounter(std::string_view text) : text_(text) {}

  // From 1. A line ends in LF, CR or both.
  std::size_t LineOf(std::size_t offset);
  std::size_t ColumnOf(std::size_t offset) const;

 private:
  std::string_view text_;
  std::size_t offset_ = 0;
  std::size_t line_ = 1;
};

// The place after the end of the line in which the offset lies.
std::size_t NextLine(std::string_view text, std::size_t offset);
// That of the line's first byte.
std::size_t StartOfLine(std::string_view text, std::size_t offset);

}  // namespace triad::cli
