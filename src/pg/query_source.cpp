#include "pg/query_source.h"

#include "graph/interrupt.h"
#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/sql.h"
#include "pg/sql_literals.h"

extern "C" {
#include <catalog/namespace.h>
#include <executor/spi.h>
#include <utils/lsyscache.h>
#include <utils/plancache.h>
#include <utils/regproc.h>
#include <utils/varlena.h>
}

namespace triad::pg {
namespace {

// A name has no space in it outside quotes, and a query has.
std::string QueryFor(const std::string& source) {
  const Oid table = Server([&] {
    ::List* parts = nullptr;
    if (!SplitIdentifierString(pstrdup(source.c_str()), '.', &parts)) {
      return InvalidOid;
    }
    return RangeVarGetRelid(makeRangeVarFromNameList(stringToQualifiedNameList(source.c_str())),
                            NoLock, false);
  });
  return table == InvalidOid ? source : "SELECT * FROM " + QuotedNameOf(table);
}

Portal OpenCursor(const std::string& query) {
  const SpiConnection connection;
  SPIPlanPtr plan =
      Server([&] { return SPI_prepare_cursor(query.c_str(), 0, nullptr, CURSOR_OPT_NO_SCROLL); });
  const ::List* statements = SPI_plan_get_plan_sources(plan);
  if (list_length(statements) != 1 ||
      static_cast<CachedPlanSource*>(linitial(statements))->commandTag != CMDTAG_SELECT) {
    throw Error(sqlstate::kInvalidParameterValue,
                "source is neither a table's name nor one SELECT");
  }
  return Server([&] {
    Portal portal = SPI_cursor_open(nullptr, plan, nullptr, nullptr, true);
    // So that no function which it calls can close it.
    PinPortal(portal);
    return portal;
  });
}

}  // namespace

QuerySource::QuerySource(std::string_view source)
    : portal_(OpenCursor(QueryFor(std::string(source)))) {
  for (int i = 0; i < portal_->tupDesc->natts; ++i) {
    const FormData_pg_attribute& column = portal_->tupDesc->attrs[i];
    const Oid element = Server([&] { return get_base_element_type(column.atttypid); });
    columns_.push_back({std::string(AsUtf8(NameStr(column.attname))), element != InvalidOid});
    types_.push_back(
        Server([&] { return getBaseType(element != InvalidOid ? element : column.atttypid); }));
  }
}

QuerySource::~QuerySource() {
  Release([&] {
    UnpinPortal(portal_);
    SPI_cursor_close(portal_);
  });
}

bool QuerySource::Fetch(Vector<Row>& rows) {
  constexpr int kRowsPerFetch = 64;
  const SpiConnection connection;
  Server([&] { SPI_cursor_fetch(portal_, true, kRowsPerFetch); });
  const SPITupleTable* fetched = SPI_tuptable;
  for (HeapTuple tuple : std::span(fetched->vals, fetched->numvals)) {
    CheckCancel();
    Row& row = rows.emplace_back(columns_.size());
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      bool is_null = false;
      const Datum value = SPI_getbinval(tuple, fetched->tupdesc, static_cast<int>(i + 1), &is_null);
      try {
        if (!is_null) {
          row[i] = columns_[i].is_array ? LiteralsInArray(value, types_[i])
                                        : Cell{LiteralOfDatum(value, types_[i])};
        }
      } catch (Error& error) {
        throw std::move(error).At(fmt::format("column \"{}\"", columns_[i].name));
      }
    }
  }
  return fetched->numvals == kRowsPerFetch;
}

Vector<RowSource::Row> QuerySource::NextBatch() {
  constexpr std::size_t kMostCells = 100'000;
  // Drafting and writing a row takes up to 20 times the memory of the row.
  const std::size_t least_available = MemoryLimit::Available() / 40 * 39;
  Vector<Row> rows;
  while (Fetch(rows) && rows.size() * columns_.size() < kMostCells &&
         MemoryLimit::Available() > least_available) {
  }
  return rows;
}

}  // namespace triad::pg
