#include "pg/upkeep.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/zone.h"
#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/result_table.h"
#include "pg/saved_set.h"
#include "pg/settings.h"
#include "pg/table_store.h"

extern "C" {
#include <access/xact.h>
#include <catalog/pg_class.h>
#include <storage/lmgr.h>
}

namespace triad::pg {
namespace {

void RequireOwnerCanRead(Oid table) {
  const Oid owner = OwnerOf(table);
  if (!HasAccess(owner, Access::kRead)) {
    throw Error(sqlstate::kInsufficientPrivilege, "its owner may not read the graph");
  }
  if (RowSecurityApplies(owner)) {
    throw Error(sqlstate::kFeatureNotSupported, "row security applies to its owner")
        .Detail("A policy can change what the owner sees without any write to the graph.");
  }
}

// Without candidates, it computes the whole result anew.
void Correct(const SavedSet::Entry& entry, const Vector<Candidate>* candidates, Catalog& catalog,
             Topology& topology) {
  if (!ResultTable::Lock(entry.table, ResultTable::Action::kCorrect)) {
    return;
  }
  OnBehalfOf(entry.table, [&] {
    RequireOwnerCanRead(entry.table);
    const LocalZone zone(entry.time_zone);
    Reader reader(catalog, entry.language);
    ResultTable table(entry.table, entry.query.columns(), ResultTable::Action::kCorrect, catalog);
    if (candidates == nullptr) {
      table.SyncAll(entry.query.AllRows(reader, topology));
      return;
    }
    Vector<Number> members;
    std::ranges::transform(*candidates, std::back_inserter(members), &Candidate::member);
    table.SyncMembers(members, entry.query.RowsOf(*candidates, reader, topology));
  });
}

}  // namespace

void Upkeep::NoteTriples(std::span<const Fact> facts, bool added) {
  const auto saved = SavedSet::Current();
  for (const Fact& fact : facts) {
    CheckCancel();
    if (!saved->index().Watches(fact.predicate)) {
      continue;
    }
    if (added && fact.IsLink() && saved->TakesAsPlain(fact.predicate)) {
      now_linking_.insert(fact.predicate);
      recompiles_ = excludes_writers_ = true;
    }
    const Change change = Change::Of(fact, added);
    if (!refreshes_all_ && saved->index().Concerns(change)) {
      changes_.triples.push_back(change);
    }
  }
  RefreshIfTooMany();
}

void Upkeep::NoteObjects(std::span<const Number> objects) {
  if (!objects.empty() && !refreshes_all_ && SavedSet::Current()->index().ConcernsObjects()) {
    changes_.objects.insert(changes_.objects.end(), objects.begin(), objects.end());
    RefreshIfTooMany();
  }
}

void Upkeep::NoteSchemaObject(Number object) {
  if (SavedSet::Current()->index().ConcernsSchemaObjects()) {
    changes_.schema_objects.push_back(object);
  }
}

void Upkeep::NoteDeletedObjects(std::span<const Number> objects, Catalog& catalog) {
  for (const Oid table : SavedSet::Current()->Naming(objects, catalog)) {
    recompiles_ = excludes_writers_ = true;
    to_refresh_.insert(table);
  }
  NoteObjects(objects);
}

void Upkeep::NoteDefinition(const Property& before, const Property& after) {
  // What a query compiles to, and what a document shows, depends on no more than this.
  const auto effect = [](const Property& p) {
    return std::tuple(p.IsCollection(), p.value_type, p.master, p.reverse, p.undirected,
                      p.has_violations, p.unit);
  };
  if (effect(before) == effect(after)) {
    return;
  }
  // A property whose cardinality was open has had no triples.
  const bool changes_rows = before.cardinality != Cardinality::kOpen ||
                            before.master != after.master || before.unit != after.unit ||
                            before.value_type != after.value_type;
  const auto saved = SavedSet::Current();
  for (const SavedSet::Entry& entry : saved->entries()) {
    const Footprint& footprint = entry.query.footprint();
    const bool is_used = footprint.properties.contains(before.number);
    if (is_used) {
      recompiles_ = true;
      SavedSet::NoteRedefinition();
    }
    if (changes_rows && (is_used || !footprint.shown.empty())) {
      to_refresh_.insert(entry.table);
    }
  }
}

void Upkeep::NoteEverything() {
  const auto saved = SavedSet::Current();
  for (const SavedSet::Entry& entry : saved->entries()) {
    to_refresh_.insert(entry.table);
  }
  refreshes_all_ = true;
  changes_ = {};
}

// The walks need several times the memory of the list.
void Upkeep::RefreshIfTooMany() {
  constexpr std::size_t kBytesPerChange = 1024;
  if (changes_.triples.size() + changes_.objects.size() > MemoryLimitSetting() / kBytesPerChange) {
    NoteEverything();
  }
}

void Upkeep::RecordLinking(const SavedSet& saved) const {
  using namespace saved_query_column;
  const Visibility latest(Visibility::Moment::kLatest);
  Cursor rows(RelationNamed("saved_query_pkey"), latest);
  RowWriter writer(RelationNamed("saved_query"));
  for (const SavedSet::Entry& entry : saved.entries()) {
    Bindings bindings = entry.bindings;
    std::ranges::set_intersection(entry.query.plain_properties(), now_linking_,
                                  std::inserter(bindings.linking, bindings.linking.end()));
    if (bindings.linking == entry.bindings.linking ||
        !ResultTable::Lock(entry.table, ResultTable::Action::kCorrect)) {
      continue;
    }
    if (const auto row = rows.Seek({Bound::EqualOid(0, entry.table)}).Next()) {
      const std::array columns{(*row)[kRelation], (*row)[kQuery],
                               (*row)[kMode],     (*row)[kLang],
                               (*row)[kTimezone], NotNull(ToJsonb(bindings.ToJson()))};
      writer.Update(row->place(), columns);
    }
  }
}

void Upkeep::Apply() const {
  if (!HasWork()) {
    return;
  }
  const Oid triple = RelationNamed("triple");
  const Oid saved_query = RelationNamed("saved_query");
  Server([&] {
    if (excludes_writers_) {
      LockRelationOid(triple, ShareRowExclusiveLock);
    }
    // Writers take turns from here until they commit, so each sees all that went before.
    LockDatabaseObject(RelationRelationId, saved_query, 0, ExclusiveLock);
  });
  if (!now_linking_.empty()) {
    RecordLinking(*SavedSet::Current());
  }
  if (recompiles_) {
    SavedSet::InvalidateEverywhere();
    Server([] { CommandCounterIncrement(); });
  }
  const auto saved = SavedSet::Current();
  TableStore store(TableStore::Purpose::kRules);
  Catalog catalog(store);
  Topology topology(store);
  for (const Oid table : to_refresh_) {
    if (const SavedSet::Entry* entry = saved->Find(table)) {
      Correct(*entry, nullptr, catalog, topology);
    }
  }
  for (const auto& [position, candidates] : saved->index().Find(catalog, changes_)) {
    const SavedSet::Entry& entry = saved->entries()[position];
    if (!to_refresh_.contains(entry.table)) {
      Correct(entry, &candidates, catalog, topology);
    }
  }
  Server([] { CommandCounterIncrement(); });
}

}  // namespace triad::pg
