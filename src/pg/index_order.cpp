#include "pg/index_order.h"

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <optional>
#include <span>

#include "pg/btree_page.h"
#include "pg/index_key.h"

extern "C" {
#include <catalog/pg_type.h>
#include <utils/rel.h>
}

namespace triad::pg {
namespace {

// By the leading columns whose types it knows.
class EntryOrder {
 public:
  explicit EntryOrder(::Relation index) {
    for (const FormData_pg_attribute& column :
         std::span(RelationGetDescr(index)->attrs, IndexRelationGetNumberOfKeyAttributes(index))) {
      if (column.atttypid != INT8OID && column.atttypid != BYTEAOID && column.atttypid != UUIDOID) {
        break;
      }
      types_.at(count_++) = column.atttypid;
    }
  }

  bool operator()(const IndexEntry& a, const IndexEntry& b) const {
    for (std::size_t i = 0; i < count_; ++i) {
      if (a.nulls[i] != b.nulls[i]) {
        return b.nulls[i];
      }
      if (a.nulls[i] || a.values[i] == b.values[i]) {
        continue;
      }
      if (types_[i] == INT8OID) {
        return DatumGetInt64(a.values[i]) < DatumGetInt64(b.values[i]);
      }
      if (const int order = CompareColumns(types_[i], a.values[i], b.values[i]); order != 0) {
        return order < 0;
      }
    }
    return false;
  }

 private:
  std::array<Oid, IndexEntry::kMostColumns> types_{};
  std::size_t count_ = 0;
};

// Nothing if the last leaf is empty.
std::optional<IndexEntry> LastEntryOf(::Relation index) {
  const Buffer leaf = _bt_get_endpoint(index, 0, true, nullptr);
  if (leaf == InvalidBuffer) {
    return std::nullopt;
  }
  Page page = BufferGetPage(leaf);
  std::optional<IndexEntry> last;
  if (const OffsetNumber offset = PageGetMaxOffsetNumber(page); offset != InvalidOffsetNumber) {
    last = IndexEntry{};
    index_deform_tuple(CopyIndexTuple(EntryAt(page, offset)), RelationGetDescr(index),
                       last->values.data(), last->nulls.data());
  }
  _bt_relbuf(index, leaf);
  return last;
}

}  // namespace

// Ascending entries fill the pages at the end of an index, but leave those within it half empty,
// as they were split. There, some of every few wait for a second sweep, which fills the halves.
void VisitInOrderOfInsertion(::Relation index, Vector<IndexEntry>& entries,
                             FunctionRef<void(IndexEntry&)> visit) {
  constexpr std::size_t kFewestForTwoSweeps = 256;
  constexpr std::size_t kPeriod = 9;
  const EntryOrder precedes(index);
  if (!std::ranges::is_sorted(entries, precedes)) {
    boost::sort::pdqsort(entries.begin(), entries.end(), precedes);
  }
  std::size_t within = 0;
  if (entries.size() >= kFewestForTwoSweeps) {
    if (const auto last = LastEntryOf(index)) {
      within = static_cast<std::size_t>(std::ranges::lower_bound(entries, *last, precedes) -
                                        entries.begin());
    }
  }
  for (const std::size_t sweep : {0U, 1U}) {
    for (std::size_t i = 0; i < within; ++i) {
      if (i % kPeriod % 2 == sweep) {
        visit(entries[i]);
      }
    }
  }
  std::ranges::for_each(std::span(entries).subspan(within), visit);
}

}  // namespace triad::pg
