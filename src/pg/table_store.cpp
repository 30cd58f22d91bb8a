#include "pg/table_store.h"

#include <algorithm>

#include "graph/compare.h"
#include "graph/interrupt.h"
#include "pg/change_log.h"
#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/queue_worker.h"
#include "pg/replication.h"
#include "pg/sql.h"
#include "pg/write_scope.h"

extern "C" {
#include <access/xact.h>
#include <catalog/pg_type.h>
#include <miscadmin.h>
#include <utils/rel.h>
}

namespace triad::pg {
namespace {

using Purpose = TableStore::Purpose;
using Moment = Visibility::Moment;

Moment MomentFor(Purpose purpose) {
  if (purpose == Purpose::kQuery || purpose == Purpose::kLookup) {
    RequireAccess(Access::kRead);
    return purpose == Purpose::kQuery ? Moment::kStatement : Moment::kCall;
  }
  return Moment::kLatest;
}

std::vector<Number> FirstColumnOf(Cursor& cursor) {
  std::vector<Number> numbers;
  while (const auto row = cursor.Next()) {
    numbers.push_back(row->Int64(0));
  }
  return numbers;
}

}  // namespace

TableStore::TableStore(Purpose purpose) : visibility_(MomentFor(purpose)) {
  if ((purpose == Purpose::kEdit || purpose == Purpose::kTreeWrite) && IsolationIsSerializable()) {
    for_triples_.emplace(Moment::kTransaction);
  }
  has_row_security_ = purpose == Purpose::kTreeWrite && RowSecurityApplies(GetUserId());
  if (purpose == Purpose::kQuery || purpose == Purpose::kLookup) {
    WakeWorkerOnce();
    has_row_security_ = RowSecurityApplies(GetUserId());
    // SERIALIZABLE finds its conflicts by meeting the rows that others have written.
    can_cache_ = !has_row_security_ && !IsolationIsSerializable();
  }
}

void TableStore::Refresh() {
  visibility_.Refresh();
  if (for_triples_) {
    for_triples_->Refresh();
  }
}

Cursor& TableStore::Open(Way way) {
  static constexpr std::array<const char*, static_cast<std::size_t>(Way::kCount)> kIndexes{
      "triple_forward",
      "triple_backward",
      "triple_pkey",
      "triple_backward",
      "triple_to_triple",
      "triple_pkey",
      "change_pkey",
      "object_pkey",
      "object_guid",
      "object_pkey",
      "write_pkey",
      "key_value",
      "key_value",
      "key_pkey",
      "property_pkey",
      "property_pkey",
      "property_read_backward",
      "property_name",
      "type_pkey",
      "type_pkey",
      "type_name",
      "schema_link_forward",
      "schema_link_backward",
      "word_token",
      "word_token",
      "content_pkey"};
  const auto position = static_cast<std::size_t>(way);
  std::unique_ptr<Cursor>& cursor = cursors_.at(position);
  if (!cursor) {
    cursor =
        std::make_unique<Cursor>(RelationNamed(kIndexes.at(position)),
                                 way <= Way::kFactsToTriple ? ForTriples() : visibility_, memory_);
  }
  return *cursor;
}

// The policies are applied by the executor, to the ids that a direct scan has found.
template <typename Items>
void TableStore::KeepPermitted(Items& items) {
  if (!has_row_security_ || items.empty()) {
    return;
  }
  Vector<Number> ids;
  for (const auto& item : items) {
    ids.push_back(item.id);
  }
  const ScratchMemory scratch;
  ids = RunSql("SELECT id FROM triad.triple WHERE id OPERATOR(pg_catalog.=) ANY ($1)",
               {{INT8ARRAYOID, ToArray(ids)}}, {.reads = snapshot(), .read_only = true});
  Sort(ids);
  std::erase_if(items, [&](const auto& item) { return !std::ranges::binary_search(ids, item.id); });
}

bool TableStore::ScanIndex(const Probe& probe, std::size_t limit,
                           FunctionRef<void(std::span<const Entry>)> consume) {
  const auto run = [&](bool by_subject, std::initializer_list<Bound> bounds) {
    const auto order = by_subject ? EntryScan::Order::kBySubject : EntryScan::Order::kByPredicate;
    std::unique_ptr<EntryScan>& scan = entry_scans_.at(static_cast<std::size_t>(order));
    if (!scan) {
      scan = std::make_unique<EntryScan>(order, ForTriples(), memory_);
    }
    return scan->Run(bounds, limit, consume);
  };
  return WithBounds(probe, run);
}

bool TableStore::Scan(const Probe& probe, std::size_t limit,
                      FunctionRef<void(std::span<const Entry>)> consume) {
  if (!has_row_security_) {
    return ScanIndex(probe, limit, consume);
  }
  std::size_t count = 0;
  ScanIndex(probe, kNoLimit, [&](std::span<const Entry> found) {
    if (count <= limit) {
      Vector<Entry> entries(found.begin(), found.end());
      KeepPermitted(entries);
      consume(std::span(entries).first(std::min(entries.size(), limit - count)));
      count += entries.size();
    }
  });
  return count <= limit;
}

Vector<Fact> TableStore::Facts(const Probe& probe) {
  Vector<Fact> facts;
  WithBounds(probe, [&](bool by_subject, std::initializer_list<Bound> bounds) {
    Cursor& cursor = Open(by_subject ? Way::kFactsBySubject : Way::kFactsByPredicate);
    cursor.Seek(bounds);
    while (const auto row = cursor.Next()) {
      facts.push_back(FactIn(*row));
    }
  });
  KeepPermitted(facts);
  return facts;
}

std::optional<Fact> TableStore::FindFact(Number id) {
  const auto row =
      IsTriple(id) ? Open(Way::kFactById).Seek({Bound::Equal(0, id)}).Next() : std::nullopt;
  if (!row) {
    return std::nullopt;
  }
  Vector<Fact> facts{FactIn(*row)};
  KeepPermitted(facts);
  return facts.empty() ? std::nullopt : std::optional(std::move(facts.front()));
}

Vector<Fact> TableStore::FactsAfter(Number& last) {
  constexpr std::size_t kMostFacts = 1024;
  const std::size_t least_available = MemoryLimit::Available() / 8 * 7;
  Vector<Fact> facts;
  Cursor& cursor = Open(Way::kFactById).Seek({Bound::AtLeast(0, last + 1)});
  do {
    const auto row = cursor.Next();
    last = row ? facts.emplace_back(FactIn(*row)).id : kNoNumber;
  } while (last != kNoNumber && facts.size() < kMostFacts &&
           MemoryLimit::Available() > least_available);
  KeepPermitted(facts);
  return facts;
}

Vector<Number> TableStore::LinksToTriple(Number id) {
  const std::vector<Number> ids =
      FirstColumnOf(Open(Way::kFactsToTriple).Seek({Bound::Equal(0, id)}));
  return {ids.begin(), ids.end()};
}

PredicateState TableStore::StateOf(Number predicate) {
  const auto pending = ChangeLog::Get().PendingCount(predicate);
  std::int64_t count = pending.value_or(0);
  // TRUNCATE gives the table a new file, which even an older snapshot then reads.
  std::uint64_t version =
      OpenRelation(RelationNamed("triple"), AccessShareLock).get()->rd_node.relNode;
  Cursor& changes = Open(Way::kChanges).Seek({Bound::Equal(0, predicate)});
  while (const auto row = changes.Next()) {
    count += row->Int64(change_column::kCount);
    version = CombineHashes(version, static_cast<std::uint64_t>(row->Int64(change_column::kStamp)));
  }
  // A statement that is still running has not yet said what it has written.
  const bool is_settled = can_cache_ && !pending && !WriteScope::Get().IsOpen() &&
                          !IsBeingCopied(visibility_.snapshot());
  return {static_cast<std::size_t>(std::max<std::int64_t>(count, 0)),
          is_settled ? std::optional(version) : std::nullopt};
}

void TableStore::WalkEntries(Number predicate, KeyRange keys, Number least_subject,
                             Direction direction, FunctionRef<bool(const Entry&)> visit) {
  Cursor& cursor = Open(Way::kFactsInOrder)
                       .Seek({Bound::Equal(0, predicate), Bound::AtLeast(1, keys.first),
                              Bound::AtMost(1, keys.last), Bound::AtLeast(2, least_subject)},
                             direction);
  while (const auto row = cursor.Next()) {
    const Fact fact = FactIn(*row);
    if (!visit({fact.subject, predicate, fact.Key(), fact.id})) {
      return;
    }
  }
}

void TableStore::WalkWords(std::int64_t band, std::string_view token, Direction direction,
                           FunctionRef<bool(const WordEntry&)> visit) {
  using namespace word_column;
  const Datum start = ToText(token);
  Cursor& cursor = Open(Way::kWordsInOrder)
                       .Seek({Bound::Equal(0, band), direction == Direction::kAscending
                                                         ? Bound::TokenAtLeast(1, start)
                                                         : Bound::TokenAtMost(1, start)},
                             direction);
  while (const auto row = cursor.Next()) {
    if (!visit({band, row->Text(kToken), row->Int64(kTriple), row->Int64(kObject),
                row->Int64(kLinks)})) {
      break;
    }
  }
  pfree(DatumGetPointer(start));
}

Cursor& TableStore::RowsOfWord(const WordEntry& word, Datum token) {
  return Open(Way::kWord)
      .Seek(
          {Bound::Equal(0, word.band), Bound::EqualToken(1, token), Bound::Equal(2, word.triple)});
}

Cursor& TableStore::RowsOfSchemaLinks(const Probe& probe) {
  return *WithBounds(probe, [&](bool by_subject, std::initializer_list<Bound> bounds) {
    return &Open(by_subject ? Way::kSchemaLinksBySubject : Way::kSchemaLinksByPredicate)
                .Seek(bounds);
  });
}

Vector<Fact> TableStore::SchemaLinks(const Probe& probe) {
  Vector<Fact> links;
  Cursor& cursor = RowsOfSchemaLinks(probe);
  while (const auto row = cursor.Next()) {
    links.push_back(FactIn(*row));
  }
  return links;
}

Cursor& TableStore::RowOfContent(Number object) {
  return Open(Way::kContent).Seek({Bound::Equal(0, object)});
}

std::optional<Text> TableStore::FindContent(Number object) {
  const auto row = RowOfContent(object).Next();
  return row ? std::optional(Text(Unpacked((*row)[1].value).bytes())) : std::nullopt;
}

std::vector<std::string> TableStore::Users() {
  std::vector<std::string> names;
  for (const std::int64_t role :
       RunSql("SELECT oid::pg_catalog.int8 FROM pg_catalog.pg_roles "
              "WHERE NOT pg_catalog.starts_with(rolname::pg_catalog.text, 'pg_') ORDER BY rolname",
              {}, {.reads = snapshot(), .read_only = true})) {
    const char* name = Server([&] { return GetUserNameFromId(static_cast<Oid>(role), true); });
    if (name != nullptr && HasAccess(static_cast<Oid>(role), Access::kRead)) {
      names.emplace_back(name);
    }
  }
  return names;
}

Cursor& TableStore::RowOfElement(Number element) {
  return Open(IsTriple(element) ? Way::kTripleRow : Way::kObject).Seek({Bound::Equal(0, element)});
}

std::optional<ObjectRecord> TableStore::FindObject(Number object) {
  const auto row = IsTriple(object) ? std::nullopt : RowOfElement(object).Next();
  return row ? std::optional(ObjectIn(*row)) : std::nullopt;
}

Number TableStore::FindGuid(const Guid& guid) {
  constexpr Number kNumberLimit = NumberOf(std::numeric_limits<NodeIndex>::max());
  const Number hint = guid.NumberHint();
  const auto native = hint > 0 && hint <= kNumberLimit ? FindObject(hint) : std::nullopt;
  if (native && native->guid == guid) {
    return hint;
  }
  const auto row = Open(Way::kObjectByGuid).Seek({Bound::EqualGuid(0, guid)}).Next();
  return row ? row->Int64(object_column::kNumber) : kNoNumber;
}

void TableStore::ScanObjects(FunctionRef<void(Number)> consume) {
  Cursor& objects = Open(Way::kAllObjects).Seek({});
  while (const auto row = objects.Next()) {
    consume(row->Int64(object_column::kNumber));
  }
}

std::optional<WriteRecord> TableStore::FindWrite(std::int64_t write) {
  const auto row = Open(Way::kWrite).Seek({Bound::Equal(0, write)}).Next();
  if (!row) {
    return std::nullopt;
  }
  return WriteRecord{row->Int64(write_column::kAt) + kServerEpoch, row->Text(write_column::kRole)};
}

Number TableStore::FindKey(Number name_space, std::string_view value) {
  const Datum token = KeyToken(value);
  const auto row = Open(Way::kKeyByValue)
                       .Seek({Bound::Equal(0, name_space), Bound::EqualToken(1, token)})
                       .Next();
  pfree(DatumGetPointer(token));
  return row ? row->Int64(key_column::kObject) : kNoNumber;
}

Cursor& TableStore::RowsOfKeys(Number object) {
  return Open(Way::kKeysOfObject).Seek({Bound::Equal(0, object)});
}

std::optional<Key> TableStore::OldestKey(Number object) {
  const auto row = RowsOfKeys(object).Next();
  if (!row) {
    return std::nullopt;
  }
  return Key{row->Int64(key_column::kNamespace), row->Text(key_column::kValue)};
}

Vector<KeyRecord> TableStore::Keys(KeyProbe probe, std::size_t limit) {
  Cursor& cursor = probe.object != kNoNumber
                       ? RowsOfKeys(probe.object)
                       : Open(Way::kKeysInNamespace).Seek({Bound::Equal(0, probe.name_space)});
  Vector<KeyRecord> keys;
  while (const auto row = keys.size() < limit ? cursor.Next() : std::nullopt) {
    keys.push_back(KeyIn(*row));
  }
  return keys;
}

bool TableStore::IsNamespace(Number object) {
  return Open(Way::kKeysInNamespace).Seek({Bound::Equal(0, object)}).Next().has_value();
}

Cursor& TableStore::RowOfProperty(Number property) {
  return Open(Way::kProperty).Seek({Bound::Equal(0, property)});
}

std::optional<Property> TableStore::FindProperty(Number object) {
  const auto row = RowOfProperty(object).Next();
  return row ? std::optional(PropertyIn(*row)) : std::nullopt;
}

std::vector<Property> TableStore::AllProperties() {
  std::vector<Property> properties;
  Cursor& cursor = Open(Way::kAllProperties).Seek({});
  while (const auto row = cursor.Next()) {
    properties.push_back(PropertyIn(*row));
  }
  return properties;
}

std::vector<Number> TableStore::PropertiesReadBackward() {
  return FirstColumnOf(Open(Way::kPropertiesReadBackward).Seek({}));
}

std::vector<Number> TableStore::Named(Way way, std::string_view local_name) {
  std::vector<Number> found =
      FirstColumnOf(Open(way).Seek({Bound::EqualToken(0, KeyToken(local_name))}));
  std::ranges::sort(found);
  return found;
}

std::vector<Number> TableStore::PropertiesNamed(std::string_view local_name) {
  return Named(Way::kPropertiesByName, local_name);
}

bool TableStore::IsType(Number object) {
  return Open(Way::kType).Seek({Bound::Equal(0, object)}).Next().has_value();
}

std::vector<Number> TableStore::AllTypes() { return FirstColumnOf(Open(Way::kAllTypes).Seek({})); }

std::vector<Number> TableStore::TypesNamed(std::string_view local_name) {
  return Named(Way::kTypesByName, local_name);
}

}  // namespace triad::pg
