// Counts the bindings of the last variable for the rows of a block. The usual cases have loops of
// their own, and the rest go to the matcher one by one.

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <tuple>

#include "search/block_search.h"

namespace triad {
namespace {

using block::Keep;
using block::Row;
using block::Split;

// Marks the rows for which a triple that is bound may be among those counted, and lead to a node
// other than `refused`.
void MarkReuse(const plan::Closing& closing, const block::Block& block, std::span<const Row> rows,
               const plan::Variable* refused, std::uint32_t* marks) {
  const NodeIndex* from = block.NodesOf(*closing.arm->from);
  for (const auto& [side, shares_step] : closing.rival_sides) {
    if (side->to == refused) {
      continue;
    }
    const NodeIndex* near = block.NodesOf(*side->from);
    const NodeIndex* far = shares_step ? near : block.NodesOf(*side->to);
    for (const Row row : rows) {
      marks[row] |= near[row] == from[row] && near[row] == far[row] ? 1 : 0;
    }
  }
}

// Two lists of one node could share a triple.
void MarkSameNode(const NodeIndex* a, const NodeIndex* b, std::span<const Row> rows,
                  std::uint32_t* marks) {
  for (const Row row : rows) {
    marks[row] |= a[row] == b[row] ? 1 : 0;
  }
}

std::uint32_t* NoMarks(std::span<const Row> rows, std::uint32_t* room) {
  for (const Row row : rows) {
    room[row] = 0;
  }
  return room;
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
  std::uint32_t* has_few = NoMarks(in.rows, frame.Narrow());
  for (const Lists& each : lists) {
    for (const Row row : in.rows) {
      has_few[row] |= each.sizes[row] <= kFew ? 1 : 0;
    }
  }
  Selection many = in;
  std::span<const Row> few;
  std::tie(few, many.rows) = Split(in.rows, has_few, room, frame.Narrow());
  if (choice.node_tests.empty() && choice.link_tests.empty()) {
    std::uint32_t* is_doubtful = NoMarks(many.rows, frame.Narrow());
    for (std::size_t i = 0; i < lists.size(); ++i) {
      const plan::Closing& closing = choice.closings[i];
      MarkReuse(closing, *in.block, many.rows, nullptr, is_doubtful);
      for (std::size_t j = 0; j < i && !closing.bound_rivals.empty(); ++j) {
        MarkSameNode(in.block->NodesOf(*lists[j].arm->from), in.block->NodesOf(*closing.arm->from),
                     many.rows, is_doubtful);
      }
    }
    Selection plain = in;
    std::tie(many.rows, plain.rows) = Split(many.rows, is_doubtful, frame.Narrow(), frame.Narrow());
    std::ranges::sort(lists, {}, [](const Lists& each) { return each.arm->from->depth; });
    CountMeetings(choice, {lists.data(), lists.size()}, plain);
  }
  return {room, few.size() + CountOneByOne(choice, many, room + few.size()).size()};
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
    std::uint32_t* is_doubtful = NoMarks(rows, frame.Narrow());
    MarkReuse(closing, *in.block, rows, refused, is_doubtful);
    std::tie(doubtful.rows, rows) = Split(rows, is_doubtful, frame.Narrow(), frame.Narrow());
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
  constexpr std::size_t kRowsAhead = 4;
  ListCounter& counter = choice.counters[0];
  const ListCounter::Filter filter{choice.sets};
  const Lists& last = lists.back();
  const NodeIndex* last_nodes = last.adjacency->All().nodes.data();
  std::array<ListCounter::List, plan::kMostCountedLists> own{};
  std::array<const NodeIndex*, plan::kMostCountedLists> from{};
  std::ranges::transform(lists, from.begin(),
                         [&](const Lists& each) { return in.block->NodesOf(*each.arm->from); });
  std::size_t listed = 0;
  Weight counted = 0;
  for (std::size_t i = 0; i < in.rows.size(); ++i) {
    const Row row = in.rows[i];
    __builtin_prefetch(last_nodes +
                       last.firsts[in.rows[std::min(i + kRowsAhead, in.rows.size() - 1)]]);
    bool is_steady = i > 0;
    for (std::size_t j = 0; j + 1 < lists.size(); ++j) {
      is_steady &= own[j].from == from[j][row];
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
  matcher_->work_ += in.rows.size() + (listed / ListCounter::kListedPerStep);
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
