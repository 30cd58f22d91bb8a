// No change is left without a worker. A writer locks the queue and then looks for the worker's
// lock. The worker gives up its lock and then looks for writers, and last for their changes.
#include "pg/queue_worker.h"

#include <algorithm>

#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/queue.h"
#include "pg/replication.h"
#include "pg/saved_locks.h"
#include "pg/settings.h"
#include "pg/write_scope.h"

extern "C" {
#include <access/xact.h>
#include <access/xlog.h>
#include <miscadmin.h>
#include <pgstat.h>
#include <postmaster/bgworker.h>
#include <postmaster/interrupt.h>
#include <storage/ipc.h>
#include <storage/latch.h>
#include <tcop/tcopprot.h>
#include <utils/guc.h>
#include <utils/memutils.h>
#include <utils/snapmgr.h>
#include <utils/timestamp.h>
}

namespace triad::pg {
namespace {

// In milliseconds. DROP DATABASE waits five seconds for a worker to end.
constexpr long kLongestSleep = 500;
constexpr long kLongestIdle = 2000;
constexpr int kLongestStart = 1000;

bool is_worker = false;

void Sleep(long milliseconds) {
  WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, milliseconds,
            PG_WAIT_EXTENSION);
  ResetLatch(MyLatch);
  CHECK_FOR_INTERRUPTS();
}

bool IsWorkerRunning() {
  if (!TryToAcquire(SavedLock::kWorker, ShareLock)) {
    return true;
  }
  LetGo(SavedLock::kWorker, ShareLock);
  return false;
}

BackgroundWorkerHandle* Launch() {
  BackgroundWorker worker{};
  strlcpy(worker.bgw_name, "triad queue", BGW_MAXLEN);
  strlcpy(worker.bgw_type, "triad queue", BGW_MAXLEN);
  strlcpy(worker.bgw_library_name, "$libdir/triad", BGW_MAXLEN);
  strlcpy(worker.bgw_function_name, "triad_queue_worker", BGW_MAXLEN);
  worker.bgw_flags = BGWORKER_SHMEM_ACCESS | BGWORKER_BACKEND_DATABASE_CONNECTION;
  worker.bgw_start_time = BgWorkerStart_RecoveryFinished;
  worker.bgw_restart_time = BGW_NEVER_RESTART;
  worker.bgw_main_arg = ObjectIdGetDatum(MyDatabaseId);
  BackgroundWorkerHandle* handle = nullptr;
  return RegisterDynamicBackgroundWorker(&worker, &handle) ? handle : nullptr;
}

// From here on it is the worker's own code. It runs outside the guard, so it makes no object with a
// destructor.

// Runs the work in a transaction. Returns its error, which has been logged, or null.
ErrorData* Attempt(FunctionRef<void()> work) {
  ErrorData* volatile error = nullptr;
  PG_TRY();
  {
    SetCurrentStatementStartTimestamp();
    StartTransactionCommand();
    PushActiveSnapshot(GetTransactionSnapshot());
    Enter([&] {
      const MemoryLimit limit(MemoryLimitSetting());
      work();
    });
    PopActiveSnapshot();
    CommitTransactionCommand();
  }
  PG_CATCH();
  {
    HOLD_INTERRUPTS();
    MemoryContextSwitchTo(TopMemoryContext);
    error = CopyErrorData();
    EmitErrorReport();
    FlushErrorState();
    AbortOutOfAnyTransaction();
    RESUME_INTERRUPTS();
  }
  PG_END_TRY();
  return error;
}

// A writer's look at the lock holds it for a moment.
bool TakeWorkerLock() {
  constexpr int kTries = 20;
  bool is_taken = false;
  for (int i = 0; i < kTries && !is_taken; ++i) {
    Sleep(i);
    Enter([&] { is_taken = TryToAcquire(SavedLock::kWorker, ExclusiveLock); });
  }
  return is_taken;
}

// A query that fails on some value would fail in every batch, and hold up all the others. So it is
// set aside until it is refreshed. Walks that fail, as for lack of memory, give way to fresh runs.
// Returns false if another try is pointless.
bool Recover(ErrorData* error, bool& has_given_up_walks) {
  const Oid table = Corrector::TakeCulprit();
  const int category = ERRCODE_TO_CATEGORY(error->sqlerrcode);
  const bool is_transient =
      category == ERRCODE_TRANSACTION_ROLLBACK || category == ERRCODE_OPERATOR_INTERVENTION;
  bool may_succeed = TakeWorkerLock();
  if (may_succeed && !is_transient) {
    may_succeed = table != InvalidOid
                      ? Attempt([&] { SetFailure(table, error->message); }) == nullptr
                      : !std::exchange(has_given_up_walks, true) &&
                            Attempt([] { Enqueue({{}, true}); }) == nullptr;
  }
  FreeErrorData(error);
  return may_succeed;
}

// Returns false if the worker cannot go on.
bool ApplyBatches() {
  pgstat_report_activity(STATE_RUNNING, "applying triad.queue");
  bool goes_on = true;
  bool has_given_up_walks = false;
  for (bool has_more = true; has_more && goes_on;) {
    if (ErrorData* error = Attempt([&] { has_more = !IsQueueEmpty() && ApplyQueue(false); })) {
      goes_on = Recover(error, has_given_up_walks);
      has_more = true;
    }
  }
  pgstat_report_stat(true);
  pgstat_report_activity(STATE_IDLE, nullptr);
  return goes_on;
}

bool IsIdle() {
  bool is_idle = true;
  Attempt([&] { is_idle = !HasOpenWriters(); });
  Attempt([&] { is_idle = is_idle && IsQueueEmpty(); });
  return is_idle;
}

void WorkUntilStopped() {
  TimestampTz applied = GetCurrentTimestamp();
  TimestampTz busy = applied;
  while (true) {
    // Half of the delay is left for the batch.
    const long pause = QueueDelaySetting() / 2;
    Sleep(std::clamp(pause - TimestampDifferenceMilliseconds(applied, GetCurrentTimestamp()), 1L,
                     kLongestSleep));
    if (ConfigReloadPending != 0) {
      ConfigReloadPending = 0;
      ProcessConfigFile(PGC_SIGHUP);
    }
    const TimestampTz now = GetCurrentTimestamp();
    busy = IsIdle() ? busy : now;
    if (TimestampDifferenceMilliseconds(applied, now) >= pause) {
      applied = now;
      if (!ApplyBatches()) {
        return;
      }
    }
    if (TimestampDifferenceMilliseconds(busy, now) >= kLongestIdle) {
      Enter([] { LetGo(SavedLock::kWorker, ExclusiveLock); });
      if (IsIdle() || !TakeWorkerLock()) {
        return;
      }
    }
  }
}

void RunWorker(Oid database) {
  is_worker = true;
  pqsignal(SIGTERM, die);
  pqsignal(SIGHUP, SignalHandlerForConfigReload);
  BackgroundWorkerUnblockSignals();
  BackgroundWorkerInitializeConnectionByOid(database, InvalidOid, 0);
  SetConfigOption("default_transaction_isolation", "read committed", PGC_SUSET, PGC_S_OVERRIDE);
  SetConfigOption("default_transaction_read_only", "off", PGC_SUSET, PGC_S_OVERRIDE);
  SetConfigOption("lock_timeout", "0", PGC_SUSET, PGC_S_OVERRIDE);
  if (TakeWorkerLock()) {
    WorkUntilStopped();
  }
}

}  // namespace

