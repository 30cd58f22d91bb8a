// triad.merge.
#pragma once

#include <string_view>

#include "write/writer.h"

namespace triad {

// Returns the object that is kept.
Number Merge(Writer& writer, std::string_view keep, std::string_view other);

}  // namespace triad
