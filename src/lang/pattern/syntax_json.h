// The syntax tree of a pattern as JSON, for editors. docs/syntax-tree.md describes it.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "graph/value.h"

namespace triad {

Value ParsePatternToJson(std::string_view text);

// Gives a pattern with that tree. Throws, with the path to the fault, if no pattern has it.
std::string FormatPattern(const Value& tree);

namespace pattern {

// The "type" of each form of expression, in their order.
inline constexpr auto kFormNames = std::to_array<std::string_view>(
    {"literal",       "quantity", "parameter",  "variable", "property",   "hasLabels",
     "and",           "or",       "not",        "compare",  "operator",   "call",
     "list",          "map",      "projection", "case",     "simpleCase", "quantifier",
     "comprehension", "reduce",   "subquery",   "pattern",  "count",      "label",
     "anyLabel",      "entry",    "star",       "forEach",  "orderBy",    "ascending",
     "descending",    "per",      "branch"});

inline constexpr auto kDirectionNames =
    std::to_array<std::string_view>({"right", "left", "either"});

}  // namespace pattern
}  // namespace triad
