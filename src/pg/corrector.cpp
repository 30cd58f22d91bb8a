#include "pg/corrector.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/zone.h"
#include "pg/announcements.h"
#include "pg/result_table.h"
#include "pg/saved_locks.h"
#include "pg/settings.h"
#include "pg/table_writer.h"

extern "C" {
#include <access/xact.h>
}

namespace triad::pg {
namespace {

Oid culprit = InvalidOid;

void RequireRightsOfOwner(const SavedSet::Entry& entry) {
  const Oid owner = OwnerOf(entry.table);
  if (entry.query.link() && !HasAccess(owner, Access::kWrite)) {
    throw Error(sqlstate::kInsufficientPrivilege, "its owner may not write its links");
  }
  if (!HasAccess(owner, Access::kRead)) {
    throw Error(sqlstate::kInsufficientPrivilege, "its owner may not read the graph");
  }
  if (RowSecurityApplies(owner)) {
    throw Error(sqlstate::kFeatureNotSupported, "row security applies to its owner")
        .Detail("A policy can change what the owner sees without any write to the graph.");
  }
}

}  // namespace

void Backlog::Trim() {
  constexpr std::size_t kBytesPerChange = 1024;
  is_everything = is_everything || changes.size() > MemoryLimitSetting() / kBytesPerChange;
  if (is_everything) {
    changes = {};
  }
}

void TakeTurn(Mode mode, bool is_last) {
  // The links that it writes are changes for queries of any mode.
  const bool is_alone =
      mode == Mode::kImmediate || (is_last && !SavedSet::Current()->WritesLinks(mode));
  for (const Mode earlier : kModes) {
    if (earlier == mode || (earlier < mode && !is_alone)) {
      Acquire(TurnOf(earlier), ExclusiveLock);
    }
  }
}

Oid Corrector::TakeCulprit() { return std::exchange(culprit, InvalidOid); }

void Corrector::Apply(Mode mode, const Backlog& backlog, const std::set<Oid>& refreshed) {
  const auto saved = SavedSet::Current();
  const auto& [entries, index] = saved->Of(mode);
  const auto is_due = [&](const SavedSet::Entry& entry) {
    return !entry.has_failed && !refreshed.contains(entry.table);
  };
  if (backlog.is_everything) {
    for (const SavedSet::Entry* entry : entries) {
      if (is_due(*entry)) {
        Refresh(*entry);
      }
    }
  } else if (!backlog.empty()) {
    for (const auto& [position, finding] : index.Find(catalog_, backlog.changes)) {
      if (is_due(*entries[position])) {
        Correct(*entries[position], finding);
      }
    }
  }
  Server([] { CommandCounterIncrement(); });
}

std::int64_t Corrector::Correct(const SavedSet::Entry& entry, const WatchIndex::Finding& finding) {
  if (!ResultTable::Lock(entry.table, ResultTable::Action::kCorrect)) {
    return 0;
  }
  Work work{.members = finding.candidates.size(),
            .steps = finding.steps,
            .refreshes = finding.needs_fresh_run ? 1U : 0U};
  const auto correct = [&] {
    RequireRightsOfOwner(entry);
    const LocalZone zone(entry.time_zone);
    Reader reader(catalog_, entry.language);
    Vector<Number> members;
    std::ranges::transform(finding.candidates, std::back_inserter(members), &Candidate::member);
    const ResultRows rows =
        finding.needs_fresh_run
            ? entry.query.AllRows(reader, topology_)
            : entry.query.RowsOf(finding.candidates, reader, topology_, work.evaluations);
    {
      ResultTable table(entry.table, entry.query.columns(), ResultTable::Action::kCorrect,
                        catalog_);
      // Otherwise the transaction would see its own correction beside rows that it makes wrong.
      if (goes_on_) {
        table.RequireAgreement();
      }
      if (entry.notifies) {
        table.ReportTo(Announcements::Get());
      }
      work.rows = static_cast<std::size_t>(
          finding.needs_fresh_run ? table.SyncAll(rows) : table.SyncMembers(members, rows));
    }
    if (entry.query.link()) {
      CorrectLinks(entry, finding.needs_fresh_run ? nullptr : &members, rows);
    }
  };
  if (finding.needs_fresh_run || !finding.candidates.empty()) {
    culprit = entry.table;
    OnBehalfOf(entry.table, correct);
    culprit = InvalidOid;
  }
  (counters_ ? *counters_ : counters_.emplace()).Add(entry.table, work);
  return static_cast<std::int64_t>(work.rows);
}

// Leaves one link to each member that has rows, and none to any other `among` those given, or at
// all.
void Corrector::CorrectLinks(const SavedSet::Entry& entry, const Vector<Number>* among,
                             std::span<const ResultRow> rows) {
  const ResultLink link = entry.query.link().value_or(ResultLink());
  HashSet<Number> unlinked;
  for (const ResultRow& row : rows) {
    unlinked.insert(row.member);
  }
  Vector<Number> surplus;
  const auto look_at = [&](Number member) {
    store_.ForEach(Probe::Links(link.object, {link.property}, member), kNoLimit,
                   [&](const Entry& held) {
                     if (unlinked.erase(held.key) == 0) {
                       surplus.push_back(held.id);
                     }
                   });
  };
  if (among == nullptr) {
    look_at(kNoNumber);
  } else {
    std::ranges::for_each(*among, look_at);
  }
  Vector<Fact> missing;
  for (const ResultRow& row : rows) {
    if (unlinked.erase(row.member) != 0) {
      missing.push_back({.subject = link.object, .predicate = link.property, .object = row.member});
    }
  }
  if (!surplus.empty() || !missing.empty()) {
    has_written_links_ = true;
    const RunAs owner(OwnerOf(entry.table));
    TableWriter writer(TableStore::Purpose::kRules);
    writer.DeleteTriples(surplus);
    writer.InsertTriples(missing);
  }
}

}  // namespace triad::pg