void EnsureWorker() {
  // The worker itself adds to the queue when it writes links, and its own lock does not keep it
  // out.
  if (is_worker || IsWorkerRunning() || !TryToAcquire(SavedLock::kLaunch, ExclusiveLock)) {
    return;
  }
  if (BackgroundWorkerHandle* handle = Server(Launch)) {
    // Others would start more until it has its lock.
    pid_t process = 0;
    for (int i = 0; i < kLongestStart && !IsWorkerRunning() &&
                    GetBackgroundWorkerPid(handle, &process) != BGWH_STOPPED;
         ++i) {
      Server([] { Sleep(1); });
    }
  } else {
    ServerNotices().Warning({"no background worker is free for queued saved queries",
                             "Their changes wait in the queue.",
                             "Call triad.flush(), or raise max_worker_processes."});
  }
  LetGo(SavedLock::kLaunch, ExclusiveLock);
}

void WakeWorkerOnce() {
  static bool has_looked = false;
  if (has_looked || is_worker || IsInParallelMode() || RecoveryInProgress()) {
    return;
  }
  has_looked = true;
  // A subscriber's queue and tables follow those of its publisher.
  if (!IsQueueEmpty() && !IsSubscriber()) {
    EnsureWorker();
  }
}

}  // namespace triad::pg

#pragma GCC visibility push(default)
extern "C" void triad_queue_worker(Datum database) {
  triad::pg::RunWorker(DatumGetObjectId(database));
}
#pragma GCC visibility pop
