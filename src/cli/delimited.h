// The records of CSV and its relatives.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/options.h"

namespace triad::cli {

struct Cells {
  // Where the record lies in the text, with the end of its line.
  std::size_t begin = 0;
  std::size_t end = 0;
  // Without their quotes, and without spaces outside those.
  std::vector<std::string> texts;
  // Set if its quotes are not as they should be.
  const char* fault = nullptr;

  // How many there are up to the last that is not empty.
  std::size_t Width() const;
  std::size_t Filled() const;
};

class DelimitedReader {
 public:
  // A space stands for any run of spaces and tabs.
  DelimitedReader(std::string_view text, std::size_t offset, char separator)
      : text_(text), position_(offset), separator_(separator) {}

  // Passes over empty rows, and lines that begin with a comment sign and a space. Returns false at
  // the end.
  bool Next(Cells& cells);
  // Where the first of those lines is.
  std::optional<std::size_t> first_comment() const { return first_comment_; }

 private:
  bool IsPadding(char c) const {
    return (c == ' ' || c == '\t') && (separator_ == ' ' || c != separator_);
  }
  bool EndsCell(char c) const {
    return c == separator_ || c == '\n' || c == '\r' || (separator_ == ' ' && c == '\t');
  }
  void SkipPadding();
  void ReadQuoted(Cells& cells);
  void ReadRecord(Cells& cells);

  std::string_view text_;
  std::size_t position_;
  char separator_;
  std::optional<std::size_t> first_comment_;
};

// Where a table is in a text.
struct Layout {
  char separator = ',';
  // As the file or the options have them.
  std::vector<std::string> names;
  std::string_view header;
  // The place after the header.
  std::size_t first_row = 0;

  // Whether a record is a comment, or the header again.
  bool IsAside(const Cells& cells) const;
};

// Tells in `notes` what it passes over.
Layout FindLayout(std::string_view text, const ImportOptions& options,
                  std::vector<std::string>& notes);

}  // namespace triad::cli
