// From a changed triple to the members of saved queries whose rows it may have changed.
#pragma once

#include <cstddef>
#include <map>
#include <unordered_map>
#include <vector>

#include "saved/changes.h"
#include "saved/saved_query.h"

namespace triad {

class Walker;

class WatchIndex {
 public:
  // What some changes ask of one query.
  struct Finding {
    // In ascending order of member.
    Vector<Candidate> candidates;
    // So much has changed that a fresh run is cheaper, and there are no candidates.
    bool needs_fresh_run = false;
    // Those of the walks that served it, though other queries may have shared them.
    std::size_t steps = 0;
  };
  // By the position in which the query was added.
  using Findings = std::map<std::size_t, Finding>;

  // The query must outlive the index.
  void Add(const SavedQuery& query);

  // False for what cannot matter to any query, whatever else is in the graph or comes into it.
  bool Watches(Number predicate) const {
    return concerns_every_triple_ || by_predicate_.contains(predicate);
  }
  bool Concerns(const Change& change) const;
  bool ConcernsObjects() const { return !admitting_bare_objects_.empty(); }
  bool ConcernsSchemaObjects() const { return !wanting_data_.empty(); }

  Findings Find(Catalog& catalog, const Changes& changes) const;

 private:
  struct Target {
    std::size_t query;
    const Watch* watch;

    auto operator<=>(const Target&) const = default;
  };

  // Watches that differ only in their constants and their way back share one forward walk.
  struct Group {
    const Watch* shape;
    std::vector<Target> any_key{};
    std::unordered_map<ObjectKey, std::vector<Target>> by_constant{};
    std::set<std::size_t> queries{};
  };

  // For each watch that fired, and whether its forward route is known to hold: where to walk back
  // from.
  using Starts = std::map<std::pair<Target, bool>, Vector<Number>>;

  Findings FindOutdated(Store& store, const Changes& changes) const;
  static void Fire(const Group& group, const Change& change, Walker& walker, Starts& starts,
                   Findings& findings);
  void FindByObjects(Catalog& catalog, const Changes& changes, Walker& walker,
                     Findings& findings) const;

  std::vector<const SavedQuery*> queries_;
  std::unordered_map<Number, std::vector<Group>> by_predicate_;
  std::vector<std::size_t> showing_documents_;
  std::vector<std::size_t> admitting_bare_objects_;
  std::vector<std::size_t> wanting_data_;
  bool concerns_every_triple_ = false;
};

}  // namespace triad
