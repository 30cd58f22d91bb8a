#include "cli/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>

#include "cli/failure.h"
#include "graph/text.h"

namespace triad::cli {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kNowhere = std::string_view::npos;

class Converter {
 public:
  explicit Converter(const std::string& encoding) : state_(iconv_open("UTF-8", encoding.c_str())) {
    if (reinterpret_cast<std::intptr_t>(state_) == -1) {
      throw Failure(Exit::kUsage, "encoding \"{}\" is not known; iconv --list has the names",
                    encoding);
    }
  }
  ~Converter() { iconv_close(state_); }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;

  // Returns whether all the bytes were valid. Without a spool, it only looks.
  bool Convert(std::string_view bytes, Content::Spool* spool) {
    std::vector<char> buffer(std::size_t{1} << 18);
    // It does not write through this.
    char* input = const_cast<char*>(bytes.data());
    for (std::size_t left = bytes.size(); left > 0;) {
      char* output = buffer.data();
      std::size_t room = buffer.size();
      const bool has_failed =
          iconv(state_, &input, &left, &output, &room) == kNowhere && errno != E2BIG;
      if (spool != nullptr) {
        spool->Append({buffer.data(), buffer.size() - room});
      }
      if (has_failed) {
        return false;
      }
    }
    return true;
  }

 private:
  iconv_t state_;
};

// Text is mostly ASCII, whose every other byte is then zero.
const char* Utf16WithoutMark(std::string_view bytes) {
  const std::string_view start = bytes.substr(0, 400);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) {
    zeros.at(i % 2) += start[i] == '\0' ? 1 : 0;
  }
  const auto is_high_half = [&](std::size_t half) {
    return zeros.at(half) * 8 > start.size() && zeros.at(1 - half) * 8 < zeros.at(half);
  };
  return is_high_half(1) ? "UTF-16LE" : is_high_half(0) ? "UTF-16BE" : nullptr;
}

// What the bytes beyond ASCII look like.
struct Survey {
  std::size_t first_invalid = kNowhere;
  // As UTF-8: characters of several bytes, and bytes that are in none.
  std::size_t valid = 0;
  std::size_t invalid = 0;
  std::size_t longest_run = 0;
  // Bytes that are rare punctuation in Windows-1252, and begin most characters in Shift JIS.
  bool has_low_bytes = false;

  explicit Survey(std::string_view bytes) {
    for (std::size_t i = 0, run = 0; i < bytes.size();) {
      if (IsAscii(bytes[i])) {
        ++i;
        run = 0;
        continue;
      }
      const std::size_t length = DecodeUtf8(bytes.substr(i)).length;
      ++(length > 1 ? valid : invalid);
      first_invalid = std::min(first_invalid, length > 1 ? kNowhere : i);
      const auto byte = static_cast<unsigned char>(bytes[i]);
      has_low_bytes = has_low_bytes || (byte > 0x80 && byte < 0xA0);
      run += length;
      longest_run = std::max(longest_run, run);
      i += length;
    }
  }
};

Content Convert(std::string_view bytes, const std::string& encoding) {
  Content::Spool spool;
  const bool is_valid = Converter(encoding).Convert(bytes, &spool);
  Content converted = spool.Finish();
  // iconv lets through characters beyond the end of Unicode.
  const std::size_t fault = std::min(Survey(converted.bytes()).first_invalid,
                                     is_valid ? kNowhere : converted.bytes().size());
  if (fault != kNowhere) {
    throw Failure(Exit::kBadData,
                  "line {}: the text is not valid {}; --encoding names another encoding",
                  LineCounter(converted.bytes()).LineOf(fault), encoding);
  }
  return converted;
}

// Only where the text looks Western, and like nothing else.
void RequireWindows1252(std::string_view bytes, const Survey& survey) {
  // As in "Größe" or "ações". Other scripts have whole words of such bytes.
  constexpr std::size_t kLongestWesternRun = 3;
  const std::size_t line = LineCounter(bytes).LineOf(survey.first_invalid);
  if ((survey.has_low_bytes || survey.longest_run > kLongestWesternRun) &&
      Converter("CP932").Convert(bytes, nullptr)) {
    throw Failure(Exit::kUsage,
                  "line {}: the text is not UTF-8, and may be Japanese; give its encoding, as in "
                  "--encoding cp932 or "
                  "--encoding windows-1252",
                  line);
  }
  if (survey.longest_run <= kLongestWesternRun && survey.valid * 4 >= survey.invalid) {
    throw Failure(
        Exit::kBadData,
        "line {}: a byte is not valid UTF-8, though other text is; if the file is in another "
        "encoding, give that with --encoding",
        line);
  }
  if (survey.longest_run > kLongestWesternRun ||
      !Converter("WINDOWS-1252").Convert(bytes, nullptr)) {
    throw Failure(
        Exit::kUsage,
        "line {}: the text is not UTF-8; give its encoding, as in --encoding windows-1251", line);
  }
}

Content Decode(Content content, const std::string& stated, std::vector<std::string>& notes) {
  constexpr auto kMarks =
      std::to_array<std::pair<std::string_view, const char*>>({{"\xEF\xBB\xBF", "UTF-8"},
                                                               {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                               {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                               {"\xFF\xFE", "UTF-16LE"},
                                                               {"\xFE\xFF", "UTF-16BE"}});
  for (const auto& [mark, encoding] : kMarks) {
    if (content.bytes().starts_with(mark)) {
      return Convert(content.bytes().substr(mark.size()), encoding);
    }
  }
  if (const char* wide = Utf16WithoutMark(content.bytes()); wide != nullptr || !stated.empty()) {
    return Convert(content.bytes(), stated.empty() ? wide : stated);
  }
  if (content.bytes().starts_with("PK\3\4") || content.bytes().starts_with("\xD0\xCF\x11\xE0")) {
    throw Failure(
        Exit::kBadData,
        "this is a spreadsheet or an archive, and not text; save it as CSV, or unpack it");
  }
  const Survey survey(content.bytes());
  if (survey.invalid == 0) {
    return content;
  }
  RequireWindows1252(content.bytes(), survey);
  notes.emplace_back(
      "the text is not UTF-8, and is read as Windows-1252; --encoding names another encoding");
  return Convert(content.bytes(), "WINDOWS-1252");
}

}  // namespace

Content DecodeToUtf8(Content content, const std::string& stated, std::vector<std::string>& notes) {
  Content text = Decode(std::move(content), stated, notes);
  // Each program that it has passed through may have added a mark.
  while (text.bytes().starts_with("\xEF\xBB\xBF")) {
    text.Skip(3);
  }
  if (const std::size_t zero = text.bytes().find('\0'); zero != kNowhere) {
    throw Failure(Exit::kBadData, "line {}, column {}: text cannot hold the character U+0000",
                  LineCounter(text.bytes()).LineOf(zero), LineCounter(text.bytes()).ColumnOf(zero));
  }
  return text;
}

}  // namespace triad::cli
