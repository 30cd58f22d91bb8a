#include "pg/replication.h"

#include "pg/guard.h"
#include "pg/tables.h"

extern "C" {
#include <commands/trigger.h>
#include <utils/catcache.h>
#include <utils/syscache.h>
}

namespace triad::pg {

bool IsReplica() { return SessionReplicationRole == SESSION_REPLICATION_ROLE_REPLICA; }

bool IsSubscriber() {
  const Oid triple = FindRelation("triple");
  return Server([&] {
    CatCList* subscriptions = SearchSysCacheList1(SUBSCRIPTIONRELMAP, ObjectIdGetDatum(triple));
    const bool has_any = subscriptions->n_members > 0;
    ReleaseSysCacheList(subscriptions);
    return has_any;
  });
}

void RefuseAsReplica() {
  if (IsReplica()) {
    throw Error(sqlstate::kObjectNotInPrerequisiteState, "cannot write to the graph as a replica")
        .Hint("Reset session_replication_role, under which the rules are not applied.");
  }
}

void RefuseAsSubscriber() {
  if (!IsReplica() && IsSubscriber()) {
    throw Error(sqlstate::kReadOnlyTransaction, "cannot write to the graph of a subscriber")
        .Hint("Write to the publisher, or drop the subscription.");
  }
}

}  // namespace triad::pg
