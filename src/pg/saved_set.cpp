#include "pg/saved_set.h"

#include <algorithm>

#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/row_locks.h"
#include "pg/table_store.h"

extern "C" {
#include <access/xact.h>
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

SavedQuery Compile(std::string_view text, Bindings& bindings, Catalog& catalog) {
  BoundNames names(catalog, bindings);
  Silence silence;
  return {text, names, silence};
}

std::string NameOf(Oid table) {
  const char* name = Server([&] { return get_rel_name(table); });
  return name == nullptr ? "" : name;
}

}  // namespace

void OnBehalfOf(Oid table, FunctionRef<void()> work) {
  try {
    work();
  } catch (const Error& error) {
    const auto& [message, detail, hint] = error.report();
    throw Error(error.state(), "saved query \"{}\" cannot be kept: {}", NameOf(table), message)
        .Detail("{}", detail)
        .Hint("{}", hint.empty() ? "triad.drop_query removes it." : hint);
  }
}

SavedSet::Entry::Entry(Oid table, std::string_view text, std::string language,
                       std::string time_zone, Bindings bindings, Catalog& catalog)
    : table(table),
      language(std::move(language)),
      time_zone(std::move(time_zone)),
      bindings(std::move(bindings)),
      query(Compile(text, this->bindings, catalog)) {}

std::string SavedSet::Entry::Name() const { return NameOf(table); }

const SavedSet::Entry* SavedSet::Find(Oid table) const {
  const auto found = std::ranges::find(entries_, table, &Entry::table);
  return found == entries_.end() ? nullptr : &*found;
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
  using namespace saved_query_column;
  TableStore store(TableStore::Purpose::kRules);
  Catalog catalog(store);
  const Visibility latest(Visibility::Moment::kLatest);
  Cursor rows(RelationNamed("saved_query_pkey"), latest);
  only == InvalidOid ? rows.Seek({}) : rows.Seek({Bound::EqualOid(0, only)});
  while (const auto row = rows.Next()) {
    const Oid table = DatumGetObjectId((*row)[kRelation].value);
    OnBehalfOf(table, [&] {
      const SavedQuery& query =
          entries_
              .emplace_back(table, row->Text(kQuery), row->Text(kLang), row->Text(kTimezone),
                            Bindings::FromJson(FromJsonb((*row)[kBindings].value)), catalog)
              .query;
      index_.Add(query);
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
