// triad.load_nodes and triad.load_links.
#pragma once

#include <optional>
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

// Both return the number of rows read. Without a type, a key is a whole id. Without a key, each row
// is a new object.
std::int64_t LoadNodes(Writer& writer, RowSource& source, const std::optional<std::string>& type,
                       const std::optional<std::string>& key);
std::int64_t LoadLinks(Writer& writer, RowSource& source, std::string_view property,
                       const std::optional<std::string>& from_type,
                       const std::optional<std::string>& to_type);

}  // namespace triad
