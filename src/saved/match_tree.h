// The links and paths of one match, turned to lead away from the nodes that are already bound.
#pragma once

#include <optional>
#include <vector>

#include "query/path.h"
#include "saved/route.h"

namespace triad {

// A condition that a route from a variable ends at a constant.
struct RouteGoal {
  Slot variable;
  Route route;
  ObjectKey constant;
};

std::optional<RouteGoal> GoalOf(const Expr& condition);
Hop HopOf(const op::Read& read);
// A hop that covers every part of the path, from its first node or from its last.
Hop HopAlong(const PathPattern& path, bool is_from_last);

class MatchTree {
 public:
  struct Branch {
    Slot near;
    Slot far;
    Hop hop;
    // One of these, though a link may have no slot.
    Slot link = kNoSlot;
    const PathPattern* path = nullptr;
    // It is that by which `far` is first reached. The others close cycles.
    bool reaches = false;
  };

  // Throws if some node of the match is joined to none that is bound.
  explicit MatchTree(const clause::Match& match);

  // Breadth first, so that each node gets a shortest route.
  const std::vector<Branch>& branches() const { return branches_; }
  // The shortest way on from the variable to a constant.
  std::optional<RouteGoal> GoalFrom(Slot variable) const;
  // Whether the match is one path from the node, on which nothing is asked but where it ends.
  bool IsPlainPathFrom(Slot start) const;

 private:
  const clause::Match* match_;
  std::vector<Branch> branches_;
  std::vector<RouteGoal> goals_;
};

}  // namespace triad
