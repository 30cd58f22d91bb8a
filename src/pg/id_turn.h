// Lets a writer insert keys or guids in bulk, without the cost of ON CONFLICT for each.
//
// Whoever inserts any holds the turn for as long as that takes. One who has it alone, and finds no
// entry of any transaction for its ids, can meet no conflict and waits for nobody. The others share
// it and use ON CONFLICT. They may wait for a transaction, but then nobody waits for their turn,
// since to be alone is only ever tried.
#pragma once

#include "graph/function_ref.h"
#include "pg/server.h"

extern "C" {
#include <storage/lock.h>
}

namespace triad::pg {

class IdTurn {
 public:
  // It is shared until TryAlone succeeds.
  explicit IdTurn(Oid table);
  ~IdTurn();
  IdTurn(const IdTurn&) = delete;
  IdTurn& operator=(const IdTurn&) = delete;

  // Keeps all others out if nobody else has the turn, and `is_free` then holds.
  bool TryAlone(FunctionRef<bool()> is_free);

 private:
  LOCKTAG tag_{};
  bool is_alone_ = false;
};

}  // namespace triad::pg
