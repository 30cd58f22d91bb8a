// triad.load_nodes and triad.load_links.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "write/writer.h"

namespace triad {

// The rows of a table or a query.
class RowSource {
 public:
  struct Column {
    std::string name;
    bool is_array;
  };
  // Empty for NULL. An array's cell has a literal for each element.
  using Cell = Vector<Literal>;
  using Row = Vector<Cell>;

  virtual ~RowSource() = default;
  virtual const std::vector<Column>& columns() const = 0;
  // Empty at the end.
  virtual Vector<Row> NextBatch() = 0;
};

// Both return the number of rows read.
std::int64_t LoadNodes(Writer& writer, RowSource& source, std::string_view type,
                       std::string_view key);
std::int64_t LoadLinks(Writer& writer, RowSource& source, std::string_view property,
                       std::string_view from_type, std::string_view to_type);

}  // namespace triad
