// Each version of each loop, against the standard library.
#include "search/intersect.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "unit/dice.h"

namespace triad {
namespace {

std::vector<NodeIndex> RandomList(Dice& dice, NodeIndex lowest) {
  std::set<NodeIndex> nodes;
  for (std::size_t i = dice.Below(100); i > 0; --i) {
    nodes.insert(lowest + static_cast<NodeIndex>(dice.Below(200)));
  }
  return {nodes.begin(), nodes.end()};
}

TEST(Intersection, EveryLoopFindsTheCommonNodes) {
  Dice dice(1);
  for (int round = 0; round < 600; ++round) {
    // The last two lie where a signed comparison, and a sum, would go wrong.
    const auto lowest = dice.Pick<NodeIndex>({0, 0x7FFF'FFA0, 0xFFFF'FF00});
    const auto a = RandomList(dice, lowest);
    const auto b = RandomList(dice, lowest);
    std::vector<NodeIndex> expected;
    std::ranges::set_intersection(a, b, std::back_inserter(expected));

    const NodeIndex first = a.empty() ? lowest : a.front();
    const NodeIndex beyond = a.empty() ? 0 : a.back() - first + 1;
    std::vector<std::uint8_t> marks(beyond + 1);
    for (const NodeIndex node : a) {
      marks[node - first] = 255;
    }
    for (const MergeLoop merge : {PortableMerge(), FastestMerge()}) {
      std::vector<NodeIndex> common(std::min(a.size(), b.size()) + 1);
      common.resize(merge(a, b, common.data()));
      ASSERT_EQ(common, expected);
    }
    ASSERT_EQ(SumMarks(b, marks, first), 255 * expected.size());
    std::size_t cursor = 0;
    for (const NodeIndex node : b) {
      cursor = Gallop(a, cursor, node);
      ASSERT_EQ(cursor, std::ranges::lower_bound(a, node) - a.begin());
    }
  }
}

}  // namespace
}  // namespace triad
