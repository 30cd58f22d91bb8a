// The saved queries of the database, compiled. Each backend keeps them until it is told that
// triad.saved_query has changed.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "graph/function_ref.h"
#include "pg/server.h"
#include "saved/watch_index.h"

namespace triad::pg {

class SavedSet {
 public:
  struct Entry {
    Entry(Oid table, std::string_view text, std::string language, std::string time_zone,
          Bindings bindings, Catalog& catalog);

    std::string Name() const;

    Oid table;
    std::string language;
    std::string time_zone;
    Bindings bindings;
    SavedQuery query;
  };

  static std::shared_ptr<const SavedSet> Current();
  // Just the query of one table, or all for InvalidOid, whatever is kept.
  static std::shared_ptr<const SavedSet> CompileAnew(Oid only);

  const std::deque<Entry>& entries() const { return entries_; }
  // Its positions are those of the entries.
  const WatchIndex& index() const { return index_; }
  // Null if the table is not that of a saved query.
  const Entry* Find(Oid table) const;

  // Whether a query was compiled on the footing that the property holds no link.
  bool TakesAsPlain(Number property) const { return plain_properties_.contains(property); }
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

  std::deque<Entry> entries_;
  WatchIndex index_;
  std::set<Number> plain_properties_;
  std::multimap<Number, Oid> named_;
  std::multimap<std::string, Oid> open_ids_;
};

// Runs work for one saved query, whose name an error then gives.
void OnBehalfOf(Oid table, FunctionRef<void()> work);

}  // namespace triad::pg
