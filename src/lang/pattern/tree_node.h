// A place in a syntax tree that comes from outside. Whatever is asked of it is checked.
#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graph/error.h"
#include "graph/value.h"

namespace triad::pattern {

class TreeNode {
 public:
  explicit TreeNode(Value value, std::string path = "$")
      : value_(std::move(value)), path_(std::move(path)) {}

  explicit operator bool() const { return !value_.IsNull(); }
  const Value& value() const { return value_; }

  // One that is missing is null.
  TreeNode operator[](std::string_view key) const;
  // Throws if it has another member than these.
  void AllowOnly(std::initializer_list<std::string_view> keys) const;

  // Null is false, and is a list without items.
  bool Flag() const;
  std::vector<TreeNode> Items(std::size_t fewest = 0, std::size_t most = SIZE_MAX) const;
  // Not empty.
  std::string_view Text() const;
  std::int64_t Count() const;
  // The position of its text among the choices.
  std::size_t Choice(std::span<const std::string_view> choices) const;

  Error Expected(std::string_view what) const;

 private:
  Value value_;
  std::string path_;
};

}  // namespace triad::pattern
