// What can be worked out about a match before it runs. The order of the variables is not among
// that: the plan lists the choices that each state of the search has, and the matcher picks.
// See README.md in this directory.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "query/query.h"
#include "search/intersect.h"
#include "search/topology.h"

namespace triad::plan {

// A set of variables, one bit each.
using Mask = std::uint64_t;

struct Variable;
struct Link;

// A condition on a variable, as a source of candidates for it.
struct Seed {
  const Expr* condition;
  Mask needs;
  // It reads no other variable, so what it gave once stays right.
  bool constant;

  bool impossible = false;
  bool found = false;
  std::size_t failed_limit = 0;
  Vector<NodeIndex> nodes{};
};

// A link of the pattern as seen from one of its ends.
struct Arm {
  Link* link = nullptr;
  Variable* from = nullptr;
  Variable* to = nullptr;
  Relation* relation = nullptr;

  // The last look at the neighbours of `from`. They are unknown if they exceeded the limit.
  std::optional<NodeIndex> looked_from{};
  std::size_t looked_limit = 0;
  std::optional<Neighbors> neighbors{};
  NeighborBuffer buffer{};
  std::optional<Vector<NodeIndex>> sources{};
};

struct Link {
  Arm forward;
  Arm backward;
  Mask ends = 0;
  // Set if anything reads the link.
  Slot slot = kNoSlot;
  // Those that must not be the same triple, though they could be.
  std::vector<Link*> rivals{};

  Number triple = kNoNumber;

  // Otherwise parallel triples are only counted.
  bool IsEnumerated() const { return slot != kNoSlot || !rivals.empty(); }
};

struct Variable {
  Mask bit = 0;
  Slot slot = kNoSlot;
  // It was bound before the match.
  bool given = false;
  // A loop ends in a second variable, which takes the node of the first.
  const Variable* same_as = nullptr;
  // An expression or a later clause reads it, so its slot must be filled.
  bool is_read = false;
  std::vector<Instances*> types{};
  std::vector<Seed> seeds{};
  std::vector<Arm*> arms{};

  NodeIndex node = 0;
  // Its candidates in this run.
  std::size_t tried = 0;
  std::size_t kept = 0;
  double counted = 0;
};

// A link that becomes complete when a variable is bound.
struct Closing {
  Arm* arm;
  std::vector<const Link*> bound_rivals{};
  // The arms of those that were bound before, and whether each follows triples as this one does.
  std::vector<std::pair<const Arm*, bool>> rival_sides{};

  std::size_t cursor = 0;
  // The triples that lead to the current candidate.
  Neighbors run{};
  NeighborBuffer buffer{};

  // For counting by marks, which are made once lists as long as they are have been merged.
  std::optional<NodeIndex> previous_from{};
  std::unique_ptr<Marks> marks{};
  std::size_t merged = 0;

  // The neighbours of an arm that is known to have them.
  Neighbors List() const { return arm->neighbors.value_or(Neighbors()); }
};

struct State;

// To bind one variable next.
struct Choice {
  Variable* variable;
  std::vector<Closing> closings{};
  std::vector<Seed*> seeds{};
  // The conditions that can now be tested, before and after the closing links are bound.
  std::vector<const Expr*> node_conditions{};
  std::vector<const Expr*> link_conditions{};
  // What is still unbound afterwards, and the state for it once that has been reached.
  Mask rest = 0;
  bool silent = false;
  State* next = nullptr;

  // Nothing reads this variable and nothing follows it, so its candidates need only be counted.
  bool countable = false;
};

// A set of unbound variables.
struct State {
  // No later clause reads any of them, so their bindings are counted and not passed on.
  bool silent = false;
  // Silent parts that do not depend on the rest. Their counts multiply.
  std::vector<State*> factors{};
  // None when nothing else is left.
  std::vector<Choice> choices{};
};

// States are made as the search reaches them, since there can be one for every subset.
class Plan {
 public:
  // `open` are the nodes to search for, and `wanted` the slots that later clauses read.
  Plan(const clause::Match& match, const std::vector<Slot>& open, const SlotSet& wanted,
       Topology& topology);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  std::deque<Variable>& variables() { return variables_; }
  // Conditions on none of the variables.
  const std::vector<const Expr*>& preconditions() const { return preconditions_; }

  State& Start() { return *start_; }
  State& After(Choice& choice) {
    if (choice.next == nullptr) {
      choice.next = &StateFor(choice.rest, choice.silent);
    }
    return *choice.next;
  }

 private:
  struct Condition {
    const Expr* expr;
    Mask needs;
    bool reads_links;
  };

  Variable& AddVariable(Slot slot);
  Variable* FindVariable(Slot slot);
  Variable& EndOf(Slot slot);
  void AddLink(const LinkPattern& pattern, Topology& topology);
  void FindRivals(const clause::Match& match);
  Condition MarkAsRead(const SlotSet& slots, const clause::Match& match);
  void AddCondition(const Expr& expr, const clause::Match& match, Topology& topology);

  State& StateFor(Mask unbound, bool silent);
  Mask ComponentOf(Mask first, Mask unbound) const;
  void AddChoices(Mask unbound, State& state);
  Choice MakeChoice(Variable& variable, Mask unbound, bool silent);

  std::deque<Variable> variables_;
  std::deque<Link> links_;
  std::vector<Condition> conditions_;
  std::vector<const Expr*> preconditions_;
  // Variables in one of these sets cannot be counted apart.
  std::vector<Mask> couplings_;
  Mask wanted_ = 0;
  std::map<std::pair<Mask, bool>, State, std::less<>,
           Counted<std::pair<const std::pair<Mask, bool>, State>>>
      states_;
  State* start_ = nullptr;
};

}  // namespace triad::plan
