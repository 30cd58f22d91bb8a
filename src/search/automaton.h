// A path pattern as an automaton over the graph. Its states and moves are made as they are asked
// for. It knows all that a path must satisfy, but for what may not repeat and for the conditions on
// whole paths. See README.md in this directory.
#pragma once

#include <array>
#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "graph/adjacency.h"
#include "graph/function_ref.h"
#include "query/path.h"

namespace triad {

class Executor;
class Matcher;
class Relation;

// Where a path has got to. Legs are numbered from the end at which the search starts.
struct PathState {
  NodeIndex node;
  std::uint32_t leg = 0;
  // The repetitions of that leg, as far as they need to be told apart. Only the start has none.
  std::uint32_t repetitions = 0;
  // The counts of all tallies, as the digits of one number.
  std::uint32_t tallies = 0;

  bool IsStart() const { return repetitions == 0; }
  bool operator==(const PathState&) const = default;

  struct Hash {
    std::size_t operator()(const PathState& state) const noexcept {
      return state.node +
             CombineHashes(std::size_t{state.leg} << 32 | state.repetitions, state.tallies);
    }
  };
};

struct Move {
  // At its other end.
  PathState state;
  std::uint32_t stride;
  // The elements between its ends, in the order of the pattern.
  std::span<const Number> between;
};

class Automaton {
 public:
  using MoveSink = FunctionRef<void(const Move&)>;

  // If it `is_reversed`, it starts at the last node of the pattern.
  Automaton(Executor& executor, const PathPattern& pattern, bool is_reversed);
  ~Automaton();
  Automaton(const Automaton&) = delete;
  Automaton& operator=(const Automaton&) = delete;

  const PathPattern& pattern() const { return *pattern_; }
  bool is_reversed() const { return is_reversed_; }
  // No longer path fits the pattern, though the automaton may accept one.
  std::uint32_t longest() const { return longest_; }

  // Of a move.
  const Stride& StrideOf(std::uint32_t stride) const { return *strides_[stride].definition; }
  const Leg& LegOf(std::uint32_t stride) const { return *legs_[strides_[stride].leg].definition; }

  void MovesFrom(const PathState& state, MoveSink sink);
  void MovesTo(const PathState& state, NodeIndex start, MoveSink sink);

  bool Accepts(const PathState& state);
  // Those at a node that it accepts, whether or not they can be reached.
  void FinalStates(NodeIndex node, NodeIndex start, FunctionRef<void(const PathState&)> sink);

 private:
  // One number for each tally.
  using Counts = boost::container::small_vector<std::uint32_t, 4>;

  struct OrientedLeg {
    const Leg* definition;
    // The leg that has the junction before this one, if there is one.
    const Leg* entrance;
    std::uint32_t first_stride;
    // The highest count of repetitions in a state, and whether more may follow it.
    std::uint32_t ceiling;
    bool goes_on;
  };

  struct OrientedStride {
    const Stride* definition;
    std::uint32_t leg;
    // The first stride of its leg that would bind the same variables to the same elements.
    std::uint32_t twin;
    bool has_twin = false;
    // By whether the last of its nodes is the one that is given.
    std::array<std::unique_ptr<Matcher>, 2> matchers{};
    // A plain one needs no matcher.
    std::array<Relation*, 2> relations{};
  };

  void AddLeg(const Leg& leg, const Leg* entrance, bool length_bounds_it);
  template <typename Visit>
  void ForEachMatch(std::uint32_t leg, NodeIndex node, bool goes_back, const Visit& visit);
  void Follow(OrientedStride& stride, NodeIndex node, bool from_last);
  void Match(OrientedStride& stride, NodeIndex node, bool from_last);

  bool PassesJunction(std::uint32_t leg, NodeIndex node);
  bool CanSkipTo(const PathState& state, std::uint32_t leg);
  template <typename Visit>
  void ForEachStateBefore(std::uint32_t leg, NodeIndex node, NodeIndex start, const Visit& visit);

  bool Passes(const Tally& tally, Number element);
  Counts CountStride(const Stride& stride, std::span<const Number> elements);
  Counts CountNode(NodeIndex node, bool is_end);
  std::optional<std::uint32_t> AddCounts(std::uint32_t tallies, const Counts& a,
                                         const Counts& b) const;

  Executor* executor_;
  const PathPattern* pattern_;
  bool is_reversed_;
  std::vector<OrientedLeg> legs_;
  std::vector<OrientedStride> strides_;
  std::uint32_t longest_ = 0;
  std::uint32_t tally_codes_ = 1;
  // The elements of each match of the stride that was last matched.
  Vector<Number> matches_;
  NeighborBuffer buffer_;
};

}  // namespace triad
