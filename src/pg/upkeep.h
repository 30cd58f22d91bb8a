// Gathers what one write does to saved queries, and brings their tables up to date at its end.
// src/saved/README.md says why that is right between concurrent writers.
#pragma once

#include <cstdint>
#include <set>
#include <span>

#include "graph/catalog.h"
#include "pg/server.h"
#include "saved/changes.h"

namespace triad::pg {

class SavedSet;

class Upkeep {
 public:
  // Each keeps only what some query depends on.
  void NoteTriples(std::span<const Fact> facts, bool added);
  void NoteObjects(std::span<const Number> objects);
  void NoteSchemaObject(Number object);
  // These two are to be called before the change.
  void NoteDeletedObjects(std::span<const Number> objects, Catalog& catalog);
  void NoteDefinition(const Property& before, const Property& after);
  // Every query is to be computed anew.
  void NoteEverything();
  void NoteRefresh(Oid table) { to_refresh_.insert(table); }
  void NoteRollBack() noexcept { changes_.doubtful = true; }

  bool HasWork() const { return !changes_.empty() || !to_refresh_.empty() || recompiles_; }
  void Apply() const;

 private:
  void RefreshIfTooMany();
  void RecordLinking(const SavedSet& saved) const;

  Changes changes_;
  std::set<Oid> to_refresh_;
  bool refreshes_all_ = false;
  // Properties that were taken as plain, and now hold a link.
  std::set<Number> now_linking_;
  bool recompiles_ = false;
  // Writers who are under way have sifted their changes by what the queries were.
  bool excludes_writers_ = false;
};

}  // namespace triad::pg
