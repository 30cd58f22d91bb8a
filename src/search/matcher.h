// Finds the matches of a pattern by backtracking, one node at a time. matcher.cpp binds,
// matcher_counting.cpp counts the last node, matcher_scouting.cpp finds where to begin, and
// matcher_threads.cpp hands a long loop to blocks and to threads.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include "query/evaluator.h"
#include "search/chooser.h"
#include "search/executor.h"
#include "search/plan.h"

namespace triad {

class Crew;

class Matcher {
 public:
  // It fills those of its slots that are wanted.
  Matcher(Executor& executor, plan::Goal goal);
  Matcher(Executor& executor, const clause::Match& match, std::vector<Slot> open, SlotSet wanted,
          bool counts_rows)
      : Matcher(executor, {&match, std::move(open), std::move(wanted), counts_rows}) {}

  ~Matcher();
  Matcher(const Matcher&) = delete;
  Matcher& operator=(const Matcher&) = delete;

  // Returns false if the sink stopped it.
  bool Run(RowSink sink) { return RunWithin(kNoLimit, sink); }

  // Also gives up, and returns false, if a step has more than `effort` candidates or all of them
  // together have several times that.
  bool RunWithin(std::size_t effort, RowSink sink);

 private:
  class BlockSearch;

  // So many steps lie between two looks at what has been loaded, and at whether threads would pay.
  static constexpr std::size_t kStepsPerReview = 256;

  // What is bound on the way to a loop. It fits in two registers.
  struct Trail {
    plan::Mask variables = 0;
    Bounds::Terms terms = 0;
    std::uint16_t depth = 0;
    // The products that wait for the result. Outside any, the results of a loop just add up.
    std::uint16_t products = 0;
  };

  // The candidates of one variable that are being tried.
  struct Loop {
    Pick pick;
    Weight weight;
    Trail trail;
    std::size_t next;
    std::size_t end;
    Loop* outer;
    // When threads were last considered for it: the work done, and where it stood.
    std::size_t work_then;
    std::size_t next_then;
    // How many candidates go into its next block. Zero while they are bound one by one.
    std::size_t block_size = 0;
  };

  // For a thread of the crew. It has no executor.
  Matcher(const Matcher& host, Crew& crew);

  // In a silent state these return `weight` times the number of matches.
  Weight Grow(plan::State& state, Weight weight, Trail trail);
  Weight Measure(plan::State& state, Weight weight);
  Weight Recall(plan::State& state, Weight weight, Trail trail);
  Weight Expand(plan::State& state, Weight weight, Trail trail);
  Weight BindEach(const Pick& pick, std::size_t first, std::size_t end, Weight weight, Trail trail);
  Weight BindLinks(plan::Choice& choice, std::size_t first, Weight weight, Trail trail);
  Weight BindTriples(plan::Choice& choice, std::size_t own, Weight weight, Trail trail);

  bool BindGivenNodes();
  bool Admits(plan::Choice& choice, NodeIndex node, Trail& trail);
  bool AllHold(const std::vector<plan::Condition>& conditions) {
    return conditions.empty() || crew_ != nullptr || Evaluate(conditions);
  }
  bool IsCovered(const plan::Condition& condition) const;
  bool NeedsEvaluator(const std::vector<plan::Condition>& conditions) const;
  bool Evaluate(const std::vector<plan::Condition>& conditions);
  static bool Reaches(plan::Choice& choice, NodeIndex node, const plan::Closing* lead,
                      bool ascends);
  static bool PassesTests(plan::Choice& choice, NodeIndex node);
  static bool PassesLinkTests(plan::Choice& choice, NodeIndex node);
  void Attend(Loop& loop, Weight& total);
  void NoteTerms(Bounds::Terms known);
  void AddToProfile(Profile& profile);

  // matcher_counting.cpp
  static bool PrepareToCount(plan::Choice& choice);
  static std::optional<Weight> CountInstances(const Pick& pick);
  std::optional<Weight> CountCandidates(plan::Choice& choice, Trail trail);
  Weight CountExceptions(plan::Choice& choice, const ListCounter::Filter& filter, Trail trail);

  // matcher_scouting.cpp
  struct Survey;
  Pick Reconsider(plan::State& state, const Pick& fewest);
  Survey Scout(const Pick& opening);
  bool ScoutState(plan::State& state, double rows, Trail trail, Survey& survey);
  void ScoutCandidate(const Pick& pick, std::size_t place, double rows, Trail trail,
                      Survey& survey);

  // matcher_threads.cpp
  std::optional<Weight> Hasten(Loop& loop);
  bool SuitsBlocks(const Loop& loop);
  Weight BindBlock(Loop& loop);
  std::optional<Weight> RunInThreads(Loop& loop);
  bool LoadAllFor(const Loop& loop, std::size_t budget);
  std::function<void(Matcher&)> TaskFor(const Loop& loop, std::size_t first);
  void ShareWork(Loop& innermost);
  void AddRow(Weight weight);
  void PassOnRows();
  bool EmitRows(std::span<const std::int64_t> words);

  // Null in a thread of a crew.
  Executor* executor_;
  Crew* crew_ = nullptr;
  plan::Goal goal_;
  std::shared_ptr<const Constraints> constraints_;
  plan::Plan plan_;
  Bounds bounds_;
  Chooser chooser_;
  std::unique_ptr<BlockSearch> blocks_;
  bool is_eager_;
  std::size_t steps_per_review_ = kStepsPerReview;
  const RowSink* sink_ = nullptr;
  Loop* innermost_ = nullptr;
  std::size_t effort_ = kNoLimit;
  bool stopped_ = false;
  // The candidates of this run.
  std::size_t tried_ = 0;
  // Since it was made: about as many steps as candidates, and the work at the last
  // review.
  std::size_t work_ = 0;
  std::size_t reviewed_ = 0;
  // In a thread: what its tasks have counted.
  Weight total_ = 0;
  // Rows of words: the weight, and then what is read.
  Vector<std::int64_t> undelivered_;
};

inline bool Matcher::PassesTests(plan::Choice& choice, NodeIndex node) {
  for (const plan::NodeTest& test : choice.node_tests) {
    if (!test.Passes(node)) {
      return false;
    }
  }
  for (Instances* type : choice.variable->types) {
    if (!type->Contains(node)) {
      return false;
    }
  }
  return choice.link_tests.empty() || PassesLinkTests(choice, node);
}

// Binds the variable and adds it to the trail, unless the node fails a condition.
inline bool Matcher::Admits(plan::Choice& choice, NodeIndex node, Trail& trail) {
  plan::Variable& variable = *choice.variable;
  variable.node = node;
  if (variable.is_read && crew_ == nullptr) {
    (*executor_)[variable.slot] = Value::Node(NumberOf(node));
  }
  if (!bounds_.Admits(variable.terms, NumberOf(node), trail.terms) ||
      !AllHold(choice.node_conditions)) {
    return false;
  }
  trail.variables |= variable.bit;
  trail.terms |= variable.terms;
  ++trail.depth;
  return true;
}

}  // namespace triad
