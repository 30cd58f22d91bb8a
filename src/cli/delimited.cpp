#include "cli/delimited.h"

#include <algorithm>

#include "cli/content.h"
#include "graph/text.h"

namespace triad::cli {
namespace {

// Spreadsheets pad with no-break spaces too, and Japanese ones with wide spaces.
std::string_view Trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size() && !text.empty();) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\u00A0", "\u3000"}) {
      Consume(text, space);
      text.remove_suffix(text.ends_with(space) ? space.size() : 0);
    }
  }
  return text;
}

}  // namespace

std::size_t Cells::Width() const {
  return static_cast<std::size_t>(
      texts.rend() -
      std::find_if_not(texts.rbegin(), texts.rend(), [](const auto& t) { return t.empty(); }));
}

std::size_t Cells::Filled() const {
  return texts.size() - static_cast<std::size_t>(std::ranges::count(texts, ""));
}

void DelimitedReader::SkipPadding() {
  while (position_ < text_.size() && IsPadding(text_[position_])) {
    ++position_;
  }
}

void DelimitedReader::ReadQuoted(Cells& cells) {
  std::string& cell = cells.texts.back();
  for (++position_; position_ < text_.size(); ++position_) {
    const std::string_view rest = text_.substr(position_);
    if (rest.starts_with("\"\"") || rest.starts_with("\r\n")) {
      cell += text_[++position_];
    } else if (rest.front() != '"') {
      cell += rest.front() == '\r' ? '\n' : rest.front();
    } else {
      ++position_;
      const std::size_t closed = position_;
      SkipPadding();
      const bool is_apart = separator_ == ' ' && position_ > closed;
      if (position_ < text_.size() && !EndsCell(text_[position_]) && !is_apart) {
        cells.fault = "text follows a closing quote; a quote within quotes is written twice";
      }
      return;
    }
  }
  cells.fault = "a quote is never closed";
}

void DelimitedReader::ReadRecord(Cells& cells) {
  cells.begin = position_;
  cells.texts.clear();
  cells.fault = nullptr;
  const auto at_end = [&] {
    return position_ == text_.size() || text_[position_] == '\n' || text_[position_] == '\r';
  };
  while (cells.fault == nullptr) {
    SkipPadding();
    if (separator_ == ' ' && at_end()) {
      break;
    }
    std::string& cell = cells.texts.emplace_back();
    // Excel takes ="007" for a text.
    position_ += text_.substr(position_).starts_with("=\"") ? 1 : 0;
    if (text_.substr(position_).starts_with('"')) {
      ReadQuoted(cells);
    } else {
      const std::size_t start = position_;
      while (position_ < text_.size() && !EndsCell(text_[position_])) {
        ++position_;
      }
      cell = Trimmed(text_.substr(start, position_ - start));
    }
    if (at_end()) {
      break;
    }
    position_ += separator_ == ' ' ? 0 : 1;
  }
  // A stray quote must not take the later lines with it.
  cells.end = position_ = NextLine(text_, cells.fault == nullptr ? position_ : cells.begin);
}

bool DelimitedReader::Next(Cells& cells) {
  while (position_ < text_.size()) {
    const std::string_view rest = text_.substr(position_);
    // That is how DOS ended a file.
    if (rest == "\x1A") {
      break;
    }
    if (rest.starts_with("# ") || rest.starts_with("% ")) {
      first_comment_ = first_comment_.value_or(position_);
      position_ = NextLine(text_, position_);
      continue;
    }
    ReadRecord(cells);
    if (cells.fault != nullptr || cells.Width() > 0) {
      return true;
    }
  }
  return false;
}

}  // namespace triad::cli
