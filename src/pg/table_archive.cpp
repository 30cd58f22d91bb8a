#include "pg/table_archive.h"

#include "pg/datums.h"

namespace triad::pg {
namespace {

// The write that retracted a row follows the columns of its table.
template <typename Record>
Vector<Past<Record>> AllOf(Cursor& cursor, Record (*record_in)(const Row&), int column_count) {
  Vector<Past<Record>> all;
  while (const auto row = cursor.Next()) {
    all.push_back({record_in(*row), row->Int64(column_count)});
  }
  return all;
}

}  // namespace

Cursor& TableArchive::Seek(const char* index, std::initializer_list<Bound> bounds,
                           Direction direction) {
  std::unique_ptr<Cursor>& cursor = cursors_[index];
  if (!cursor) {
    cursor = std::make_unique<Cursor>(RelationNamed(index), *visibility_, memory_);
  }
  return cursor->Seek(bounds, direction);
}

Vector<Past<Fact>> TableArchive::PastFacts(const Probe& probe) {
  return WithBounds(probe, [&](bool by_subject, std::initializer_list<Bound> bounds) {
    return AllOf(Seek(by_subject ? "history_forward" : "history_backward", bounds), FactIn,
                 triple_column::kCount);
  });
}

Vector<Past<Fact>> TableArchive::PastVersions(Number id) {
  return AllOf(Seek("history_pkey", {Bound::Equal(0, id)}), FactIn, triple_column::kCount);
}

Vector<Past<KeyRecord>> TableArchive::PastKeys(KeyProbe probe) {
  Cursor& cursor = probe.object != kNoNumber
                       ? Seek("past_key_pkey", {Bound::Equal(0, probe.object)})
                       : Seek("past_key_value", {Bound::Equal(0, probe.name_space)});
  return AllOf(cursor, KeyIn, key_column::kCount);
}

Vector<Past<KeyRecord>> TableArchive::PastOwners(Number name_space, std::string_view value) {
  const Datum token = KeyToken(value);
  auto owners =
      AllOf(Seek("past_key_value", {Bound::Equal(0, name_space), Bound::EqualToken(1, token)}),
            KeyIn, key_column::kCount);
  pfree(DatumGetPointer(token));
  return owners;
}

std::optional<Past<ObjectRecord>> TableArchive::FindPastObject(Number object) {
  const auto found =
      AllOf(Seek("past_object_pkey", {Bound::Equal(0, object)}), ObjectIn, object_column::kCount);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

Vector<Number> TableArchive::PastObjects(std::optional<Guid> guid) {
  Cursor& cursor =
      guid ? Seek("past_object_guid", {Bound::EqualGuid(0, *guid)}) : Seek("past_object_pkey", {});
  Vector<Number> objects;
  while (const auto row = cursor.Next()) {
    objects.push_back(row->Int64(object_column::kNumber));
  }
  return objects;
}

std::optional<std::int64_t> TableArchive::Horizon() {
  const auto row = Seek("horizon_pkey", {}, Direction::kDescending).Next();
  return row ? std::optional(row->Int64(0) + kServerEpoch) : std::nullopt;
}

}  // namespace triad::pg
