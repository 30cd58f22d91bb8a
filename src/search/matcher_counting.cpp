// Counts the bindings of the last variable without making them. The lists are measured or
// intersected as if any triple and any node would do, and the few nodes for which that is wrong are
// then put right.

#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "search/matcher.h"

namespace triad {
namespace {

using plan::Choice;
using plan::Closing;

// Returns false if no node passes. Those that must differ are left for later.
bool Narrow(ListCounter::Filter& filter, std::span<const plan::NodeTest> tests) {
  using enum Comparison;
  std::int64_t low = filter.low;
  std::int64_t high = filter.high;
  for (const auto& [variable, other, comparison] : tests) {
    if (comparison == kEqual || comparison >= kGreater) {
      low = std::max(low, std::int64_t{*other} + (comparison == kGreater ? 1 : 0));
    }
    if (comparison != kNotEqual && comparison < kGreater) {
      high = std::min(high, std::int64_t{*other} - (comparison == kLess ? 1 : 0));
    }
  }
  filter.low = static_cast<NodeIndex>(low);
  filter.high = static_cast<NodeIndex>(high);
  return low <= high;
}

// Whether the variable's node cannot be a candidate, because it would take a loop that is not
// there.
bool LacksLoopAt(const Choice& choice, const plan::Variable* variable) {
  return std::ranges::any_of(choice.closings, [&](const Closing& closing) {
    const Adjacency* adjacency = closing.arm->relation->adjacency();
    return closing.arm->from == variable && adjacency != nullptr && !adjacency->has_loops();
  });
}

}  // namespace

// Returns false until the types are in memory.
bool Matcher::PrepareToCount(Choice& choice) {
  if (!std::ranges::all_of(choice.variable->types, &Instances::loaded)) {
    return false;
  }
  choice.sets.clear();
  for (const Instances* type : choice.variable->types) {
    const auto leads_only_to_it = [&](const Closing& closing) {
      const Adjacency* links = closing.arm->adjacency;
      return links != nullptr && type->loaded()->HasNeighborsOf(*links);
    };
    if (std::ranges::none_of(choice.closings, leads_only_to_it)) {
      choice.sets.push_back(type->loaded());
    }
  }
  for (Closing& closing : choice.closings) {
    std::erase_if(closing.rival_sides,
                  [&](const auto& side) { return LacksLoopAt(choice, side.first->to); });
  }
  // It comes here again until the relations are in memory too.
  choice.is_ready_to_count =
      std::ranges::all_of(choice.closings, [](const Closing& c) { return c.arm->adjacency; });
  plan::State& state = *choice.state;
  state.is_measured = choice.is_ready_to_count && state.only_arm != nullptr &&
                      state.factors.empty() && choice.node_tests.empty() &&
                      choice.link_tests.empty() && choice.closings[0].rival_sides.empty();
  return true;
}

std::optional<Weight> Matcher::CountInstances(const Pick& pick) {
  plan::Variable& variable = *pick.choice->variable;
  const NodeSet* instances =
      pick.choice->asks_only_for_type ? variable.types[0]->loaded() : nullptr;
  if (instances == nullptr || instances->nodes().data() != pick.nodes.data()) {
    return std::nullopt;
  }
  variable.counted += static_cast<double>(pick.size());
  return std::ssize(pick.nodes);
}

std::optional<Weight> Matcher::CountCandidates(Choice& choice, Trail trail) {
  if (!choice.is_ready_to_count && !PrepareToCount(choice)) {
    return std::nullopt;
  }
  // In the order in which their nodes were bound.
  std::array<ListCounter::List, plan::kMostCountedLists> lists;
  std::array<std::uint32_t, plan::kMostCountedLists> depths;
  std::size_t size = 0;
  const auto add = [&](const plan::Arm& arm) {
    std::size_t place = size++;
    for (; place > 0 && depths[place - 1] > arm.from->depth; --place) {
      lists[place] = lists[place - 1];
      depths[place] = depths[place - 1];
    }
    lists[place] = {arm.list.nodes, arm.from->node, arm.adjacency, &arm};
    depths[place] = arm.from->depth;
  };
  const auto is_usable = [](plan::Arm& test) {
    return test.LookInMemory() && !test.adjacency->has_parallels();
  };
  for (const Closing& closing : choice.closings) {
    // Two lists of one node could share a triple.
    const auto is_same_node = [&](const ListCounter::List& list) {
      return list.from == closing.arm->from->node;
    };
    if (!closing.arm->has_list ||
        (!closing.bound_rivals.empty() &&
         std::any_of(lists.begin(), lists.begin() + size, is_same_node))) {
      return std::nullopt;
    }
    add(*closing.arm);
  }
  plan::Arm* absent = nullptr;
  for (const auto& [arm, must_exist] : choice.link_tests) {
    if (!is_usable(*arm)) {
      return std::nullopt;
    }
    must_exist ? add(*arm) : static_cast<void>(absent = arm);
  }

  ListCounter::Filter filter{choice.sets};
  Weight count = Narrow(filter, choice.node_tests)
                     ? choice.counters[0].Count({lists.data(), size}, filter)
                     : 0;
  if (count > 0 && absent != nullptr) {
    add(*absent);
    count -= choice.counters[1].Count({lists.data(), size}, filter);
  }
  work_ += 1 + (size == 1 ? 0 : lists[size - 1].nodes.size() / ListCounter::kListedPerStep);
  count -= count > 0 ? CountExceptions(choice, filter, trail) : 0;
  choice.variable->counted += static_cast<double>(count);
  return count;
}

// The ways among those counted that lead to a node which must differ, or use a triple which is
// already bound. Such a triple joins the arm's bound end to the candidate, so only the far ends of
// rivals that touch it need a look.
Weight Matcher::CountExceptions(Choice& choice, const ListCounter::Filter& filter, Trail trail) {
  boost::container::small_vector<NodeIndex, 8> suspects;
  const auto suspect = [&](NodeIndex node) {
    if (node >= filter.low && node <= filter.high &&
        std::ranges::find(suspects, node) == suspects.end()) {
      suspects.push_back(node);
    }
  };
  for (const auto& [variable, other, comparison] : choice.node_tests) {
    if (comparison == Comparison::kNotEqual) {
      suspect(*other);
    }
  }
  const std::size_t refused = suspects.size();
  for (const Closing& closing : choice.closings) {
    for (const auto& [side, shares_step] : closing.rival_sides) {
      const NodeIndex near = side->from->node;
      if (near == closing.arm->from->node && (shares_step || near == side->to->node)) {
        suspect(side->to->node);
      }
    }
  }
  Weight exceptions = 0;
  for (std::size_t i = 0; i < suspects.size(); ++i) {
    const NodeIndex node = suspects[i];
    const auto passes = [&](const plan::LinkTest& test) {
      return (RunOf(test.arm->list, node).size() != 0) == test.must_exist;
    };
    if (Reaches(choice, node, nullptr, false) && filter.Has(node) &&
        std::ranges::all_of(choice.link_tests, passes)) {
      Weight counted = 1;
      for (const Closing& closing : choice.closings) {
        counted *= std::ssize(closing.run.nodes);
      }
      exceptions += counted - (i < refused ? 0 : BindLinks(choice, 0, 1, trail));
    }
  }
  return exceptions;
}

}  // namespace triad
