// Makes times out of other times, of maps of their fields, and of text, as openCypher does.
#pragma once

#include <string_view>

#include "graph/calendar.h"

namespace triad {

// Each field of the map replaces that of `base`, which may be null. Throws on a field that is
// unknown, out of range, or of a part that the form lacks.
Value BuildTime(TimeForm form, const Value& base, const Map& map);

// Takes ISO 8601 with or without its separators, weeks and ordinal days, and a zone in brackets.
Value ParseTimeAs(TimeForm form, std::string_view text);

// The start of the year, the week, the hour and so on in which the time lies, with the fields of
// the map.
Value TruncateTime(TimeForm form, std::string_view unit, const Value& time, const Map& map);

}  // namespace triad
