#include "saved/walker.h"

#include <ranges>

#include "graph/interrupt.h"

namespace triad {
namespace {

bool IsObject(ObjectKey key) { return kLinkKeys.Contains(key) && !IsTriple(key); }

}  // namespace

Walker::Walker(Store& store, const Changes& changes) : store_(&store) {
  for (const Change& change : changes.triples) {
    CheckCancel();
    const Entry& triple = change.triple;
    if (change.added) {
      continue;
    }
    known_[{triple.subject, {triple.predicate}}].keys.push_back(WatchedKey(triple.key));
    if (kLinkKeys.Contains(triple.key)) {
      known_[{triple.key, {triple.predicate, true}}].keys.push_back(triple.subject);
    }
  }
}

const Vector<ObjectKey>* Walker::Follow(Number element, Step step, std::size_t limit) {
  CheckCancel();
  Arrivals& arrivals = known_[{element, step}];
  if (!arrivals.complete) {
    ++steps_;
    const std::size_t removed = arrivals.keys.size();
    const Probe probe =
        step.backward ? Probe::Links(element, step) : Probe{element, step.predicate};
    arrivals.complete = store_->ForEach(probe, limit, [&](const Entry& entry) {
      arrivals.keys.push_back(step.backward ? entry.subject : WatchedKey(entry.key));
    });
    if (!arrivals.complete) {
      arrivals.keys.resize(removed);
      return nullptr;
    }
  }
  return &arrivals.keys;
}

// Replaces the keys by those that one step leads to. This and the next return false if those are
// more than `limit`.
bool Walker::Advance(Vector<ObjectKey>& keys, std::span<const Step> steps, std::size_t limit) {
  for (const ObjectKey key : std::exchange(keys, {})) {
    for (const Step step : steps) {
      const auto* next = Follow(key, step, limit);
      if (next == nullptr || keys.size() + next->size() > limit) {
        return false;
      }
      keys.insert(keys.end(), next->begin(), next->end());
    }
  }
  SortUnique(keys);
  return true;
}

// Adds the nodes that up to `most` steps lead to.
bool Walker::Repeat(Vector<ObjectKey>& nodes, std::span<const Step> steps, std::uint32_t most,
                    std::size_t limit) {
  std::erase_if(nodes, std::not_fn(IsObject));
  HashSet<ObjectKey> seen(nodes.begin(), nodes.end());
  for (Vector<ObjectKey> frontier = nodes; most > 0 && !frontier.empty(); --most) {
    if (!Advance(frontier, steps, limit) || nodes.size() > limit) {
      return false;
    }
    std::erase_if(frontier,
                  [&](ObjectKey key) { return !IsObject(key) || !seen.insert(key).second; });
    nodes.insert(nodes.end(), frontier.begin(), frontier.end());
  }
  SortUnique(nodes);
  return true;
}

std::optional<Vector<ObjectKey>> Walker::Forward(ObjectKey start, const Route& route) {
  // The forward walk only spares work, so it must not become the work.
  constexpr std::size_t kWidest = 1024;
  Vector<ObjectKey> keys{start};
  for (const Hop& hop : route) {
    if (!(hop.repeats == 0 ? Advance(keys, hop.steps, kWidest)
                           : Repeat(keys, hop.steps, hop.repeats, kWidest))) {
      return std::nullopt;
    }
    if (hop.to == Hop::To::kNode) {
      std::erase_if(keys, std::not_fn(IsObject));
    }
  }
  return keys;
}

// A link that is gone needs no walk from here: its removal has a watch of its own.
void Walker::AppendOwners(Number link, const Hop& hop, Vector<Number>& owners) {
  ++steps_;
  const auto fact = store_->FindFact(link);
  for (const Step step : hop.steps) {
    if (fact && fact->IsLink() && fact->predicate == step.predicate) {
      owners.push_back(step.backward ? fact->object : fact->subject);
    }
  }
}

Vector<Number> Walker::Back(Vector<Number> ends, const Route& route) {
  for (const Hop& hop : std::views::reverse(route)) {
    SortUnique(ends);
    if (hop.to == Hop::To::kLink) {
      for (const Number end : std::exchange(ends, {})) {
        AppendOwners(end, hop, ends);
      }
    } else if (hop.repeats > 0) {
      Repeat(ends, Inverse(hop.steps), hop.repeats, kNoLimit);
    } else {
      std::erase_if(ends, [&](Number end) { return hop.to == Hop::To::kNode && !IsObject(end); });
      Advance(ends, Inverse(hop.steps), kNoLimit);
      std::erase_if(ends, [](ObjectKey key) { return !kLinkKeys.Contains(key); });
    }
  }
  std::erase_if(ends, std::not_fn(IsObject));
  SortUnique(ends);
  return ends;
}

}  // namespace triad
