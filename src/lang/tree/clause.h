// One JSON object of a tree query, taken apart into directives and members.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "graph/catalog.h"
#include "graph/compare.h"
#include "graph/error.h"
#include "graph/value.h"

namespace triad::tree {

// An operator and its operand. A list stands for "|=": equal to one of its items.
struct Constraint {
  Comparison comparison;
  Value operand;
  // "~=", whose comparison means nothing.
  bool is_word_pattern = false;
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
  bool asks_index = false;
  std::optional<Member> link{};
  std::optional<Member> wildcard{};

  const Member* Find(std::string_view key) const;
  // The string that stands under the key, or null.
  const Value* FindString(std::string_view key) const;

  // `object` is a map.
  static TreeClause Parse(const Value& object, std::string path);
  // The sub-clause of a member.
  static TreeClause Of(const Member& member);
};

struct UniversalProperty {
  std::string_view name;
  Number property;
};

inline constexpr auto kUniversal = std::to_array<UniversalProperty>({
    {"id", builtin::kId},
    {"guid", builtin::kGuid},
    {"name", builtin::kName},
    {"type", builtin::kType},
    {"key", builtin::kKey},
    {"timestamp", builtin::kTimestamp},
    {"creator", builtin::kCreator},
    {"permission", builtin::kPermission},
});

// A member's key without its prefix.
struct MemberName {
  std::string_view name;
  bool inverse = false;

  static MemberName Of(std::string_view key, Catalog& catalog);
  // The universal property that it names, or kNoNumber.
  Number Universal() const;
};

// Whether a bare name would not be read as that of a property.
bool IsReserved(std::string_view name);
// Whether the key is a directive of reads, or ends in an operator.
bool IsOnlyForReads(std::string_view key);

// Reads the form of what stands under a key, or at the root.
void ParseRequest(const Value& value, Member& member);

// Whether a sub-clause asks for anything, at any depth.
bool HasBlank(const Value& clause);

template <typename... Args>
Error Invalid(std::string_view path, fmt::format_string<Args...> message, Args&&... args) {
  return Error(sqlstate::kSyntaxError, message, std::forward<Args>(args)...).At(path);
}

// Runs work whose errors are to point at a place in the query.
template <typename Work>
auto AtPath(std::string_view path, const Work& work) {
  try {
    return work();
  } catch (Error& error) {
    throw std::move(error).At(path);
  }
}

}  // namespace triad::tree
