// The syntax tree of a pattern. It knows nothing of the graph. Offsets are bytes into the text.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "graph/value.h"

namespace triad::pattern::syntax {

struct Query;

struct Expr {
  // Each comment gives the meaning of `name`, and the arguments.
  enum class Form : std::uint8_t {
    kLiteral,
    kQuantity,    // the unit (amount)
    kParameter,   // its name
    kVariable,    // its name
    kProperty,    // its name (owner)
    kHasLabels,   // (node, label expression)
    kAnd,         // (conditions...)
    kOr,          // (conditions...)
    kNot,         // (condition)
    kCompare,     // the symbol (left, right)
    kOperator,    // as it is written, with "[]" and "[..]" for subscripts (operands...)
    kCall,        // the function (arguments..., and at most one each of kForEach, kOrderBy, kPer)
    kList,        // (items...)
    kMap,         // (kEntry...)
    kProjection,  // (owner, kEntry or kStar...)
    kCase,        // (condition, result, ..., otherwise)
    kSimpleCase,  // (tested, value, result, ..., otherwise)
    kQuantifier,  // all, any, none or single (kVariable, list, condition)
    kComprehension,  // (kVariable, list, condition, result)
    kReduce,         // (kVariable, initial, kVariable, list, step)
    kSubquery,       // exists, count or collect
    kPattern,        // a pattern that stands as a condition
    kCount,          // the words of one of kCounts (its numbers..., conditions or kBranch...)
    // These occur only within one of the above.
    kLabel,       // its name; a label expression joins them by kAnd, kOr and kNot
    kAnyLabel,    // %
    kEntry,       // the key (value)
    kStar,        // as in count(*) and n{.*}
    kForEach,     // (keys...)
    kOrderBy,     // (kAscending or kDescending...)
    kAscending,   // (key)
    kDescending,  // (key)
    kPer,         // (keys...)
    kBranch,      // a query in braces
  };

  Form form = Form::kLiteral;
  std::string name{};
  std::vector<Expr> args{};
  Value value{};
  bool distinct = false;
  std::shared_ptr<const Query> query{};
  std::size_t begin = 0;
  std::size_t end = 0;
  int height = 0;

  // The first argument of that form, or nullptr.
  const Expr* Find(Form wanted) const {
    for (const Expr& arg : args) {
      if (arg.form == wanted) {
        return &arg;
      }
    }
    return nullptr;
  }
};

// A way to say how many branches must hold: that their number lies between two bounds, or does not.
struct Count {
  enum class Bound : std::uint8_t { kOpen, kZero, kAll, kFirstNumber, kSecondNumber };

  std::string_view words;
  std::size_t numbers;
  Bound fewest;
  Bound most;
  bool negated = false;
};

inline constexpr auto kCounts = [] {
  using enum Count::Bound;
  return std::to_array<Count>({
      {"ALL", 0, kAll, kOpen},
      {"NOT ALL", 0, kAll, kOpen, true},
      {"NONE", 0, kOpen, kZero},
      {"ANY", 0, kOpen, kZero, true},
      {"EXACTLY", 1, kFirstNumber, kFirstNumber},
      {"NOT EXACTLY", 1, kFirstNumber, kFirstNumber, true},
      {"AT LEAST", 1, kFirstNumber, kOpen},
      {"FEWER THAN", 1, kFirstNumber, kOpen, true},
      {"AT MOST", 1, kOpen, kFirstNumber},
      {"MORE THAN", 1, kOpen, kFirstNumber, true},
      {"BETWEEN", 2, kFirstNumber, kSecondNumber},
      {"NOT BETWEEN", 2, kFirstNumber, kSecondNumber, true},
  });
}();

// What nodes and relationships have in common.
struct Element {
  std::string variable{};
  std::optional<Expr> labels{};
  std::optional<Expr> properties{};
  std::optional<Expr> where{};
  std::size_t begin = 0;
};

struct Node : Element {};

struct Repetition {
  std::uint32_t fewest = 1;
  std::optional<std::uint32_t> most{};
};

struct Relationship : Element {
  enum class Direction : std::uint8_t { kRight, kLeft, kEither };

  Direction direction = Direction::kEither;
  std::optional<Repetition> repetition{};
};

struct Path;

// Paths in parentheses.
struct Group {
  std::vector<Path> alternatives;
  std::optional<Repetition> repetition{};
  std::size_t begin = 0;
};

// Which of the paths between two ends are kept.
struct Selector {
  enum class Keeps : std::uint8_t { kShortestPaths, kShortestLengths };

  Keeps keeps;
  std::uint32_t count = 1;
  // It is written as shortestPath() or allShortestPaths().
  bool is_function = false;
};

inline constexpr auto kModes =
    std::to_array<std::string_view>({"", "WALK", "TRAIL", "SIMPLE", "ACYCLIC"});

struct Path {
  enum class Mode : std::uint8_t { kUnstated, kWalk, kTrail, kSimple, kAcyclic };

  // A relationship has a node or a group on each side. Those that touch have a node in common.
  std::vector<std::variant<Node, Relationship, Group>> parts{};
  std::string variable{};
  // These two are for a whole path, and the condition is for one in a group.
  std::optional<Selector> selector{};
  Mode mode = Mode::kUnstated;
  std::optional<Expr> where{};
  std::size_t begin = 0;
};

struct Item {
  Expr value;
  // Empty if there is none.
  std::string alias{};
};

// It has either paths, or a count of branches.
struct Match {
  bool optional = false;
  bool repeatable = false;
  std::vector<Path> paths{};
  std::optional<Item> count{};
  std::optional<Expr> where{};
};

struct Unwind {
  Item list;
};

struct Let {
  std::vector<Item> items;
};

struct Filter {
  Expr condition;
};

struct Keep {
  bool all_but = false;
  bool top = true;
  Expr count{};
  std::vector<Expr> candidate{};
  Expr value{};
  std::vector<Expr> group{};
};

struct Call {
  bool optional = false;
  // The variables that it sees, if it lists them.
  std::optional<std::vector<Expr>> imports{};
  std::shared_ptr<const Query> query{};
  std::size_t begin = 0;
};

// WITH or RETURN.
struct Projection {
  bool returns = false;
  bool distinct = false;
  bool star = false;
  std::vector<Item> items{};
  // Each is a kAscending or a kDescending.
  std::vector<Expr> order{};
  std::optional<Expr> skip{};
  std::optional<Expr> limit{};
  std::optional<Expr> where{};
  std::size_t begin = 0;
};

using Clause = std::variant<Match, Unwind, Let, Filter, Keep, Call, Projection>;

struct Query {
  struct Part {
    std::vector<Clause> clauses;
    std::size_t begin = 0;
  };

  // Several for a UNION.
  std::vector<Part> parts;
  bool keeps_duplicates = false;
};

}  // namespace triad::pattern::syntax
