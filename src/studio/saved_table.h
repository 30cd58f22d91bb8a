// The table of a saved query, and the changes of its members as server-sent events.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "studio/exchange.h"

namespace triad::studio {

struct SavedTable {
  // Throws a 404 unless there is a saved query of this name, which is written as in SQL.
  static SavedTable Find(Database& database, const std::string& name);

  // The id of each member, and its rows as a JSON array. `ids` is a JSON array that picks some.
  std::vector<Row> Members(Database& database, const Cell& ids = std::nullopt) const;

  // As the server has quoted it.
  std::string sql_name;
  std::string number;
  std::string channel;
  bool notifies;
};

// [{"id": ..., "rows": [...]}, ...]
std::string MembersToJson(const std::vector<Row>& members);

Response WatchSavedTable(Exchange& exchange, const SavedTable& table);

}  // namespace triad::studio
