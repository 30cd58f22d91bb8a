#include "pg/saved_set.h"

#include <algorithm>

#include "graph/text.h"
#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/row_locks.h"
#include "pg/sql.h"
#include "pg/table_store.h"

extern "C" {
#include <access/xact.h>
#include <catalog/pg_type.h>
#include <utils/inval.h>
#include <utils/lsyscache.h>
#include <utils/syscache.h>
}

namespace triad::pg {
namespace {

struct Cached {
  std::shared_ptr<const SavedSet> set;
  Oid catalog_table = InvalidOid;
  bool is_valid = false;
};

Cached cached;
// The set may rest on an object or a definition that this transaction can yet take back.
bool is_provisional = false;

// What there was to say about a query was said when it was saved.
class Silence final : public Notices {
 public:
  void Notice(const Report& /*report*/) override {}
  void Warning(const Report& /*report*/) override {}
};

SavedQuery Compile(const Row& row, Bindings& bindings, Catalog& catalog) {
  const auto* syntax = std::ranges::find(kSyntaxNames, row.Text(saved_query_column::kSyntax));
  BoundNames names(catalog, bindings);
  Silence silence;
  const ResultLink link{row.Int64(saved_query_column::kLinkObject),
                        row.Int64(saved_query_column::kLinkProperty)};
  return {row.Text(saved_query_column::kQuery), static_cast<Syntax>(syntax - kSyntaxNames.begin()),
          names, silence, link.object == kNoNumber ? std::nullopt : std::optional(link)};
}

void Update(const char* statement, Oid table, Parameter value) {
  const RunAs owner(OwnerOf(RelationNamed("saved_query")));
  const Visibility latest(Visibility::Moment::kLatest);
  RunSql(statement, {{OIDOID, ObjectIdGetDatum(table)}, value}, {.reads = latest.snapshot()});
}

std::string TableNameOf(Oid table) {
  const char* name = Server([&] { return get_rel_name(table); });
  return name == nullptr ? "" : name;
}

}  // namespace

void OnBehalfOf(Oid table, FunctionRef<void()> work) {
  try {
    const ErrorContext context("saved query", TableNameOf(table));
    work();
  } catch (const Error& error) {
    const auto& [message, detail, hint] = error.report();
    throw Error(error.state(), "saved query \"{}\" cannot be kept: {}", TableNameOf(table), message)
        .Detail("{}", detail)
        .Hint("{}", hint.empty() ? "triad.drop_query removes it." : hint);
  }
}

Mode ModeNamed(std::string_view name) {
  const auto* found = std::ranges::find(kModeNames, name);
  if (found == kModeNames.end()) {
    throw Error(sqlstate::kInvalidParameterValue, "invalid mode \"{}\"", Abbreviate(name))
        .Hint("Use 'immediate', 'commit' or 'queued'.");
  }
  return static_cast<Mode>(found - kModeNames.begin());
}

bool CanHoldResults(const Property& property) {
  return property.IsCollection() && property.master == kNoNumber && !property.undirected &&
         !property.key && property.value_type == kNoNumber && !IsBuiltIn(property.number);
}

void SetBindings(Oid table, const Bindings& bindings) {
  Update("UPDATE triad.saved_query SET bindings = $2 WHERE relation OPERATOR(pg_catalog.=) $1",
         table, {JSONBOID, ToJsonb(bindings.ToJson())});
}

void SetFailure(Oid table, const char* message) {
  Update(message == nullptr
             ? "UPDATE triad.saved_query SET error = NULL "
               "WHERE relation OPERATOR(pg_catalog.=) $1 AND error IS NOT NULL"
             : "UPDATE triad.saved_query SET error = $2 WHERE relation OPERATOR(pg_catalog.=) $1",
         table, {TEXTOID, ToText(message == nullptr ? "" : message)});
}

SavedSet::Entry::Entry(const Row& row, Catalog& catalog)
    : table(DatumGetObjectId(row[saved_query_column::kRelation].value)),
      mode(ModeNamed(row.Text(saved_query_column::kMode))),
      notifies(row.Boolean(saved_query_column::kNotify)),
      has_failed(!row[saved_query_column::kError].isnull),
      language(row.Text(saved_query_column::kLang)),
      time_zone(row.Text(saved_query_column::kTimezone)),
      bindings(Bindings::FromJson(FromJsonb(row[saved_query_column::kBindings].value))),
      query(Compile(row, bindings, catalog)) {}

std::string SavedSet::Entry::Name() const { return TableNameOf(table); }

const SavedSet::Entry* SavedSet::Find(Oid table) const {
  const auto found = std::ranges::lower_bound(entries_, table, {}, &Entry::table);
  return found == entries_.end() || found->table != table ? nullptr : &*found;
}

const SavedSet::Entry* SavedSet::WithObject(Number object) const {
  const auto found = by_object_.find(object);
  return found == by_object_.end() ? nullptr : found->second;
}

bool SavedSet::WritesLinks(Mode mode) const {
  return std::ranges::any_of(by_object_,
                             [&](const auto& held) { return held.second->mode == mode; });
}

std::vector<const SavedSet::Entry*> SavedSet::CycleThrough(const Entry& entry) const {
  // For each query that depends on the entry: one whose links it reads on the way.
  std::map<const Entry*, const Entry*> sources;
  for (std::deque open{&entry}; !open.empty() && !sources.contains(&entry); open.pop_front()) {
    for (const auto& [object, reader] : by_object_) {
      if (reader->query.Reads(open.front()->query.link().value_or(ResultLink())) &&
          sources.emplace(reader, open.front()).second) {
        open.push_back(reader);
      }
    }
  }
  if (!sources.contains(&entry)) {
    return {};
  }
  std::vector cycle{&entry};
  do {
    cycle.push_back(sources[cycle.back()]);
  } while (cycle.back() != &entry);
  return cycle;
}

std::vector<Oid> SavedSet::LinkedSince(const SavedSet& earlier) const {
  std::vector<Oid> tables;
  if (this == &earlier) {
    return tables;
  }
  for (const Entry& entry : entries_) {
    const Entry* before = earlier.Find(entry.table);
    if (before != nullptr && before->bindings.linking != entry.bindings.linking) {
      tables.push_back(entry.table);
    }
  }
  return tables;
}

std::set<Oid> SavedSet::Naming(std::span<const Number> objects, Catalog& catalog) const {
  std::set<Oid> tables;
  for (const Number object : objects) {
    for (auto [next, end] = named_.equal_range(object); next != end; ++next) {
      tables.insert(next->second);
    }
  }
  for (const auto& [id, table] : open_ids_) {
    if (std::ranges::find(objects, catalog.Find(id)) != objects.end()) {
      tables.insert(table);
    }
  }
  return tables;
}

void SavedSet::Load(Oid only) {
  TableStore store(TableStore::Purpose::kRules);
  Catalog catalog(store);
  const Visibility latest(Visibility::Moment::kLatest);
  Cursor rows(RelationNamed("saved_query_pkey"), latest);
  only == InvalidOid ? rows.Seek({}) : rows.Seek({Bound::Equal(0, only)});
  while (const auto row = rows.Next()) {
    const Oid table = DatumGetObjectId((*row)[saved_query_column::kRelation].value);
    OnBehalfOf(table, [&] {
      const Entry& entry = entries_.emplace_back(*row, catalog);
      const SavedQuery& query = entry.query;
      Group& group = groups_.at(static_cast<std::size_t>(entry.mode));
      group.entries.push_back(&entry);
      group.index.Add(query);
      if (const auto& link = query.link()) {
        by_object_.emplace(link->object, &entry);
      }
      plain_properties_.merge(std::set(query.plain_properties()));
      for (const Number object : query.footprint().named) {
        named_.emplace(object, table);
      }
      for (const std::string& id : query.footprint().open_ids) {
        open_ids_.emplace(id, table);
      }
    });
  }
  // A key is stored before its object.
  is_provisional |= std::ranges::any_of(named_, [&](const auto& named) {
    const auto row = store.RowOfElement(named.first).Next();
    return !row || IsOwn(*row);
  });
}

std::shared_ptr<const SavedSet> SavedSet::CompileAnew(Oid only) {
  auto set = std::make_shared<SavedSet>();
  set->Load(only);
  return set;
}

std::shared_ptr<const SavedSet> SavedSet::Current() {
  Server([] { AcceptInvalidationMessages(); });
  // A message that arrives during the load makes it go round again.
  while (!cached.is_valid || !cached.set) {
    cached = {.set = nullptr, .catalog_table = RelationNamed("saved_query"), .is_valid = true};
    cached.set = CompileAnew(InvalidOid);
  }
  return cached.set;
}

void SavedSet::InvalidateEverywhere() {
  const Oid table = RelationNamed("saved_query");
  Server([&] { CacheInvalidateRelcacheByRelid(table); });
}

void SavedSet::Invalidate(Oid relation) noexcept {
  if (relation == InvalidOid || relation == cached.catalog_table) {
    cached.is_valid = false;
  }
}

void SavedSet::NoteRedefinition() noexcept { is_provisional = true; }

void SavedSet::AtRollBack() noexcept { cached.is_valid &= !is_provisional; }

void SavedSet::AtTransactionEnd(bool committed) noexcept {
  if (!committed) {
    AtRollBack();
  }
  is_provisional = false;
}

}  // namespace triad::pg
