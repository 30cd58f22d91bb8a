// Binds one more variable for the rows of a block, which gives new blocks.

#include <algorithm>

#include "search/bits.h"
#include "search/block_search.h"

namespace triad {
namespace {

using block::Block;
using block::Keep;
using block::kRows;
using block::Row;

template <typename T>
const T* Gather(const T* column, const Row* places, std::span<const Row> rows, T* room) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    room[i] = column[places[rows[i]]];
  }
  return room;
}

std::size_t TermOf(const plan::Arm& arm) {
  return static_cast<std::size_t>(std::countr_zero(arm.link->terms));
}

}  // namespace

void Matcher::BlockSearch::Lead(plan::Choice& choice, std::size_t closing, const Lists& lists,
                                Selection in) {
  const Frame frame(stack_);
  if (matcher_->crew_ != nullptr && !in.is_factor && matcher_->crew_->NeedsAttention()) {
    in.rows = HandOver(choice, closing, lists, in, frame.Narrow());
  }
  const std::uint64_t all = (std::uint64_t{1} << choice.closings.size()) - 1;
  const Step step{&choice, lists.arm, true, all & ~(std::uint64_t{1} << closing)};
  if (lists.order != nullptr) {
    ListInRange(step, lists, in);
  } else if (lists.adjacency->has_parallels() && !lists.arm->link->IsEnumerated()) {
    ListDistinct(step, lists, in);
  } else {
    ListAll(step, lists, in);
  }
}

// A thread is idle, and only the matcher's own loops can be shared. So it gets the rows that
// promise much work. Returns the others.
std::span<const Row> Matcher::BlockSearch::HandOver(plan::Choice& choice, std::size_t closing,
                                                    const Lists& lists, const Selection& in,
                                                    Row* room) {
  const std::uint32_t fewest = matcher_->is_eager_ ? 2 : std::popcount(choice.rest) > 1 ? 8 : 256;
  return Keep(in.rows, room, [&](Row row) {
    if (lists.sizes[row] < fewest || matcher_->stopped_) {
      return true;
    }
    const Trail trail = Restore(in, row);
    for (const plan::Closing& each : choice.closings) {
      each.arm->LookInMemory();
    }
    const Pick pick{&choice, lists.arm->list.nodes, static_cast<std::uint32_t>(closing)};
    Weight& total = in.totals[in.owners[row]];
    total = CheckedAdd(total, matcher_->BindEach(pick, 0, pick.size(), in.weights[row], trail));
    return false;
  });
}

void Matcher::BlockSearch::ListAll(const Step& step, const Lists& lists, const Selection& in) {
  const Frame frame(stack_);
  Extensions found{frame.Narrow(), frame.Narrow()};
  for (const Row row : in.rows) {
    std::uint32_t place = lists.firsts[row];
    for (std::size_t left = lists.sizes[row]; left > 0 && !matcher_->stopped_;) {
      const std::size_t count = std::min(left, kRows - found.size);
      for (std::size_t i = 0; i < count; i += block::kSlack) {
        for (std::uint32_t j = 0; j < block::kSlack; ++j) {
          found.parents[found.size + i + j] = row;
          found.places[found.size + i + j] = place + static_cast<std::uint32_t>(i) + j;
        }
      }
      place += static_cast<std::uint32_t>(count);
      left -= count;
      found.size += count;
      if (found.size == kRows) {
        Extend(step, in, found);
      }
    }
  }
  Extend(step, in, found);
}

void Matcher::BlockSearch::ListDistinct(const Step& step, const Lists& lists, const Selection& in) {
  const Frame frame(stack_);
  const std::span<const NodeIndex> nodes = lists.adjacency->All().nodes;
  Extensions found{frame.Narrow(), frame.Narrow(), frame.Wide()};
  for (const Row row : in.rows) {
    const std::uint32_t end = lists.firsts[row] + lists.sizes[row];
    for (std::uint32_t place = lists.firsts[row]; place < end && !matcher_->stopped_;) {
      const std::uint32_t first = place;
      while (place < end && nodes[place] == nodes[first]) {
        ++place;
      }
      found.parents[found.size] = row;
      found.places[found.size] = first;
      found.ways[found.size] = place - first;
      if (++found.size == kRows) {
        Extend(step, in, found);
      }
    }
  }
  Extend(step, in, found);
}

