// Runs the queries of one statement against one state of the graph.
#pragma once

#include <map>
#include <memory>

#include "query/evaluator.h"
#include "query/query.h"
#include "search/topology.h"

namespace triad {

class Matcher;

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

  void Run(const Query& query, Demand demand, RowSink sink) override;

  // A matcher that searches for the node in `slot` too, which the match itself takes as given, and
  // fills only that slot.
  Matcher& OpenMatcher(const clause::Match& match, Slot slot);

 protected:
  bool HasType(Number node, Number type) override;

 private:
  class Pipeline;

  Topology* topology_;
  bool sorts_matches_;
  std::map<std::pair<const Query*, Demand>, std::unique_ptr<Pipeline>> pipelines_;
  std::map<std::pair<const clause::Match*, Slot>, std::unique_ptr<Matcher>> open_matchers_;
};

// Passes on the values of each row of the result, and the number of times that it occurs.
void Execute(const Statement& statement, Reader& reader, Topology& topology,
             FunctionRef<void(const List&, Weight)> consume);

}  // namespace triad
