// Which versions of rows a direct scan sees.
#pragma once

#include <cstdint>

#include "pg/server.h"

extern "C" {
#include <executor/tuptable.h>
#include <utils/relcache.h>
#include <utils/snapshot.h>
}

namespace triad::pg {

class Visibility {
 public:
  enum class Moment : std::uint8_t {
    // What the calling statement sees.
    kStatement,
    // The same, and what earlier calls in that statement have written.
    kCall,
    // What a new statement would see.
    kTransaction,
    // What is committed by now, at every isolation level. It takes no predicate lock, so the caller
    // needs other locks to keep what it reads true.
    kLatest,
  };

  explicit Visibility(Moment moment);
  ~Visibility();
  Visibility(const Visibility&) = delete;
  Visibility& operator=(const Visibility&) = delete;

  // Moves on to the present, for the last two kinds of moment.
  void Refresh();

  Snapshot snapshot() const { return snapshot_; }
  // The snapshot to scan a table with, and whether a row that such a scan finds is visible.
  Snapshot ForScan(::Relation table, SnapshotData& room) const;
  bool Admits(::Relation table, TupleTableSlot* row) const;

  // Makes scans fail where the transaction's snapshot and this one disagree about a row.
  void RequireAgreement() { requires_agreement_ = true; }

 private:
  bool ScansEveryVersion() const;

  Moment moment_;
  Snapshot snapshot_;
  bool requires_agreement_ = false;
};

// The snapshot that must see a row before the transaction may change it or depend on it. There is
// none under READ COMMITTED.
Snapshot FixedSnapshot();

Error ConcurrentUpdate();

}  // namespace triad::pg
