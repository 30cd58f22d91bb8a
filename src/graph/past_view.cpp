#include "graph/past_view.h"

#include "graph/error.h"
#include "graph/interrupt.h"

namespace triad {

Archive& RequireArchive(Store& store) {
  Archive* archive = store.archive();
  if (archive == nullptr) {
    throw Error(sqlstate::kInsufficientPrivilege, "permission denied to read history")
        .Detail("Row security on triad.triple applies, and has no policies for history.");
  }
  return *archive;
}

PastView::PastView(Store& base, std::int64_t microseconds_since_1970)
    : StoreView(base), archive_(&RequireArchive(base)), moment_(microseconds_since_1970) {
  if (const auto horizon = archive_->Horizon(); horizon && moment_ < *horizon) {
    throw Error(sqlstate::kObjectNotInPrerequisiteState, "history of that time has been pruned")
        .Detail("It begins at {}.", FormatInstant(*horizon));
  }
}

// The built-ins have no record, and were always there.
bool PastView::WasMade(std::int64_t write) {
  CheckCancel();
  const auto [known, is_new] = made_.try_emplace(write);
  if (is_new) {
    const auto record = base().FindWrite(write);
    known->second = !record || record->microseconds_since_1970 <= moment_;
  }
  return known->second;
}

template <typename Record>
bool PastView::Held(const Past<Record>& past) {
  return WasMade(past.record.write) && !WasMade(past.retracting_write);
}

template <typename Record>
Vector<Record> PastView::HeldOf(Vector<Record> present, Vector<Past<Record>> past) {
  std::erase_if(present, [&](const Record& record) { return !WasMade(record.write); });
  for (Past<Record>& version : past) {
    if (Held(version)) {
      present.push_back(std::move(version.record));
    }
  }
  return present;
}

template <typename Record>
Vector<Past<Record>> PastView::RetractedOf(Vector<Past<Record>> past) {
  std::erase_if(past, [&](const Past<Record>& p) { return !WasMade(p.retracting_write); });
  return past;
}

// A search asks for a few entries to learn whether there are many, so the present ones are read in
// growing prefixes until enough of them are old enough.
bool PastView::Scan(const Probe& probe, std::size_t limit,
                    FunctionRef<void(std::span<const Entry>)> consume) {
  constexpr std::size_t kLongestPrefix = 4096;
  for (std::size_t prefix = limit; prefix < kLongestPrefix; prefix = 4 * (prefix + 1)) {
    Vector<Number> ids;
    if (base().ForEach(probe, prefix + 1, [&](const Entry& entry) { ids.push_back(entry.id); })) {
      break;
    }
    Vector<Fact> facts;
    for (const Number id : ids) {
      if (auto fact = base().FindFact(id); fact && WasMade(fact->write)) {
        facts.push_back(std::move(*fact));
      }
    }
    if (facts.size() > limit) {
      return ScanFacts(HeldOf(std::move(facts), archive_->PastFacts(probe)), limit, consume);
    }
  }
  return ScanFacts(Facts(probe), limit, consume);
}

Vector<Fact> PastView::Facts(const Probe& probe) {
  Vector<Fact> facts = HeldOf(base().Facts(probe), archive_->PastFacts(probe));
  // History has the retracted links of the schema too.
  std::erase_if(facts, [](const Fact& fact) { return IsSchemaProperty(fact.predicate); });
  return facts;
}

std::optional<Fact> PastView::FindFact(Number id) {
  Vector<Fact> facts;
  if (auto fact = base().FindFact(id)) {
    facts.push_back(std::move(*fact));
  }
  facts = HeldOf(std::move(facts), archive_->PastVersions(id));
  return facts.empty() ? std::nullopt : std::optional(std::move(facts.front()));
}

std::optional<ObjectRecord> PastView::FindObject(Number object) {
  if (const auto present = base().FindObject(object)) {
    return WasMade(present->write) ? present : std::nullopt;
  }
  const auto past = archive_->FindPastObject(object);
  return past && Held(*past) ? std::optional(past->record) : std::nullopt;
}

Number PastView::FindGuid(const Guid& guid) {
  Vector<Number> candidates = archive_->PastObjects(guid);
  candidates.push_back(base().FindGuid(guid));
  const auto found = std::ranges::find_if(
      candidates, [&](Number object) { return FindObject(object).has_value(); });
  return found == candidates.end() ? kNoNumber : *found;
}

void PastView::ScanObjects(FunctionRef<void(Number)> consume) {
  Vector<Number> objects = archive_->PastObjects(std::nullopt);
  base().ScanObjects([&](Number object) { objects.push_back(object); });
  Sort(objects);
  for (const Number object : objects) {
    if (FindObject(object)) {
      consume(object);
    }
  }
}

Number PastView::FindKey(Number name_space, std::string_view value) {
  for (const Past<KeyRecord>& past : archive_->PastOwners(name_space, value)) {
    if (Held(past)) {
      return past.record.object;
    }
  }
  const Number object = base().FindKey(name_space, value);
  const auto is_it = [&](const KeyRecord& held) {
    return held.key.name_space == name_space && held.key.value == value;
  };
  return object != kNoNumber && std::ranges::any_of(Keys({object}, kNoLimit), is_it) ? object
                                                                                     : kNoNumber;
}

std::optional<Key> PastView::OldestKey(Number object) {
  Vector<KeyRecord> keys = Keys({object}, 1);
  return keys.empty() ? std::nullopt : std::optional(std::move(keys.front().key));
}

Vector<KeyRecord> PastView::Keys(KeyProbe probe, std::size_t limit) {
  Vector<KeyRecord> keys = HeldOf(base().Keys(probe, kNoLimit), archive_->PastKeys(probe));
  Sort(keys, [](const KeyRecord& a, const KeyRecord& b) { return a.number < b.number; });
  keys.resize(std::min(keys.size(), limit));
  return keys;
}

Vector<Past<Fact>> PastView::PastFacts(const Probe& probe) {
  return RetractedOf(archive_->PastFacts(probe));
}

Vector<Past<Fact>> PastView::PastVersions(Number id) {
  return RetractedOf(archive_->PastVersions(id));
}

Vector<Past<KeyRecord>> PastView::PastKeys(KeyProbe probe) {
  return RetractedOf(archive_->PastKeys(probe));
}

Vector<Past<KeyRecord>> PastView::PastOwners(Number name_space, std::string_view value) {
  return RetractedOf(archive_->PastOwners(name_space, value));
}

std::optional<Past<ObjectRecord>> PastView::FindPastObject(Number object) {
  const auto past = archive_->FindPastObject(object);
  return past && WasMade(past->retracting_write) ? past : std::nullopt;
}

Vector<Number> PastView::PastObjects(std::optional<Guid> guid) {
  Vector<Number> objects = archive_->PastObjects(guid);
  std::erase_if(objects, [&](Number object) { return !FindPastObject(object); });
  return objects;
}

}  // namespace triad
