// SQL statements, run as the current role. Their text names every table, function and operator with
// its schema, and users' text gets in only as a parameter or a quoted identifier.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>

#include "graph/memory.h"
#include "pg/server.h"

extern "C" {
#include <utils/snapshot.h>
}

namespace triad::pg {

struct Parameter {
  Oid type;
  Datum value;
};

struct SqlSnapshots {
  // A new one, as for any statement, if this is null.
  Snapshot reads = nullptr;
  // The statement fails if it would change a row that this does not see.
  Snapshot crosscheck = nullptr;
  bool read_only = false;
};

// Returns the first column of the result, which is a bigint. The plan is kept for the life of the
// backend under the address of `text`, which must be a literal.
Vector<std::int64_t> RunSql(const char* text, std::initializer_list<Parameter> parameters,
                            const SqlSnapshots& snapshots = {});

void RunUtility(const std::string& text);

// While it lives, SPI may be used, and what the server allocates is freed with it.
class SpiConnection {
 public:
  SpiConnection();
  ~SpiConnection();
  SpiConnection(const SpiConnection&) = delete;
  SpiConnection& operator=(const SpiConnection&) = delete;
};

std::string QuoteIdentifier(const std::string& name);
// With its schema.
std::string QuotedNameOf(Oid relation);

}  // namespace triad::pg
