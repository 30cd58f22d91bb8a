#include "pg/replication.h"

#include "pg/guard.h"
#include "pg/tables.h"

extern "C" {
#include <access/genam.h>
#include <access/htup_details.h>
#include <access/table.h>
#include <catalog/pg_subscription_rel.h>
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

bool IsBeingCopied(Snapshot snapshot) {
  if (!IsSubscriber()) {
    return false;
  }
  const Oid triple = FindRelation("triple");
  const Oid change = FindRelation("change");
  return Server([&] {
    ::Relation states = table_open(SubscriptionRelRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(states, InvalidOid, false, snapshot, 0, nullptr);
    bool is_copying = false;
    while (HeapTuple row = systable_getnext(scan)) {
      const auto* state = reinterpret_cast<Form_pg_subscription_rel>(GETSTRUCT(row));
      is_copying |= (state->srrelid == triple || state->srrelid == change) &&
                    state->srsubstate != SUBREL_STATE_READY;
    }
    systable_endscan(scan);
    table_close(states, AccessShareLock);
    return is_copying;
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