// For the node that is bound, if the step binds only the link.
void Matcher::BlockSearch::ListInRange(const Step& step, const Lists& lists, const Selection& in) {
  // So many links of a range are passed over in the time that finding the parallel ones takes.
  constexpr std::uint32_t kMostPassedOver = 48;
  const Frame frame(stack_);
  const Neighbors all = lists.adjacency->All();
  const LinkOrder& order = *lists.order;
  const ValueColumn& column = matcher_->bounds_.ColumnOf(TermOf(*step.arm));
  const NodeIndex* bound = step.binds_node ? nullptr : in.block->NodesOf(*step.arm->to);
  Extensions found{frame.Narrow(), frame.Narrow(), nullptr, frame.Wide()};
  const auto add = [&](Row row, std::uint32_t place, Bounds::Word word, bool fits) {
    found.parents[found.size] = row;
    found.places[found.size] = place;
    found.words[found.size] = word;
    found.size += fits ? 1 : 0;
    if (found.size == kRows) {
      Extend(step, in, found);
    }
  };
  const auto add_if_in_range = [&](Row row, std::uint32_t place) {
    const Bounds::Word word = column.At(all.link(place));
    add(row, place, word, Bounds::Range{lists.lows[row], lists.highs[row]}.Has(word));
  };
  for (const Row row : in.rows) {
    if (lists.sizes[row] > block::kLongList && IsStopping()) {
      return;
    }
    if (bound != nullptr && lists.sizes[row] > kMostPassedOver) {
      const Neighbors run =
          RunOf(lists.adjacency->Of(in.block->NodesOf(*step.arm->from)[row]), bound[row]);
      if (run.size() < lists.sizes[row]) {
        for (std::size_t i = 0; i < run.size(); ++i) {
          add_if_in_range(row, static_cast<std::uint32_t>(lists.adjacency->PositionOf(run) + i));
        }
        continue;
      }
    }
    const std::uint32_t end = lists.firsts[row] + lists.sizes[row];
    for (std::uint32_t rank = lists.firsts[row]; rank < end; ++rank) {
      const std::uint32_t place = lists.bases[row] + order.PositionAt(rank);
      const bool fits = bound == nullptr || all.nodes[place] == bound[row];
      if (order.is_exact()) {
        add(row, place, order.WordAt(rank), fits);
      } else if (fits) {
        add_if_in_range(row, place);
      }
    }
  }
  Extend(step, in, found);
}

// Binds the first of some closing links, both of whose ends are bound.
void Matcher::BlockSearch::Close(plan::Choice& choice, std::uint64_t closings,
                                 const Selection& in) {
  const plan::Arm& arm = *choice.closings[static_cast<std::size_t>(std::countr_zero(closings))].arm;
  const Step step{&choice, &arm, false, closings & (closings - 1)};
  const Frame frame(stack_);
  const Lists lists = Look(arm, in, frame);
  if (lists.order != nullptr) {
    ListInRange(step, lists, in);
    return;
  }
  const Neighbors all = lists.adjacency->All();
  const NodeIndex* nodes = in.block->NodesOf(*arm.to);
  Selection linked = in;
  linked.rows = Keep(in.rows, frame.Narrow(), [&](Row row) {
    const Neighbors run = RunOf(all.Part(lists.firsts[row], lists.sizes[row]), nodes[row]);
    lists.firsts[row] = static_cast<std::uint32_t>(lists.adjacency->PositionOf(run));
    lists.sizes[row] = static_cast<std::uint32_t>(run.size());
    return run.size() != 0;
  });
  arm.link->IsEnumerated() ? ListAll(step, lists, linked) : ListDistinct(step, lists, linked);
}

std::span<const Row> Matcher::BlockSearch::TestNodes(const Step& step, const Block& block,
                                                     const Row* parents, const NodeIndex* nodes,
                                                     std::span<const Row> rows, Row* room) {
  const plan::Choice& choice = *step.choice;
  for (const Instances* type : choice.variable->types) {
    const NodeSet& set = *type->loaded();
    if (step.arm == nullptr || !set.HasNeighborsOf(*step.arm->relation->adjacency())) {
      rows = Keep(rows, room, [&](Row row) { return set.Contains(nodes[row]); });
    }
  }
  for (const plan::NodeTest& test : choice.node_tests) {
    const NodeIndex* others = test.variable == nullptr ? nullptr : block.NodesOf(*test.variable);
    rows = Keep(rows, room, [&](Row row) {
      return test.Passes(nodes[row], others == nullptr ? *test.other : others[parents[row]]);
    });
  }
  for (const plan::LinkTest& test : choice.link_tests) {
    const Adjacency& adjacency = *test.arm->relation->adjacency();
    const NodeIndex* from = block.NodesOf(*test.arm->from);
    rows = Keep(rows, room, [&](Row row) {
      return IsAmong(adjacency.Of(from[parents[row]]).nodes, nodes[row]) == test.must_exist;
    });
  }
  return rows;
}

// Adds the words of an element's terms to the block, and returns the rows whose others allow them.
std::span<const Row> Matcher::BlockSearch::TestTerms(Bounds::Terms terms, const Number* elements,
                                                     Block& block, std::span<const Row> rows,
                                                     const Frame& frame) const {
  ForEachBit(terms, [&](std::size_t term) {
    const ValueColumn& column = matcher_->bounds_.ColumnOf(term);
    Bounds::Word* words = frame.Wide();
    Bounds::Word* highs = frame.Wide();
    FindRanges(term, block, rows, words, highs);
    rows = Keep(rows, frame.Narrow(), [&](Row row) {
      const Bounds::Range range{words[row], highs[row]};
      return range.Has(words[row] = column.At(elements[row]));
    });
    block.words[term] = words;
    block.present.terms |= Bounds::Terms{1} << term;
  });
  return rows;
}

