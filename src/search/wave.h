// A breadth-first search over the states of an automaton, which can be stopped and resumed. It
// keeps every move that it has found, so that paths are later made without another look at the
// graph.
#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "search/automaton.h"

namespace triad {

class Wave {
 public:
  static constexpr std::uint32_t kNone = kUnbounded;

  struct Visit {
    PathState state;
    // In links, from the nearest root.
    std::uint32_t distance;
    // The moves that arrive here. In a wave from the start, those from nearer states come first.
    std::uint32_t first_arc = kNone;
    std::uint32_t last_arc = kNone;
    bool is_expanded = false;
    // In a wave from the start: some path leads here on which nothing repeats that may not.
    bool is_proven = false;
  };

  struct Arc {
    std::uint32_t source;
    std::uint32_t next;
    std::uint32_t stride;
    std::uint32_t first_element;
  };

  // Spreads from the start.
  Wave(Automaton& automaton, NodeIndex start);
  // Spreads back from the final states at `end`.
  Wave(Automaton& automaton, NodeIndex start, NodeIndex end);

  NodeIndex start() const { return start_; }
  // The roots come first.
  std::span<const Visit> visits() const { return visits_; }
  std::size_t root_count() const { return root_count_; }
  std::size_t arc_count() const { return arcs_.size(); }
  const Arc& arc(std::uint32_t number) const { return arcs_[number]; }
  std::uint32_t LengthOf(const Arc& arc) const { return automaton_->StrideOf(arc.stride).length(); }
  std::span<const Number> Between(const Arc& arc) const {
    return {&elements_[arc.first_element], (2 * std::size_t{LengthOf(arc)}) - 1};
  }

  // kNone for a state that it has not met.
  std::uint32_t Find(const PathState& state) const;

  bool IsDone() const { return layers_.empty(); }
  // Until it is done: all the states that are nearer than this are expanded, and so many wait at
  // it.
  std::uint32_t Radius() const { return layers_.begin()->first; }
  std::size_t Waiting() const { return layers_.begin()->second.size(); }

  // Expands one state.
  void Step();

 private:
  std::uint32_t Reach(const PathState& state, std::uint32_t distance);
  void Follow(std::uint32_t from, const Move& move);

  Automaton* automaton_;
  NodeIndex start_;
  bool goes_back_;
  std::size_t root_count_ = 0;
  Vector<Visit> visits_;
  HashMap<PathState, std::uint32_t, PathState::Hash> numbers_;
  HashSet<NodeIndex> nodes_;
  Vector<Arc> arcs_;
  Vector<Number> elements_;
  // The visits that wait, by distance. Strides may differ in length, so there can be several.
  std::map<std::uint32_t, Vector<std::uint32_t>> layers_;
};

}  // namespace triad
