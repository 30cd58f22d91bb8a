// One JSON object of a tree query, taken apart into directives and members.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "graph/compare.h"
#include "graph/error.h"
#include "graph/value.h"

namespace triad::tree {

// An operator and its operand. A list stands for "|=": equal to one of its items.
struct Constraint {
  Comparison comparison;
  Value operand;
};

// What a clause says under one key, together with the operators that end that key.
struct Member {
  enum class Request : std::uint8_t {
    kOperatorsOnly,
    kPlain,     // null or []
    kExpanded,  // {} or [{}]
    kLiteral,
    kClause,
  };

  // Without an operator, but with "!" and the prefix.
  std::string key;
  std::string path;
  Request request = Request::kOperatorsOnly;
  bool array = false;
  // The literal, or the sub-clause.
  Value value{};
  std::vector<Constraint> constraints{};
};

struct TreeClause {
  enum class Presence : std::uint8_t { kRequired, kOptional, kForbidden };

  std::string path;
  std::vector<Member> members{};

  Presence presence = Presence::kRequired;
  std::optional<std::int64_t> limit{};
  std::vector<std::string> sort{};
  // "count" or "estimate-count": as the value of "return", and as keys that were given null.
  std::string returned_count{};
  std::vector<std::string> asked_counts{};

  // `object` is a map.
  static TreeClause Parse(const Value& object, std::string path);
};

// Reads the form of what stands under a key, or at the root.
void ParseRequest(const Value& value, Member& member);

// Whether a sub-clause asks for anything, at any depth.
bool HasBlank(const Value& clause);

template <typename... Args>
Error Invalid(std::string_view path, fmt::format_string<Args...> message, Args&&... args) {
  return Error(sqlstate::kSyntaxError, message, std::forward<Args>(args)...).At(path);
}

inline Error Unsupported(std::string_view path, std::string_view what) {
  return Error(sqlstate::kFeatureNotSupported, "\"{}\" is not supported", what).At(path);
}

}  // namespace triad::tree
