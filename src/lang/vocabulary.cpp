#include "lang/vocabulary.h"

#include <algorithm>

#include "graph/compare.h"
#include "graph/error.h"
#include "graph/interrupt.h"
#include "graph/reader.h"

namespace triad {

std::string Vocabulary::ShortTypeName(Number type) {
  const std::string& name = catalog_->TypeName(type);
  std::string local = IsId(name) ? LocalName(name) : name;
  const bool is_free = catalog_->store().FindKey(builtin::kGlobalTypes, local) == kNoNumber &&
                       catalog_->store().TypesNamed(local).size() == 1;
  return is_free && !IsId(local) ? local : name;
}

std::string Vocabulary::ShortPropertyName(Number property, Number scope) {
  const std::string& name = catalog_->PropertyName(property);
  std::string local = IsId(name) ? LocalName(name) : name;
  if (IsId(local)) {
    return name;
  }
  const Number meant = catalog_->PropertyToWrite(local, {&scope, 1});
  const bool is_only = meant == kNoNumber && property != builtin::kType &&
                       catalog_->store().PropertiesNamed(local).size() == 1;
  return meant == property || is_only ? local : catalog_->IdOf(property);
}

Vector<Entry> Vocabulary::FirstEntries(const Probe& probe, std::size_t size) {
  Vector<Entry> entries;
  catalog_->store().ForEach(probe, size, [&](const Entry& entry) { entries.push_back(entry); });
  return entries;
}

Sample Vocabulary::InstancesOf(Number type, std::size_t size) {
  Sample sample;
  if (type != kNoNumber) {
    for (const Entry& entry : FirstEntries(Probe::Links(type, {builtin::kType, true}), size)) {
      sample.push_back(entry.subject);
    }
  }
  SortUnique(sample);
  return sample;
}

Sample Vocabulary::Follow(const Sample& sample, Number property, bool inverse) {
  Sample reached;
  const auto add = [&](Step step, const Probe& probe) {
    for (const Entry& entry :
         FirstEntries(probe, kSmallSample - std::min(kSmallSample, reached.size()))) {
      reached.push_back(step.backward ? entry.subject : entry.key);
    }
  };
  if (property == kNoNumber) {
    return reached;
  }
  for (const Step step : catalog_->Definition(property).StepsFrom(inverse)) {
    for (const Number object : sample) {
      add(step, Probe::Links(object, step));
    }
    if (reached.empty()) {
      add(step, {kNoNumber, step.predicate, kLinkKeys});
    }
  }
  SortUnique(reached);
  return reached;
}

void Vocabulary::Note(const Fact& fact, Usage& usage) {
  if (!fact.IsLink()) {
    usage.value_types.insert(fact.literal.Type());
  } else if (HoldsPart(catalog_->store(), fact)) {
    usage.has_parts = true;
  } else {
    usage.has_links = true;
  }
}

std::map<Number, Usage> Vocabulary::UsageIn(const Sample& sample) {
  std::map<Number, Usage> usages;
  for (const Number object : sample) {
    CheckCancel();
    for (const auto& [property, facts] : FactsOf(*catalog_, object, kNoNumber)) {
      if (property == builtin::kType || facts.empty()) {
        continue;
      }
      Usage& usage = usages[property];
      ++usage.owners;
      for (std::size_t i = 0; i < std::min(facts.size(), kSmallSample); ++i) {
        Note(facts[i], usage);
      }
    }
  }
  return usages;
}

Usage Vocabulary::UsageOf(Number property) {
  constexpr std::size_t kTriplesSeen = 8;
  Usage usage;
  // Links come first in the index, so literals are looked for apart.
  for (const KeyRange keys : {kLinkKeys, KeyRange{kLinkKeys.last + 1}}) {
    for (const Entry& entry :
         FirstEntries({kNoNumber, catalog_->Definition(property).StoredAs(), keys}, kTriplesSeen)) {
      Note(catalog_->store().FindFact(entry.id).value_or(Fact()), usage);
    }
  }
  return usage;
}

Vector<std::pair<Value, std::size_t>> Vocabulary::ValuesOf(
    Number property, FunctionRef<bool(const Value&)> is_wanted) {
  constexpr std::size_t kTriplesSeen = 100'000;
  HashMap<Value, std::size_t, ValueHash, ValueEqual> counts;
  const Vector<Entry> entries =
      FirstEntries({kNoNumber, property, {kLinkKeys.last + 1, kJsonKeys.first - 1}}, kTriplesSeen);
  // Equal values lie together, so one of each run of keys is read.
  for (auto run = entries.begin(); run != entries.end();) {
    CheckCancel();
    const auto end = std::ranges::upper_bound(run, entries.end(), run->key, {}, &Entry::key);
    const Value value = catalog_->store().FindFact(run->id).value_or(Fact()).Target();
    if (!value.IsNull() && is_wanted(value)) {
      counts[value] += static_cast<std::size_t>(end - run);
    }
    run = end;
  }
  Vector<std::pair<Value, std::size_t>> values(counts.begin(), counts.end());
  Sort(values, [](const auto& a, const auto& b) {
    return a.second != b.second ? a.second > b.second : std::is_lt(Order(a.first, b.first));
  });
  return values;
}

}  // namespace triad
