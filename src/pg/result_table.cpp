#include "pg/result_table.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/sql.h"

extern "C" {
#include <access/genam.h>
#include <catalog/namespace.h>
#include <catalog/pg_am.h>
#include <catalog/pg_opfamily.h>
#include <catalog/pg_type.h>
#include <storage/lmgr.h>
#include <utils/builtins.h>
#include <utils/lsyscache.h>
#include <utils/regproc.h>
#include <utils/rel.h>
#include <utils/syscache.h>
}

namespace triad::pg {
namespace {

// node and id
constexpr std::size_t kMemberColumns = 2;

// A time or a duration is text, since it keeps the precision in which it was written.
Oid TypeFor(std::optional<Kind> kind) {
  switch (kind.value_or(Kind::kNull)) {
    case Kind::kBoolean: return BOOLOID;
    case Kind::kInteger: return INT8OID;
    case Kind::kFloat: return FLOAT8OID;
    case Kind::kDecimal: return NUMERICOID;
    case Kind::kString:
    case Kind::kTime:
    case Kind::kDuration: return TEXTOID;
    default: return JSONBOID;
  }
}

NullableDatum ToDatum(const Value& value, Oid type) {
  if (value.IsNull() || type == InvalidOid) {
    return kNull;
  }
  if (type == JSONBOID) {
    return NotNull(ToJsonb(value));
  }
  if (value.IsNumber() && (type == FLOAT8OID || type == NUMERICOID)) {
    return NotNull(type == FLOAT8OID ? Float8GetDatum(value.real()) : ToNumeric(value));
  }
  if (TypeFor(value.kind()) != type) {
    throw Error(sqlstate::kDatatypeMismatch, "{} does not fit the type of its column",
                ShowJson(value));
  }
  if (type == TEXTOID) {
    return NotNull(ToText(value.text()));
  }
  return NotNull(type == BOOLOID ? BoolGetDatum(value.boolean()) : Int64GetDatum(value.integer()));
}

std::vector<Oid> TypesIn(::Relation table, std::span<const ResultColumn> columns) {
  std::vector<ResultColumn> expected{{"node", Kind::kInteger}, {"id", Kind::kString}};
  expected.insert(expected.end(), columns.begin(), columns.end());
  std::vector<Oid> types;
  for (const auto& [name, kind] : expected) {
    const int position = static_cast<int>(types.size());
    const Oid type =
        position < table->rd_att->natts ? table->rd_att->attrs[position].atttypid : VOIDOID;
    const bool is_optional = types.size() >= kMemberColumns;
    if (type != TypeFor(kind) && !(is_optional && (type == JSONBOID || type == InvalidOid))) {
      throw Error(sqlstate::kDatatypeMismatch, "column \"{}\" would need another type", name);
    }
    types.push_back(type);
  }
  return types;
}

// The index may have been renamed or rebuilt, and a dump knows it only as the user's.
Oid IndexOnNode(::Relation table) {
  const Oid found = Server([&] {
    ::List* indexes = RelationGetIndexList(table);
    for (int i = 0; i < list_length(indexes); ++i) {
      ::Relation index = index_open(list_nth_oid(indexes, i), AccessShareLock);
      const bool fits = index->rd_rel->relam == BTREE_AM_OID && index->rd_index->indisvalid &&
                        index->rd_index->indkey.values[0] == 1 && index->rd_indoption[0] == 0 &&
                        index->rd_opfamily[0] == INTEGER_BTREE_FAM_OID &&
                        RelationGetIndexPredicate(index) == nullptr;
      index_close(index, NoLock);
      if (fits) {
        return list_nth_oid(indexes, i);
      }
    }
    return InvalidOid;
  });
  if (found == InvalidOid) {
    throw Error(sqlstate::kObjectNotInPrerequisiteState, "its table has no index on \"node\"")
        .Hint("Create one, in ascending order.");
  }
  return found;
}

}  // namespace

Oid ResultTable::Create(const std::string& name, std::span<const ResultColumn> columns) {
  const RangeVar* parsed =
      Server([&] { return makeRangeVarFromNameList(stringToQualifiedNameList(name.c_str())); });
  const Oid schema = Server([&] { return RangeVarGetCreationNamespace(parsed); });
  if (Server([&] { return isAnyTempNamespace(schema); })) {
    throw Error(sqlstate::kFeatureNotSupported, "a saved query cannot be temporary");
  }
  const std::string table = Server(
      [&] { return quote_qualified_identifier(get_namespace_name(schema), parsed->relname); });
  std::string definitions;
  for (const ResultColumn& column : columns) {
    definitions +=
        fmt::format(", {} {}", QuoteIdentifier(column.name),
                    Server([&] { return format_type_be_qualified(TypeFor(column.kind)); }));
  }
  RunUtility(
      fmt::format("CREATE TABLE {0} (node bigint NOT NULL, id pg_catalog.text NOT NULL{1}); "
                  "ALTER TABLE {0} REPLICA IDENTITY FULL; "
                  "CREATE INDEX ON {0} (node); "
                  "CREATE TRIGGER read_only BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON {0} "
                  "EXECUTE FUNCTION triad.refuse_write(); "
                  "ALTER TRIGGER read_only ON {0} DEPENDS ON EXTENSION triad",
                  table, definitions));
  return Server([&] { return get_relname_relid(parsed->relname, schema); });
}

bool ResultTable::Lock(Oid table, Action action) {
  return Server([&] {
    LockRelationOid(table, action == Action::kCorrect ? RowExclusiveLock : AccessShareLock);
    return SearchSysCacheExists1(RELOID, ObjectIdGetDatum(table));
  });
}

ResultTable::ResultTable(Oid table, std::span<const ResultColumn> columns, Action action,
                         Catalog& catalog)
    : table_(table, NoLock),
      types_(TypesIn(table_.get(), columns)),
      action_(action),
      catalog_(&catalog),
      visibility_(action == Action::kCorrect ? Visibility::Moment::kLatest
                                             : Visibility::Moment::kStatement),
      by_member_(IndexOnNode(table_.get()), visibility_) {}

RowWriter& ResultTable::writer() {
  if (!writer_) {
    MemoryContext outer = MemoryContextSwitchTo(memory_);
    owner_.emplace(table_.get()->rd_rel->relowner);
    RowWriter& writer = writer_.emplace(RelationGetRelid(table_.get()));
    MemoryContextSwitchTo(outer);
    return writer;
  }
  return *writer_;
}

std::vector<NullableDatum> ResultTable::ColumnsOf(const ResultRow& row, Datum id) const {
  std::vector columns{NumberOrNull(row.member), NotNull(id)};
  for (const Value& value : row.values) {
    columns.push_back(ToDatum(value, types_[columns.size()]));
  }
  return columns;
}

// Bytes that two rows of one member share only if they are the same.
Text ResultTable::ImageOf(FunctionRef<NullableDatum(int)> column) const {
  Text image;
  for (int i = 1; i < std::ssize(types_); ++i) {
    const auto [value, is_null] = column(i);
    const FormData_pg_attribute& attribute = table_.get()->rd_att->attrs[i];
    if (is_null || attribute.attisdropped) {
      image += ',';
    } else if (attribute.attbyval) {
      image += fmt::format("{},", value);
    } else {
      const Unpacked unpacked(value);
      image.append(fmt::format("{}:", unpacked.bytes().size())).append(unpacked.bytes());
    }
  }
  return image;
}

std::int64_t ResultTable::SyncMember(Number member, std::span<const ResultRow> rows) {
  const ScratchMemory scratch;
  std::string own_id = rows.empty() ? "" : catalog_->IdOf(member);
  const Datum id = rows.empty() ? 0 : ToText(own_id);
  TextMap<std::pair<std::vector<NullableDatum>, Weight>> missing;
  for (const ResultRow& row : rows) {
    CheckCancel();
    std::vector<NullableDatum> columns = ColumnsOf(row, id);
    auto& [kept, copies] =
        missing[ImageOf([&](int i) { return columns[static_cast<std::size_t>(i)]; })];
    kept = std::move(columns);
    copies = CheckedAdd(copies, row.copies);
  }
  Announcements::Digest before;
  Announcements::Digest after;
  for (const auto& [image, wanted] : missing) {
    after.Add(image, wanted.second);
  }
  Vector<ItemPointerData> surplus;
  by_member_.Seek({Bound::Equal(0, member)});
  while (const auto row = by_member_.Next()) {
    const Text image = ImageOf([&](int i) { return (*row)[i]; });
    before.Add(image, 1);
    // A member that has been deleted has its id only here.
    own_id = own_id.empty() ? row->Text(1) : own_id;
    const auto wanted = missing.find(image);
    if (wanted != missing.end() && wanted->second.second > 0) {
      --wanted->second.second;
    } else {
      surplus.push_back(row->place());
    }
  }
  std::int64_t differences = std::ssize(surplus);
  // A row that has changed is updated, so that what refers to it or subscribes to it sees no gap.
  for (const auto& [image, wanted] : missing) {
    differences += wanted.second;
    for (Weight i = 0; i < wanted.second && action_ == Action::kCorrect; ++i) {
      if (surplus.empty()) {
        writer().Insert(wanted.first);
      } else {
        writer().Update(surplus.back(), wanted.first);
        surplus.pop_back();
      }
    }
  }
  for (std::size_t i = 0; i < surplus.size() && action_ == Action::kCorrect; ++i) {
    writer().Delete(surplus[i]);
  }
  if (announcements_ != nullptr && differences > 0) {
    announcements_->Note(RelationGetRelid(table_.get()), own_id, before, after);
  }
  return differences;
}

std::int64_t ResultTable::SyncMembers(std::span<const Number> members,
                                      std::span<const ResultRow> rows) {
  std::int64_t differences = 0;
  for (const Number member : members) {
    const auto own = std::ranges::equal_range(rows, member, {}, &ResultRow::member);
    differences += SyncMember(member, own);
  }
  return differences;
}

std::int64_t ResultTable::SyncAll(std::span<const ResultRow> rows) {
  Vector<Number> members;
  by_member_.Seek({Bound::AtLeast(0, std::numeric_limits<Number>::min())});
  while (const auto row = by_member_.Next()) {
    members.push_back(row->Int64(0));
  }
  std::ranges::transform(rows, std::back_inserter(members), &ResultRow::member);
  SortUnique(members);
  return SyncMembers(members, rows);
}

}  // namespace triad::pg
