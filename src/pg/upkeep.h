// Gathers what one write does to saved queries. At its end that is applied, left for the commit, or
// queued, as their modes ask.
#pragma once

#include <array>
#include <set>
#include <span>

#include "pg/corrector.h"

namespace triad::pg {

class Upkeep {
 public:
  // Each keeps only what some query depends on.
  void NoteTriples(std::span<const Fact> facts, bool added);
  void NoteObjects(std::span<const Number> objects);
  void NoteSchemaObject(Number object);
  // These two are to be called before the change.
  void NoteDeletedObjects(std::span<const Number> objects, Catalog& catalog);
  void NoteDefinition(const Property& before, const Property& after);
  // After a key is added, and before one is deleted.
  void NoteKeyChange(Number object, bool changes_ids, Catalog& catalog);
  // Every query is to be computed anew.
  void NoteEverything();
  // This one is, and at the end of the write, whatever its mode.
  void NoteRefresh(Oid table) { to_refresh_.insert(table); }
  void NoteRollBack() noexcept;

  bool HasWork() const;
  void Apply() const;

 private:
  Backlog& Of(Mode mode) { return backlogs_.at(static_cast<std::size_t>(mode)); }
  const Backlog& Of(Mode mode) const { return backlogs_.at(static_cast<std::size_t>(mode)); }
  void Recompile() const;

  std::array<Backlog, kModes.size()> backlogs_;
  std::set<Oid> to_refresh_;
  // Properties that were taken as plain, and now hold a link.
  std::set<Number> now_linking_;
  bool recompiles_ = false;
  // Writers who are under way have sifted their changes by what the queries were.
  bool excludes_writers_ = false;
};

// Deleting an object that a saved query names keeps all other writers out. To wait for them with a
// lock of a write in hand could deadlock, so this does it beforehand.
void ExcludeWritersIfNamed(std::string_view id);

// Counts the rounds of writes that the upkeep of others has made, and throws once they seem
// endless.
class Rounds {
 public:
  void Next();

 private:
  int count_ = 0;
};

}  // namespace triad::pg
