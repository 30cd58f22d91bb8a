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
#include "search/bounds.h"
#include "search/list_counter.h"
#include "search/topology.h"

namespace triad::plan {

// A set of variables, one bit each.
using Mask = std::uint64_t;

// The most lists that the count of one variable intersects.
inline constexpr std::size_t kMostCountedLists = 8;

// What a search is asked for.
struct Goal {
  const clause::Match* match;
  // The nodes to search for, and the slots that are read afterwards.
  std::vector<Slot> open;
  SlotSet wanted;
  // Otherwise weights are only known to be positive.
  bool counts_rows;
  // Not all of its rows may be taken.
  bool may_stop = true;
  // Later optional matches for which IsLeaf holds. Their counts go into the weights.
  std::vector<const clause::Match*> optional_leaves{};

  // Whether all that an optional match asks is one link from a node of this one to a node of some
  // types.
  bool IsLeaf(const clause::Match& optional) const;
};

struct Variable;
struct Link;

// A condition on a variable, as a source of candidates for it.
struct Seed {
  ExprPtr condition;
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
  // The last look at the neighbours of `from`. There is no list if they exceeded the limit, and it
  // is that of `adjacency` if that is set.
  std::optional<NodeIndex> looked_from{};
  std::size_t looked_limit = 0;
  bool has_list = false;
  Neighbors list{};
  const Adjacency* adjacency = nullptr;
  // The order of the links by the first of their terms, once that is in use.
  const LinkOrder* order = nullptr;
  NeighborBuffer buffer{};
  std::optional<Vector<NodeIndex>> sources{};

  // Returns false if the relation is not in memory.
  bool LookInMemory();
  void Look(std::size_t limit);
  // Whether these are a part of its list, and that is in memory.
  bool Holds(const Neighbors& run) const {
    return adjacency != nullptr && std::less_equal()(list.nodes.data(), run.nodes.data()) &&
           std::less()(run.nodes.data(), list.nodes.data() + list.size());
  }
};

struct Link {
  Arm forward;
  Arm backward;
  // Among those of the plan.
  std::size_t number = 0;
  Mask ends = 0;
  // Set if anything reads the link.
  Slot slot = kNoSlot;
  Bounds::Terms terms = 0;
  // Those that must not be the same triple, though they could be.
  std::vector<Link*> rivals{};
  Number triple = kNoNumber;

  // That by which its triples are sorted.
  Bounds::Terms FirstTerm() const { return terms & ~(terms - 1); }
  // Otherwise parallel triples are only counted.
  bool IsEnumerated() const { return slot != kNoSlot || !rivals.empty(); }
};

struct Variable {
  Mask bit = 0;
  Slot slot = kNoSlot;
  // It was bound before the match.
  bool given = false;
  // It is the far end of an optional leaf.
  bool is_optional = false;
  // A loop ends in a second variable, which takes the node of the first.
  const Variable* same_as = nullptr;
  // An expression or a later clause reads it, so its slot must be filled.
  bool is_read = false;
  Bounds::Terms terms = 0;
  std::vector<Instances*> types{};
  std::deque<Seed> seeds{};
  std::vector<Arm*> arms{};

  NodeIndex node = 0;
  // How many variables were bound before it.
  std::uint32_t depth = 0;
  // Its candidates in this run.
  std::size_t tried = 0;
  std::size_t kept = 0;
  double counted = 0;
};

inline bool Arm::LookInMemory() {
  if (adjacency != nullptr && looked_from == from->node) {
    return true;
  }
  const Adjacency* loaded = relation->adjacency();
  if (loaded == nullptr) {
    return false;
  }
  adjacency = loaded;
  looked_from = from->node;
  has_list = true;
  list = loaded->Of(from->node);
  return true;
}

// A comparison of a candidate with a node that is bound, or with a constant one.
struct NodeTest {
  // Null for a constant.
  const Variable* variable;
  const NodeIndex* other;
  Comparison comparison;

  bool Passes(NodeIndex node) const { return Passes(node, *other); }
  bool Passes(NodeIndex node, NodeIndex against) const {
    switch (comparison) {
      case Comparison::kEqual: return node == against;
      case Comparison::kNotEqual: return node != against;
      case Comparison::kLess: return node < against;
      case Comparison::kLessOrEqual: return node <= against;
      case Comparison::kGreater: return node > against;
      default: return node >= against;
    }
  }
};

// That a link from a bound node to the candidate exists, or does not.
struct LinkTest {
  Arm* arm;
  bool must_exist;
};

// What the evaluator tests, unless the bounds cover it.
struct Condition {
  static constexpr std::size_t kNoComparison = SIZE_MAX;

  const Expr* expr;
  std::size_t comparison = kNoComparison;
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

  bool IsTaken(Number triple) const {
    bool is_taken = false;
    for (const Link* rival : bound_rivals) {
      is_taken |= rival->triple == triple;
    }
    return is_taken;
  }
};

struct State;

// To bind one variable next.
struct Choice {
  State* state;
  Variable* variable;
  std::vector<Closing> closings{};
  std::vector<Seed*> seeds{};
  // What can now be tested: on words, and then before and after the closing links are bound.
  std::vector<NodeTest> node_tests{};
  std::vector<LinkTest> link_tests{};
  std::vector<Condition> node_conditions{};
  std::vector<Condition> link_conditions{};
  // How many times each of its candidates counts in the choice. It is more than 1 for a variable
  // that is better left for later.
  std::size_t reluctance = 1;
  // What is still unbound afterwards, and the state for it once that has been reached.
  Mask rest = 0;
  State* next = nullptr;

