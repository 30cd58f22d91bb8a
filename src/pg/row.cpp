#include "pg/row.h"

#include <algorithm>

#include "pg/datums.h"
#include "pg/guard.h"

namespace triad::pg {
namespace {

template <typename Enum, typename Names>
Enum Spelled(std::string_view name, const Names& names) {
  const auto* found = std::ranges::find(names, name);
  return static_cast<Enum>(found == names.end() ? 0 : found - names.begin());
}

std::optional<std::int32_t> PositionIn(NullableDatum column) {
  return column.isnull ? std::nullopt : std::optional(DatumGetInt32(column.value));
}

}  // namespace

Row::Row(TupleTableSlot* slot) : slot_(slot) {
  Server([&] { slot_getallattrs(slot); });
}

void Row::Set(int column, NullableDatum value) {
  slot_->tts_values[column] = value.value;
  slot_->tts_isnull[column] = value.isnull;
}

std::int64_t Row::Int64(int column) const {
  return slot_->tts_isnull[column] ? 0 : DatumGetInt64(slot_->tts_values[column]);
}

std::string Row::Text(int column) const {
  return slot_->tts_isnull[column] ? "" : std::string(Unpacked(slot_->tts_values[column]).bytes());
}

std::vector<Number> Row::Numbers(int column) const {
  std::vector<Number> numbers;
  if (!slot_->tts_isnull[column]) {
    for (const NullableDatum element : ElementsOf(slot_->tts_values[column])) {
      numbers.push_back(DatumGetInt64(element.value));
    }
  }
  return numbers;
}

std::vector<NullableDatum> Row::Columns() const {
  std::vector<NullableDatum> columns;
  columns.reserve(static_cast<std::size_t>(slot_->tts_nvalid));
  for (int column = 0; column < slot_->tts_nvalid; ++column) {
    columns.push_back((*this)[column]);
  }
  return columns;
}

ObjectRecord ObjectIn(const Row& row) {
  using namespace object_column;
  ObjectRecord record{.guid = {},
                      .parent = row.Int64(kParent),
                      .write = row.Int64(kWrite),
                      .is_blank = DatumGetChar(row[kOrigin].value) == 'b'};
  std::memcpy(record.guid.bytes.data(), DatumGetPointer(row[kGuid].value), sizeof(Guid));
  return record;
}

KeyRecord KeyIn(const Row& row) {
  using namespace key_column;
  return {row.Int64(kObject),
          {row.Int64(kNamespace), row.Text(kValue)},
          row.Int64(kNumber),
          row.Int64(kWrite)};
}

Fact FactIn(const Row& row) {
  using namespace triple_column;
  Fact fact{.id = row.Int64(kId),
            .subject = row.Int64(kSubject),
            .predicate = row.Int64(kPredicate),
            .object = row.Int64(kObject),
            .index = PositionIn(row[kIndex]),
            .reverse_index = PositionIn(row[kReverseIndex]),
            .write = row.Int64(kWrite)};
  if (!row[kValue].isnull) {
    fact.literal = {FromJsonb(row[kValue].value), row.Text(kDatatype), row.Text(kLang)};
  }
  return fact;
}

Property PropertyIn(const Row& row) {
  using namespace property_column;
  return {.number = row.Int64(kNumber),
          .cardinality = Spelled<Cardinality>(row.Text(kCardinality), kCardinalityNames),
          .evidence = Spelled<Evidence>(row.Text(kSource), kEvidenceNames),
          .value_type = row.Int64(kValueType),
          .unit = row.Text(kUnit),
          .key = row.Boolean(kKey),
          .master = row.Int64(kMaster),
          .reverse = row.Int64(kReverse),
          .undirected = row.Boolean(kUndirected),
          .loops = row.Boolean(kLoops),
          .from_types = row.Numbers(kFromTypes),
          .to_types = row.Numbers(kToTypes),
          .has_violations = row.Boolean(kHasViolations)};
}

std::vector<NullableDatum> ColumnsOf(const Property& property, std::string_view name) {
  const auto array = [](const std::vector<Number>& numbers) {
    return numbers.empty() ? kNull : NotNull(ToArray(numbers));
  };
  return {NumberOrNull(property.number),
          NotNull(ToText(name)),
          TextOrNull(NameOf(property.cardinality)),
          TextOrNull(NameOf(property.evidence)),
          NumberOrNull(property.value_type),
          TextOrNull(property.unit),
          NotNull(BoolGetDatum(property.key)),
          NumberOrNull(property.master),
          NumberOrNull(property.reverse),
          NotNull(BoolGetDatum(property.undirected)),
          NotNull(BoolGetDatum(property.loops)),
          array(property.from_types),
          array(property.to_types),
          NotNull(BoolGetDatum(property.has_violations))};
}

}  // namespace triad::pg
