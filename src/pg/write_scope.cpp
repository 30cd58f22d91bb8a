#include "pg/write_scope.h"

#include "pg/change_log.h"
#include "pg/datums.h"
#include "pg/queue_worker.h"
#include "pg/replication.h"
#include "pg/row_writer.h"
#include "pg/table_writer.h"
#include "write/rules.h"

extern "C" {
#include <access/xact.h>
#include <catalog/pg_class.h>
#include <miscadmin.h>
#include <storage/lmgr.h>
#include <utils/timestamp.h>
}

namespace triad::pg {

// Properties share a few locks, so that no load can fill the server's lock table.
void LockProperty(Number property, LOCKMODE mode) {
  constexpr NodeIndex kLocks = 64;
  const Oid table = RelationNamed("property");
  const auto lock = static_cast<uint16>(1 + (IndexOf(property) % kLocks));
  Server([&] { LockDatabaseObject(RelationRelationId, table, lock, mode); });
}

WriteScope& WriteScope::Get() {
  static WriteScope scope;
  return scope;
}

WriteScope::State& WriteScope::state() const {
  if (!state_) {
    throw Error(sqlstate::kObjectNotInPrerequisiteState,
                "triad.triple is written outside a statement")
        .Hint("Its triggers must be enabled or disabled all together.");
  }
  return *state_;
}

void WriteScope::Open() {
  if (!IsOpen()) {
    RefuseAsSubscriber();
    // Whoever saves a query excludes this lock, so the saved queries stay the same until Close.
    const Oid triple = RelationNamed("triple");
    Server([&] { LockRelationOid(triple, RowExclusiveLock); });
    state_ = std::make_unique<State>();
    state_->role = GetUserId();
  }
  opened_in_.push_back(GetCurrentSubTransactionId());
}

void WriteScope::Close() {
  State& state = this->state();
  // The links of a saved query, and a user's trigger on its table, are writes in turn.
  for (Rounds rounds;
       opened_in_.size() == 1 && (state.memory.HasChecksLeft() || state.upkeep.HasWork());
       rounds.Next()) {
    if (state.memory.HasChecksLeft()) {
      TableWriter writer(TableStore::Purpose::kRules);
      CheckDeferred(writer);
    }
    std::exchange(state.upkeep, {}).Apply();
  }
  opened_in_.pop_back();
  if (!IsOpen()) {
    state_.reset();
  }
}

void WriteScope::BeginLoad() {
  if (IsOpen()) {
    throw Error(sqlstate::kObjectInUse, "cannot begin a load in the middle of a write");
  }
  Open();
  state().counts_before_load = ChangeLog::Get().PendingCounts();
}

std::map<Number, std::int64_t> WriteScope::EndLoad() {
  const auto counts = opened_in_.size() == 1 ? state().counts_before_load : std::nullopt;
  // A rollback to a savepoint would otherwise take back the upkeep, and not the writes.
  if (!counts || opened_in_.back() < GetCurrentSubTransactionId()) {
    throw Error(sqlstate::kObjectNotInPrerequisiteState, "there is no load to end")
        .Hint(
            "Call triad.begin_load() first, and release the savepoints that have been set since.");
  }
  state().counts_before_load.reset();
  Close();
  return *counts;
}

std::int64_t WriteScope::EnsureRecord() {
  State& state = this->state();
  if (state.record) {
    return *state.record;
  }
  WakeWorkerOnce();
  const std::int64_t id = NextValue(RelationNamed("write_number"));
  const char* role = Server([&] { return GetUserNameFromId(state.role, false); });
  RowWriter(RelationNamed("write"))
      .Insert({NumberOrNull(id), NotNull(TimestampTzGetDatum(GetCurrentTimestamp())),
               NotNull(ToText(role))});
  state.recorded_in = GetCurrentSubTransactionId();
  return state.record.emplace(id);
}

Number WriteScope::NextTripleNumber() {
  Oid& sequence = state().triple_numbers;
  if (sequence == InvalidOid) {
    sequence = RelationNamed("triple_number");
  }
  return NextValue(sequence);
}

const Property& WriteScope::HoldDefinition(Number property) {
  auto& definitions = state().definitions;
  auto known = definitions.find(property);
  if (known == definitions.end()) {
    LockProperty(property, RowExclusiveLock);
    TableStore store(TableStore::Purpose::kRules);
    known = definitions.emplace(property, DefinitionIn(store, property)).first;
  }
  return known->second;
}

void WriteScope::CheckClosed() const {
  if (IsOpen() && state().counts_before_load) {
    throw Error(sqlstate::kObjectNotInPrerequisiteState, "a load has not been ended")
        .Hint("Call triad.begin_load() and triad.end_load() within one transaction.");
  }
  if (IsOpen()) {
    throw Error(sqlstate::kObjectNotInPrerequisiteState, "a write to triad.triple was not checked")
        .Hint("Its triggers must be enabled or disabled all together.");
  }
}

void WriteScope::RollBack(SubTransactionId subtransaction) noexcept {
  while (IsOpen() && opened_in_.back() >= subtransaction) {
    opened_in_.pop_back();
  }
  if (!IsOpen()) {
    state_.reset();
    return;
  }
  if (state_->recorded_in >= subtransaction) {
    state_->record.reset();
  }
  // The locks and the objects may have gone with the subtransaction.
  state_->definitions.clear();
  state_->memory.made.DoubtAll();
  state_->upkeep.NoteRollBack();
}

void WriteScope::Reset() noexcept {
  opened_in_.clear();
  state_.reset();
}

}  // namespace triad::pg
