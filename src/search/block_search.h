// The matcher's search, for many partial matches at a time. Each still grows where it has the
// fewest candidates, but every step is one short loop over a block, whose reads of memory overlap.
// It needs all that it reads to be in memory and tested on words.
//
// block_search.cpp chooses, block_binding.cpp binds, and block_counting.cpp counts the last node.
#pragma once

#include <map>

#include "graph/interrupt.h"
#include "search/block.h"
#include "search/crew.h"
#include "search/matcher.h"

namespace triad {

class Matcher::BlockSearch {
 public:
  explicit BlockSearch(Matcher& matcher) : matcher_(&matcher) {}

  // What BindEach does for the next so many candidates of a loop that is not ranged.
  Weight Run(Loop& loop, std::size_t candidates);

 private:
  using Row = block::Row;
  using Selection = block::Selection;
  using Frame = block::ColumnStack::Frame;

  // For each row, the links of an arm that may fit. Where the arm has an order they are a stretch
  // of that, and otherwise of its adjacency.
  struct Lists {
    const plan::Arm* arm;
    const Adjacency* adjacency;
    std::uint32_t* firsts;
    std::uint32_t* sizes;
    // With an order: where the node's whole list begins, and the range of the link's first term.
    const LinkOrder* order = nullptr;
    std::uint32_t* bases = nullptr;
    Bounds::Word* lows = nullptr;
    Bounds::Word* highs = nullptr;
  };

  // Binding a variable takes a step for the node, and one for each closing link that is left.
  struct Step {
    plan::Choice* choice;
    // Null for the candidates of a loop.
    const plan::Arm* arm;
    bool binds_node;
    // The closings of later steps.
    std::uint64_t rest;
  };

  // What a step has found. For each: the row that it extends, and its link's place in the
  // adjacency.
  struct Extensions {
    Row* parents;
    std::uint32_t* places;
    // If they are set: how many parallel links it stands for, and the word of its link's first
    // term.
    Weight* ways = nullptr;
    Bounds::Word* words = nullptr;
    std::size_t size = 0;
  };

  // It may also throw, for a cancel.
  bool IsStopping() const {
    if (matcher_->crew_ == nullptr) {
      CheckCancel();
    } else {
      matcher_->stopped_ |= matcher_->crew_->IsStopping();
    }
    return matcher_->stopped_;
  }

  // block_search.cpp
  void Search(plan::State& state, const Selection& in);
  void Expand(plan::State& state, Selection in);
  Selection Scale(plan::State& factor, const Selection& in, const Frame& frame);
  void Recall(plan::State& state, const Selection& in);
  void Choose(plan::State& state, const Selection& in);
  Lists Look(const plan::Arm& arm, const Selection& in, const Frame& frame) const;
  void FindRanges(std::size_t term, const block::Block& block, std::span<const Row> rows,
                  Bounds::Word* lows, Bounds::Word* highs) const;
  void Emit(const Selection& in);
  const block::Columns& LiveIn(const plan::State& state);
  // Makes the row the matcher's own partial match.
  Trail Restore(const Selection& in, Row row);

  // block_binding.cpp
  void Lead(plan::Choice& choice, std::size_t closing, const Lists& lists, Selection in);
  std::span<const Row> HandOver(plan::Choice& choice, std::size_t closing, const Lists& lists,
                                const Selection& in, Row* room);
  void ListAll(const Step& step, const Lists& lists, const Selection& in);
  void ListDistinct(const Step& step, const Lists& lists, const Selection& in);
  void ListInRange(const Step& step, const Lists& lists, const Selection& in);
  void Close(plan::Choice& choice, std::uint64_t closings, const Selection& in);
  void Extend(const Step& step, const Selection& in, Extensions& found);
  static std::span<const Row> TestNodes(const Step& step, const block::Block& block,
                                        const Row* parents, const NodeIndex* nodes,
                                        std::span<const Row> rows, Row* room);
  std::span<const Row> TestTerms(Bounds::Terms terms, const Number* elements, block::Block& block,
                                 std::span<const Row> rows, const Frame& frame) const;

  // block_counting.cpp. These return the rows that are left to be bound.
  std::span<const Row> Count(plan::Choice& choice, const Selection& in, Row* room);
  std::span<const Row> CountOneList(plan::Choice& choice, const Selection& in, Row* room);
  void CountMeetings(plan::Choice& choice, std::span<const Lists> lists, const Selection& in);
  std::span<const Row> CountOneByOne(plan::Choice& choice, const Selection& in, Row* room);

  Matcher* matcher_;
  block::ColumnStack stack_;
  std::map<const plan::State*, block::Columns> live_;
};

}  // namespace triad
