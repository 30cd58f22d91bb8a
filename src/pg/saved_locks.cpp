#include "pg/saved_locks.h"

#include "pg/guard.h"

extern "C" {
#include <catalog/pg_extension.h>
#include <miscadmin.h>
#include <storage/lock.h>
#include <utils/inval.h>
}

namespace triad::pg {
namespace {

// No extension has an OID this low. A real one would change when the extension is dropped and
// created, while the worker lives on.
constexpr Oid kLockObject = 7471;

LOCKTAG TagOf(SavedLock lock) {
  LOCKTAG tag;
  SET_LOCKTAG_OBJECT(tag, MyDatabaseId, ExtensionRelationId, kLockObject,
                     static_cast<uint16>(lock));
  return tag;
}

}  // namespace

void Acquire(SavedLock lock, LOCKMODE mode) {
  const LOCKTAG tag = TagOf(lock);
  Server([&] {
    LockAcquire(&tag, mode, false, false);
    AcceptInvalidationMessages();
  });
}

bool TryToAcquire(SavedLock lock, LOCKMODE mode) {
  const LOCKTAG tag = TagOf(lock);
  return Server([&] { return LockAcquire(&tag, mode, lock == SavedLock::kWorker, true); }) !=
         LOCKACQUIRE_NOT_AVAIL;
}

void LetGo(SavedLock lock, LOCKMODE mode) {
  const LOCKTAG tag = TagOf(lock);
  Server([&] { LockRelease(&tag, mode, lock == SavedLock::kWorker); });
}

}  // namespace triad::pg
