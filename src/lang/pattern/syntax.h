// The syntax tree of a pattern. It knows nothing of the graph. Offsets are bytes into the text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "graph/value.h"

namespace triad::pattern::syntax {

struct Query;

struct Expr {
  // Each comment gives the meaning of `name`, and the arguments.
  enum class Form : std::uint8_t {
    kLiteral,
    kParameter,      // its name
    kVariable,       // its name
    kProperty,       // its name (owner)
    kHasLabels,      // (node, label expression)
    kLabel,          // its name; occurs only in a label expression, under kAnd, kOr and kNot
    kAnd,            // (conditions...)
    kOr,             // (conditions...)
    kNot,            // (condition)
    kCompare,        // the symbol (left, right)
    kIn,             // (item, list)
    kOperator,       // the library's name for it (operands...)
    kCall,           // the function (arguments...)
    kList,           // (items...)
    kMap,            // (kEntry...)
    kEntry,          // the key (value)
    kCase,           // (condition, result, ..., otherwise)
    kSimpleCase,     // (tested, value, result, ..., otherwise)
    kQuantifier,     // all, any, none or single (kVariable, list, condition)
    kComprehension,  // (kVariable, list, condition, result)
    kSubquery,       // exists, count or collect
    kPattern,        // a pattern that stands as a condition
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
};

// What nodes and relationships have in common.
struct Element {
  std::string variable;
  std::optional<Expr> labels;
  std::optional<Expr> properties;
  std::optional<Expr> where;
  std::size_t begin = 0;
};

struct Relationship : Element {
  enum class Direction : std::uint8_t { kRight, kLeft, kEither };

  Direction direction = Direction::kEither;
};

// relationships[i] joins nodes[i] and nodes[i + 1].
struct Path {
  std::vector<Element> nodes;
  std::vector<Relationship> relationships;
};

struct Match {
  bool optional = false;
  bool repeatable = false;
  std::vector<Path> paths{};
  std::optional<Expr> where{};
};

struct Item {
  Expr value;
  // Empty if there is none.
  std::string alias{};
};

struct Unwind {
  Item list;
};

struct Filter {
  Expr condition;
};

struct SortKey {
  Expr value;
  bool descending = false;
};

// WITH or RETURN.
struct Projection {
  bool returns = false;
  bool distinct = false;
  bool star = false;
  std::vector<Item> items{};
  std::vector<SortKey> order{};
  std::optional<Expr> skip{};
  std::optional<Expr> limit{};
  std::optional<Expr> where{};
  std::size_t begin = 0;
};

using Clause = std::variant<Match, Unwind, Filter, Projection>;

struct Query {
  std::vector<Clause> clauses;
};

}  // namespace triad::pattern::syntax
