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

class PropertyValues;
class Topology;

// The techniques of the search. No answer depends on them.
struct SearchOptions {
  bool derives_constraints = true;
  // Otherwise nodes are bound in the order in which they are written, as far as links allow.
  bool counts_edges = true;
  bool sorts_properties = true;
  std::size_t threads = 1;
  // For tests: the smallest graph is treated as a large one would be, though that does not pay.
  bool is_eager = false;
};

// Costs are in index entries read by a scan.
inline constexpr std::size_t kProbeCost = 64;
// Below this nothing is loaded, so that a point query does not even ask how large a property is.
inline constexpr std::size_t kLeastSpentBeforeLoad = 32 * kProbeCost;

// Probing is slower but needs no memory, so a load leaves half of what there is to the query.
inline bool HasRoomFor(std::size_t triples) {
  return triples <= MemoryLimit::Available() / 2 / Adjacency::kPeakBytesPerLink;
}

// How one query has got at some links or at the instances of a type.
struct TopologyUse {
  enum class Source : std::uint8_t { kIndex, kLoad, kCache };

  std::size_t probes = 0;
  Source source = Source::kIndex;
  // What is in memory of it.
  std::size_t bytes = 0;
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

  // Notes work that a load would have spared, and loads once that has cost as much.
  void Charge(std::size_t cost);
  // Zero once it is loaded. A load fails where there is no room.
  std::size_t PriceOfLoad();
  bool Load();

  // Its links in the order of their values. Both must be loaded. Null if there is no room.
  const LinkOrder* OrderBy(PropertyValues& values);
  // Whether one triple can lead from a node to another both here and there.
  bool SharesStepWith(const Relation& other) const;

  // The nodes that have links, unless the relation has more than `limit` links.
  std::optional<Vector<NodeIndex>> Sources(std::size_t limit);

 private:
  friend class Topology;

  std::optional<Neighbors> ProbeLinks(NodeIndex node, Number other, std::size_t limit,
                                      NeighborBuffer& buffer);
  template <typename Visit>
  bool ForEachEdge(Step step, const Probe& probe, std::size_t limit, const Visit& visit);
  const PredicateState& State();
  const Adjacency* LoadedInverse() const;
  Adjacency ScanAll();

  Topology* topology_;
  std::vector<Step> steps_;
  std::shared_ptr<const Adjacency> adjacency_;
  std::optional<PredicateState> state_;
  std::optional<std::size_t> price_;
  bool may_be_shared_ = true;
  std::size_t spent_ = 0;
  std::size_t expected_probes_ = 0;
  Vector<Edge> probed_;
  std::map<Number, std::pair<std::shared_ptr<const LinkOrder>, TopologyUse>> orders_;
  TopologyUse use_;
};

// The nodes that have any of some types.
class Instances {
 public:
  Instances(Topology& topology, std::vector<Number> types);

  // Null while they are being probed.
  const NodeSet* loaded() const { return set_.get(); }

  const TopologyUse& use() const { return use_; }
  bool Contains(NodeIndex node) { return set_ ? set_->Contains(node) : ProbeNode(node); }
  // Loads them, unless there are more than `limit`.
  const NodeSet* Load(std::size_t limit);

 private:
  bool ProbeNode(NodeIndex node);
  // These return false if there are more than `limit`.
  bool Scan(std::size_t limit, Vector<NodeIndex>& nodes);
  bool Unite(std::size_t limit, Vector<NodeIndex>& nodes);

  Topology* topology_;
  std::vector<Number> types_;
  std::shared_ptr<const NodeSet> set_;
  // There are known to be at least so many.
  std::size_t at_least_ = 0;
  bool may_be_shared_ = true;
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
    std::size_t crews = 0;
  };

  explicit Topology(Store& store, Cache* cache = nullptr, const SearchOptions& options = {});
  ~Topology();
  Topology(const Topology&) = delete;
  Topology& operator=(const Topology&) = delete;

  Store& store() const { return *store_; }
  const SearchOptions& options() const { return options_; }
  Counters& counters() { return counters_; }

  Relation& RelationOf(const std::vector<Step>& steps);
  Instances& InstancesOf(std::vector<Number> types);
  PropertyValues& ValuesOf(Number property);
  void ForEachUse(FunctionRef<void(const Cache::Name&, const TopologyUse&)> visit) const;

 private:
  friend class Relation;
  friend class Instances;
  friend class PropertyValues;

  template <typename T>
  std::shared_ptr<const T> FindCached(const Cache::Name& name, FunctionRef<PredicateState()> state,
                                      TopologyUse& use) {
    const Cache::Content* content = FindContent(name, state, use);
    return content == nullptr ? nullptr : std::get<std::shared_ptr<const T>>(*content);
  }
  // The same from another connection. That takes a system call, and so is not for a small query.
  template <typename T>
  std::shared_ptr<const T> FindShared(const Cache::Name& name, const PredicateState& state,
                                      TopologyUse& use) {
    const auto content = FindSharedContent(name, state, use);
    return content ? std::get<std::shared_ptr<const T>>(*content) : nullptr;
  }
  std::optional<Cache::Content> FindSharedContent(const Cache::Name& name,
                                                  const PredicateState& state, TopologyUse& use);
  // What it costs to load so many entries, which is less if another connection has them.
  std::size_t PriceOf(const Cache::Name& name, const PredicateState& state) const;
  const SharedCache* SharedFor(const PredicateState& state) const {
    return cache_ != nullptr && state.version ? cache_->shared() : nullptr;
  }
  const Cache::Content* FindContent(const Cache::Name& name, FunctionRef<PredicateState()> state,
                                    TopologyUse& use);
  void NoteHit(const Cache::Content& content, TopologyUse& use);
  void NoteLoad(const Cache::Name& name, FunctionRef<PredicateState()> state,
                const Cache::Content& content, TopologyUse& use);

  Store* store_;
  Cache* cache_;
  SearchOptions options_;
  Counters counters_;
  std::map<std::vector<Step>, Relation> relations_;
  std::map<std::vector<Number>, Instances> instances_;
  std::map<Number, std::unique_ptr<PropertyValues>> values_;
};

}  // namespace triad
