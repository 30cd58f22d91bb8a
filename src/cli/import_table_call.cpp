#include "cli/import_table_call.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "graph/ids.h"
#include "graph/json.h"
#include "graph/text.h"

namespace triad::cli {
namespace {

using Role = TableColumn::Role;

std::string Quoted(std::string_view text, char quote) {
  std::string quoted(1, quote);
  for (const char c : text) {
    quoted.append(c == quote ? 2 : 1, c);
  }
  return quoted + quote;
}

// It is in a string of E'' form, so that no setting of the server changes what it means.
std::string AsSqlText(std::string_view text) {
  std::string literal = "E'";
  literal.reserve(text.size() + (text.size() / 16));
  for (const char c : text) {
    literal.append(c == '\'' || c == '\\' ? 2 : 1, c);
  }
  return literal + "'";
}

void AppendJsonText(std::string_view text, std::string& out) {
  if (std::ranges::none_of(text,
                           [](unsigned char c) { return c < ' ' || c == '"' || c == '\\'; })) {
    out.append("\"").append(text).append("\"");
  } else {
    out += QuoteJson(text);
  }
}

}  // namespace

// A row has the member cN for column N and, where that names an object, kN for its key or its id.
TableCall::TableCall(Header header, const ImportOptions& options)
    : header_(std::move(header)),
      link_(options.link),
      type_(GroupOf(Role::kKey).value_or(options.type)) {
  const auto add = [&](char letter, std::size_t position, std::string_view type,
                       std::string_view name) {
    const char* comma = selection_.empty() ? "" : ", ";
    selection_ += fmt::format("{}{}{} AS {}", comma, letter, position, Quoted(name, '"'));
    definitions_ += fmt::format("{}{}{} pg_catalog.{}", comma, letter, position, type);
  };
  for (const auto& [role, name] :
       {std::pair(Role::kFrom, "from"), {Role::kTo, "to"}, {Role::kKey, "@id"}}) {
    if (const auto position = header_.Find(role)) {
      add('k', *position, "text", name);
    }
  }
  for (std::size_t i = 0; i < header_.columns.size(); ++i) {
    if (const TableColumn& column = header_.columns[i];
        column.role == Role::kTypes || !column.name.empty()) {
      add('c', i, fmt::format("{}{}", column.type.SqlType(), column.is_list ? "[]" : ""),
          column.role == Role::kTypes ? "@type" : column.name);
    }
  }
}

std::optional<std::string> TableCall::GroupOf(Role role) const {
  const auto position = header_.Find(role);
  return position ? NullIfEmpty(header_.columns[*position].group) : std::nullopt;
}

std::string TableCall::Encode(const Cells& cells, Record& record) const {
  std::string& json = record.payload;
  std::string cause;
  const auto begin_member = [&](char letter, std::size_t position) {
    json.append(json.empty() ? "{\"" : ",\"")
        .append(1, letter)
        .append(std::to_string(position))
        .append("\":");
  };
  record.group = link_;
  for (std::size_t i = 0; i < cells.texts.size(); ++i) {
    const TableColumn& column = header_.columns[i];
    const std::string& cell = cells.texts[i];
    if (cell.empty() && (column.role == Role::kKey || column.role == Role::kLinkName)) {
      return column.role == Role::kKey ? "the key is empty" : "the name of the link is empty";
    }
    if (column.role == Role::kLinkName) {
      record.group = cell;
    } else if (column.NamesObject() && !cell.empty()) {
      begin_member('k', i);
      AppendJsonText(column.group.empty() ? "/node/" + EscapeKey(cell) : cell, json);
    }
    if (cell.empty() || (column.name.empty() && column.role != Role::kTypes)) {
      continue;
    }
    begin_member('c', i);
    json += column.is_list ? "[" : "";
    ForEachValue(column, cell, [&](std::string_view value) {
      const auto spelling = column.type.Spell(value);
      if (!spelling) {
        cause = fmt::format("\"{}\" in column \"{}\" cannot be read as {}", Abbreviate(value),
                            column.name, column.type.Name());
      }
      AppendJsonText(spelling.value_or(""), json.append(json.ends_with('"') ? "," : ""));
    });
    json += column.is_list ? "]" : "";
  }
  json += json.empty() ? "{}" : "}";
  return cause;
}

std::string TableCall::SourceOf(const std::string& rows) const {
  return fmt::format("SELECT {} FROM pg_catalog.json_to_recordset({}) AS t ({})", selection_,
                     AsSqlText("[" + rows + "]"), definitions_);
}

void TableCall::Send(Connection& connection, std::span<const Record> records) const {
  if (!header_.HoldsLinks()) {
    connection.Run("SELECT triad.load_nodes($1, $2, NULL)",
                   {SourceOf(Join(records, ",")), NullIfEmpty(type_)});
    return;
  }
  std::map<std::string, std::string> rows_by_link;
  if (!link_.empty()) {
    rows_by_link[link_];
  }
  for (const Record& record : records) {
    std::string& rows = rows_by_link[record.group];
    rows.append(rows.empty() ? "" : ",").append(record.payload);
  }
  for (const auto& [link, rows] : rows_by_link) {
    connection.Run("SELECT triad.load_links($1, $2, $3, $4)",
                   {SourceOf(rows), link, GroupOf(Role::kFrom), GroupOf(Role::kTo)});
  }
}

}  // namespace triad::cli
