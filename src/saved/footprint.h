// The parts of the graph on which the rows of one member depend. See README.md in this directory.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "query/query.h"
#include "saved/route.h"

namespace triad {

// One place at which a triple can stand in a match.
struct Watch {
  // From the member to the triple, which is then followed by `step`.
  Route back;
  Step step;
  Hop::To to;
  // The triple matters only if this leads on from it, and to the constant if there is one.
  Route forward{};
  std::optional<ObjectKey> constant{};
  // A condition on the member that holds whenever both routes do.
  const Expr* proves = nullptr;
  // Set if an id fixes the subject of the triple, and kNoNumber while that id names nothing.
  std::optional<Number> subject{};

  auto operator<=>(const Watch&) const = default;
};

struct Footprint {
  std::vector<Watch> watches;
  // To what a column may show as a document, which any triple of it changes.
  std::set<Route> shown;
  // To the nodes that must not be types or properties.
  std::set<Route> data_nodes;
  // Every property that it follows or reads, and those that it reads as one value.
  std::set<Number> properties;
  std::set<Number> scalars;
  // The objects that its ids named when it was compiled, and the ids that named nothing.
  std::set<Number> named;
  std::set<std::string> open_ids;
  // The rows depend on the order in which matches are found.
  bool depends_on_order = false;
};

// `query` takes the member as given. Throws if its rows depend on something that no route from the
// member leads to.
Footprint TraceFootprint(const Query& query, Slot member);

}  // namespace triad
