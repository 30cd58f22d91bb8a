#include "search/topology.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "search/intersect.h"
#include "search/shared_cache.h"
#include "search/values.h"

namespace triad {
namespace {

using Source = TopologyUse::Source;

// Turning loaded adjacency round is so many times cheaper than scanning for it.
constexpr std::size_t kInversionSpeedup = 4;
// Where the probes still to come would pay for a load, it is made so many times sooner. That bounds
// the loss if a LIMIT ends the search first.
constexpr std::size_t kTrustInExpectation = 64;

PredicateState Combine(const PredicateState& a, const PredicateState& b) {
  return {a.triples + b.triples, a.version && b.version
                                     ? std::optional(CombineHashes(*a.version, *b.version))
                                     : std::nullopt};
}

}  // namespace

Topology::Topology(Store& store, Cache* cache, const SearchOptions& options)
    : store_(&store), cache_(cache), options_(options) {}

Topology::~Topology() = default;

const Cache::Content* Topology::FindContent(const Cache::Name& name,
                                            FunctionRef<PredicateState()> state, TopologyUse& use) {
  if (cache_ == nullptr || !cache_->HasSomeVersion(name)) {
    return nullptr;
  }
  const auto version = state().version;
  const Cache::Content* content = version ? cache_->Find(name, *version) : nullptr;
  if (content != nullptr) {
    NoteHit(*content, use);
  }
  return content;
}

std::optional<Cache::Content> Topology::FindSharedContent(const Cache::Name& name,
                                                          const PredicateState& state,
                                                          TopologyUse& use) {
  const SharedCache* shared = SharedFor(state);
  auto content = shared == nullptr ? std::nullopt : shared->Find(name, state.version.value_or(0));
  if (content) {
    NoteHit(*content, use);
    cache_->Put(name, state.version.value_or(0), *content);
  }
  return content;
}

std::size_t Topology::PriceOf(const Cache::Name& name, const PredicateState& state) const {
  constexpr std::size_t kSharedSpeedup = 16;
  const SharedCache* shared = state.triples < kLeastSpentBeforeLoad ? nullptr : SharedFor(state);
  const bool is_shared = shared != nullptr && shared->Has(name, state.version.value_or(0));
  return state.triples / (is_shared ? kSharedSpeedup : 1);
}

void Topology::NoteHit(const Cache::Content& content, TopologyUse& use) {
  ++counters_.cache_hits;
  use.source = Source::kCache;
  use.bytes = BytesOf(content);
}

void Topology::NoteLoad(const Cache::Name& name, FunctionRef<PredicateState()> state,
                        const Cache::Content& content, TopologyUse& use) {
  ++counters_.loads;
  use.source = Source::kLoad;
  use.bytes = BytesOf(content);
  if (const auto version = cache_ == nullptr ? std::nullopt : state().version) {
    cache_->Put(name, *version, content);
    if (const SharedCache* shared = cache_->shared()) {
      shared->Put(name, *version, content);
    }
  }
}

Relation& Topology::RelationOf(const std::vector<Step>& steps) {
  return relations_.try_emplace(steps, *this, steps).first->second;
}

Instances& Topology::InstancesOf(std::vector<Number> types) {
  std::erase(types, kNoNumber);
  SortUnique(types);
  return instances_.try_emplace(types, *this, types).first->second;
}

PropertyValues& Topology::ValuesOf(Number property) {
  std::unique_ptr<PropertyValues>& values = values_[property];
  if (!values) {
    values = std::make_unique<PropertyValues>(*this, property);
  }
  return *values;
}

void Topology::ForEachUse(FunctionRef<void(const Cache::Name&, const TopologyUse&)> visit) const {
  for (const auto& [steps, relation] : relations_) {
    visit({Cache::Name::kLinks, steps}, relation.use());
    for (const auto& [property, order] : relation.orders_) {
      visit({Cache::Name::kOrder, steps, {property}}, order.second);
    }
  }
  for (const auto& [types, instances] : instances_) {
    visit({Cache::Name::kInstances, {}, types}, instances.use());
  }
  for (const auto& [property, values] : values_) {
    visit({Cache::Name::kValues, {}, {property}}, values->use());
  }
}

Relation::Relation(Topology& topology, std::vector<Step> steps)
    : topology_(&topology), steps_(std::move(steps)) {
  adjacency_ =
      topology.FindCached<Adjacency>({Cache::Name::kLinks, steps_}, [&] { return State(); }, use_);
}

const PredicateState& Relation::State() {
  if (!state_) {
    PredicateState all{.version = 0};
    for (const Step step : steps_) {
      all = Combine(all, topology_->store().StateOf(step.predicate));
    }
    return state_.emplace(all);
  }
  return *state_;
}

const LinkOrder* Relation::OrderBy(PropertyValues& values) {
  const auto [entry, is_new] = orders_.try_emplace(values.property());
  auto& [order, use] = entry->second;
  if (is_new) {
    const Cache::Name name{Cache::Name::kOrder, steps_, {values.property()}};
    const auto state = [&] { return Combine(State(), values.State()); };
    order = topology_->FindCached<LinkOrder>(name, state, use);
    order = order ? order : topology_->FindShared<LinkOrder>(name, state(), use);
    if (!order && HasRoomFor(adjacency_->size() / 4)) {
      order = MakeCounted<LinkOrder>(*adjacency_, *values.column());
      topology_->NoteLoad(name, state, order, use);
    }
  }
  return order.get();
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
  buffer.Clear();
  for (const Edge& edge : probed_) {
    buffer.Add(edge.to, edge.link);
  }
  return buffer.All();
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

std::size_t Relation::PriceOfLoad() {
  if (adjacency_) {
    return 0;
  }
  if (!price_) {
    price_ = topology_->PriceOf({Cache::Name::kLinks, steps_}, State());
  }
  return std::min(*price_, State().triples / (LoadedInverse() == nullptr ? 1 : kInversionSpeedup));
}

void Relation::Charge(std::size_t cost) {
  spent_ += cost;
  if (spent_ < kLeastSpentBeforeLoad) {
    return;
  }
  std::size_t price = PriceOfLoad();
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
  if (!adjacency_ && std::exchange(may_be_shared_, false)) {
    adjacency_ = topology_->FindShared<Adjacency>({Cache::Name::kLinks, steps_}, State(), use_);
  }
  if (adjacency_) {
    return true;
  }
  // Links that need no sorting take half the room.
  const bool needs_sorting = steps_.size() > 1 && LoadedInverse() == nullptr;
  if (!HasRoomFor(State().triples / (needs_sorting ? 1 : 2))) {
    return false;
  }
  // The index has a property's links in the order of the backward step.
  if (steps_.size() == 1 && !steps_[0].backward && LoadedInverse() == nullptr) {
    topology_->RelationOf(Inverse(steps_)).Load();
  }
  const Adjacency* inverse = LoadedInverse();
  adjacency_ = MakeCounted<Adjacency>(inverse != nullptr ? inverse->Reversed() : ScanAll());
  topology_->NoteLoad({Cache::Name::kLinks, steps_}, [&] { return State(); }, adjacency_, use_);
  return true;
}

Instances::Instances(Topology& topology, std::vector<Number> types)
    : topology_(&topology), types_(std::move(types)) {
  set_ = types_.empty() ? MakeCounted<NodeSet>(Vector<NodeIndex>())
                        : topology.FindCached<NodeSet>(
                              {Cache::Name::kInstances, {}, types_},
                              [&] { return topology.store().StateOf(builtin::kType); }, use_);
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
  return std::ranges::any_of(types_, [&](Number type) {
    return topology_->store().Has(Probe::Links(NumberOf(node), {builtin::kType}, type));
  });
}

bool Instances::Scan(std::size_t limit, Vector<NodeIndex>& nodes) {
  return topology_->store().ForEach(Probe::Links(types_[0], {builtin::kType, true}), limit,
                                    [&](const Entry& entry) {
                                      if (!IsTriple(entry.subject)) {
                                        nodes.push_back(IndexOf(entry.subject));
                                      }
                                    });
}

bool Instances::Unite(std::size_t limit, Vector<NodeIndex>& nodes) {
  return std::ranges::all_of(types_, [&](Number type) {
    const NodeSet* own = topology_->InstancesOf({type}).Load(limit - nodes.size());
    if (own == nullptr || own->nodes().size() > limit - nodes.size()) {
      return false;
    }
    const auto middle = nodes.insert(nodes.end(), own->nodes().begin(), own->nodes().end());
    std::inplace_merge(nodes.begin(), middle, nodes.end());
    return true;
  });
}

const NodeSet* Instances::Load(std::size_t limit) {
  Store& store = topology_->store();
  if (!set_ && limit >= kLeastSpentBeforeLoad && std::exchange(may_be_shared_, false)) {
    set_ = topology_->FindShared<NodeSet>({Cache::Name::kInstances, {}, types_},
                                          store.StateOf(builtin::kType), use_);
  }
  if (set_ || limit < at_least_) {
    return set_.get();
  }
  Vector<NodeIndex> nodes;
  if (!(types_.size() == 1 ? Scan(limit, nodes) : Unite(limit, nodes))) {
    at_least_ = limit + 1;
    return nullptr;
  }
  set_ = MakeCounted<NodeSet>(std::move(nodes));
  topology_->NoteLoad(
      {Cache::Name::kInstances, {}, types_}, [&] { return store.StateOf(builtin::kType); }, set_,
      use_);
  return set_.get();
}

}  // namespace triad
