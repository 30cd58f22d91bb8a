// What the names in a pattern mean at one place in it.
#pragma once

#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <vector>

#include "lang/pattern/syntax.h"
#include "query/query.h"

namespace triad::pattern {

// What is known of a value before the query runs.
struct Shape {
  std::optional<Kind> kind{};
  // Of the items of a list.
  std::optional<Kind> item_kind{};
  // The labels of a node, or of the nodes in a list. They lend it the names of their properties.
  std::vector<Number> types{};
  // That of the property from which a number comes.
  Unit unit{};

  Shape Item() const { return {item_kind, {}, types, unit}; }
  Shape ListOf() const { return {Kind::kList, kind, types, unit}; }
  bool CanBe(Kind wanted) const { return kind.value_or(wanted) == wanted; }
  bool IsElement() const { return kind == Kind::kNode || kind == Kind::kLink; }
  // What holds of a value that is this or the other.
  Shape Or(const Shape& other) const {
    return *this == other ? *this : Shape{kind == other.kind ? kind : std::nullopt};
  }

  bool operator==(const Shape&) const = default;
};

struct Scope {
  // A grouping key or a projected item, which stands for any later expression that is the same.
  struct Computed {
    const syntax::Expr* expr;
    Slot slot;
  };

  std::vector<Column> variables{};
  // The variables of the enclosing query come first, and no WITH hides them.
  std::size_t inherited = 0;
  std::vector<Computed> computed{};

  // Set where aggregates may stand: the scope of their arguments, and then either the clause that
  // gathers them or the query to which they add clauses of their own.
  const Scope* rows = nullptr;
  clause::Aggregate* aggregate = nullptr;
  Query* windows = nullptr;
  // The rows of an aggregate without PER, where there is no such clause.
  const Exprs* candidate = nullptr;

  // kNoSlot for an unknown name, and for an empty one.
  Slot Find(std::string_view name) const {
    for (const Column& variable : std::views::reverse(variables)) {
      if (variable.name == name && !name.empty()) {
        return variable.slot;
      }
    }
    return kNoSlot;
  }

  // That of a query within this one.
  Scope Nested() const { return {variables, variables.size()}; }
  std::span<const Column> Own() const { return std::span(variables).subspan(inherited); }
};

}  // namespace triad::pattern
