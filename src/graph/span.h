// Spans: the values between two ends of one ordered kind.
#pragma once

#include <optional>
#include <string_view>

#include "graph/value.h"

namespace triad {

// `bounds` is "[)", "[]", "(]" or "()". Throws if the ends have no order, or are out of order.
Value MakeSpan(const Value& lo, const Value& hi, std::string_view bounds);

// A span is stored and shown as {"lo": ..., "hi": ..., "bounds": ...}.
Value SpanAsJson(const Span& span);
// Ends that spell times or durations are read as those.
std::optional<Value> SpanOfJson(const Value& json);
std::string_view BoundsOf(const Span& span);

// Whether the span holds the value, or all of it if that is a span.
std::optional<bool> SpanContains(const Span& span, const Value& value);

// Null if they have nothing in common.
Value Overlap(const Span& a, const Span& b);

}  // namespace triad
