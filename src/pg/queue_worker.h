// The background worker that applies triad.queue. A database has one at most, and only while there
// is work.
#pragma once

namespace triad::pg {

// For a transaction that has added to the queue. Warns if no worker can be started.
void EnsureWorker();

// The first call in a backend starts one if changes are waiting, as they may be after a restart.
void WakeWorkerOnce();

}  // namespace triad::pg
