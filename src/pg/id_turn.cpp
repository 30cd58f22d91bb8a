#include "pg/id_turn.h"

#include "pg/guard.h"

extern "C" {
#include <catalog/pg_class.h>
#include <miscadmin.h>
}

namespace triad::pg {

IdTurn::IdTurn(Oid table) {
  SET_LOCKTAG_OBJECT(tag_, MyDatabaseId, RelationRelationId, table, 1);
  Server([&] { LockAcquire(&tag_, ShareLock, false, false); });
}

IdTurn::~IdTurn() {
  Release([&] {
    if (is_alone_) {
      LockRelease(&tag_, ExclusiveLock, false);
    }
    LockRelease(&tag_, ShareLock, false);
  });
}

bool IdTurn::TryAlone(FunctionRef<bool()> is_free) {
  if (Server([&] { return LockAcquire(&tag_, ExclusiveLock, false, true); }) ==
      LOCKACQUIRE_NOT_AVAIL) {
    return false;
  }
  is_alone_ = is_free();
  if (!is_alone_) {
    Server([&] { LockRelease(&tag_, ExclusiveLock, false); });
  }
  return is_alone_;
}

}  // namespace triad::pg
