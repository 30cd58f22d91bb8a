// Brings the tables of saved queries up to date, with their links, their counters and their
// listeners. src/saved/README.md says why that is right between concurrent writers.
#pragma once

#include <set>

#include "pg/saved_set.h"
#include "pg/table_store.h"
#include "pg/work_counters.h"

namespace triad::pg {

// What the queries of one mode have yet to take account of.
struct Backlog {
  Changes changes;
  // Each is to be computed anew. There is then no list of changes.
  bool is_everything = false;

  bool empty() const { return changes.empty() && !is_everything; }
  // Gives up the list if the walks would have too little memory for it.
  void Trim();
};

// Waits for whoever else corrects queries of this mode, and keeps others out until the transaction
// ends. The turns of the modes are taken in their order. So unless the transaction is sure to need
// no earlier one later, because this `is_last`, it takes those first.
void TakeTurn(Mode mode, bool is_last);

// It shows the graph as committed when it was made, so the turn comes first. It needs an open
// WriteScope.
class Corrector {
 public:
  // Unless the transaction `goes_on`, it will not read the tables again.
  explicit Corrector(bool goes_on) : goes_on_(goes_on) {}

  Snapshot snapshot() const { return store_.snapshot(); }
  bool has_written_links() const { return has_written_links_; }

  // `refreshed` are tables that have just been computed anew.
  void Apply(Mode mode, const Backlog& backlog, const std::set<Oid>& refreshed = {});
  // Returns by how many rows the table has changed.
  std::int64_t Refresh(const SavedSet::Entry& entry) {
    return Correct(entry, {.candidates = {}, .needs_fresh_run = true});
  }

  // After an error: the table that it was correcting, or InvalidOid.
  static Oid TakeCulprit();

 private:
  std::int64_t Correct(const SavedSet::Entry& entry, const WatchIndex::Finding& finding);
  void CorrectLinks(const SavedSet::Entry& entry, const Vector<Number>* among,
                    std::span<const ResultRow> rows);

  bool goes_on_;
  bool has_written_links_ = false;
  TableStore store_{TableStore::Purpose::kRules};
  Catalog catalog_{store_};
  Topology topology_{store_};
  std::optional<WorkCounters> counters_;
};

}  // namespace triad::pg
