// The rows of a table or of a SELECT, read through a cursor with the caller's rights.
#pragma once

#include <string_view>

#include "pg/server.h"
#include "write/tables.h"

extern "C" {
#include <utils/portal.h>
}

namespace triad::pg {

class QuerySource final : public RowSource {
 public:
  explicit QuerySource(std::string_view source);
  ~QuerySource() override;
  QuerySource(const QuerySource&) = delete;
  QuerySource& operator=(const QuerySource&) = delete;

  const std::vector<Column>& columns() const override { return columns_; }
  Vector<Row> NextBatch() override;

 private:
  // Returns false at the end.
  bool Fetch(Vector<Row>& rows);

  Portal portal_;
  std::vector<Column> columns_;
  // Of each column, or of its elements.
  std::vector<Oid> types_;
};

}  // namespace triad::pg
