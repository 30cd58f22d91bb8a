#include "pg/index_key.h"

extern "C" {
#include <catalog/pg_type.h>
#include <utils/uuid.h>
}

namespace triad::pg {
namespace {

std::string_view BytesOf(Datum value) {
  const bytea* bytes = DatumGetByteaPP(value);
  return {VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes)};
}

}  // namespace

int CompareColumns(Oid type, Datum a, Datum b) {
  const auto order = [](auto x, auto y) { return x < y ? -1 : static_cast<int>(x > y); };
  switch (type) {
    case INT8OID: return order(DatumGetInt64(a), DatumGetInt64(b));
    case BYTEAOID: return BytesOf(a).compare(BytesOf(b));
    case UUIDOID: return std::memcmp(DatumGetPointer(a), DatumGetPointer(b), UUID_LEN);
    default: return order(DatumGetObjectId(a), DatumGetObjectId(b));
  }
}

IndexKey::IndexKey(TupleDesc columns) : columns_(columns) {
  while (leading_bigints_ < columns->natts &&
         TupleDescAttr(columns, leading_bigints_)->atttypid == INT8OID) {
    ++leading_bigints_;
  }
}

int IndexKey::CompareRest(IndexTuple entry, int first, int count) const {
  int order = 0;
  for (int column = first; column < count && order == 0; ++column) {
    bool is_null = false;
    const Datum value = index_getattr(entry, column + 1, columns_, &is_null);
    order = is_null ? 1
                    : CompareColumns(TupleDescAttr(columns_, column)->atttypid, value,
                                     values_[static_cast<std::size_t>(column)]);
  }
  return order;
}

}  // namespace triad::pg
