// Writes the parts of a syntax tree as text. format_expression.cpp has the expressions.
#pragma once

#include <string>
#include <string_view>

#include "lang/pattern/tree_node.h"

namespace triad::pattern {

// In backquotes if it needs them. A variable also does where it could be taken for a keyword.
std::string FormatName(std::string_view name);
std::string FormatVariable(std::string_view name);
std::string FormatString(std::string_view text);

std::string FormatExpression(const TreeNode& expr);
// In parentheses unless it is a number, a parameter or a variable.
std::string FormatAmount(const TreeNode& expr);
// With what would be taken for the end of the value of a KEEP in parentheses.
std::string FormatRankedValue(const TreeNode& expr);
std::string FormatSortKey(const TreeNode& key);
std::string FormatLabels(const TreeNode& labels);

std::string FormatPath(const TreeNode& path);
// `separator` goes between its clauses.
std::string FormatQuery(const TreeNode& query, std::string_view separator);

template <typename Format>
std::string FormatAll(std::span<const TreeNode> items, std::string_view separator,
                      const Format& format) {
  std::string text;
  for (const TreeNode& item : items) {
    text.append(&item == items.data() ? "" : separator).append(format(item));
  }
  return text;
}

}  // namespace triad::pattern
