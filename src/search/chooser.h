// Picks the variable to bind next: the one with the fewest candidates, given the nodes bound now.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "search/plan.h"

namespace triad {

class Executor;

// The candidates stay valid while the variable is being bound.
struct Pick {
  plan::Choice* choice = nullptr;
  // Ascending, perhaps with repeats.
  std::span<const NodeIndex> nodes{};
  // If they are the neighbours of one of the choice's closings, which.
  std::optional<std::uint32_t> lead{};
  // If it `is_ranged`, the candidates are only the links at these positions in that list.
  std::span<const std::uint32_t> positions{};
  bool is_ranged = false;

  std::size_t size() const { return is_ranged ? positions.size() : nodes.size(); }
};

class Chooser {
 public:
  // Without an executor, all that it needs must be in memory, and it uses no seeds.
  Chooser(Executor* executor, const Bounds& bounds, const SearchOptions& options)
      : executor_(executor), bounds_(&bounds), options_(options) {}

  // Gives no choice if every one has more than `most` candidates. Afterwards each arm of the
  // choice holds the neighbours of its bound end, or none if they proved too many to fetch.
  Pick Choose(plan::State& state, std::size_t most, Bounds::Terms known);

  // Has an arm in memory use the order of its links, if that is of use.
  void SortLinks(plan::Arm& arm) const;

 private:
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

  Pick Race(std::span<plan::Choice> choices, std::size_t most, Bounds::Terms known);
  bool OfferNeighbors(std::span<plan::Choice> choices, std::optional<std::size_t> limit,
                      Bounds::Terms known, Leader& leader) const;
  bool OfferOthers(plan::Choice& choice, std::size_t limit, bool is_jump, Leader& leader);
  bool Sow(plan::Choice& choice, plan::Seed& seed, std::size_t limit);
  std::span<const NodeIndex> AllObjects();

  Executor* executor_;
  const Bounds* bounds_;
  SearchOptions options_;
  std::optional<Vector<NodeIndex>> all_objects_;
};

}  // namespace triad
