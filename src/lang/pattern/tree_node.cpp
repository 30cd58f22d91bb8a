#include "lang/pattern/tree_node.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/json.h"

namespace triad::pattern {

Error TreeNode::Expected(std::string_view what) const {
  return Error(sqlstate::kInvalidParameterValue, "invalid syntax tree")
      .At(path_)
      .Detail("Expected {}, but found {}.", what, ShowJson(value_));
}

TreeNode TreeNode::operator[](std::string_view key) const {
  CheckStack();
  CheckCancel();
  if (!value_.Is(Kind::kMap)) {
    throw Expected("an object");
  }
  const Value* member = value_.Find(key);
  return TreeNode(member == nullptr ? Value() : *member, JsonPath(path_, key));
}

void TreeNode::AllowOnly(std::initializer_list<std::string_view> keys) const {
  if (!value_.Is(Kind::kMap)) {
    throw Expected("an object");
  }
  for (const auto& member : value_.map()) {
    if (std::ranges::find(keys, std::string_view(member.first)) == keys.end()) {
      throw(*this)[member.first].Expected("no such member");
    }
  }
}

bool TreeNode::Flag() const {
  if (*this && !value_.Is(Kind::kBoolean)) {
    throw Expected("true or false");
  }
  return value_.IsTrue();
}

std::vector<TreeNode> TreeNode::Items(std::size_t fewest, std::size_t most) const {
  if (*this && !value_.Is(Kind::kList)) {
    throw Expected("an array");
  }
  std::vector<TreeNode> items;
  for (const Value& item : *this ? std::span(value_.list()) : std::span<const Value>()) {
    CheckCancel();
    items.emplace_back(item, fmt::format("{}[{}]", path_, items.size()));
  }
  if (items.size() < fewest || items.size() > most) {
    throw Expected(
        fmt::format("an array of length {}{}", fewest, fewest == most ? "" : " or more"));
  }
  return items;
}

std::string_view TreeNode::Text() const {
  if (!value_.Is(Kind::kString) || value_.text().empty()) {
    throw Expected("a string that is not empty");
  }
  return value_.text();
}

std::int64_t TreeNode::Count() const {
  if (!value_.Is(Kind::kInteger) || value_.integer() < 0) {
    throw Expected("an integer that is not negative");
  }
  return value_.integer();
}

std::size_t TreeNode::Choice(std::span<const std::string_view> choices) const {
  const auto found = std::ranges::find(choices, Text());
  if (found == choices.end()) {
    std::string all;
    for (const std::string_view choice : choices) {
      all += choice.empty() ? "" : fmt::format("{} \"{}\"", all.empty() ? "one of" : ",", choice);
    }
    throw Expected(all);
  }
  return static_cast<std::size_t>(found - choices.begin());
}

}  // namespace triad::pattern
