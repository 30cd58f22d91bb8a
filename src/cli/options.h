// What the user has said about an import. An empty text is an option that was left out.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace triad::cli {

struct ImportOptions {
  std::string path;
  std::string format;
  std::string encoding;
  std::string skip_bad;

  std::string type;
  std::string key;
  std::string at;

  std::string link;
  std::string from;
  std::string to;

  std::string separator;
  std::vector<std::string> columns;
  std::size_t skip_lines = 0;
  std::string decimal;
  std::string date_order;
  std::vector<std::string> nulls;
  std::vector<std::string> text_columns;
  bool keeps_case = false;

  std::string base;
  std::string scope;
};

}  // namespace triad::cli
