// From the encoding that a file was saved in to UTF-8.
#pragma once

#include <string>
#include <vector>

#include "cli/content.h"

namespace triad::cli {

// `stated` is a name that iconv knows, or empty. A byte-order mark overrules it. A guess is told in
// `notes`, and where none is safe it throws.
Content DecodeToUtf8(Content content, const std::string& stated, std::vector<std::string>& notes);

}  // namespace triad::cli
