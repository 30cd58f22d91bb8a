// Picks the variable to bind next: the one with the fewest candidates, given the nodes bound now.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "search/plan.h"

namespace triad {

class Executor;

struct Pick {
  plan::Choice* choice = nullptr;
  // Ascending, perhaps with repeats. They stay valid while the variable is being bound.
  std::span<const NodeIndex> candidates{};
};

class Chooser {
 public:
  explicit Chooser(Executor& executor) : executor_(&executor) {}

  // Gives no choice if every one has more than `most` candidates. Afterwards each arm of the
  // choice holds the neighbours of its bound end, or none if they proved too many to fetch.
  Pick Choose(plan::State& state, std::size_t most);

 private:
  // The best so far in one round of the race. A list of `cost` or more cannot win.
  struct Leader {
    Pick pick;
    std::size_t cost = kNoLimit;

    void Offer(plan::Choice& choice, std::span<const NodeIndex> candidates, std::size_t factor);
  };

  static bool OfferNeighbors(plan::State& state, std::size_t limit, Leader& leader);
  bool OfferOthers(plan::Choice& choice, std::size_t limit, bool is_jump, Leader& leader);
  bool Sow(plan::Choice& choice, plan::Seed& seed, std::size_t limit);
  std::span<const NodeIndex> AllObjects();

  Executor* executor_;
  std::optional<Vector<NodeIndex>> all_objects_;
};

}  // namespace triad
