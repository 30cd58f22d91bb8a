// triad.write.
#pragma once

#include <string_view>

#include "write/writer.h"

namespace triad {

// Returns the query with its statuses and ids filled in. Literals match text in the language.
Value WriteTree(Writer& writer, const Value& query, std::string_view language);

}  // namespace triad
