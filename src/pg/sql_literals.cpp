#include "pg/sql_literals.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "graph/decimal.h"
#include "graph/json.h"
#include "graph/span.h"
#include "graph/text.h"
#include "pg/datums.h"
#include "pg/guard.h"

extern "C" {
#include <catalog/pg_type.h>
#include <common/shortest_dec.h>
#include <miscadmin.h>
#include <utils/array.h>
#include <utils/date.h>
#include <utils/datetime.h>
#include <utils/json.h>
#include <utils/lsyscache.h>
#include <utils/rangetypes.h>
#include <utils/timestamp.h>
}

namespace triad::pg {
namespace {

std::string_view OutputOf(Datum value, Oid type) {
  return Server([&] {
    Oid function = InvalidOid;
    bool is_varlena = false;
    getTypeOutputInfo(type, &function, &is_varlena);
    return OidOutputFunctionCall(function, value);
  });
}

Literal Typed(Value json, ValueType type) {
  return Normalize({std::move(json), std::string(IdOf(type))});
}

// JSON has no number for NaN and the infinities, but RDF has.
Literal OfNumber(std::string_view digits, ValueType type) {
  if (const auto number = Value::ParseNumber(digits)) {
    return Typed(*number, type);
  }
  const std::string_view spelling = digits == "NaN"           ? "NaN"
                                    : digits.starts_with('-') ? "-INF"
                                                              : "INF";
  return {Value::String(spelling), "http://www.w3.org/2001/XMLSchema#double"};
}

std::string SpellInstant(std::int64_t microseconds_since_2000) {
  // The years -9999 to 9999, which ISO 8601 writes without an agreement on the number of digits.
  constexpr std::int64_t kFirst = -378'651'801'600'000'000;
  constexpr std::int64_t kEnd = 252'455'616'000'000'000;
  if (microseconds_since_2000 < kFirst || microseconds_since_2000 >= kEnd) {
    throw Error(sqlstate::kDatetimeFieldOverflow, "time is infinite or beyond the year 9999")
        .Hint("Turn it into NULL or into text in the source.");
  }
  return FormatInstant(microseconds_since_2000 + kServerEpoch);
}

Literal OfTime(Datum value, Oid type) {
  constexpr std::int64_t kFarDays = 10'000'000;
  std::string text;
  if (type == DATEOID) {
    text = SpellInstant(std::clamp<std::int64_t>(DatumGetDateADT(value), -kFarDays, kFarDays) *
                        USECS_PER_DAY);
    text.erase(text.find('T'));
  } else if (type == TIMESTAMPTZOID || type == TIMESTAMPOID) {
    text = SpellInstant(DatumGetTimestamp(value));
    if (type == TIMESTAMPOID) {
      text.pop_back();
    }
  } else {
    text = Server([&] { return JsonEncodeDateTime(nullptr, value, type, nullptr); });
    // The server leaves out the minutes of a whole-hour zone.
    text += type == TIMETZOID && text[text.size() - 3] != ':' ? ":00" : "";
  }
  return Typed(Value::String(text), ValueType::kDatetime);
}

Literal OfInterval(Datum value) {
  std::array<char, MAXDATELEN + 1> text{};
  Server([&] {
    pg_itm fields{};
    interval2itm(*DatumGetIntervalP(value), &fields);
    EncodeInterval(&fields, INTSTYLE_ISO_8601, text.data());
  });
  return Typed(Value::String(text.data()), ValueType::kDuration);
}

bool IsInfiniteTime(Datum value, Oid type) {
  if (type == DATEOID) {
    return DATE_NOT_FINITE(DatumGetDateADT(value));
  }
  return (type == TIMESTAMPOID || type == TIMESTAMPTZOID) &&
         TIMESTAMP_NOT_FINITE(DatumGetTimestamp(value));
}

Literal OfRange(Datum value) {
  RangeBound low{};
  RangeBound high{};
  bool is_empty = false;
  const Oid element = Server([&] {
    const RangeType* range = DatumGetRangeTypeP(value);
    TypeCacheEntry* type = lookup_type_cache(RangeTypeGetOid(range), TYPECACHE_RANGE_INFO);
    range_deserialize(type, range, &low, &high, &is_empty);
    return getBaseType(type->rngelemtype->type_id);
  });
  if (is_empty) {
    return Typed(SpanAsJson({Value::Integer(0), Value::Integer(0), false, false}),
                 ValueType::kSpan);
  }
  const auto end = [&](const RangeBound& bound) {
    return bound.infinite || IsInfiniteTime(bound.val, element)
               ? Value()
               : LiteralOfDatum(bound.val, element).json;
  };
  return Typed(SpanAsJson({end(low), end(high), low.inclusive, high.inclusive}), ValueType::kSpan);
}

}  // namespace

Literal LiteralOfDatum(Datum value, Oid type) {
  std::array<char, DOUBLE_SHORTEST_DECIMAL_LEN> digits{};
  switch (type) {
    case BOOLOID: return {Value::Boolean(DatumGetBool(value))};
    case INT2OID: return {Value::Integer(DatumGetInt16(value))};
    case INT4OID: return {Value::Integer(DatumGetInt32(value))};
    case INT8OID: return {Value::Integer(DatumGetInt64(value))};
    case FLOAT4OID:
      float_to_shortest_decimal_buf(DatumGetFloat4(value), digits.data());
      return OfNumber(digits.data(), ValueType::kFloat);
    case FLOAT8OID:
      double_to_shortest_decimal_buf(DatumGetFloat8(value), digits.data());
      return OfNumber(digits.data(), ValueType::kFloat);
    case NUMERICOID: return OfNumber(OutputOf(value, type), ValueType::kDecimal);
    case TEXTOID:
    case VARCHAROID: return {Value::String(AsUtf8(Unpacked(value).bytes()))};
    case JSONOID: return {ParseJson(Unpacked(value).bytes())};
    case JSONBOID: return {FromJsonb(value)};
    case DATEOID:
    case TIMEOID:
    case TIMETZOID:
    case TIMESTAMPOID:
    case TIMESTAMPTZOID: return OfTime(value, type);
    case INTERVALOID: return OfInterval(value);
    default:
      return Server([&] { return type_is_range(type); })
                 ? OfRange(value)
                 : Literal{Value::String(AsUtf8(OutputOf(value, type)))};
  }
}

Vector<Literal> LiteralsInArray(Datum array, Oid element_type) {
  const ArrayType* unpacked = Server([&] { return DatumGetArrayTypeP(array); });
  Vector<Literal> literals;
  for (const auto [value, is_null] : ElementsOf(PointerGetDatum(unpacked))) {
    literals.push_back(is_null ? Literal() : LiteralOfDatum(value, element_type));
  }
  for (int dimension = ARR_NDIM(unpacked) - 1; dimension > 0; --dimension) {
    List inner;
    for (Literal& literal : std::exchange(literals, {})) {
      inner.push_back(std::move(literal.json));
      if (std::ssize(inner) == ARR_DIMS(unpacked)[dimension]) {
        literals.push_back({Value(std::exchange(inner, {}))});
      }
    }
  }
  return literals;
}

}  // namespace triad::pg
