// Answers both questions about one path pattern: which nodes can it reach, and by which paths? What
// it has learned from one end is kept for as long as that end stays. See README.md in this
// directory.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "search/flood.h"
#include "search/path_lister.h"

namespace triad {

class PathFinder {
 public:
  enum class Verdict : std::uint8_t { kRefused, kMore, kEnough };
  using PathSink = FunctionRef<Verdict(const PathLister&, const Automaton&)>;

  PathFinder(Executor& executor, const PathPattern& pattern);

  // Finds a superset of the nodes at the other end of the paths from, or to, a node. Returns false
  // if that would take much more than `limit` moves.
  bool FindEnds(NodeIndex node, bool is_last, std::size_t limit, Vector<NodeIndex>& ends);

  // Passes on the paths, the shorter first if the pattern is selective.
  void FindPaths(NodeIndex from, NodeIndex to, std::span<const Number> taken, PathSink sink);

  // Whether there is a path. The conditions on whole paths are not tested.
  bool HasPath(NodeIndex from, NodeIndex to, std::span<const Number> taken);

  // Says that one path is enough for each pair of ends, and that no condition is tested on it.
  void SettleForOnePath();
  // After that: a shortest path, if the search for its ends has left one.
  bool RecallPath(NodeIndex from, NodeIndex to, FoundPath* path) const;

  // That to which the strides of such a path belong.
  const Automaton& automaton() const { return forward_.automaton; }

  // The states that it has expanded.
  std::size_t steps() const { return steps_; }

 private:
  // The search that starts at one end of the pattern.
  struct Side {
    Side(Executor& executor, const PathPattern& pattern, bool is_last)
        : automaton(executor, pattern, is_last) {}

    Automaton automaton;
    std::optional<Wave> wave;
    std::optional<Flood> flood;
    // The values of the outer variables for which the wave holds.
    List context;
    // The work done from other ends that more of this wave would have spared.
    std::size_t debt = 0;
  };

  class Meeting;

  Wave& WaveFrom(Side& side, NodeIndex node);
  bool FloodFrom(NodeIndex node, bool is_last, std::size_t most_moves, Vector<NodeIndex>& ends);
  Side& SideFor(NodeIndex from, NodeIndex to);
  void Search(NodeIndex from, NodeIndex to, std::span<const Number> taken, PathSink sink,
              bool* is_proven);

  Executor* executor_;
  const PathPattern* pattern_;
  SlotSet uses_;
  Side forward_;
  Side backward_;
  std::optional<std::pair<NodeIndex, NodeIndex>> last_ends_;
  bool floods_ = false;
  std::size_t steps_ = 0;
};

}  // namespace triad
