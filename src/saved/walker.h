// Follows routes through the graph as it is together with the triples that a write has removed,
// which covers the graph before the write and after it.
#pragma once

#include <optional>

#include "graph/compare.h"
#include "saved/changes.h"
#include "saved/route.h"

namespace triad {

// Each step from an element is read once, however many walks take it.
class Walker {
 public:
  Walker(Store& store, const Changes& changes);

  // The keys at which the route ends, ascending. Nothing if they are too many to be worth finding.
  std::optional<Vector<ObjectKey>> Forward(ObjectKey start, const Route& route);
  // The objects from which the route leads to one of `ends`, ascending.
  Vector<Number> Back(Vector<Number> ends, const Route& route);

  // The times that it has read the graph.
  std::size_t steps() const { return steps_; }

 private:
  using Departure = std::pair<Number, Step>;

  struct DepartureHash {
    std::size_t operator()(const Departure& departure) const {
      const auto& [element, step] = departure;
      return CombineHashes(
          static_cast<std::size_t>(element),
          static_cast<std::size_t>(step.backward ? -step.predicate : step.predicate));
    }
  };

  struct Arrivals {
    Vector<ObjectKey> keys;
    // Otherwise they are only those of removed triples.
    bool complete = false;
  };

  // Null if there are more than `limit`.
  const Vector<ObjectKey>* Follow(Number element, Step step, std::size_t limit);
  bool Advance(Vector<ObjectKey>& keys, std::span<const Step> steps, std::size_t limit);
  bool Repeat(Vector<ObjectKey>& nodes, std::span<const Step> steps, std::uint32_t most,
              std::size_t limit);
  void AppendOwners(Number link, const Hop& hop, Vector<Number>& owners);

  Store* store_;
  std::size_t steps_ = 0;
  HashMap<Departure, Arrivals, DepartureHash> known_;
};

}  // namespace triad
