// What a document or a row asks to have stored, with its names bound.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "graph/disposal.h"
#include "graph/ids.h"
#include "graph/literal.h"

namespace triad {

enum class Edit : std::uint8_t { kAdd, kReplace, kRemove };

struct Draft;

// One value of a property: a type, a nested object, or else the literal.
struct Item {
  Literal literal{};
  Number type = kNoNumber;
  Draft* target = nullptr;
  // The properties of the link to the target.
  Draft* link = nullptr;
};

// Where a removal names something that does not exist, the number is kNoNumber.
struct Field {
  Number property = kNoNumber;
  Vector<Item> items{};
  // The JSON key, for messages.
  std::string_view key{};
  bool bracketed = false;
  // It only says which object is meant: it is never removed, and displaces nothing.
  bool identifies = false;
};

struct Draft {
  enum class Role : std::uint8_t { kRoot, kNested, kPart, kLink };

  Role role = Role::kRoot;
  std::optional<IdPath> id{};
  Number number = kNoNumber;
  Vector<Field> fields{};

  // Where it stands in the input.
  const Draft* parent = nullptr;
  std::string_view key{};
  std::optional<std::size_t> position{};

  // Its JSON path.
  std::string Path() const;
};

// Each parent precedes what it holds.
using Drafts = Bulky<std::deque<Draft, Counted<Draft>>>;

}  // namespace triad
