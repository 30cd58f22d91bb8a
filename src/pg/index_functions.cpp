// The functions that the indexes are built on.
#include "graph/object_key.h"
#include "pg/call.h"
#include "pg/datums.h"
#include "pg/tables.h"

namespace triad::pg {

TRIAD_FUNCTION(triad_key_token) { return KeyToken(call.Text(0)); }

// Never NULL: scans read the index tuples on that footing.
TRIAD_FUNCTION(triad_object_key) {
  if (!call.IsNull(0)) {
    return call.Required(0);
  }
  return Int64GetDatum(KeyOf(
      {call.IsNull(1) ? Value() : FromJsonb(call.Required(1)), call.OptionalText(2).value_or("")}));
}

}  // namespace triad::pg
