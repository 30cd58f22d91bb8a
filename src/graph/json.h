// JSON text to values and back. Key order and every digit of a number are kept.
#pragma once

#include <string>
#include <string_view>

#include "graph/value.h"

namespace triad {

// Throws an error that gives the line and column of the fault.
Value ParseJson(std::string_view text);

std::string QuoteJson(std::string_view text);

// On one line.
std::string FormatJson(const Value& value);

// A value as JSON, cut to a length that suits a message.
std::string ShowJson(const Value& value);

// The spelling of any number, or of a boolean.
std::string FormatScalar(const Value& value);

// `path` extended to one member of the object there: $.title or $["a b"].
std::string JsonPath(std::string_view path, std::string_view key);

}  // namespace triad
