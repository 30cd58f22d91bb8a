// The first columns of an entry of one of the extension's B-trees, compared without the calls that
// the server makes for each column. Those indexes hold bigint, bytea, uuid and regclass, ascending.
#pragma once

#include <boost/container/static_vector.hpp>
#include <cstring>

#include "pg/server.h"

extern "C" {
#include <access/itup.h>
}

namespace triad::pg {

// These run within the guard.
int CompareColumns(Oid type, Datum a, Datum b);

class IndexKey {
 public:
  explicit IndexKey(TupleDesc columns);

  int size() const { return static_cast<int>(values_.size()); }
  void Clear() { values_.clear(); }
  void Append(Datum value) { values_.push_back(value); }

  // Below zero if the entry comes before the key. Only `count` of its columns take part.
  int Compare(IndexTuple entry, int count) const {
    count = std::min(count, size());
    const int plain = IndexTupleHasNulls(entry) ? 0 : std::min(count, leading_bigints_);
    for (int column = 0; column < plain; ++column) {
      const std::int64_t own = DatumGetInt64(values_[static_cast<std::size_t>(column)]);
      if (const std::int64_t other = BigintOf(entry, column); other != own) {
        return other < own ? -1 : 1;
      }
    }
    return plain == count ? 0 : CompareRest(entry, plain, count);
  }

  // For an entry without nulls, all of whose columns up to this one are bigints.
  static std::int64_t BigintOf(IndexTuple entry, int column) {
    std::int64_t number = 0;
    std::memcpy(&number,
                reinterpret_cast<const char*>(entry) + MAXALIGN(sizeof(IndexTupleData)) +
                    (column * sizeof(number)),
                sizeof(number));
    return number;
  }

 private:
  int CompareRest(IndexTuple entry, int first, int count) const;

  TupleDesc columns_;
  int leading_bigints_ = 0;
  boost::container::static_vector<Datum, 4> values_;
};

}  // namespace triad::pg
