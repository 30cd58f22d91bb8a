// The part of an index that a direct scan reads.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "graph/store.h"
#include "pg/server.h"

extern "C" {
#include <access/stratnum.h>
}

namespace triad::pg {

// A condition on a column of the index, counted from 0. Those of a scan come in order of column,
// and must select one stretch of the index.
struct Bound {
  int column;
  StrategyNumber strategy;
  Datum value;

  // Of a bigint or an OID.
  static Bound Equal(int column, std::int64_t number) {
    return {column, BTEqualStrategyNumber, Int64GetDatum(number)};
  }
  static Bound AtLeast(int column, std::int64_t number) {
    return {column, BTGreaterEqualStrategyNumber, Int64GetDatum(number)};
  }
  static Bound AtMost(int column, std::int64_t number) {
    return {column, BTLessEqualStrategyNumber, Int64GetDatum(number)};
  }
  // The token or the guid must last as long as the scan is read.
  static Bound EqualToken(int column, Datum token) {
    return {column, BTEqualStrategyNumber, token};
  }
  static Bound TokenAtLeast(int column, Datum token) {
    return {column, BTGreaterEqualStrategyNumber, token};
  }
  static Bound TokenAtMost(int column, Datum token) {
    return {column, BTLessEqualStrategyNumber, token};
  }
  static Bound EqualGuid(int column, const Guid& guid) {
    return {column, BTEqualStrategyNumber, PointerGetDatum(guid.bytes.data())};
  }
};

// Calls `seek` with whether the probe has a subject, and with its bounds in an index on (subject,
// predicate, key) if so, and else in one on (predicate, key).
template <typename Seek>
auto WithBounds(const Probe& probe, const Seek& seek) {
  const auto [subject, predicate, keys] = probe;
  if (subject == kNoNumber) {
    return seek(false, {Bound::Equal(0, predicate), Bound::AtLeast(1, keys.first),
                        Bound::AtMost(1, keys.last)});
  }
  if (predicate == kNoNumber) {
    return seek(true, {Bound::Equal(0, subject)});
  }
  return seek(true, {Bound::Equal(0, subject), Bound::Equal(1, predicate),
                     Bound::AtLeast(2, keys.first), Bound::AtMost(2, keys.last)});
}

}  // namespace triad::pg
