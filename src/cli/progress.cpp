#include "cli/progress.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

namespace triad::cli {

std::string Printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return (c < ' ' && c != '\n' && c != '\t') || c == 0x7F; }, '?');
  return text;
}

Progress::Progress(std::string name)
    : name_(std::move(name)), is_terminal_(isatty(STDERR_FILENO) != 0) {}

void Progress::Show(std::size_t done, std::size_t all, std::size_t records) {
  constexpr std::size_t kWidth = 30;
  if (!is_terminal_ || all == 0) {
    return;
  }
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
  const std::string left =
      done == 0 ? ""
                : fmt::format(", {:.0f} s left", spent.count() * static_cast<double>(all - done) /
                                                     static_cast<double>(done));
  fmt::print(stderr, "\r\x1B[K[{:<{}}] {:3}%  {} records{}", std::string(kWidth * done / all, '#'),
             kWidth, 100 * done / all, records, left);
  is_shown_ = true;
}

void Progress::Erase() {
  if (std::exchange(is_shown_, false)) {
    std::fputs("\r\x1B[K", stderr);
  }
}

void Progress::Say(const std::string& text) {
  if (said_.insert(text).second) {
    Erase();
    fmt::print(stderr, "triad: {}\n", Printable(name_ + ": " + text));
  }
}

}  // namespace triad::cli