  // Nothing follows it, and nothing is asked of its node but one type.
  bool asks_only_for_type = false;
  // Nothing follows it and only words are tested, so its candidates need only be counted.
  bool countable = false;
  // For that, once its types are in memory: those, and the counters of its links without and with
  // the one that must not exist.
  bool is_ready_to_count = false;
  std::vector<const NodeSet*> sets{};
  std::array<ListCounter, 2> counters{};
};

// The candidates of a choice. They stay valid while its variable is being bound.
struct Pick {
  Choice* choice = nullptr;
  // Ascending, perhaps with repeats.
  std::span<const NodeIndex> nodes{};
  // If they are the neighbours of one of the choice's closings, which.
  std::optional<std::uint32_t> lead{};
  // If it `is_ranged`, the candidates are only the links at these positions in that list.
  std::span<const std::uint32_t> positions{};
  bool is_ranged = false;
  // They are all of a type, or all the ends of a link, and so stay valid.
  bool is_scan = false;

  std::size_t size() const { return is_ranged ? positions.size() : nodes.size(); }
};

// A set of unbound variables.
struct State {
  Mask unbound = 0;
  // No later clause reads any of them, so their bindings are counted and not passed on.
  bool silent = false;
  // Silent parts that do not depend on the rest. Their counts multiply.
  std::vector<State*> factors{};
  // None when nothing else is left.
  std::vector<Choice> choices{};
  // It counts as one match if it has none.
  bool is_optional = false;
  // Set if its count depends on this node alone, and is worth remembering.
  const Variable* boundary = nullptr;
  CountMemo memo{};
  // Set if it has one choice, to which one link leads whose properties are not compared.
  Arm* only_arm = nullptr;
  // Its count has proved to be that of the nodes in that arm's list which have the choice's types.
  bool is_measured = false;
  // Where nothing is bound: the scan that scouting has found best.
  std::optional<Pick> opening{};
};

// States are made as the search reaches them, since there can be one for every subset.
class Plan {
 public:
  Plan(const Goal& goal, const Constraints& constraints, Topology& topology);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  std::deque<Variable>& variables() { return variables_; }
  std::deque<Link>& links() { return links_; }
  // Those whose slots a match fills.
  const std::vector<const Variable*>& read_variables() const { return read_variables_; }
  const std::vector<const Link*>& read_links() const { return read_links_; }
  // Conditions on none of the variables.
  const std::vector<const Expr*>& preconditions() const { return preconditions_; }
  bool is_contradictory() const { return is_contradictory_; }

  State& Start() { return *start_; }
  State& StateFor(Mask unbound, bool silent);
  State& After(Choice& choice) {
    if (choice.next == nullptr) {
      choice.next = &StateFor(choice.rest, choice.state->silent);
    }
    return *choice.next;
  }

  // The variables that a link or a condition joins to any of these.
  Mask CoupledWith(Mask variables) const;
  // Whether links lead from the bound variables to all of these, and only words are tested of them.
  bool NeedsOnlyWords(Mask unbound, Mask bound, const Bounds& bounds) const;

 private:
  // A condition that the evaluator may have to test.
  struct Pending {
    Condition condition;
    Mask needs;
    bool reads_links;
    // It depends on more than the nodes of the match.
    bool varies = false;
  };

  struct NodeComparison {
    Variable* left;
    // Null for the constant.
    Variable* right;
    NodeIndex constant;
    Comparison comparison;
  };

  // plan_conditions.cpp
  void AddConditions(const clause::Match& match, const Constraints& constraints,
                     Topology& topology);
  Pending MarkAsRead(const SlotSet& slots, const clause::Match& match);
  Variable* VariableIn(const Expr& expr);
  bool AddTypes(const Expr& expr, Topology& topology);
  bool AddNodeComparison(const Expr& expr);
  bool AddLinkTest(const Expr& expr, Topology& topology);
  void AddSeeds(const ExprPtr& condition, const clause::Match& match);
  void AddDerivedSeeds(const clause::Match& match, const Constraints& constraints, bool derives);

  // plan.cpp
  Variable& AddVariable(Slot slot);
  Variable* FindVariable(Slot slot);
  Variable& EndOf(Slot slot);
  Link& MakeLink(Variable& from, Variable& to, const std::vector<Step>& steps, Topology& topology);
  void AddLink(const LinkPattern& pattern, Topology& topology);
  void FindRivals(const clause::Match& match);
  Mask ComponentOf(Mask first, Mask unbound) const;
  const Variable* BoundaryOf(Mask unbound) const;
  void AddChoices(Mask unbound, State& state);
  Choice MakeChoice(Variable& variable, Mask unbound, State& state);
  void AddTests(Choice& choice, Mask unbound);
  std::size_t ReluctanceFor(const Variable& variable, Mask unbound, bool silent) const;

  std::deque<Variable> variables_;
  // Those of the match, then those of the optional leaves, and then those of link tests.
  std::deque<Link> links_;
  std::vector<const Variable*> read_variables_;
  std::vector<const Link*> read_links_;
  std::vector<Pending> conditions_;
  std::deque<NodeComparison> node_comparisons_;
  std::vector<std::pair<Link*, bool>> link_tests_;
  std::vector<const Expr*> preconditions_;
  bool is_contradictory_ = false;
  // Variables in one of these sets cannot be counted apart.
  std::vector<Mask> couplings_;
  Mask wanted_ = 0;
  std::map<std::pair<Mask, bool>, State, std::less<>,
           Counted<std::pair<const std::pair<Mask, bool>, State>>>
      states_;
  State* start_ = nullptr;
};

}  // namespace triad::plan
