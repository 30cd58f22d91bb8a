#include "search/topology.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "search/intersect.h"

namespace triad {
namespace {

using Source = TopologyUse::Source;

// Costs are in index entries read by a scan.
constexpr std::size_t kProbeCost = 32;
// Below this nothing is loaded, so that a point query does not even ask how large a property is.
constexpr std::size_t kLeastSpentBeforeLoad = 32 * kProbeCost;
// Turning loaded adjacency round is so many times cheaper than scanning for it.
constexpr std::size_t kInversionSpeedup = 4;
// Where the probes still to come would pay for a load, it is made so many times sooner. That bounds
// the loss if a LIMIT ends the search first.
constexpr std::size_t kTrustInExpectation = 64;

}  // namespace

template <typename T>
std::shared_ptr<const T> Topology::FindCached(const Cache::Name& name,
                                              FunctionRef<PredicateState()> state) {
  if (cache_ == nullptr || !cache_->HasSomeVersion(name)) {
    return nullptr;
  }
  const auto version = state().version;
  const Cache::Content* content = version ? cache_->Find(name, *version) : nullptr;
  if (content == nullptr) {
    return nullptr;
  }
  ++counters_.cache_hits;
  return std::get<std::shared_ptr<const T>>(*content);
}

void Topology::NoteLoad(const Cache::Name& name, FunctionRef<PredicateState()> state,
                        const Cache::Content& content) {
  ++counters_.loads;
  if (const auto version = cache_ == nullptr ? std::nullopt : state().version) {
    cache_->Put(name, *version, content);
  }
}

Relation& Topology::RelationOf(const std::vector<Step>& steps) {
  return relations_.try_emplace(steps, *this, steps).first->second;
}

Instances& Topology::InstancesOf(Number type) {
  return instances_.try_emplace(type, *this, type).first->second;
}

void Topology::ForEachUse(FunctionRef<void(const Cache::Name&, const TopologyUse&)> visit) const {
  for (const auto& [steps, relation] : relations_) {
    visit(steps, relation.use());
  }
  for (const auto& [type, instances] : instances_) {
    visit(type, instances.use());
  }
}

Relation::Relation(Topology& topology, std::vector<Step> steps)
    : topology_(&topology), steps_(std::move(steps)) {
  adjacency_ = topology.FindCached<Adjacency>(steps_, [&] { return State(); });
  use_.source = adjacency_ ? Source::kCache : Source::kIndex;
}

const PredicateState& Relation::State() {
  if (!state_) {
    PredicateState all{.version = 0};
    for (const Step step : steps_) {
      const auto [triples, version] = topology_->store().StateOf(step.predicate);
      all.triples += triples;
      all.version = all.version && version ? std::optional(CombineHashes(*all.version, *version))
                                           : std::nullopt;
    }
    return state_.emplace(all);
  }
  return *state_;
}

template <typename Visit>
bool Relation::ForEachEdge(Step step, const Probe& probe, std::size_t limit, const Visit& visit) {
  // A loop that is followed both ways is still one link.
  const bool skip_loops = step.backward && std::ranges::binary_search(steps_, step.Reversed());
  return topology_->store().ForEach(probe, limit, [&](const Entry& entry) {
    if (IsTriple(entry.subject) || IsTriple(entry.key) ||
        (skip_loops && entry.subject == entry.key)) {
      return;
    }
    const NodeIndex subject = IndexOf(entry.subject);
    const NodeIndex object = IndexOf(entry.key);
    visit(step.backward ? Edge{object, subject, entry.id} : Edge{subject, object, entry.id});
  });
}

std::optional<Neighbors> Relation::ProbeLinks(NodeIndex node, Number other, std::size_t limit,
                                              NeighborBuffer& buffer) {
  probed_.clear();
  const bool complete = std::ranges::all_of(steps_, [&](Step step) {
    ++topology_->counters_.probes;
    ++use_.probes;
    return ForEachEdge(step, Probe::Links(NumberOf(node), step, other), limit,
                       [&](const Edge& edge) { probed_.push_back(edge); });
  });
  Charge((steps_.size() * kProbeCost) + (complete ? probed_.size() : limit));
  if (!complete) {
    return adjacency_ ? std::optional(adjacency_->Of(node)) : std::nullopt;
  }
  if (steps_.size() > 1) {
    Sort(probed_, [](const Edge& a, const Edge& b) { return a.to < b.to; });
  }
  buffer.nodes.clear();
  buffer.links.clear();
  for (const Edge& edge : probed_) {
    buffer.nodes.push_back(edge.to);
    buffer.links.push_back(edge.link);
  }
  return Neighbors{buffer.nodes, buffer.links.data()};
}

Neighbors Relation::Between(NodeIndex node, NodeIndex other, NeighborBuffer& buffer) {
  if (adjacency_) {
    return RunOf(adjacency_->Of(node), other);
  }
  return ProbeLinks(node, NumberOf(other), kNoLimit, buffer).value_or(Neighbors());
}

std::optional<Vector<NodeIndex>> Relation::Sources(std::size_t limit) {
  if ((adjacency_ ? adjacency_->size() : State().triples) > limit) {
    return std::nullopt;
  }
  if (Load()) {
    return adjacency_->Sources();
  }
  Vector<NodeIndex> sources;
  for (const Step step : steps_) {
    ForEachEdge(step, {kNoNumber, step.predicate, kLinkKeys}, kNoLimit,
                [&](const Edge& edge) { sources.push_back(edge.from); });
  }
  SortUnique(sources);
  return sources;
}

const Adjacency* Relation::LoadedInverse() const {
  const auto inverse = topology_->relations_.find(Inverse(steps_));
  return inverse == topology_->relations_.end() ? nullptr : inverse->second.adjacency();
}

void Relation::Charge(std::size_t cost) {
  spent_ += cost;
  if (spent_ < kLeastSpentBeforeLoad) {
    return;
  }
  std::size_t price = State().triples;
  price /= LoadedInverse() == nullptr ? 1 : kInversionSpeedup;
  price /= expected_probes_ * kProbeCost < price ? 1 : kTrustInExpectation;
  if (spent_ >= price) {
    Load();
  }
}

bool Relation::SharesStepWith(const Relation& other) const {
  return std::ranges::find_first_of(steps_, other.steps_) != steps_.end();
}

Adjacency Relation::ScanAll() {
  const auto scan = [&](const auto& add) {
    for (const Step step : steps_) {
      ForEachEdge(step, {kNoNumber, step.predicate, kLinkKeys}, kNoLimit, add);
    }
  };
  if (steps_.size() == 1 && steps_[0].backward) {
    Adjacency::Builder builder(State().triples);
    scan([&](const Edge& edge) { builder.Add(edge); });
    return std::move(builder).Finish();
  }
  Vector<Edge> edges;
  edges.reserve(State().triples);
  scan([&](const Edge& edge) { edges.push_back(edge); });
  return Adjacency(std::move(edges));
}

bool Relation::Load() {
  if (adjacency_) {
    return true;
  }
  // Probing is slower but needs no memory, so a load leaves half of what there is to the query.
  if (State().triples * Adjacency::kPeakBytesPerLink > MemoryLimit::Available() / 2) {
    return false;
  }
  // The index has a property's links in the order of the backward step.
  if (steps_.size() == 1 && !steps_[0].backward && LoadedInverse() == nullptr) {
    topology_->RelationOf(Inverse(steps_)).Load();
  }
  const Adjacency* inverse = LoadedInverse();
  adjacency_ = MakeCounted<Adjacency>(inverse != nullptr ? inverse->Reversed() : ScanAll());
  use_.source = Source::kLoad;
  topology_->NoteLoad(steps_, [&] { return State(); }, adjacency_);
  return true;
}

Instances::Instances(Topology& topology, Number type) : topology_(&topology), type_(type) {
  set_ = type == kNoNumber ? MakeCounted<NodeSet>(Vector<NodeIndex>())
                           : topology.FindCached<NodeSet>(
                                 type, [&] { return topology.store().StateOf(builtin::kType); });
  use_.source = set_ && type != kNoNumber ? Source::kCache : Source::kIndex;
}

bool Instances::ProbeNode(NodeIndex node) {
  ++topology_->counters_.probes;
  ++use_.probes;
  // The number of instances is not recorded, so a load is tried each time that the cost doubles.
  spent_ += kProbeCost;
  if (spent_ >= std::max(kLeastSpentBeforeLoad, 2 * at_least_) &&
      spent_ * Adjacency::kPeakBytesPerLink < MemoryLimit::Available()) {
    Load(spent_);
  }
  return topology_->store().Has(Probe::Links(NumberOf(node), {builtin::kType}, type_));
}

const NodeSet* Instances::Load(std::size_t limit) {
  if (set_ || limit < at_least_) {
    return set_.get();
  }
  Store& store = topology_->store();
  Vector<NodeIndex> nodes;
  const auto add = [&](const Entry& entry) {
    if (!IsTriple(entry.subject)) {
      nodes.push_back(IndexOf(entry.subject));
    }
  };
  if (!store.ForEach(Probe::Links(type_, {builtin::kType, true}), limit, add)) {
    at_least_ = limit + 1;
    return nullptr;
  }
  set_ = MakeCounted<NodeSet>(std::move(nodes));
  use_.source = Source::kLoad;
  topology_->NoteLoad(type_, [&] { return store.StateOf(builtin::kType); }, set_);
  return set_.get();
}

}  // namespace triad
