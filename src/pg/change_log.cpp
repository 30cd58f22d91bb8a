#include "pg/change_log.h"

#include "pg/cursor.h"
#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/row_locks.h"
#include "pg/row_writer.h"

extern "C" {
#include <access/xact.h>
}

namespace triad::pg {
namespace {

NullableDatum RandomNumber() {
  return NotNull(Int64GetDatum(static_cast<std::int64_t>(RandomBits())));
}

void Restamp(Cursor& rows, RowWriter& writer, Number predicate, std::int64_t count) {
  using namespace change_column;
  rows.Seek({Bound::Equal(0, predicate)});
  while (const auto row = rows.Next()) {
    if (TryLockRow(rows, *row)) {
      const std::array columns{(*row)[kPredicate], (*row)[kSlot], RandomNumber(),
                               NotNull(Int64GetDatum(row->Int64(kCount) + count))};
      writer.Update(row->place(), columns);
      return;
    }
  }
  writer.Insert(
      {NumberOrNull(predicate), RandomNumber(), RandomNumber(), NotNull(Int64GetDatum(count))});
}

}  // namespace

ChangeLog& ChangeLog::Get() {
  static ChangeLog log;
  return log;
}

void ChangeLog::Note(Number predicate, std::int64_t count) {
  const std::int64_t total = PendingCount(predicate).value_or(0) + count;
  const SubTransactionId current = GetCurrentSubTransactionId();
  auto& history = counts_[predicate];
  // Later entries are those of children that have committed into the current one.
  history.erase(history.upper_bound(current), history.end());
  history[current] = total;
}

std::optional<std::int64_t> ChangeLog::PendingCount(Number predicate) const {
  const auto history = counts_.find(predicate);
  if (history == counts_.end() || history->second.empty()) {
    return std::nullopt;
  }
  return history->second.rbegin()->second;
}

std::map<Number, std::int64_t> ChangeLog::PendingCounts() const {
  std::map<Number, std::int64_t> pending;
  for (const auto& [predicate, history] : counts_) {
    if (const auto count = PendingCount(predicate)) {
      pending.emplace(predicate, *count);
    }
  }
  return pending;
}

void ChangeLog::Flush() {
  // The transaction may have dropped the extension since.
  const Oid table = counts_.empty() ? InvalidOid : FindRelation("change");
  if (table == InvalidOid) {
    return;
  }
  const Visibility latest(Visibility::Moment::kLatest);
  Cursor rows(RelationNamed("change_pkey"), latest);
  RowWriter writer(table);
  for (const auto& [predicate, history] : counts_) {
    if (const auto count = PendingCount(predicate)) {
      Restamp(rows, writer, predicate, *count);
    }
  }
}

void ChangeLog::RollBack(SubTransactionId subtransaction) noexcept {
  for (auto& [predicate, history] : counts_) {
    history.erase(history.lower_bound(subtransaction), history.end());
  }
}

void ChangeLog::Reset() noexcept { counts_.clear(); }

}  // namespace triad::pg
