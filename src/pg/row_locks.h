// Locks on rows that a Cursor has found. They last until the transaction ends.
#pragma once

#include "pg/cursor.h"
#include "write/writer.h"

namespace triad::pg {

// Whether this transaction has made the row.
bool IsOwn(const Row& row);

// Waits for the row, and locks its latest version. Returns false if it has been deleted. Above READ
// COMMITTED it throws if the transaction's snapshot does not see that version.
bool LockRow(Cursor& cursor, const Row& row, Hold hold);

// Locks just this version for an update, unless that would mean waiting.
bool TryLockRow(Cursor& cursor, const Row& row);

}  // namespace triad::pg
