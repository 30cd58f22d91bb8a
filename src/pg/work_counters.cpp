#include "pg/work_counters.h"

#include <array>

#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/row_writer.h"

extern "C" {
#include <access/heapam.h>
#include <access/htup_details.h>
#include <storage/lmgr.h>
}

namespace triad::pg {

void WorkCounters::Add(Oid table, const Work& work) {
  const std::array amounts{work.rounds,      work.members, work.steps,
                           work.evaluations, work.rows,    work.refreshes};
  const auto row = rows_.Seek({Bound::Equal(0, table)}).Next();
  std::array<Datum, amounts.size() + 1> values{ObjectIdGetDatum(table)};
  for (std::size_t i = 0; i < amounts.size(); ++i) {
    values.at(i + 1) = Int64GetDatum(static_cast<std::int64_t>(amounts.at(i)) +
                                     (row ? row->Int64(static_cast<int>(i) + 1) : 0));
  }
  if (!row) {
    std::array<NullableDatum, values.size()> columns{};
    std::ranges::transform(values, columns.begin(), NotNull);
    RowWriter(RelationGetRelid(rows_.table())).Insert(columns);
    latest_.Refresh();
    return;
  }
  std::array<bool, values.size()> nulls{};
  Server([&] {
    LockRelation(rows_.table(), RowExclusiveLock);
    HeapTuple tuple = heap_form_tuple(RelationGetDescr(rows_.table()), values.data(), nulls.data());
    tuple->t_self = row->place();
    heap_inplace_update(rows_.table(), tuple);
    heap_freetuple(tuple);
  });
}

void WorkCounters::Forget(Oid table) {
  if (const auto row = rows_.Seek({Bound::Equal(0, table)}).Next()) {
    RowWriter(RelationGetRelid(rows_.table())).Delete(row->place());
  }
}

}  // namespace triad::pg
