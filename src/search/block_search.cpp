#include "search/block_search.h"

#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "search/bits.h"

namespace triad {

using block::Block;
using block::Keep;
using block::kRows;

Weight Matcher::BlockSearch::Run(Loop& loop, std::size_t candidates) {
  plan::Choice& choice = *loop.pick.choice;
  plan::Plan& plan = matcher_->plan_;
  const plan::Mask unbound = choice.rest | choice.variable->bit;
  const Frame frame(stack_);
  // One row, with all that is bound.
  Block block;
  block.present = {loop.trail.variables, 0, loop.trail.terms & matcher_->bounds_.active()};
  ForEachBit(block.present.variables,
             [&](std::size_t i) { block.nodes[i] = &plan.variables()[i].node; });
  ForEachBit(block.present.terms,
             [&](std::size_t term) { block.words[term] = &matcher_->bounds_.WordOf(term); });
  for (const plan::Link& link : plan.links()) {
    if ((link.ends & ~loop.trail.variables) == 0 && link.IsEnumerated()) {
      block.present.links |= std::uint64_t{1} << link.number;
      block.triples[link.number] = &link.triple;
    }
  }
  block.present = block.present & LiveIn(plan.StateFor(unbound, choice.state->silent));

  Extensions found{frame.Narrow(), frame.Narrow()};
  const std::span<const NodeIndex> nodes = loop.pick.nodes;
  for (const std::size_t end = std::min(loop.end, loop.next + std::min(candidates, kRows));
       loop.next < end; ++loop.next) {
    found.parents[found.size] = 0;
    found.places[found.size] = nodes[loop.next];
    found.size += loop.next == 0 || nodes[loop.next - 1] != nodes[loop.next] ? 1 : 0;
  }
  Weight total = 0;
  Extend({&choice, nullptr, true, (std::uint64_t{1} << choice.closings.size()) - 1},
         {&block,
          {block::kEveryRow.data(), 1},
          &loop.weight,
          block::kEveryRow.data(),
          &total,
          loop.trail.depth,
          loop.trail.products > 0},
         found);
  return total;
}

// What the search for the state's variables reads of the others, and what it passes on.
const block::Columns& Matcher::BlockSearch::LiveIn(const plan::State& state) {
  const auto [entry, is_new] = live_.try_emplace(&state);
  block::Columns& live = entry->second;
  if (!is_new) {
    return live;
  }
  plan::Plan& plan = matcher_->plan_;
  const auto is_open = [&](const plan::Link* link) { return (link->ends & state.unbound) != 0; };
  const bool has_terms =
      std::ranges::any_of(plan.links(),
                          [&](const plan::Link& l) { return l.terms != 0 && is_open(&l); }) ||
      std::ranges::any_of(plan.variables(), [&](const plan::Variable& v) {
        return v.terms != 0 && (v.bit & state.unbound) != 0;
      });
  live = {plan.CoupledWith(state.unbound), 0, has_terms ? ~Bounds::Terms{0} : 0};
  // A thread that takes over a loop finds the words anew, from their elements.
  for (const plan::Variable& variable : plan.variables()) {
    const bool is_live = (variable.is_read && !state.silent) || (variable.terms != 0 && has_terms);
    live.variables |= is_live ? variable.bit : 0;
  }
  for (const plan::Link& link : plan.links()) {
    if ((link.slot != kNoSlot && !state.silent) || (link.terms != 0 && has_terms) ||
        std::ranges::any_of(link.rivals, is_open)) {
      live.links |= std::uint64_t{1} << link.number;
      // The matcher takes a link to be bound only if its ends are.
      live.variables |= link.ends;
    }
  }
  return live;
}

Matcher::Trail Matcher::BlockSearch::Restore(const Selection& in, Row row) {
  const Block& block = *in.block;
  plan::Plan& plan = matcher_->plan_;
  ForEachBit(block.present.variables,
             [&](std::size_t i) { plan.variables()[i].node = block.nodes[i][row]; });
  ForEachBit(block.present.links,
             [&](std::size_t i) { plan.links()[i].triple = block.triples[i][row]; });
  ForEachBit(block.present.terms,
             [&](std::size_t term) { matcher_->bounds_.WordOf(term) = block.words[term][row]; });
  return {block.present.variables, block.present.terms, in.depth,
          static_cast<std::uint16_t>(in.is_factor ? 1 : 0)};
}

void Matcher::BlockSearch::Search(plan::State& state, const Selection& in) {
  if (matcher_->crew_ == nullptr) {
    CheckStack();
  }
  if (!IsStopping() && !in.rows.empty()) {
    state.boundary == nullptr || in.depth < 2 ? Expand(state, in) : Recall(state, in);
  }
}

void Matcher::BlockSearch::Expand(plan::State& state, Selection in) {
  const Frame frame(stack_);
  for (auto factor = state.factors.begin(); factor != state.factors.end(); ++factor) {
    const std::size_t before = in.rows.size();
    in = Scale(**factor, in, frame);
    // Those that end most products drift to the front.
    if (factor != state.factors.begin() && in.rows.size() < before / 2) {
      std::iter_swap(factor, factor - 1);
    }
  }
  if (matcher_->stopped_ || in.rows.empty()) {
    return;
  }
  if (!state.choices.empty()) {
    if (plan::Choice& only = state.choices.front(); only.countable) {
      in.rows = Count(only, in, frame.Narrow());
    }
    Choose(state, in);
  } else if (state.silent) {
    std::ranges::for_each(in.rows, [&](Row row) { in.Add(row, 1); });
  } else {
    Emit(in);
  }
}

// Multiplies each weight by the count of a factor, and drops the rows for which that is zero.
block::Selection Matcher::BlockSearch::Scale(plan::State& factor, const Selection& in,
                                             const Frame& frame) {
  Weight* counts = frame.Wide();
  for (const Row row : in.rows) {
    counts[row] = 0;
  }
  Search(factor, {in.block, in.rows, block::kUnitWeights.data(), block::kEveryRow.data(), counts,
                  in.depth, true});
  Selection scaled = in;
  scaled.weights = counts;
  scaled.rows = Keep(in.rows, frame.Narrow(), [&](Row row) {
    counts[row] = CheckedMultiply(counts[row], in.weights[row]);
    return counts[row] != 0;
  });
  return scaled;
}

// Searches only for the nodes of the boundary whose counts are not remembered, and for each once.
void Matcher::BlockSearch::Recall(plan::State& state, const Selection& in) {
  const Frame frame(stack_);
  const NodeIndex* nodes = in.block->NodesOf(*state.boundary);
  Weight* counts = frame.Wide();
  const auto missed = Keep(in.rows, frame.Narrow(), [&](Row row) {
    counts[row] = state.memo.Find(nodes[row]);
    return counts[row] < 0;
  });
  if (!missed.empty()) {
    // By a hash of its node: a row that is searched for.
    Row* searched = frame.Narrow();
    Row* stand_ins = frame.Narrow();
    std::fill_n(searched, kRows, kRows);
    const auto distinct = Keep(missed, frame.Narrow(), [&](Row row) {
      Row& known = searched[nodes[row] % kRows];
      known = known != kRows && nodes[known] == nodes[row] ? known : row;
      stand_ins[row] = known;
      counts[row] = 0;
      return known == row;
    });
    Expand(state, {in.block, distinct, block::kUnitWeights.data(), block::kEveryRow.data(), counts,
                   in.depth, true});
    if (matcher_->stopped_) {
      return;
    }
    std::ranges::for_each(distinct, [&](Row row) { state.memo.Put(nodes[row], counts[row]); });
    std::ranges::for_each(missed, [&](Row row) { counts[row] = counts[stand_ins[row]]; });
  }
  std::ranges::for_each(in.rows, [&](Row row) { in.Add(row, counts[row]); });
}

void Matcher::BlockSearch::FindRanges(std::size_t term, const Block& block,
                                      std::span<const Row> rows, Bounds::Word* lows,
                                      Bounds::Word* highs) const {
  const Bounds& bounds = matcher_->bounds_;
  const Bounds::Range own = bounds.RangeOf(term, 0);
  for (const Row row : rows) {
    lows[row] = own.low;
    highs[row] = own.high;
  }
  ForEachBit(block.present.terms & bounds.RelatedTo(term), [&](std::size_t other) {
    const Bounds::Range gap = bounds.GapBetween(term, other);
    const Bounds::Word* words = block.words[other];
    for (const Row row : rows) {
      const Bounds::Range range = Bounds::Range{lows[row], highs[row]}.Within(gap, words[row]);
      lows[row] = range.low;
      highs[row] = range.high;
    }
  });
}

Matcher::BlockSearch::Lists Matcher::BlockSearch::Look(const plan::Arm& arm, const Selection& in,
                                                       const Frame& frame) const {
  const Adjacency& adjacency = *arm.relation->adjacency();
  Lists lists{&arm, &adjacency, frame.Narrow(), frame.Narrow()};
  adjacency.FindLists(in.block->NodesOf(*arm.from), in.rows, lists.firsts, lists.sizes);
  const Bounds::Terms term = arm.link->FirstTerm() & matcher_->bounds_.active();
  if (term == 0 || arm.order == nullptr) {
    return lists;
  }
  lists.order = arm.order;
  lists.bases = std::exchange(lists.firsts, frame.Narrow());
  lists.lows = frame.Wide();
  lists.highs = frame.Wide();
  FindRanges(static_cast<std::size_t>(std::countr_zero(term)), *in.block, in.rows, lists.lows,
             lists.highs);
  // Rows that follow each other often have the same node, and ranges that lie close together.
  LinkOrder::Stretch last{};
  for (const Row row : in.rows) {
    last = arm.order->Find({lists.bases[row], lists.sizes[row]}, lists.lows[row], lists.highs[row],
                           last.first);
    lists.firsts[row] = last.first;
    lists.sizes[row] = last.size;
  }
  return lists;
}

// As the chooser does among lists that are in memory.
void Matcher::BlockSearch::Choose(plan::State& state, const Selection& in) {
  struct Option {
    plan::Choice* choice;
    std::size_t closing;
    Lists lists;
  };
  const Frame frame(stack_);
  boost::container::small_vector<Option, 4> options;
  Weight* costs = frame.Wide();
  Row* best = frame.Narrow();
  Row* room = frame.Narrow();
  Selection alive = in;
  for (plan::Choice& choice : state.choices) {
    for (std::size_t i = 0; i < choice.closings.size() && !alive.rows.empty(); ++i) {
      const auto option = static_cast<Row>(options.size());
      options.push_back({&choice, i, Look(*choice.closings[i].arm, alive, frame)});
      const std::uint32_t* sizes = options.back().lists.sizes;
      const auto reluctance = static_cast<Weight>(choice.reluctance);
      alive.rows = Keep(alive.rows, room, [&](Row row) {
        const Weight cost = sizes[row] > 1 ? sizes[row] * reluctance : 1;
        const bool is_best = option == 0 || cost < costs[row];
        costs[row] = is_best ? cost : costs[row];
        best[row] = is_best ? option : best[row];
        return sizes[row] != 0;
      });
    }
    if (!options.empty() && !matcher_->chooser_.counts_edges()) {
      break;
    }
  }
  Row* chosen = frame.Narrow();
  for (Row option = 0; const auto& [choice, closing, lists] : options) {
    Selection own = alive;
    if (options.size() > 1) {
      own.rows = Keep(alive.rows, chosen, [&](Row row) { return best[row] == option; });
    }
    Lead(*choice, closing, lists, own);
    ++option;
  }
}

// In the form in which threads deliver rows.
void Matcher::BlockSearch::Emit(const Selection& in) {
  const Block& block = *in.block;
  const plan::Plan& plan = matcher_->plan_;
  Vector<std::int64_t>& words = matcher_->undelivered_;
  const std::size_t width = 1 + plan.read_variables().size() + plan.read_links().size();
  std::size_t first = words.size();
  words.resize(first + (in.rows.size() * width));
  const auto add_column = [&](bool is_present, const auto& word_of) {
    std::int64_t* word = &words[first++];
    for (std::size_t i = 0; i < in.rows.size() && is_present; ++i) {
      word[i * width] = word_of(in.rows[i]);
    }
  };
  add_column(true, [&](Row row) { return in.weights[row]; });
  for (const plan::Variable* variable : plan.read_variables()) {
    add_column((block.present.variables & variable->bit) != 0,
               [&](Row row) { return NumberOf(block.NodesOf(*variable)[row]); });
  }
  for (const plan::Link* link : plan.read_links()) {
    add_column((block.present.links >> link->number & 1U) != 0,
               [&](Row row) { return block.triples[link->number][row]; });
  }
  matcher_->PassOnRows();
}

}  // namespace triad
