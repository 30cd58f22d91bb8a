// Finds the separator and the header from the first records.

#include <algorithm>
#include <map>
#include <optional>

#include "cli/content.h"
#include "cli/delimited.h"
#include "cli/failure.h"
#include "graph/text.h"

namespace triad::cli {
namespace {

// What the text looks like if it has one separator.
struct Reading {
  char separator;
  std::vector<Cells> records{};
  // The commonest number of cells, and how many records have it.
  std::size_t width = 0;
  std::size_t agreeing = 0;
  std::size_t header = 0;
};

bool LooksLikeComment(const Cells& cells) {
  return !cells.texts.empty() &&
         (cells.texts[0].starts_with('#') || cells.texts[0].starts_with("//"));
}

// A title fills few of the cells of its row, however many separators follow it.
bool CanBeHeader(const Cells& cells, std::size_t width, std::size_t most_filled) {
  const bool is_sparse =
      cells.Filled() <= 2 && cells.Filled() * 2 <= most_filled && !cells.texts[0].empty();
  return cells.fault == nullptr && !is_sparse &&
         (cells.texts.size() == width ||
          (cells.Width() == most_filled && !LooksLikeComment(cells)));
}

Reading ReadWith(std::string_view text, std::size_t offset, char separator) {
  constexpr std::size_t kRecordsLookedAt = 200;
  Reading reading{separator};
  std::map<std::size_t, std::size_t> counts;
  DelimitedReader reader(text, offset, separator);
  for (Cells cells; reading.records.size() < kRecordsLookedAt && reader.Next(cells);) {
    reading.records.push_back(cells);
    counts[cells.texts.size()] += cells.fault == nullptr && !LooksLikeComment(cells) ? 1 : 0;
  }
  for (const auto& [width, count] : counts) {
    if (count >= reading.agreeing) {
      reading.width = width;
      reading.agreeing = count;
    }
  }
  std::size_t most_filled = 0;
  for (const Cells& cells : reading.records) {
    most_filled = std::max(most_filled, cells.texts.size() == reading.width ? cells.Width() : 0);
  }
  reading.header = static_cast<std::size_t>(
      std::ranges::find_if(
          reading.records,
          [&](const Cells& c) { return CanBeHeader(c, reading.width, most_filled); }) -
      reading.records.begin());
  return reading;
}

char SeparatorNamed(const std::string& name) {
  if (name == "tab" || name == "\\t" || name == "space") {
    return name == "space" ? ' ' : '\t';
  }
  if (name.size() != 1 || name[0] == '"') {
    throw Failure(Exit::kUsage, "--separator takes one character, or tab or space");
  }
  return name[0];
}

// Decimal commas also split each row evenly, but not the header.
Reading Guess(std::string_view text, std::size_t offset, const ImportOptions& options) {
  std::optional<Reading> best;
  const auto merit = [](const Reading& r) {
    return std::pair(r.agreeing, -static_cast<std::ptrdiff_t>(r.header));
  };
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    Reading reading = ReadWith(text, offset, separator);
    // Names and titles have spaces too.
    const bool fits =
        !options.columns.empty()
            ? reading.width >= options.columns.size()
            : reading.width > 1 &&
                  (separator != ' ' || (!best && reading.agreeing == reading.records.size()));
    if (fits && (!best || merit(reading) > merit(*best))) {
      best = std::move(reading);
    }
  }
  return best ? *best : ReadWith(text, offset, ',');
}

bool SameNames(const std::vector<std::string>& names, const Cells& cells) {
  return cells.texts.size() >= names.size() &&
         std::equal(names.begin(), names.end(), cells.texts.begin(), EqualsIgnoringAsciiCase);
}

// Years may head the later columns, but hardly the first.
bool BeginsWithNumber(const Cells& cells) {
  const auto first = std::ranges::find_if_not(cells.texts, &std::string::empty);
  const auto is_number = [](const std::string& text) {
    return text.find_first_not_of("0123456789+-.,:/ ") == std::string::npos;
  };
  return first == cells.texts.begin() ? is_number(*first) && *first != "-"
                                      : std::ranges::all_of(cells.texts, is_number);
}

// Some programs write the names of the columns as a comment.
bool FollowsCommentOfItsWidth(std::string_view text, const Cells& header, char separator) {
  const std::size_t end = text.substr(0, header.begin).find_last_not_of("\r\n");
  if (end == std::string_view::npos) {
    return false;
  }
  std::string_view line = text.substr(0, end + 1).substr(StartOfLine(text, end));
  Cells cells;
  return (Consume(line, "# ") || Consume(line, "% ")) &&
         DelimitedReader(line, 0, separator).Next(cells) &&
         cells.texts.size() == header.texts.size();
}

}  // namespace

bool Layout::IsAside(const Cells& cells) const {
  return (LooksLikeComment(cells) &&
          (cells.fault != nullptr || cells.texts.size() != names.size())) ||
         (names.size() > 1 && SameNames(names, cells));
}

Layout FindLayout(std::string_view text, const ImportOptions& options,
                  std::vector<std::string>& notes) {
  std::size_t offset = 0;
  for (std::size_t i = 0; i < options.skip_lines && offset < text.size(); ++i) {
    offset = NextLine(text, offset);
  }
  std::string separator = options.separator;
  // Excel reads such a line, so other programs write it.
  if (const std::string_view line = text.substr(offset, NextLine(text, offset) - offset);
      EqualsIgnoringAsciiCase(line.substr(0, 4), "sep=") && line.find_first_of("\r\n") == 5) {
    separator = separator.empty() ? line.substr(4, 1) : separator;
    offset += line.size();
  }
  const Reading reading = separator.empty() ? Guess(text, offset, options)
                                            : ReadWith(text, offset, SeparatorNamed(separator));
  if (!options.columns.empty()) {
    return {reading.separator, options.columns, "", offset};
  }
  if (reading.header == reading.records.size()) {
    throw Failure(
        Exit::kBadData, "{}",
        reading.records.empty()
            ? "the file is empty"
            : "no line can be the header; --separator and --skip tell where the table is");
  }
  const Cells& header = reading.records[reading.header];
  const std::size_t line = LineCounter(text).LineOf(header.begin);
  if (BeginsWithNumber(header)) {
    throw Failure(
        Exit::kUsage,
        "line {}: the first row begins with a number, so there seems to be no header; name the "
        "columns, as in --columns from,to",
        line);
  }
  if (!std::all_of(reading.records.data(), &header, LooksLikeComment)) {
    notes.push_back(
        fmt::format("line {} is taken as the header, and what is above it as a title", line));
  }
  if (FollowsCommentOfItsWidth(text, header, reading.separator)) {
    notes.push_back(
        fmt::format("line {} is taken as the header, and not the comment above it; if it is a row, "
                    "name the columns with --columns",
                    line));
  }
  Layout layout{reading.separator, header.texts,
                text.substr(header.begin, header.end - header.begin), header.end};
  layout.names.resize(header.Width());
  return layout;
}

}  // namespace triad::cli
