#include "pg/queue.h"

#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/queue_worker.h"
#include "pg/row_writer.h"
#include "pg/write_scope.h"

extern "C" {
#include <access/relation.h>
#include <access/tableam.h>
#include <executor/tuptable.h>
#include <miscadmin.h>
#include <storage/lock.h>
}

namespace triad::pg {
namespace {

// Part of the stored format.
enum class Event : char {
  kAdded = '+',
  kRemoved = '-',
  kObject = 'o',
  kSchemaObject = 's',
  kEverything = '*',
};

// Visits the rows that the snapshot sees, until that returns false. The table may have been
// dropped.
void ForEachQueuedRow(Snapshot snapshot, FunctionRef<bool(const Row&)> visit) {
  const Oid queue = FindRelation("queue");
  ::Relation table = Server(
      [&] { return queue == InvalidOid ? nullptr : try_relation_open(queue, AccessShareLock); });
  if (table == nullptr) {
    return;
  }
  TupleTableSlot* slot = Server([&] { return table_slot_create(table, nullptr); });
  // Unlike a plain one, this kind of scan takes no predicate lock on the table.
  TableScanDesc scan = Server([&] {
    return table->rd_tableam->scan_begin(table, snapshot, 0, nullptr, nullptr, SO_ALLOW_PAGEMODE);
  });
  while (Server([&] { return table_scan_getnextslot(scan, ForwardScanDirection, slot); }) &&
         visit(Row(slot))) {
  }
  Server([&] {
    table_endscan(scan);
    ExecDropSingleTupleTableSlot(slot);
    relation_close(table, NoLock);
  });
}

void Read(const Row& row, Backlog& backlog) {
  Changes& changes = backlog.changes;
  using namespace queue_column;
  const auto event = static_cast<Event>(DatumGetChar(row[kEvent].value));
  changes.doubtful = changes.doubtful || row.Boolean(kIsDoubtful);
  if (event == Event::kAdded || event == Event::kRemoved) {
    changes.triples.push_back(
        {{row.Int64(kSubject), row.Int64(kPredicate), row.Int64(kKey), row.Int64(kTriple)},
         event == Event::kAdded,
         row.Boolean(kHasLanguage)});
  } else if (event == Event::kEverything) {
    backlog.is_everything = true;
  } else {
    (event == Event::kObject ? changes.objects : changes.schema_objects)
        .push_back(row.Int64(kSubject));
  }
}

// A walk needs every removed triple, and the graph as it was once they had all gone. So this takes
// all that the corrector's snapshot sees.
Backlog Take(Snapshot snapshot) {
  Backlog backlog;
  RowWriter rows(RelationNamed("queue"));
  ForEachQueuedRow(snapshot, [&](const Row& row) {
    Read(row, backlog);
    backlog.Trim();
    rows.Delete(row.place());
    return true;
  });
  return backlog;
}

}  // namespace

void Enqueue(const Backlog& backlog) {
  if (backlog.empty()) {
    return;
  }
  {
    RowWriter rows(RelationNamed("queue"));
    const auto insert = [&](Event event, const Entry& entry, bool has_language) {
      rows.Insert({NotNull(CharGetDatum(static_cast<char>(event))),
                   NotNull(BoolGetDatum(has_language)),
                   NotNull(BoolGetDatum(backlog.changes.doubtful)), NumberOrNull(entry.subject),
                   NumberOrNull(entry.predicate), NumberOrNull(entry.key), NumberOrNull(entry.id)});
    };
    for (const Change& change : backlog.changes.triples) {
      insert(change.added ? Event::kAdded : Event::kRemoved, change.triple, change.has_language);
    }
    for (const Number object : backlog.changes.objects) {
      insert(Event::kObject, {object, kNoNumber, 0, kNoNumber}, false);
    }
    for (const Number object : backlog.changes.schema_objects) {
      insert(Event::kSchemaObject, {object, kNoNumber, 0, kNoNumber}, false);
    }
    if (backlog.is_everything) {
      insert(Event::kEverything, {}, false);
    }
  }
  EnsureWorker();
}

std::int64_t CountQueued() {
  const Visibility now(Visibility::Moment::kStatement);
  std::int64_t count = 0;
  ForEachQueuedRow(now.snapshot(), [&](const Row&) { return ++count > 0; });
  return count;
}

bool IsQueueEmpty() {
  const Visibility now(Visibility::Moment::kStatement);
  bool is_empty = true;
  ForEachQueuedRow(now.snapshot(), [&](const Row&) { return is_empty = false; });
  return is_empty;
}

bool HasOpenWriters() {
  LOCKTAG tag;
  SET_LOCKTAG_RELATION(tag, MyDatabaseId, FindRelation("queue"));
  int count = 0;
  Server([&] { GetLockConflicts(&tag, ShareLock, &count); });
  return count > 0;
}

bool ApplyQueue(bool transaction_goes_on) {
  WriteScope& scope = WriteScope::Get();
  scope.Open();
  TakeTurn(Mode::kQueued, !transaction_goes_on);
  bool has_written_links = false;
  {
    Corrector corrector(transaction_goes_on);
    corrector.Apply(Mode::kQueued, Take(corrector.snapshot()));
    has_written_links = corrector.has_written_links();
  }
  scope.Close();
  return has_written_links;
}

}  // namespace triad::pg
