// Bytes that are stored as objects of the type /type/content.
#pragma once

#include <string_view>

#include "write/objects.h"

namespace triad {

// `media_type` is such as image/png, or the id of one.
Number PutContent(Writer& writer, std::string_view bytes, std::string_view media_type);
// Makes an object that has no content the one that has these bytes.
void FillContent(Objects& objects, Number object, std::string_view bytes,
                 std::string_view media_type);

}  // namespace triad
