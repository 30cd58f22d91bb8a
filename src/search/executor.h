// Runs the queries of one statement against one state of the graph.
#pragma once

#include <boost/container/flat_map.hpp>
#include <map>
#include <memory>

#include "query/evaluator.h"
#include "query/query.h"
#include "search/topology.h"

namespace triad {

class Matcher;
class PathFinder;
class Pipeline;

// What the steps of a statement have done.
struct Profile {
  struct Candidates {
    std::size_t tried = 0;
    std::size_t kept = 0;
    // Those that were counted without being bound.
    double counted = 0;
  };

  // That each clause has passed on.
  std::map<const Clause*, double> rows;
  std::map<Slot, Candidates> candidates;
};

// It remembers plans by the addresses of their queries, which must outlive it.
class Executor final : public Evaluator {
 public:
  // The order of matches follows the search, which follows what is loaded. With `sorts_matches`
  // it follows from the matches alone.
  Executor(Reader& reader, Topology& topology, int slot_count, bool sorts_matches = false);
  ~Executor() override;
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;

  Topology& topology() const { return *topology_; }
  bool sorts_matches() const { return sorts_matches_; }

  // Null unless it was set before the first run.
  Profile* profile() const { return profile_; }
  void set_profile(Profile& profile) { profile_ = &profile; }

  void Run(const Query& query, Demand demand, RowSink sink) override;

  // A matcher that searches for the node in `slot` too, which the match itself takes as given, and
  // fills only that slot.
  Matcher& OpenMatcher(const clause::Match& match, Slot slot);

  PathFinder& FinderOf(const PathPattern& path);

 protected:
  bool HasType(Number node, Number type) override;
  const ValueColumn* ColumnFor(Number property) override;

 private:
  Topology* topology_;
  bool sorts_matches_;
  Profile* profile_ = nullptr;
  boost::container::flat_map<Number, Instances*> instances_;
  std::map<const PathPattern*, std::unique_ptr<PathFinder>> finders_;
  std::map<std::pair<const Query*, Demand>, std::unique_ptr<Pipeline>> pipelines_;
  std::map<std::pair<const clause::Match*, Slot>, std::unique_ptr<Matcher>> open_matchers_;
};

// Takes the values of a row of the result, and the number of times that it occurs.
using ResultSink = FunctionRef<void(const List&, Weight)>;

void Execute(const Statement& statement, Executor& executor, ResultSink consume);
void Execute(const Statement& statement, Reader& reader, Topology& topology, ResultSink consume);
// The JSON form of the result of a statement that gives one value.
Value OnlyResult(const Statement& statement, Reader& reader, Topology& topology);

}  // namespace triad
