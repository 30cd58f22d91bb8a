// The places where the graph is only a copy.
#pragma once

#include "pg/server.h"

extern "C" {
#include <utils/snapshot.h>
}

namespace triad::pg {

// Whether the rules are off, as they are for what logical replication applies.
bool IsReplica();
// Whether triad.triple follows a publication.
bool IsSubscriber();
// Whether the snapshot sees a subscriber's first copy under way. Its tables arrive one by one, so
// triad.change then does not describe triad.triple.
bool IsBeingCopied(Snapshot snapshot);

// For the functions that write.
void RefuseAsReplica();
// For every write. A subscriber would give out the numbers that its publisher does.
void RefuseAsSubscriber();

}  // namespace triad::pg