// Tests what a step has found, makes a block of those that pass, and goes on from that. It empties
// `found`.
void Matcher::BlockSearch::Extend(const Step& step, const Selection& in, Extensions& found) {
  std::span<const Row> kept(block::kEveryRow.data(), std::exchange(found.size, 0));
  if (kept.empty() || IsStopping()) {
    return;
  }
  const Frame frame(stack_);
  const Block& old = *in.block;
  plan::Choice& choice = *step.choice;
  plan::Variable& variable = *choice.variable;
  const Neighbors all = step.arm == nullptr ? Neighbors() : step.arm->relation->adjacency()->All();
  Row* room = frame.Narrow();
  matcher_->work_ += kept.size();

  const NodeIndex* nodes = found.places;
  if (step.binds_node) {
    nodes =
        step.arm == nullptr ? nodes : Gather(all.nodes.data(), found.places, kept, frame.Narrow());
    variable.depth = in.depth;
    variable.tried += kept.size();
    matcher_->tried_ += kept.size();
    kept = TestNodes(step, old, found.parents, nodes, kept, room);
  }
  const plan::Link* link =
      step.arm != nullptr && step.arm->link->IsEnumerated() ? step.arm->link : nullptr;
  Number* triples = link == nullptr ? nullptr : frame.Wide();
  if (link != nullptr) {
    std::ranges::for_each(kept, [&](Row row) { triples[row] = all.link(found.places[row]); });
    for (const plan::Link* rival : link->rivals) {
      if ((old.present.links >> rival->number & 1U) != 0) {
        const Number* taken = old.triples[rival->number];
        kept = Keep(kept, room, [&](Row row) { return triples[row] != taken[found.parents[row]]; });
      }
    }
  }

  const Bounds::Terms active = matcher_->bounds_.active();
  const Bounds::Terms listed = found.words == nullptr ? 0 : link->FirstTerm();
  const Bounds::Terms of_link = link == nullptr ? 0 : link->terms & active & ~listed;
  const Bounds::Terms of_node = step.binds_node ? variable.terms & active : 0;
  Block block;
  block.present = {old.present.variables | variable.bit,
                   old.present.links | (link == nullptr ? 0 : std::uint64_t{1} << link->number),
                   old.present.terms | listed};
  if (step.rest == 0 && (of_link | of_node) == 0) {
    block.present = block.present & LiveIn(matcher_->plan_.After(choice));
  }
  const auto inherit = [&](const auto* column, auto* into) {
    return Gather(column, found.parents, kept, into);
  };
  const auto adopt = [&](const auto* column, auto* into) {
    return room == kept.data() ? Gather(column, block::kEveryRow.data(), kept, into) : column;
  };
  ForEachBit(block.present.variables, [&](std::size_t i) {
    block.nodes[i] = (old.present.variables >> i & 1U) != 0 ? inherit(old.nodes[i], frame.Narrow())
                                                            : adopt(nodes, frame.Narrow());
  });
  ForEachBit(block.present.links, [&](std::size_t i) {
    block.triples[i] = (old.present.links >> i & 1U) != 0 ? inherit(old.triples[i], frame.Wide())
                                                          : adopt(triples, frame.Wide());
  });
  ForEachBit(block.present.terms, [&](std::size_t i) {
    block.words[i] = (old.present.terms >> i & 1U) != 0 ? inherit(old.words[i], frame.Wide())
                                                        : adopt(found.words, frame.Wide());
  });
  Weight* weights = frame.Wide();
  inherit(in.weights, weights);
  for (std::size_t i = 0; i < kept.size() && found.ways != nullptr; ++i) {
    weights[i] = CheckedMultiply(weights[i], found.ways[kept[i]]);
  }
  Selection out{&block,      {block::kEveryRow.data(), kept.size()},
                weights,     inherit(in.owners, frame.Narrow()),
                in.totals,   static_cast<std::uint16_t>(in.depth + (step.binds_node ? 1 : 0)),
                in.is_factor};

  if (of_link != 0) {
    out.rows = TestTerms(of_link, block.triples[link->number], block, out.rows, frame);
  }
  if (of_node != 0) {
    Number* elements = frame.Wide();
    std::ranges::for_each(out.rows,
                          [&](Row row) { elements[row] = NumberOf(block.NodesOf(variable)[row]); });
    out.rows = TestTerms(of_node, elements, block, out.rows, frame);
  }
  if (step.rest != 0) {
    Close(choice, step.rest, out);
    return;
  }
  variable.kept += out.rows.size();
  Search(matcher_->plan_.After(choice), out);
}

}  // namespace triad
