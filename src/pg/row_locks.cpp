#include "pg/row_locks.h"

#include "pg/guard.h"

extern "C" {
#include <access/sysattr.h>
#include <access/tableam.h>
#include <access/xact.h>
}

namespace triad::pg {
namespace {

// Leaves the version that it locked in the row's slot.
TM_Result Lock(Cursor& cursor, const Row& row, LockTupleMode mode, LockWaitPolicy wait,
               uint8 flags) {
  return Server([&] {
    ItemPointerData place = row.place();
    TM_FailureData failure;
    const TM_Result result =
        table_tuple_lock(cursor.table(), &place, cursor.snapshot(), row.slot(),
                         GetCurrentCommandId(true), mode, wait, flags, &failure);
    if (result == TM_Ok) {
      slot_getallattrs(row.slot());
    }
    return result;
  });
}

}  // namespace

bool IsOwn(const Row& row) {
  return Server([&] {
    bool is_null = false;
    const Datum inserter = slot_getsysattr(row.slot(), MinTransactionIdAttributeNumber, &is_null);
    return TransactionIdIsCurrentTransactionId(DatumGetTransactionId(inserter));
  });
}

bool LockRow(Cursor& cursor, const Row& row, Hold hold) {
  static constexpr std::array kModes{LockTupleKeyShare, LockTupleKeyShare, LockTupleNoKeyExclusive,
                                     LockTupleExclusive};
  // Nobody else can see a row that this transaction has made.
  if (IsOwn(row)) {
    return true;
  }
  const bool exists =
      hold == Hold::kNone ||
      Lock(cursor, row, kModes.at(static_cast<std::size_t>(hold)), LockWaitBlock,
           TUPLE_LOCK_FLAG_LOCK_UPDATE_IN_PROGRESS | TUPLE_LOCK_FLAG_FIND_LAST_VERSION) == TM_Ok;
  Snapshot fixed = FixedSnapshot();
  if (fixed != nullptr && !(exists && Server([&] {
                              return table_tuple_satisfies_snapshot(cursor.table(), row.slot(),
                                                                    fixed);
                            }))) {
    throw ConcurrentUpdate();
  }
  return exists;
}

bool TryLockRow(Cursor& cursor, const Row& row) {
  return Lock(cursor, row, LockTupleNoKeyExclusive, LockWaitSkip, 0) == TM_Ok;
}

}  // namespace triad::pg
