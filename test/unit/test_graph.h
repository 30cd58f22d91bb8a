// A graph in memory behind the calls that users make, with JSON as text.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "search/topology.h"
#include "unit/dice.h"
#include "unit/memory_graph.h"
#include "write/define.h"
#include "write/documents.h"
#include "write/rdf.h"

namespace triad {

// Compact JSON with its keys sorted, so that equal values are equal text.
std::string Print(const Value& value);
std::string Canonical(std::string_view json);

// The SQLSTATE and the message of what the work throws, or "no error".
std::string FailureOf(const std::function<void()>& work);

// Any of the techniques may be off, and threads may start for the smallest search.
SearchOptions RandomOptions(Dice& dice);
// How many graphs a random test tries: what TRIAD_SEEDS says, or the usual number.
int SeedCount(int usual);

class TestGraph {
 public:
  MemoryGraph& memory() { return memory_; }
  SearchOptions& options() { return options_; }
  Cache& cache() { return cache_; }
  // What the search did in the last query.
  const Topology::Counters& counters() const { return counters_; }

  Number Node(std::string_view id);
  Number Predicate(std::string_view name);
  // Each returns the number of the new triple.
  Number Link(Number subject, std::string_view property, Number object);
  Number Link(std::string_view subject, std::string_view property, std::string_view object);
  Number Set(Number subject, std::string_view property, std::string_view json,
             std::string lang = "", std::string datatype = "");
  void Unlink(const std::vector<Number>& triples);

  std::vector<std::string> Edit(triad::Edit edit, std::string_view documents,
                                const DocumentOptions& options = {});
  std::vector<std::string> Add(std::string_view documents, const DocumentOptions& options = {}) {
    return Edit(Edit::kAdd, documents, options);
  }
  void Define(const Declaration& declaration);
  std::int64_t Load(std::string_view rdf, const RdfOptions& options = {});

  std::string Get(std::string_view id, int depth = 0, std::string_view language = "en");
  std::string Read(std::string_view query);
  std::string Write(std::string_view query);
  // With its corrections applied.
  std::string OData(std::string_view request);
  // Each row as its values with commas between them.
  std::vector<std::string> Match(std::string_view pattern, std::string_view parameters = "{}");

 private:
  void EndWrite();

  MemoryGraph memory_;
  Cache cache_;
  SearchOptions options_;
  Topology::Counters counters_;
};

// The row of "RETURN items" on an empty graph.
inline std::string Return(const std::string& items) {
  return TestGraph().Match("RETURN " + items).at(0);
}

}  // namespace triad
