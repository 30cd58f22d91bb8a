// The saved queries of the database, compiled. Each backend keeps them until it is told that
// triad.saved_query has changed.
#pragma once

#include <array>
#include <deque>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "graph/function_ref.h"
#include "pg/row.h"
#include "saved/watch_index.h"

namespace triad::pg {

enum class Mode : std::uint8_t { kImmediate, kCommit, kQueued };
inline constexpr std::array kModes{Mode::kImmediate, Mode::kCommit, Mode::kQueued};

// These are stored.
inline constexpr std::array<std::string_view, kModes.size()> kModeNames{"immediate", "commit",
                                                                        "queued"};
inline constexpr std::array<std::string_view, 3> kSyntaxNames{"pattern", "tree", "odata"};

Mode ModeNamed(std::string_view name);
// Whether a saved query can list its members in the property.
bool CanHoldResults(const Property& property);

class SavedSet {
 public:
  struct Entry {
    // From a row of triad.saved_query.
    Entry(const Row& row, Catalog& catalog);

    std::string Name() const;

    Oid table;
    Mode mode;
    bool notifies;
    // The worker has set it aside.
    bool has_failed;
    std::string language;
    std::string time_zone;
    Bindings bindings;
    SavedQuery query;
  };

  // The queries of one mode. Positions in the index are those in the list.
  struct Group {
    std::vector<const Entry*> entries;
    WatchIndex index;
  };

  static std::shared_ptr<const SavedSet> Current();
  // Just the query of one table, or all for InvalidOid, whatever is kept.
  static std::shared_ptr<const SavedSet> CompileAnew(Oid only);

  const std::deque<Entry>& entries() const { return entries_; }
  const Group& Of(Mode mode) const { return groups_.at(static_cast<std::size_t>(mode)); }
  // Null if the table is not that of a saved query.
  const Entry* Find(Oid table) const;

  // Null unless the object is that of a query with links.
  const Entry* WithObject(Number object) const;
  bool WritesLinks(Mode mode) const;
  // The queries with links through which one comes to read its own, beginning and ending with it.
  std::vector<const Entry*> CycleThrough(const Entry& entry) const;

  // Whether a query was compiled on the footing that the property holds no link.
  bool TakesAsPlain(Number property) const { return plain_properties_.contains(property); }
  bool TakesAnyAsPlain() const { return !plain_properties_.empty(); }
  // The tables of the queries for which that footing has gone since.
  std::vector<Oid> LinkedSince(const SavedSet& earlier) const;
  // The tables of the queries whose ids name the objects now. Another backend may have compiled a
  // query when an id named more than it did here.
  std::set<Oid> Naming(std::span<const Number> objects, Catalog& catalog) const;

  // Has every backend compile again, this one from its next command on.
  static void InvalidateEverywhere();
  static void NoteRedefinition() noexcept;
  // For the server's callbacks.
  static void Invalidate(Oid relation) noexcept;
  static void AtRollBack() noexcept;
  static void AtTransactionEnd(bool committed) noexcept;

 private:
  void Load(Oid only);

  // In order of table.
  std::deque<Entry> entries_;
  std::array<Group, kModes.size()> groups_;
  std::map<Number, const Entry*> by_object_;
  std::set<Number> plain_properties_;
  std::multimap<Number, Oid> named_;
  std::multimap<std::string, Oid> open_ids_;
};

// These change a row of triad.saved_query. A null message says that the query is kept again.
void SetBindings(Oid table, const Bindings& bindings);
void SetFailure(Oid table, const char* message);

// Runs work for one saved query, whose name an error then gives.
void OnBehalfOf(Oid table, FunctionRef<void()> work);

}  // namespace triad::pg
