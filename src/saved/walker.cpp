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

std::optional<Vector<ObjectKey>> Walker::Forward(ObjectKey start, const Route& route) {
  // The forward walk only spares work, so it must not become the work.
  constexpr std::size_t kWidest = 1024;
  Vector<ObjectKey> keys{start};
  for (const Hop& hop : route) {
    for (const ObjectKey key : std::exchange(keys, {})) {
      for (const Step step : hop.steps) {
        const auto* next = Follow(key, step, kWidest);
        if (next == nullptr || keys.size() + next->size() > kWidest) {
          return std::nullopt;
        }
        keys.insert(keys.end(), next->begin(), next->end());
      }
    }
    if (hop.to == Hop::To::kNode) {
      std::erase_if(keys, std::not_fn(IsObject));
    }
    SortUnique(keys);
  }
  return keys;
}

// A link that is gone needs no walk from here: its removal has a watch of its own.
void Walker::AppendOwners(Number link, const Hop& hop, Vector<Number>& owners) {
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
    for (const Number end : std::exchange(ends, {})) {
      if (hop.to == Hop::To::kLink) {
        AppendOwners(end, hop, ends);
      } else if (hop.to == Hop::To::kValue || IsObject(end)) {
        for (const Step step : hop.steps) {
          std::ranges::copy_if(*Follow(end, step.Reversed(), kNoLimit), std::back_inserter(ends),
                               [](ObjectKey key) { return kLinkKeys.Contains(key); });
        }
      }
    }
  }
  std::erase_if(ends, std::not_fn(IsObject));
  SortUnique(ends);
  return ends;
}

}  // namespace triad
