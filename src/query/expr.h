// Expressions of the logical query. Names are already bound to numbers, and variables to slots.
#pragma once

#include <boost/container/flat_set.hpp>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "graph/compare.h"
#include "graph/schema.h"
#include "graph/value.h"

namespace triad {

// A variable's place in the frame that a statement and all of its subqueries share.
using Slot = int;
using SlotSet = boost::container::flat_set<Slot, std::less<>, std::vector<Slot>>;
inline constexpr Slot kNoSlot = -1;

struct Expr;
struct Function;
struct PathPattern;
struct Query;
using ExprPtr = std::shared_ptr<const Expr>;
using Exprs = std::vector<ExprPtr>;
using PathPtr = std::shared_ptr<const PathPattern>;
using QueryPtr = std::shared_ptr<const Query>;

// The operations. Each comment names the arguments.
namespace op {

struct Constant {
  Value value;
};

struct Variable {
  Slot slot;
};

// (element or map): the values of a property, or the member called `name`.
struct Read {
  enum class Shape : std::uint8_t {
    kOne,
    kListOrNull,
    kList,
    // Lists as Reader::ExpandedValues gives them.
    kExpanded,
    kExpandedInEveryLanguage,
  };

  std::string name;
  // kNoNumber, with no steps, for a property that does not exist.
  Number property = kNoNumber;
  Steps steps{};
  Shape shape = Shape::kOne;
  // An owner that can have no properties gives null, and is no error.
  bool is_lenient = false;
  // Given to the numbers that it reads.
  Unit unit{};

  // Whether it gives the one value that the element itself holds, in whatever language.
  bool IsOfOwnValue() const {
    return shape == Shape::kOne && steps.size() == 1 && !steps[0].backward;
  }
};

// (node)
struct HasType {
  Number type;
};

// (element, id): whether the id is one of the element's. A constant id that names an element is
// replaced by that element.
struct HasId {};

// (node): see Catalog::IsData.
struct IsData {};

// (left, right)
struct Compare {
  Comparison comparison;
  Collation collation = Collation::kExact;
};

// (item, list)
struct In {
  Collation collation = Collation::kExact;
};

// (conditions...)
struct And {};
struct Or {};

// (condition)
struct Not {};

// (arguments...)
struct Call {
  const Function* function;
};

// (condition, result, ..., otherwise)
struct Case {};

// (items...)
struct MakeList {};

// (one value for each key)
struct MakeMap {
  std::vector<std::string> keys;
};

// (list, condition), where the condition sees each item in `item`.
struct Quantify {
  enum class Quantifier : std::uint8_t { kAll, kAny, kNone, kSingle };

  Quantifier quantifier;
  Slot item;
};

// (list, condition, result)
struct Comprehend {
  Slot item;
};

// (initial, list, step), where the step sees the value so far in `total`.
struct Reduce {
  Slot total;
  Slot item;
};

// Always true. It tells the search that a later clause needs a path between the two ends, so that
// one end can give the candidates for the other.
struct Joins {
  PathPtr path;
};

// Runs a query that may read the enclosing variables. kCollect gathers its first column.
struct Subquery {
  enum class Result : std::uint8_t { kExists, kCount, kCollect };

  Result result;
  QueryPtr query;
};

}  // namespace op

struct Expr {
  using Op =
      std::variant<op::Constant, op::Variable, op::Read, op::HasType, op::HasId, op::IsData,
                   op::Compare, op::In, op::And, op::Or, op::Not, op::Call, op::Case, op::MakeList,
                   op::MakeMap, op::Quantify, op::Comprehend, op::Reduce, op::Joins, op::Subquery>;

  Op op;
  Exprs args;
  // The variables that it reads and does not bind itself.
  SlotSet uses;
  // Equal rows may get different values.
  bool is_volatile = false;
  // Where it stands in the text of the statement.
  std::optional<std::size_t> offset{};

  template <typename T>
  const T* As() const {
    return std::get_if<T>(&op);
  }

  bool IsVariable(Slot slot) const {
    const auto* variable = As<op::Variable>();
    return variable != nullptr && variable->slot == slot;
  }
};

ExprPtr MakeExpr(Expr::Op op, Exprs args = {});
ExprPtr MakeConstant(Value value);
ExprPtr MakeVariable(Slot slot);
ExprPtr MakeCall(std::string_view function, Exprs args);
ExprPtr MakeAnd(Exprs conditions);
// The expression, with that offset unless it has one.
ExprPtr PlacedAt(std::size_t offset, ExprPtr expr);
// A list of constants is made once, and not for each row.
ExprPtr MakeListOf(Exprs items);

// Appends the conditions that must all hold for `condition` to.
void AppendConjuncts(const ExprPtr& condition, Exprs& conjuncts);

// What a condition may demand of a node.
struct Anchor {
  bool id = false;
  bool link_or_type = false;
  bool value = false;
};

// Whether the condition can hold only if the node in `slot` has one of the things in `anchor`.
bool Anchors(const Expr& condition, Slot slot, Anchor anchor);

}  // namespace triad
