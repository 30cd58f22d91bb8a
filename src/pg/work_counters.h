// triad.saved_work: what keeping each query has taken.
#pragma once

#include <cstddef>

#include "pg/cursor.h"

namespace triad::pg {

// In the order of the table's columns.
struct Work {
  std::size_t rounds = 1;
  std::size_t members = 0;
  std::size_t steps = 0;
  std::size_t evaluations = 0;
  std::size_t rows = 0;
  std::size_t refreshes = 0;
};

// The caller must have the turn of the query's mode. A row is overwritten in place, as the server
// does with the sizes in pg_class, so counting leaves no dead rows, fails at no isolation level,
// and is not rolled back.
class WorkCounters {
 public:
  void Add(Oid table, const Work& work);
  void Forget(Oid table);

 private:
  Visibility latest_{Visibility::Moment::kLatest};
  Cursor rows_{RelationNamed("saved_work_pkey"), latest_};
};

}  // namespace triad::pg
