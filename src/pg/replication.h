// The places where the graph is only a copy.
#pragma once

namespace triad::pg {

// Whether the rules are off, as they are for what logical replication applies.
bool IsReplica();
// Whether triad.triple follows a publication.
bool IsSubscriber();

// For the functions that write.
void RefuseAsReplica();
// For every write. A subscriber would give out the numbers that its publisher does.
void RefuseAsSubscriber();

}  // namespace triad::pg
