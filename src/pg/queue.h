// triad.queue: the changes that queries of mode "queued" have yet to take account of.
#pragma once

#include <cstdint>

#include "pg/corrector.h"

namespace triad::pg {

// Includes seeing to it that a worker runs.
void Enqueue(const Backlog& backlog);

// The committed changes, and the transaction's own.
std::int64_t CountQueued();
bool IsQueueEmpty();
// Whether some other transaction may yet add to it.
bool HasOpenWriters();

// Applies and removes all of those. Returns whether it has written links, which may have left more.
bool ApplyQueue(bool transaction_goes_on);

}  // namespace triad::pg
