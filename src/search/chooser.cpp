// A list that is not in memory has no known length, and reading a hub's whole list to learn that
// it is long would defeat the purpose. So the lists race: each is read up to a limit, which grows
// until one of them ends. The race costs a small multiple of the shortest list.
#include "search/chooser.h"

#include <algorithm>

#include "search/executor.h"
#include "search/seeds.h"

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

void Look(Arm& arm, std::size_t limit) {
  const NodeIndex node = arm.from->node;
  if (arm.looked_from != node ||
      (!arm.neighbors && (limit > arm.looked_limit || arm.relation->adjacency() != nullptr))) {
    arm.neighbors = arm.relation->From(node, limit, arm.buffer);
    arm.looked_from = node;
    arm.looked_limit = limit;
  }
}

// Spares the last step of a count the race, where all that it reads is in memory.
bool TakeLoadedNeighbors(Choice& choice) {
  for (const plan::Closing& closing : choice.closings) {
    Arm& arm = *closing.arm;
    const Adjacency* adjacency = arm.relation->adjacency();
    if (adjacency == nullptr) {
      return false;
    }
    arm.looked_from = arm.from->node;
    arm.neighbors = adjacency->Of(arm.from->node);
  }
  return std::ranges::all_of(choice.variable->types, &Instances::loaded);
}

}  // namespace

void Chooser::Leader::Offer(Choice& choice, std::span<const NodeIndex> candidates,
                            std::size_t factor) {
  const std::size_t offered = candidates.size() * (candidates.size() > 1 ? factor : 1);
  if (offered < cost) {
    pick = {&choice, candidates};
    cost = offered;
  }
}

Pick Chooser::Choose(plan::State& state, std::size_t most) {
  Choice& first = state.choices.front();
  if (plan::Variable& known = *first.variable; known.given || known.same_as != nullptr) {
    known.node = known.given ? known.node : known.same_as->node;
    for (plan::Closing& closing : first.closings) {
      closing.arm->looked_from.reset();
      closing.arm->neighbors.reset();
    }
    return {&first, {&known.node, 1}};
  }
  if (first.countable && state.choices.size() == 1 && TakeLoadedNeighbors(first)) {
    const auto length = [](const plan::Closing& closing) { return closing.List().size(); };
    const auto shortest = std::ranges::min_element(first.closings, {}, length)->List().nodes;
    return shortest.size() <= most ? Pick{&first, shortest} : Pick();
  }
  const bool is_connected =
      std::ranges::any_of(state.choices, [](const Choice& c) { return !c.closings.empty(); });
  const bool is_unrivalled = state.choices.size() == 1 && first.seeds.empty() &&
                             first.variable->arms.size() + first.variable->types.size() == 1;
  for (std::size_t limit = is_unrivalled ? most : std::min(kFirstLimit, most);;
       limit = limit > most / kLimitGrowth ? most : limit * kLimitGrowth) {
    Leader leader;
    bool settled = OfferNeighbors(state, limit, leader);
    for (Choice& choice : state.choices) {
      if (leader.cost > (is_connected ? kFewNeighbors : 1)) {
        settled &= OfferOthers(choice, limit, is_connected && choice.closings.empty(), leader);
      }
    }
    if (leader.cost <= limit || settled || limit == most) {
      if (leader.pick.choice == nullptr && most == kNoLimit) {
        return {&first, AllObjects()};
      }
      return leader.pick.candidates.size() <= most ? leader.pick : Pick();
    }
  }
}

// This and the next return false if a list that was too long to read might still have won.
bool Chooser::OfferNeighbors(plan::State& state, std::size_t limit, Leader& leader) {
  bool settled = true;
  for (Choice& choice : state.choices) {
    for (const plan::Closing& closing : choice.closings) {
      Arm& arm = *closing.arm;
      Look(arm, limit);
      if (arm.neighbors) {
        leader.Offer(choice, arm.neighbors->nodes, 1);
      } else {
        settled = false;
      }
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
    return std::max(std::min(limit, leader.cost) / factor, kFewNeighbors);
  };
  bool settled = true;
  for (plan::Seed* seed : choice.seeds) {
    if (leader.cost <= 1) {
      return true;
    }
    if (Sow(choice, *seed, worth_reading())) {
      leader.Offer(choice, seed->nodes, factor);
    } else {
      settled = settled && seed->impossible;
    }
  }
  if (is_jump || leader.cost <= kFewNeighbors) {
    return settled;
  }
  for (Instances* type : choice.variable->types) {
    if (const NodeSet* instances = type->Load(worth_reading())) {
      leader.Offer(choice, instances->nodes(), 1);
    } else {
      settled = false;
    }
  }
  if (!choice.closings.empty()) {
    return settled;
  }
  for (Arm* arm : choice.variable->arms) {
    if (!arm->sources) {
      arm->sources = arm->relation->Sources(worth_reading());
    }
    if (arm->sources) {
      leader.Offer(choice, *arm->sources, 1);
    } else {
      settled = false;
    }
  }
  return settled;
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
