// The links and types of the graph at the search's three speeds: probed in the index, loaded into
// memory once the probes have cost what a load would, or found in the cache.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "graph/adjacency.h"
#include "graph/store.h"
#include "search/cache.h"

namespace triad {

class Topology;

// How one query has got at some links or at the instances of a type.
struct TopologyUse {
  enum class Source : std::uint8_t { kIndex, kLoad, kCache };

  std::size_t probes = 0;
  Source source = Source::kIndex;
};

// Room for the result of a probe.
struct NeighborBuffer {
  Vector<NodeIndex> nodes;
  Vector<Number> links;
};

// The links that any of some steps follow.
class Relation {
 public:
  Relation(Topology& topology, std::vector<Step> steps);

  // Null while it is being probed. Once loaded, it stays so.
  const Adjacency* adjacency() const { return adjacency_.get(); }

  const TopologyUse& use() const { return use_; }

  // The result may point into `buffer`. There may be none if it is longer than `limit`.
  std::optional<Neighbors> From(NodeIndex node, std::size_t limit, NeighborBuffer& buffer) {
    return adjacency_ ? adjacency_->Of(node) : ProbeLinks(node, kNoNumber, limit, buffer);
  }
  Neighbors Between(NodeIndex node, NodeIndex other, NeighborBuffer& buffer);

  // Says that the search is about to ask for the neighbours of so many nodes, unless it stops
  // early.
  void Expect(std::size_t nodes) { expected_probes_ = std::max(expected_probes_, nodes); }
  // Whether one triple can lead from a node to another both here and there.
  bool SharesStepWith(const Relation& other) const;

  // The nodes that have links, unless the relation has more than `limit` links.
  std::optional<Vector<NodeIndex>> Sources(std::size_t limit);

 private:
  std::optional<Neighbors> ProbeLinks(NodeIndex node, Number other, std::size_t limit,
                                      NeighborBuffer& buffer);
  template <typename Visit>
  bool ForEachEdge(Step step, const Probe& probe, std::size_t limit, const Visit& visit);
  const PredicateState& State();
  const Adjacency* LoadedInverse() const;
  void Charge(std::size_t cost);
  Adjacency ScanAll();
  bool Load();

  Topology* topology_;
  std::vector<Step> steps_;
  std::shared_ptr<const Adjacency> adjacency_;
  std::optional<PredicateState> state_;
  std::size_t spent_ = 0;
  std::size_t expected_probes_ = 0;
  Vector<Edge> probed_;
  TopologyUse use_;
};

// The nodes that have a type.
class Instances {
 public:
  Instances(Topology& topology, Number type);

  // Null while they are being probed.
  const NodeSet* loaded() const { return set_.get(); }

  const TopologyUse& use() const { return use_; }
  bool Contains(NodeIndex node) { return set_ ? set_->Contains(node) : ProbeNode(node); }
  // Loads them, unless there are more than `limit`.
  const NodeSet* Load(std::size_t limit);

 private:
  bool ProbeNode(NodeIndex node);

  Topology* topology_;
  Number type_;
  std::shared_ptr<const NodeSet> set_;
  // There are known to be at least so many.
  std::size_t at_least_ = 0;
  std::size_t spent_ = 0;
  TopologyUse use_;
};

// Lives no longer than the state of the graph that its store shows.
class Topology {
 public:
  // What the search did, for tests and for tuning.
  struct Counters {
    std::size_t probes = 0;
    std::size_t loads = 0;
    std::size_t cache_hits = 0;
    std::size_t candidates = 0;
  };

  explicit Topology(Store& store, Cache* cache = nullptr) : store_(&store), cache_(cache) {}

  Store& store() const { return *store_; }
  Counters& counters() { return counters_; }

  Relation& RelationOf(const std::vector<Step>& steps);
  Instances& InstancesOf(Number type);
  void ForEachUse(FunctionRef<void(const Cache::Name&, const TopologyUse&)> visit) const;

 private:
  friend class Relation;
  friend class Instances;

  template <typename T>
  std::shared_ptr<const T> FindCached(const Cache::Name& name, FunctionRef<PredicateState()> state);
  void NoteLoad(const Cache::Name& name, FunctionRef<PredicateState()> state,
                const Cache::Content& content);

  Store* store_;
  Cache* cache_;
  Counters counters_;
  std::map<std::vector<Step>, Relation> relations_;
  std::map<Number, Instances> instances_;
};

}  // namespace triad
