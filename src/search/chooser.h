// Picks the variable to bind next: the one with the fewest candidates, given the nodes bound now.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "search/plan.h"

namespace triad {

class Executor;

using plan::Pick;

class Chooser {
 public:
  // Without an executor, all that it needs must be in memory, and it uses no seeds.
  Chooser(Executor* executor, const Bounds& bounds, const SearchOptions& options)
      : executor_(executor), bounds_(&bounds), options_(options) {}

  // Gives no choice if every one has more than `most` candidates. Afterwards each arm of the
  // choice holds the neighbours of its bound end, or none if they proved too many to fetch.
  Pick Choose(plan::State& state, std::size_t most, Bounds::Terms known) {
    if (plan::Arm* arm = state.only_arm; arm != nullptr && arm->LookInMemory() &&
                                         arm->list.size() <= std::min(most, kStepsPerProbe)) {
      return {state.choices.data(), arm->list.nodes, 0};
    }
    return Compare(state, most, known);
  }

  // All the nodes that could stand for a variable by its type or else by its links. Gives no choice
  // if they are more than `most`.
  static Pick Scan(plan::Choice& choice, std::size_t most);

  bool counts_edges() const { return options_.counts_edges; }

  // Has an arm in memory use the order of its links, if that is of use.
  void SortLinks(plan::Arm& arm) const;

 private:
  // Where the lists are in memory, nothing else is worth a probe unless all of them are longer.
  static constexpr std::size_t kStepsPerProbe = 64;

  // The best so far in one round of the race. A list of `cost` or more cannot win.
  struct Leader {
    Pick pick;
    std::size_t cost = kNoLimit;

    void Offer(const Pick& offered, std::size_t factor) {
      const std::size_t size = offered.size();
      if (const std::size_t own = size > 1 ? size * factor * offered.choice->reluctance : size;
          own < cost) {
        pick = offered;
        cost = own;
      }
    }
  };

  Pick Compare(plan::State& state, std::size_t most, Bounds::Terms known);
  Pick Race(std::span<plan::Choice> choices, std::size_t most, Bounds::Terms known);
  bool OfferNeighbors(std::span<plan::Choice> choices, std::optional<std::size_t> limit,
                      Bounds::Terms known, Leader& leader) const;
  bool OfferOthers(plan::Choice& choice, std::size_t limit, bool is_jump, Leader& leader);
  static bool OfferTypes(plan::Choice& choice, FunctionRef<std::size_t()> limit, Leader& leader);
  static bool OfferEnds(plan::Choice& choice, FunctionRef<std::size_t()> limit, Leader& leader);
  bool Sow(plan::Choice& choice, plan::Seed& seed, std::size_t limit);
  std::span<const NodeIndex> AllObjects();

  Executor* executor_;
  const Bounds* bounds_;
  SearchOptions options_;
  std::optional<Vector<NodeIndex>> all_objects_;
};

}  // namespace triad
