#include "query/path.h"

#include <algorithm>

namespace triad {
namespace {

template <typename Test>
bool AnyLink(const PathPattern& path, const Test& test) {
  return std::ranges::any_of(path.legs, [&](const Leg& leg) {
    return std::ranges::any_of(leg.strides, [&](const Stride& stride) {
      return std::ranges::any_of(stride.match.links, test);
    });
  });
}

void AddUses(const Exprs& exprs, const SlotSet& own, SlotSet& uses) {
  for (const ExprPtr& expr : exprs) {
    std::ranges::set_difference(expr->uses, own, std::inserter(uses, uses.end()));
  }
}

}  // namespace

SlotSet Leg::Exports() const {
  SlotSet slots;
  for (const Stride& stride : strides) {
    for (const Stride::Export& exported : stride.exports) {
      slots.insert(exported.slot);
    }
  }
  return slots;
}

bool PathPattern::CanBeEmpty() const {
  return std::ranges::all_of(legs, [](const Leg& leg) { return leg.fewest == 0; });
}

bool PathPattern::Rivals(const LinkPattern& link) const {
  return links_are_distinct &&
         AnyLink(*this, [&](const LinkPattern& own) { return own.Rivals(link); });
}

bool PathPattern::Rivals(const PathPattern& other) const {
  return links_are_distinct &&
         AnyLink(*this, [&](const LinkPattern& own) { return other.Rivals(own); });
}

SlotSet PathPattern::Outputs() const {
  SlotSet slots{path};
  for (const Leg& leg : legs) {
    slots.merge(leg.Exports());
    slots.insert(leg.junction);
  }
  slots.erase(kNoSlot);
  return slots;
}

SlotSet PathPattern::SearchUses() const {
  SlotSet uses;
  for (const Leg& leg : legs) {
    AddUses(leg.junction_conditions, {leg.junction}, uses);
    for (const Stride& stride : leg.strides) {
      AddUses(stride.match.conditions, {stride.elements.begin(), stride.elements.end()}, uses);
    }
  }
  for (const Tally& tally : tallies) {
    AddUses({tally.condition}, {tally.item}, uses);
  }
  return uses;
}

SlotSet PathPattern::Uses() const {
  SlotSet uses = SearchUses();
  uses.insert({from, to});
  uses.insert(taken.begin(), taken.end());
  AddUses(conditions, Outputs(), uses);
  return uses;
}

}  // namespace triad
