// The rows of a table as a call of triad.load_nodes or triad.load_links, which read them from JSON.
#pragma once

#include "cli/delimited.h"
#include "cli/header.h"
#include "cli/loader.h"

namespace triad::cli {

template <typename Visit>
void ForEachValue(const TableColumn& column, std::string_view cell, const Visit& visit) {
  while (!cell.empty()) {
    const std::string_view value = cell.substr(0, column.is_list ? cell.find(';') : cell.size());
    if (!value.empty()) {
      visit(value);
    }
    cell.remove_prefix(std::min(value.size() + 1, cell.size()));
  }
}

class TableCall {
 public:
  // The types of the columns must be settled.
  TableCall(Header header, const ImportOptions& options);

  // Fills in the record. Returns what is wrong with the row, or "".
  std::string Encode(const Cells& cells, Record& record) const;
  void Send(Connection& connection, std::span<const Record> records) const;

 private:
  std::string SourceOf(const std::string& rows) const;
  std::optional<std::string> GroupOf(TableColumn::Role role) const;

  Header header_;
  std::string link_;
  std::string type_;
  // The parts of the source's SELECT before its rows and after them.
  std::string selection_;
  std::string definitions_;
};

}  // namespace triad::cli
