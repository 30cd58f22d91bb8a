// Counts the bindings of the last variable for the rows of a block. The usual cases have loops of
// their own, and the rest go to the matcher one by one.

#include <algorithm>
#include <boost/container/static_vector.hpp>

#include "search/block_search.h"

namespace triad {
namespace {

using block::Keep;
using block::Row;

// Whether a triple that is bound may be among those counted for a row, and lead to a node other
// than `refused`.
bool MayReuseTriple(const plan::Closing& closing, const block::Block& block, Row row,
                    const plan::Variable* refused) {
  bool may = false;
  for (const auto& [side, shares_step] : closing.rival_sides) {
    const NodeIndex near = block.NodesOf(*side->from)[row];
    may |= side->to != refused && near == block.NodesOf(*closing.arm->from)[row] &&
           (shares_step || near == block.NodesOf(*side->to)[row]);
  }
  return may;
}

bool AsksOnlyToDifferFromOne(const plan::Choice& choice) {
  return choice.node_tests.size() == 1 && choice.node_tests[0].variable != nullptr &&
         choice.node_tests[0].comparison == Comparison::kNotEqual;
}

}  // namespace

std::span<const Row> Matcher::BlockSearch::Count(plan::Choice& choice, const Selection& in,
                                                 Row* room) {
  // So few candidates are bound sooner than lists are intersected.
  constexpr std::uint32_t kFew = 2;
  if (!choice.is_ready_to_count) {
    for (const plan::Closing& closing : choice.closings) {
      closing.arm->LookInMemory();
    }
    PrepareToCount(choice);
  }
  if (choice.closings.size() == 1 && choice.link_tests.empty() &&
      (choice.node_tests.empty() || AsksOnlyToDifferFromOne(choice))) {
    return CountOneList(choice, in, room);
  }
  const Frame frame(stack_);
  boost::container::static_vector<Lists, plan::kMostCountedLists> lists;
  for (const plan::Closing& closing : choice.closings) {
    lists.push_back(Look(*closing.arm, in, frame));
  }
  const auto has_few = [&](Row row) {
    std::uint32_t fewest = kFew + 1;
    for (const Lists& each : lists) {
      fewest = std::min(fewest, each.sizes[row]);
    }
    return fewest <= kFew;
  };
  const std::size_t few = Keep(in.rows, room, has_few).size();
  Selection many = in;
  many.rows = Keep(in.rows, frame.Narrow(), std::not_fn(has_few));
  if (choice.node_tests.empty() && choice.link_tests.empty()) {
    const auto is_plain = [&](Row row) {
      bool is = true;
      for (std::size_t i = 0; i < lists.size(); ++i) {
        const plan::Closing& closing = choice.closings[i];
        is &= !MayReuseTriple(closing, *in.block, row, nullptr);
        // Two lists of one node could share a triple.
        for (std::size_t j = 0; j < i && !closing.bound_rivals.empty(); ++j) {
          is &= in.block->NodesOf(*lists[j].arm->from)[row] !=
                in.block->NodesOf(*closing.arm->from)[row];
        }
      }
      return is;
    };
    Selection plain = in;
    plain.rows = Keep(many.rows, frame.Narrow(), is_plain);
    many.rows = plain.rows.size() == many.rows.size()
                    ? std::span<const Row>()
                    : Keep(many.rows, frame.Narrow(), std::not_fn(is_plain));
    std::ranges::sort(lists, {}, [](const Lists& each) { return each.arm->from->depth; });
    CountMeetings(choice, {lists.data(), lists.size()}, plain);
  }
  return {room, few + CountOneByOne(choice, many, room + few).size()};
}

std::span<const Row> Matcher::BlockSearch::CountOneList(plan::Choice& choice, const Selection& in,
                                                        Row* room) {
  const Frame frame(stack_);
  const plan::Closing& closing = choice.closings[0];
  const plan::Variable* refused =
      choice.node_tests.empty() ? nullptr : choice.node_tests[0].variable;
  Selection doubtful = in;
  doubtful.rows = {};
  std::span<const Row> rows = in.rows;
  if (!closing.rival_sides.empty()) {
    const auto is_doubtful = [&](Row row) {
      return MayReuseTriple(closing, *in.block, row, refused);
    };
    doubtful.rows = Keep(rows, frame.Narrow(), is_doubtful);
    rows = doubtful.rows.empty() ? rows : Keep(rows, frame.Narrow(), std::not_fn(is_doubtful));
  }
  const Lists lists = Look(*closing.arm, in, frame);
  const Neighbors all = lists.adjacency->All();
  const NodeIndex* from = in.block->NodesOf(*closing.arm->from);
  const ListCounter::Filter filter{choice.sets};
  const Weight least = choice.state->is_optional ? 1 : 0;
  Weight counted = 0;
  for (const Row row : rows) {
    const Neighbors list = all.Part(lists.firsts[row], lists.sizes[row]);
    Weight count = std::ssize(list.nodes);
    if (!choice.sets.empty() && count != 0) {
      if (list.size() > block::kLongList && IsStopping()) {
        return {};
      }
      count = choice.counters[0].CountOne({list.nodes, from[row], lists.adjacency, closing.arm},
                                          filter);
    }
    if (refused != nullptr) {
      const NodeIndex node = in.block->NodesOf(*refused)[row];
      if (IsAmong(list.nodes, node) && filter.Has(node)) {
        count -= std::ssize(RunOf(list, node).nodes);
      }
    }
    counted += count;
    in.Add(row, std::max(count, least));
  }
  choice.variable->counted += static_cast<double>(counted);
  matcher_->work_ += rows.size();
  return CountOneByOne(choice, doubtful, room);
}

// The lists are in the order in which their nodes were bound.
void Matcher::BlockSearch::CountMeetings(plan::Choice& choice, std::span<const Lists> lists,
                                         const Selection& in) {
  constexpr std::size_t kListedPerStep = 16;
  constexpr std::size_t kRowsAhead = 4;
  ListCounter& counter = choice.counters[0];
  const ListCounter::Filter filter{choice.sets};
  const Lists& last = lists.back();
  const NodeIndex* last_nodes = last.adjacency->All().nodes.data();
  std::array<ListCounter::List, plan::kMostCountedLists> own{};
  std::size_t listed = 0;
  Weight counted = 0;
  for (std::size_t i = 0; i < in.rows.size(); ++i) {
    const Row row = in.rows[i];
    __builtin_prefetch(last_nodes +
                       last.firsts[in.rows[std::min(i + kRowsAhead, in.rows.size() - 1)]]);
    bool is_steady = i > 0;
    for (std::size_t j = 0; j + 1 < lists.size(); ++j) {
      is_steady &= own[j].from == in.block->NodesOf(*lists[j].arm->from)[row];
    }
    const std::span<const NodeIndex> changing(last_nodes + last.firsts[row], last.sizes[row]);
    if ((!is_steady || changing.size() > block::kLongList) && IsStopping()) {
      return;
    }
    auto count = is_steady ? counter.CountAgain(changing) : std::nullopt;
    if (!count) {
      std::ranges::transform(lists, own.begin(), [&](const Lists& each) {
        return ListCounter::List{
            each.adjacency->All().nodes.subspan(each.firsts[row], each.sizes[row]),
            in.block->NodesOf(*each.arm->from)[row], each.adjacency, each.arm};
      });
      count = counter.Count({own.data(), lists.size()}, filter);
    }
    listed += changing.size();
    counted = CheckedAdd(counted, *count);
    in.Add(row, *count);
  }
  choice.variable->counted += static_cast<double>(counted);
  matcher_->work_ += in.rows.size() + (listed / kListedPerStep);
}

std::span<const Row> Matcher::BlockSearch::CountOneByOne(plan::Choice& choice, const Selection& in,
                                                         Row* room) {
  return Keep(in.rows, room, [&](Row row) {
    if (IsStopping()) {
      return false;
    }
    const Trail trail = Restore(in, row);
    for (const plan::Closing& closing : choice.closings) {
      closing.arm->LookInMemory();
    }
    const std::optional<Weight> count = matcher_->CountCandidates(choice, trail);
    in.Add(row, count.value_or(0));
    return !count;
  });
}

}  // namespace triad
