// Runs a query in the abstract: where the real run has a value, this has the routes from the member
// to the elements that the value may hold. footprint.cpp has the clauses, and trace_expression.cpp
// the rest.
#pragma once

#include <map>
#include <set>

#include "query/functions.h"
#include "saved/footprint.h"
#include "saved/match_tree.h"

namespace triad {

class Tracer {
 public:
  explicit Tracer(Slot member) : member_(member), reaches_{{member, {{Route()}}}} {}

  Footprint Run(const Query& query);

 private:
  struct Reach {
    std::set<Route> routes{};
    // They may be inside a map, from which a property read takes them out.
    bool in_map = false;

    void Add(const Reach& other);
    Reach Then(const Hop& hop) const;
    bool operator==(const Reach&) const = default;
  };

  // `exists` is the condition that the query has rows, if that is all that is asked of it.
  void TraceQuery(const Query& query, const Expr* exists = nullptr);
  void TraceMatch(const clause::Match& match, const Expr* exists);
  std::map<Slot, Number> Pin(const clause::Match& match);
  void TraceConditions(const Exprs& conditions);
  void TracePath(const PathPattern& path);
  void TraceNested(std::span<const NestedQuery> queries);
  void TraceAggregate(const AggregateCall& item);
  void Bind(const std::vector<Binding>& bindings);
  // The last two are what ids fix of the hop's ends.
  void AddWatches(const Reach& near, const Hop& hop, Watch watch, std::optional<Number> start = {},
                  std::optional<Number> end = {});
  Reach ReachOf(Slot slot);

  Reach Trace(const Expr& expr);
  Reach TraceAll(const Exprs& exprs);
  // For a value that holds no element.
  Reach TraceOnly(const Exprs& exprs);
  Reach TraceRead(const op::Read& read, const Reach& owner);
  Reach TraceCall(const Function& function, const Expr& call);
  Reach TraceCase(const Exprs& args);
  Reach TraceReduce(const op::Reduce& reduce, const Exprs& args);
  Reach TraceSubquery(const op::Subquery& subquery, const Expr& expr);
  static Reach EndsOf(const Reach& links);
  void NoteId(const Expr& id);
  bool IsArbitrary(const Expr& expr) const;

  Slot member_;
  std::map<Slot, Reach> reaches_;
  // For the paths that a match has watched: where they start, and the hop along them.
  std::map<const PathPattern*, std::pair<Slot, Hop>> paths_;
  // They hold parts of a path that was picked among equals, and a fresh run might pick another.
  SlotSet arbitrary_;
  // What the ids of variables name. kNoNumber is for an id that names nothing.
  std::map<Slot, Number> pinned_;
  bool has_seen_match_ = false;
  std::optional<ObjectKey> wanted_value_;
  Footprint footprint_;
};

}  // namespace triad
