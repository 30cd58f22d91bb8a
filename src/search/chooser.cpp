// A list that is not in memory has no known length, and reading a hub's whole list to learn that
// it is long would defeat the purpose. So the lists race: each is read up to a limit, which grows
// until one of them ends. The race costs a small multiple of the shortest list.
#include "search/chooser.h"

#include <algorithm>

#include "search/executor.h"
#include "search/seeds.h"
#include "search/values.h"

namespace triad {
namespace {

using plan::Arm;
using plan::Choice;

constexpr std::size_t kFirstLimit = 32;
constexpr std::size_t kLimitGrowth = 8;
// With so few neighbours, testing each is cheaper than looking for anything better.
constexpr std::size_t kFewNeighbors = 4;
// Binding a variable that no link joins to the bound ones multiplies the rows and filters none,
// so its candidates count this many times, unless there is just one.
constexpr std::size_t kJumpFactor = 64;

// The first as written among those that a link leads to, or else of all.
std::span<Choice> FirstWritten(std::span<Choice> choices) {
  const auto linked =
      std::ranges::find_if(choices, [](const Choice& c) { return !c.closings.empty(); });
  return {linked == choices.end() ? choices.begin() : linked, 1};
}

}  // namespace

Pick Chooser::Compare(plan::State& state, std::size_t most, Bounds::Terms known) {
  Choice& first = state.choices.front();
  if (plan::Variable& variable = *first.variable; variable.given || variable.same_as != nullptr) {
    variable.node = variable.given ? variable.node : variable.same_as->node;
    for (const plan::Closing& closing : first.closings) {
      if (!closing.arm->LookInMemory()) {
        closing.arm->looked_from.reset();
        closing.arm->has_list = false;
      }
    }
    return {&first, {&variable.node, 1}};
  }
  const std::span<Choice> choices =
      options_.counts_edges ? state.choices : FirstWritten(state.choices);
  Leader leader;
  if (OfferNeighbors(choices, std::nullopt, known, leader) && leader.pick.choice != nullptr &&
      (leader.pick.size() <= kStepsPerProbe || executor_ == nullptr)) {
    return leader.pick.size() <= most ? leader.pick : Pick();
  }
  return Race(choices, most, known);
}

Pick Chooser::Race(std::span<Choice> choices, std::size_t most, Bounds::Terms known) {
  Choice& first = choices.front();
  const bool is_connected =
      std::ranges::any_of(choices, [](const Choice& c) { return !c.closings.empty(); });
  const bool is_unrivalled = choices.size() == 1 && first.seeds.empty() &&
                             first.variable->arms.size() + first.variable->types.size() == 1;
  for (std::size_t limit = is_unrivalled ? most
                                         : std::min(options_.is_eager ? 1 : kFirstLimit, most);
       ; limit = limit > most / kLimitGrowth ? most : limit * kLimitGrowth) {
    Leader leader;
    bool settled = OfferNeighbors(choices, limit, known, leader);
    for (Choice& choice : choices) {
      if (leader.cost > (is_connected ? kFewNeighbors : 1)) {
        settled &= OfferOthers(choice, limit, is_connected && choice.closings.empty(), leader);
      }
    }
    if (leader.cost <= limit || settled || limit == most) {
      if (leader.pick.choice == nullptr && most == kNoLimit) {
        return {&first, AllObjects()};
      }
      return leader.pick.size() <= most ? leader.pick : Pick();
    }
  }
}

void Chooser::SortLinks(Arm& arm) const {
  const Bounds::Terms first = arm.link->FirstTerm();
  if (arm.order == nullptr && (first & bounds_->active()) != 0 && options_.sorts_properties &&
      arm.relation->adjacency() != nullptr && executor_ != nullptr) {
    arm.order =
        arm.relation->OrderBy(bounds_->ValuesOf(static_cast<std::size_t>(std::countr_zero(first))));
  }
}

// This and the next return false if a list that was too long to read might still have won. Without
// a limit, it reads only what is in memory.
bool Chooser::OfferNeighbors(std::span<Choice> choices, std::optional<std::size_t> limit,
                             Bounds::Terms known, Leader& leader) const {
  bool settled = true;
  for (Choice& choice : choices) {
    for (std::uint32_t i = 0; i < choice.closings.size(); ++i) {
      Arm& arm = *choice.closings[i].arm;
      if (!arm.LookInMemory()) {
        if (!limit) {
          return false;
        }
        arm.Look(*limit);
      }
      if (!arm.has_list) {
        settled = false;
        continue;
      }
      Pick pick{&choice, arm.list.nodes, i};
      const Bounds::Terms term = arm.link->FirstTerm() & bounds_->active();
      if (term != 0 && arm.adjacency != nullptr && pick.size() > 1) {
        SortLinks(arm);
        if (arm.order != nullptr) {
          const auto [low, high] =
              bounds_->RangeOf(static_cast<std::size_t>(std::countr_zero(term)), known);
          pick.positions =
              arm.order->Between(arm.adjacency->PositionOf(arm.list), pick.size(), low, high);
          // In the order of their nodes, parallel links share the work that does not depend on
          // them.
          pick.is_ranged = pick.positions.size() < pick.nodes.size();
        }
      }
      leader.Offer(pick, 1);
      if (leader.cost == 0) {
        return true;
      }
    }
  }
  return settled;
}

bool Chooser::OfferOthers(Choice& choice, std::size_t limit, bool is_jump, Leader& leader) {
  const std::size_t factor = is_jump ? kJumpFactor : 1;
  const auto worth_reading = [&] {
    return std::max(std::min(limit, leader.cost) / (factor * choice.reluctance), kFewNeighbors);
  };
  bool settled = true;
  for (plan::Seed* seed : choice.seeds) {
    if (leader.cost <= 1) {
      return true;
    }
    if (Sow(choice, *seed, worth_reading())) {
      leader.Offer({&choice, seed->nodes}, factor);
    } else {
      settled = settled && seed->impossible;
    }
  }
  if (is_jump || leader.cost <= kFewNeighbors) {
    return settled;
  }
  settled &= OfferTypes(choice, worth_reading, leader);
  return (!choice.closings.empty() || OfferEnds(choice, worth_reading, leader)) && settled;
}

bool Chooser::OfferTypes(Choice& choice, FunctionRef<std::size_t()> limit, Leader& leader) {
  bool settled = true;
  for (Instances* type : choice.variable->types) {
    if (const NodeSet* instances = type->Load(limit())) {
      leader.Offer({.choice = &choice, .nodes = instances->nodes(), .is_scan = true}, 1);
    } else {
      settled = false;
    }
  }
  return settled;
}

bool Chooser::OfferEnds(Choice& choice, FunctionRef<std::size_t()> limit, Leader& leader) {
  bool settled = true;
  for (Arm* arm : choice.variable->arms) {
    if (!arm->sources) {
      arm->sources = arm->relation->Sources(limit());
    }
    if (arm->sources) {
      leader.Offer({.choice = &choice, .nodes = *arm->sources, .is_scan = true}, 1);
    } else {
      settled = false;
    }
  }
  return settled;
}

Pick Chooser::Scan(Choice& choice, std::size_t most) {
  Leader leader;
  const auto limit = [&] { return most; };
  choice.variable->types.empty() ? OfferEnds(choice, limit, leader)
                                 : OfferTypes(choice, limit, leader);
  return leader.pick.size() <= most ? leader.pick : Pick();
}

// Returns whether the seed holds its candidates.
bool Chooser::Sow(Choice& choice, plan::Seed& seed, std::size_t limit) {
  if (seed.impossible || (seed.constant && (seed.found || limit <= 2 * seed.failed_limit))) {
    return seed.found;
  }
  const Seeding result =
      FindSeeds(*executor_, *seed.condition, choice.variable->slot, limit, seed.nodes);
  seed.found = result == Seeding::kFound;
  seed.impossible = result == Seeding::kImpossible;
  seed.failed_limit = limit;
  return seed.found;
}

std::span<const NodeIndex> Chooser::AllObjects() {
  if (!all_objects_) {
    Vector<NodeIndex> objects;
    executor_->reader().store().ScanObjects(
        [&](Number object) { objects.push_back(IndexOf(object)); });
    return all_objects_.emplace(std::move(objects));
  }
  return *all_objects_;
}

}  // namespace triad
