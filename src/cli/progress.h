// What the command says on standard error while it works.
#pragma once

#include <chrono>
#include <cstddef>
#include <set>
#include <string>

namespace triad::cli {

class Progress {
 public:
  // Its messages begin with the name.
  explicit Progress(std::string name);
  ~Progress() { Erase(); }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  // Draws a bar, if this is a terminal.
  void Show(std::size_t done, std::size_t all, std::size_t records);
  // Says each text once, though an import may be tried again.
  void Say(const std::string& text);
  void Erase();

 private:
  std::string name_;
  bool is_terminal_;
  bool is_shown_ = false;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::set<std::string> said_;
};

// With a question mark for each control character but the ends of lines, since a terminal would
// obey it.
std::string Printable(std::string text);

}  // namespace triad::cli
