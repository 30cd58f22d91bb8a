#include "pg/visibility.h"

#include "pg/guard.h"

extern "C" {
#include <access/tableam.h>
#include <access/xact.h>
#include <utils/snapmgr.h>
}

namespace triad::pg {
namespace {

using Moment = Visibility::Moment;

Snapshot TakeSnapshot(Moment moment) {
  if (moment == Moment::kTransaction || moment == Moment::kLatest) {
    CommandCounterIncrement();
    return RegisterSnapshot(moment == Moment::kLatest ? GetLatestSnapshot()
                                                      : GetTransactionSnapshot());
  }
  Snapshot active = ActiveSnapshotSet() ? GetActiveSnapshot() : GetTransactionSnapshot();
  if (moment == Moment::kStatement || IsInParallelMode()) {
    return RegisterSnapshot(active);
  }
  PushCopiedSnapshot(active);
  UpdateActiveSnapshotCommandId();
  Snapshot advanced = RegisterSnapshot(GetActiveSnapshot());
  PopActiveSnapshot();
  return advanced;
}

}  // namespace

Visibility::Visibility(Moment moment)
    : moment_(moment), snapshot_(Server([&] { return TakeSnapshot(moment); })) {}

Visibility::~Visibility() {
  Release([&] { UnregisterSnapshot(snapshot_); });
}

void Visibility::Refresh() {
  Server([&] { UnregisterSnapshot(std::exchange(snapshot_, TakeSnapshot(moment_))); });
}

// The server takes predicate locks for any scan with an MVCC snapshot.
bool Visibility::ScansEveryVersion() const {
  return (moment_ == Moment::kLatest && IsolationIsSerializable()) ||
         (requires_agreement_ && IsolationUsesXactSnapshot());
}

Snapshot Visibility::ForScan(::Relation table, SnapshotData& room) const {
  if (!ScansEveryVersion()) {
    return snapshot_;
  }
  InitNonVacuumableSnapshot(room, GlobalVisTestFor(table));
  return &room;
}

bool Visibility::Admits(::Relation table, TupleTableSlot* row) const {
  if (!ScansEveryVersion()) {
    return true;
  }
  const bool visible = table_tuple_satisfies_snapshot(table, row, snapshot_);
  if (requires_agreement_ &&
      visible != table_tuple_satisfies_snapshot(table, row, GetTransactionSnapshot())) {
    throw ConcurrentUpdate();
  }
  return visible;
}

Snapshot FixedSnapshot() {
  return IsolationUsesXactSnapshot() ? Server([] { return GetTransactionSnapshot(); }) : nullptr;
}

Error ConcurrentUpdate() {
  return Error(sqlstate::kSerializationFailure,
               "could not serialize access due to concurrent update")
      .Hint("The transaction might succeed if retried.");
}

}  // namespace triad::pg
