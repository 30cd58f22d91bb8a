// The table of a saved query: its member's number and id, and then the query's columns.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "pg/announcements.h"
#include "pg/cursor.h"
#include "pg/row_writer.h"
#include "saved/saved_query.h"

namespace triad::pg {

class ResultTable {
 public:
  enum class Action : std::uint8_t { kCorrect, kCompare };

  // Makes an empty one, as the current role. `name` is as SQL would have it, perhaps with a schema.
  static Oid Create(const std::string& name, std::span<const ResultColumn> columns);
  // Locks it. Returns false if it has been dropped.
  static bool Lock(Oid table, Action action);

  // Throws if the table cannot hold these columns.
  ResultTable(Oid table, std::span<const ResultColumn> columns, Action action, Catalog& catalog);

  // Makes it fail on a row about which the transaction's snapshot and the present disagree.
  void RequireAgreement() { visibility_.RequireAgreement(); }
  void ReportTo(Announcements& announcements) { announcements_ = &announcements; }

  // Each takes rows in order of member, and returns by how many the table differed from them.
  std::int64_t SyncMembers(std::span<const Number> members, std::span<const ResultRow> rows);
  std::int64_t SyncAll(std::span<const ResultRow> rows);

 private:
  std::int64_t SyncMember(Number member, std::span<const ResultRow> rows);
  std::vector<NullableDatum> ColumnsOf(const ResultRow& row, Datum id) const;
  Text ImageOf(FunctionRef<NullableDatum(int)> column) const;
  RowWriter& writer();

  OpenRelation table_;
  // Of each column. One that the user has dropped has none.
  std::vector<Oid> types_;
  Action action_;
  Catalog* catalog_;
  Announcements* announcements_ = nullptr;
  MemoryContext memory_ = CurrentMemoryContext;
  Visibility visibility_;
  Cursor by_member_;
  // In this order, so that the last row triggers run as the owner.
  std::optional<RunAs> owner_;
  std::optional<RowWriter> writer_;
};

}  // namespace triad::pg
