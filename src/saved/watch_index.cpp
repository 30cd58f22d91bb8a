#include "saved/watch_index.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "saved/walker.h"

namespace triad {
namespace {

// Whether an object is data depends, for a namespace, on its having any triple at all.
bool AdmitsNamespaces(const SavedQuery& query) {
  return query.admits_bare_objects() && query.footprint().data_nodes.contains(Route());
}

Vector<Number> EndsOf(const Changes& changes) {
  Vector<Number> ends;
  for (const Change& change : changes.triples) {
    ends.push_back(change.triple.subject);
    if (kLinkKeys.Contains(change.triple.key)) {
      ends.push_back(change.triple.key);
    }
  }
  return ends;
}

// The elements whose documents show one of the triples: a document holds its parts, and the
// properties of its links.
Vector<Number> DocumentsShowing(Catalog& catalog, const Changes& changes) {
  HashSet<Number> seen;
  Vector<Number> elements;
  const auto add = [&](Number element) {
    if (element != kNoNumber && seen.insert(element).second) {
      elements.push_back(element);
    }
  };
  const auto add_ends = [&](Number subject, Number predicate, ObjectKey key) {
    const Property& property = catalog.Definition(predicate);
    add(subject);
    if (kLinkKeys.Contains(key) && (property.undirected || property.reverse != kNoNumber)) {
      add(key);
    }
  };
  for (const Change& change : changes.triples) {
    add_ends(change.triple.subject, change.triple.predicate, change.triple.key);
  }
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
  for (std::size_t i = 0; i < elements.size(); ++i) {
    CheckCancel();
    if (const auto link = catalog.store().FindFact(elements[i])) {
      add_ends(link->subject, link->predicate, link->object);
    } else if (const auto object = catalog.store().FindObject(elements[i])) {
      add(object->parent);
    }
  }
  return elements;
}

void WalkBack(Walker& walker, Vector<Number> ends, const Route& route, const Expr* proven,
              WatchIndex::Finding& finding) {
  if (finding.needs_fresh_run) {
    return;
  }
  const std::size_t before = walker.steps();
  for (const Number member : walker.Back(std::move(ends), route)) {
    finding.candidates.push_back({member, std::vector(proven == nullptr ? 0 : 1, proven)});
  }
  finding.steps += walker.steps() - before;
}

void MergeByMember(Vector<Candidate>& candidates) {
  Sort(candidates, [](const Candidate& a, const Candidate& b) { return a.member < b.member; });
  for (Candidate& candidate : std::exchange(candidates, {})) {
    if (candidates.empty() || candidates.back().member != candidate.member) {
      candidates.push_back(std::move(candidate));
    } else {
      std::ranges::copy(candidate.proven, std::back_inserter(candidates.back().proven));
    }
  }
}

}  // namespace

void WatchIndex::Add(const SavedQuery& query) {
  const std::size_t position = queries_.size();
  queries_.push_back(&query);
  const Footprint& footprint = query.footprint();
  for (const Watch* own : query.Watches()) {
    const Watch& watch = *own;
    std::vector<Group>& groups = by_predicate_[watch.step.predicate];
    auto group = std::ranges::find_if(groups, [&](const Group& other) {
      const Watch& shape = *other.shape;
      return shape.step == watch.step && shape.to == watch.to && shape.forward == watch.forward;
    });
    if (group == groups.end()) {
      group = groups.insert(group, {&watch});
    }
    (watch.constant ? group->by_constant[*watch.constant] : group->any_key)
        .push_back({position, &watch});
    group->queries.insert(position);
  }
  if (!footprint.shown.empty()) {
    showing_documents_.push_back(position);
  }
  if (query.admits_bare_objects()) {
    admitting_bare_objects_.push_back(position);
  }
  if (!footprint.data_nodes.empty()) {
    wanting_data_.push_back(position);
  }
  concerns_every_triple_ |= !footprint.shown.empty() || AdmitsNamespaces(query);
}

bool WatchIndex::Concerns(const Change& change) const {
  const Entry& triple = change.triple;
  const auto groups = by_predicate_.find(triple.predicate);
  if (concerns_every_triple_ || groups == by_predicate_.end()) {
    return concerns_every_triple_;
  }
  return change.has_language || std::ranges::any_of(groups->second, [&](const Group& group) {
           const ObjectKey far = group.shape->step.backward ? triple.subject : triple.key;
           return !group.any_key.empty() || !group.shape->forward.empty() ||
                  group.by_constant.contains(WatchedKey(far));
         });
}

void WatchIndex::Fire(const Group& group, const Change& change, Walker& walker, Starts& starts,
                      Findings& findings) {
  const Watch& shape = *group.shape;
  const Entry& triple = change.triple;
  const bool is_link = kLinkKeys.Contains(triple.key);
  const bool joins_nodes = is_link && !IsTriple(triple.subject) && !IsTriple(triple.key);
  if (shape.to == Hop::To::kNode ? !joins_nodes : shape.step.backward && !is_link) {
    return;
  }
  const Number near = shape.step.backward ? triple.key : triple.subject;
  const ObjectKey far = shape.step.backward ? triple.subject : WatchedKey(triple.key);
  const std::size_t before = walker.steps();
  const auto reached = change.has_language ? std::nullopt : walker.Forward(far, shape.forward);
  const auto fire = [&](const std::vector<Target>& targets) {
    for (const Target target : targets) {
      findings[target.query].steps += walker.steps() - before;
      starts[{target, reached.has_value()}].push_back(near);
    }
  };
  if (!reached) {
    fire(group.any_key);
    for (const auto& [constant, targets] : group.by_constant) {
      fire(targets);
    }
    return;
  }
  if (!reached->empty()) {
    fire(group.any_key);
  }
  for (const ObjectKey key : *reached) {
    if (const auto targets = group.by_constant.find(key); targets != group.by_constant.end()) {
      fire(targets->second);
    }
  }
}

void WatchIndex::FindByObjects(Catalog& catalog, const Changes& changes, Walker& walker,
                               Findings& findings) const {
  const auto walk = [&](std::size_t query, const Vector<Number>& ends, const Route& route) {
    if (!ends.empty()) {
      WalkBack(walker, ends, route, nullptr, findings[query]);
    }
  };
  const Vector<Number> documents =
      showing_documents_.empty() ? Vector<Number>() : DocumentsShowing(catalog, changes);
  for (const std::size_t query : showing_documents_) {
    for (const Route& route : queries_[query]->footprint().shown) {
      walk(query, documents, route);
    }
  }
  for (const std::size_t query : admitting_bare_objects_) {
    walk(query, changes.objects, {});
    if (AdmitsNamespaces(*queries_[query])) {
      walk(query, EndsOf(changes), {});
    }
  }
  for (const std::size_t query : wanting_data_) {
    for (const Route& route : queries_[query]->footprint().data_nodes) {
      walk(query, changes.schema_objects, route);
    }
  }
}

WatchIndex::Findings WatchIndex::FindOutdated(Store& store, const Changes& changes) const {
  constexpr std::size_t kFewestChanges = 256;
  // A fresh run reads so many triples in the time of the walks for one change.
  constexpr std::size_t kTriplesPerChange = 16;
  Findings findings;
  if (changes.triples.size() < kFewestChanges) {
    return findings;
  }
  // For each predicate: how many of its triples have changed, and how many it has.
  std::map<Number, std::size_t> changed;
  std::map<Number, std::size_t> held;
  for (const Change& change : changes.triples) {
    ++changed[change.triple.predicate];
  }
  for (const auto& [predicate, groups] : by_predicate_) {
    held[predicate] = store.StateOf(predicate).triples;
  }
  for (std::size_t query = 0; query < queries_.size(); ++query) {
    std::size_t own_changes = 0;
    std::size_t own_triples = 0;
    for (const Number property : queries_[query]->footprint().properties) {
      own_changes += changed[property];
      own_triples += held[property];
    }
    if (own_changes >= kFewestChanges && own_changes * kTriplesPerChange >= own_triples) {
      findings[query].needs_fresh_run = true;
    }
  }
  return findings;
}

WatchIndex::Findings WatchIndex::Find(Catalog& catalog, const Changes& changes) const {
  Findings findings = FindOutdated(catalog.store(), changes);
  if (findings.size() == queries_.size()) {
    return findings;
  }
  // A group whose queries are all to be run anew needs no walk.
  std::map<const Group*, bool> are_idle;
  const auto is_idle = [&, has_outdated = !findings.empty()](const Group& group) {
    if (!has_outdated) {
      return false;
    }
    const auto [entry, is_new] = are_idle.try_emplace(&group);
    if (is_new) {
      entry->second = std::ranges::all_of(group.queries, [&](std::size_t query) {
        return findings.contains(query) && findings[query].needs_fresh_run;
      });
    }
    return entry->second;
  };
  Walker walker(catalog.store(), changes);
  Starts starts;
  for (const Change& change : changes.triples) {
    CheckCancel();
    const auto groups = by_predicate_.find(change.triple.predicate);
    for (const Group& group :
         groups == by_predicate_.end() ? std::span<const Group>() : groups->second) {
      if (!is_idle(group)) {
        Fire(group, change, walker, starts, findings);
      }
    }
  }
  // Only then is every triple that the walks have met still there.
  const bool only_added = !changes.doubtful && std::ranges::all_of(changes.triples, &Change::added);
  for (auto& [fired, ends] : starts) {
    const auto& [target, forward_holds] = fired;
    WalkBack(walker, std::move(ends), target.watch->back,
             only_added && forward_holds ? target.watch->proves : nullptr, findings[target.query]);
  }
  FindByObjects(catalog, changes, walker, findings);
  for (auto& [query, finding] : findings) {
    MergeByMember(finding.candidates);
  }
  return findings;
}

}  // namespace triad
