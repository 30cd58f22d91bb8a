// What the columns of a table mean.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/column_type.h"
#include "cli/options.h"

namespace triad::cli {

struct TableColumn {
  enum class Role : std::uint8_t { kProperty, kIgnored, kKey, kTypes, kFrom, kTo, kLinkName };

  Role role = Role::kProperty;
  // Of the property, if it is stored as one.
  std::string name{};
  // For a key or an end: the type in whose namespace it is. Without one, it is in /node.
  std::string group{};
  // Its cells hold values with semicolons between them.
  bool is_list = false;
  ColumnType type{};

  bool IsEnd() const { return role == Role::kFrom || role == Role::kTo; }
  bool NamesObject() const { return role == Role::kKey || IsEnd(); }
};

struct Header {
  // `properties` are the names that the graph knows, whose spelling a column takes.
  Header(const std::vector<std::string>& names, const ImportOptions& options,
         std::span<const std::string> properties, std::vector<std::string>& notes);

  std::optional<std::size_t> Find(TableColumn::Role role) const;
  bool HoldsLinks() const { return Find(TableColumn::Role::kFrom).has_value(); }

  std::vector<TableColumn> columns;
};

}  // namespace triad::cli
