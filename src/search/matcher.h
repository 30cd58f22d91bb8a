// Finds the matches of a pattern by backtracking, one node at a time.
#pragma once

#include <cstddef>
#include <optional>

#include "query/evaluator.h"
#include "search/chooser.h"
#include "search/plan.h"

namespace triad {

class Executor;
struct Profile;

class Matcher {
 public:
  // Binds the `open` nodes, and fills those of its slots that are `wanted`. Without
  // `counts_rows`, weights are only known to be positive.
  Matcher(Executor& executor, const clause::Match& match, const std::vector<Slot>& open,
          const SlotSet& wanted, bool counts_rows);

  // Returns false if the sink stopped it.
  bool Run(RowSink sink) { return RunWithin(kNoLimit, sink); }
  // Also gives up, and returns false, if a step has more than `effort` candidates or all of them
  // together have several times that.
  bool RunWithin(std::size_t effort, RowSink sink);

 private:
  // In a silent state these return `weight` times the number of matches.
  Weight Grow(plan::State& state, Weight weight);
  Weight BindEach(const Pick& pick, Weight weight);
  Weight BindLinks(plan::Choice& choice, std::size_t first, Weight weight);

  bool BindGivenNodes();
  bool AllHold(const std::vector<const Expr*>& conditions);
  static bool Reaches(plan::Choice& choice, NodeIndex node);

  std::optional<Weight> CountCandidates(plan::Choice& choice);
  Weight CountReusedLinks(plan::Choice& choice);

  void AddToProfile(Profile& profile);

  Executor* executor_;
  const clause::Match* match_;
  plan::Plan plan_;
  Chooser chooser_;
  bool counts_rows_;

  const RowSink* sink_ = nullptr;
  std::size_t effort_ = 0;
  std::size_t tried_ = 0;
  bool stopped_ = false;
};

}  // namespace triad
