#include "pg/upkeep.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "pg/commit_work.h"
#include "pg/guard.h"
#include "pg/queue.h"
#include "pg/result_table.h"

extern "C" {
#include <access/xact.h>
#include <storage/lmgr.h>
}

namespace triad::pg {
namespace {

void ExcludeWriters() {
  const Oid triple = RelationNamed("triple");
  Server([&] { LockRelationOid(triple, ShareRowExclusiveLock); });
}

}  // namespace

void ExcludeWritersIfNamed(std::string_view id) {
  const bool is_named = [&] {
    TableStore store(TableStore::Purpose::kRules);
    Catalog catalog(store);
    const Number object = catalog.Find(id);
    return object != kNoNumber && !SavedSet::Current()->Naming({&object, 1}, catalog).empty();
  }();
  if (is_named && !XactReadOnly) {
    ExcludeWriters();
  }
}

void Upkeep::NoteTriples(std::span<const Fact> facts, bool added) {
  const auto saved = SavedSet::Current();
  CommitWork::Get().NoteSifting(saved);
  for (const Mode mode : kModes) {
    const WatchIndex& index = saved->Of(mode).index;
    Backlog& backlog = Of(mode);
    for (const Fact& fact : saved->Of(mode).entries.empty() ? facts.first(0) : facts) {
      CheckCancel();
      if (!index.Watches(fact.predicate)) {
        continue;
      }
      if (added && fact.IsLink() && saved->TakesAsPlain(fact.predicate)) {
        now_linking_.insert(fact.predicate);
        recompiles_ = true;
      }
      if (const Change change = Change::Of(fact, added); index.Concerns(change)) {
        backlog.changes.triples.push_back(change);
      }
    }
    backlog.Trim();
  }
}

void Upkeep::NoteObjects(std::span<const Number> objects) {
  if (objects.empty()) {
    return;
  }
  const auto saved = SavedSet::Current();
  for (const Mode mode : kModes) {
    if (Backlog& backlog = Of(mode); saved->Of(mode).index.ConcernsObjects()) {
      backlog.changes.objects.insert(backlog.changes.objects.end(), objects.begin(), objects.end());
      backlog.Trim();
    }
  }
}

void Upkeep::NoteSchemaObject(Number object) {
  const auto saved = SavedSet::Current();
  for (const Mode mode : kModes) {
    if (saved->Of(mode).index.ConcernsSchemaObjects()) {
      Of(mode).changes.schema_objects.push_back(object);
    }
  }
}

void Upkeep::NoteDeletedObjects(std::span<const Number> objects, Catalog& catalog) {
  const auto saved = SavedSet::Current();
  for (const Number object : objects) {
    if (const SavedSet::Entry* entry = saved->WithObject(object)) {
      throw Error(sqlstate::kDependentObjectsStillExist,
                  "object \"{}\" stands for saved query \"{}\"", catalog.IdOf(object),
                  entry->Name())
          .Hint("triad.drop_query removes its links.");
    }
  }
  for (const Oid table : saved->Naming(objects, catalog)) {
    recompiles_ = excludes_writers_ = true;
    to_refresh_.insert(table);
  }
  NoteObjects(objects);
}

void Upkeep::NoteKeyChange(Number object, bool changes_ids, Catalog& catalog) {
  const auto saved = SavedSet::Current();
  std::set<Oid> tables = saved->Naming({&object, 1}, catalog);
  // Any row may show an id, and any query may name an object by a path through this one.
  for (const SavedSet::Entry& entry : saved->entries()) {
    if (changes_ids) {
      tables.insert(entry.table);
    }
  }
  if (!tables.empty()) {
    recompiles_ = excludes_writers_ = true;
    to_refresh_.merge(tables);
  }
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
    if (const auto& link = entry.query.link();
        link && link->property == before.number && !CanHoldResults(after)) {
      throw Error(sqlstate::kDependentObjectsStillExist,
                  "saved query \"{}\" needs the property as a collection of links", entry.Name());
    }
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
  for (const Mode mode : kModes) {
    Of(mode) = {{}, !saved->Of(mode).entries.empty()};
  }
}

void Upkeep::NoteRollBack() noexcept {
  for (Backlog& backlog : backlogs_) {
    backlog.changes.doubtful = true;
  }
}

bool Upkeep::HasWork() const {
  return !std::ranges::all_of(backlogs_, &Backlog::empty) || !to_refresh_.empty() || recompiles_;
}

void Upkeep::Recompile() const {
  if (excludes_writers_) {
    ExcludeWriters();
  }
  if (!now_linking_.empty()) {
    TakeTurn(Mode::kImmediate, false);
    CommitWork::Get().NoteFirstLink();
    const auto saved = SavedSet::Current();
    for (const SavedSet::Entry& entry : saved->entries()) {
      Bindings bindings = entry.bindings;
      std::ranges::set_intersection(entry.query.plain_properties(), now_linking_,
                                    std::inserter(bindings.linking, bindings.linking.end()));
      if (bindings.linking != entry.bindings.linking &&
          ResultTable::Lock(entry.table, ResultTable::Action::kCorrect)) {
        SetBindings(entry.table, bindings);
      }
    }
  }
  SavedSet::InvalidateEverywhere();
  Server([] { CommandCounterIncrement(); });
}

void Upkeep::Apply() const {
  if (recompiles_) {
    Recompile();
  }
  if (!Of(Mode::kImmediate).empty() || !to_refresh_.empty()) {
    TakeTurn(Mode::kImmediate, false);
    const auto saved = SavedSet::Current();
    std::vector<const SavedSet::Entry*> outdated;
    for (const Oid table : to_refresh_) {
      if (const SavedSet::Entry* entry = saved->Find(table)) {
        TakeTurn(entry->mode, false);
        outdated.push_back(entry);
      }
    }
    Corrector corrector(true);
    for (const SavedSet::Entry* entry : outdated) {
      corrector.Refresh(*entry);
      if (entry->mode == Mode::kQueued) {
        SetFailure(entry->table, nullptr);
      }
    }
    corrector.Apply(Mode::kImmediate, Of(Mode::kImmediate), to_refresh_);
  }
  CommitWork::Get().Defer(Of(Mode::kCommit));
  Enqueue(Of(Mode::kQueued));
}

void Rounds::Next() {
  constexpr int kMost = 1000;
  if (++count_ > kMost) {
    throw Error(sqlstate::kStatementTooComplex, "saved queries do not come to rest")
        .Detail("A change of their results has led to another {} times in a row.", kMost)
        .Hint("Look for a trigger on one of their tables that writes what the query reads.");
  }
}

}  // namespace triad::pg
