#include "pg/graph_view.h"

#include "search/shared_cache.h"

extern "C" {
#include <miscadmin.h>
#include <storage/fd.h>
}

namespace triad::pg {

Cache& ConnectionCache() {
  // Among the temporary files, which the server removes when it starts and leaves out of backups.
  static SharedCache shared("base/" PG_TEMP_FILES_DIR "/" PG_TEMP_FILE_PREFIX ".triad",
                            MyDatabaseId);
  static Cache cache;
  shared.SetCapacity(SharedCacheSizeSetting());
  cache.SetCapacity(CacheSizeSetting());
  cache.set_shared(&shared);
  return cache;
}

}  // namespace triad::pg
