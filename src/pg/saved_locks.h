// The locks of saved queries, one of each for a database. Those that are waited for are taken in
// the order in which they stand here, and after the lock on triad.triple and those on the rows that
// a write changes.
#pragma once

#include <cstdint>

#include "pg/saved_set.h"

extern "C" {
#include <storage/lockdefs.h>
}

namespace triad::pg {

enum class SavedLock : std::uint8_t {
  kImmediateTurn = 1,
  kCommitTurn,
  kQueuedTurn,
  // See CommitWork.
  kSifting,
  // Nobody waits for these. The worker holds the first, and whoever starts one the second.
  kWorker,
  kLaunch,
};

constexpr SavedLock TurnOf(Mode mode) {
  return mode == Mode::kImmediate ? SavedLock::kImmediateTurn
         : mode == Mode::kCommit  ? SavedLock::kCommitTurn
                                  : SavedLock::kQueuedTurn;
}

// A lock lasts until the transaction ends, but kWorker until the process does or a transaction
// aborts.
void Acquire(SavedLock lock, LOCKMODE mode);
bool TryToAcquire(SavedLock lock, LOCKMODE mode);
void LetGo(SavedLock lock, LOCKMODE mode);

}  // namespace triad::pg
