// Lists the paths that two waves hold, depth first from the end back to the start. See README.md in
// this directory.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "search/wave.h"

namespace triad {

// A path, in the order of its pattern.
struct FoundPath {
  Vector<Number> elements;
  // The automaton's number for each stride.
  Vector<std::uint32_t> strides;
};

class PathLister {
 public:
  // Wide enough for sums of lengths and of kNever.
  using Length = std::uint64_t;
  static constexpr Length kNever = kUnbounded;

  // `taken` are links that no path may use.
  PathLister(const Automaton& automaton, const Wave& from_start, const Wave& from_end,
             NodeIndex end, std::span<const Number> taken);

  // To be called before the first listing, and whenever a wave has grown.
  void Survey();

  // Calls `found` for each path whose length is in the range, until that returns false and so there
  // is no result. Otherwise the result is a length below which the waves hold no longer path.
  std::optional<Length> List(Length shortest, Length longest, FunctionRef<bool()> found);

  // For `found`.
  void Describe(FoundPath& path) const;

  // The moves that it has tried.
  std::size_t steps() const { return steps_; }

 private:
  // A visit of one of the waves. A path that has got into that from the start stays in it.
  struct Place {
    const Wave* wave;
    std::uint32_t number;

    const Wave::Visit& visit() const { return wave->visits()[number]; }
  };

  struct Frame {
    Place place;
    // By which the path leaves it, in the wave of the frame below.
    std::uint32_t arc;
    // From here to the end.
    Length length;
    std::size_t claims;
    // Set once it is known that a way leads on from here.
    std::uint32_t finding;
    std::uint32_t next_arc = place.visit().first_arc;
    // Of the paths through here that were too long.
    Length least_refused = kNever;
  };

  // The nodes and links that may not come again, in the order in which they were met.
  class Claims {
   public:
    std::size_t size() const { return elements_.size(); }
    bool Has(Number element, std::size_t among_first) const;
    void Add(Number element);
    void Shrink(std::size_t size);

   private:
    // So many are searched in turn, and are not in the table.
    static constexpr std::size_t kFew = 16;

    Vector<Number> elements_;
    HashMap<Number, std::size_t> positions_;
  };

  std::optional<Place> Resolve(const Wave& wave, std::uint32_t number) const;
  Length LeastToStart(Place place) const;
  template <typename Passes>
  bool AllClaimsOf(const Wave& wave, const Wave::Arc& arc, const Passes& passes) const;
  std::uint64_t FindingKey(const Frame& frame, std::uint32_t arc) const;

  void TryNextArc(Length longest);
  void Pop();
  void Examine(Length longest);
  Length ExactlyToStart(const Frame& frame);

  const Automaton* automaton_;
  const Wave* from_start_;
  const Wave* from_end_;
  // For each visit of the wave from the end: its number in the other, and its distance from the
  // start.
  Vector<std::pair<std::uint32_t, Length>> survey_;
  Claims claims_;
  Vector<Frame> frames_;
  Length least_refused_ = kNever;
  std::size_t steps_ = 0;
  // The steps without a result that have not yet been matched by work on findings.
  std::int64_t credit_;
  // The frames from the bottom that have findings.
  std::size_t examined_ = 0;
  // For the end of a path, by FindingKey: the finding's number, and the exact distance to the
  // start.
  HashMap<std::uint64_t, std::pair<std::uint32_t, Length>> findings_;
};

}  // namespace triad
