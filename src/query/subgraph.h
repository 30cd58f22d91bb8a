// The nodes and links in the rows of a result, each once.
#pragma once

#include <span>

#include "graph/reader.h"
#include "query/query.h"

namespace triad {

class Subgraph {
 public:
  Subgraph(Reader& reader, std::span<const Column> columns)
      : reader_(&reader),
        columns_(columns),
        holds_elements_(columns.size()),
        holds_values_(columns.size()) {}

  void AddRow(const List& row, Weight copies);

  // {"nodes": [...], "links": [...]}, and "values" if other values were returned.
  Value ToJson() const;
  // In the language of Graphviz.
  Text ToDot() const;

 private:
  // The columns in which it has stood.
  using Tags = Vector<std::uint32_t>;

  // Returns whether the value holds nothing but elements and nulls.
  bool AddElements(const Value& value, std::uint32_t column);
  Vector<Number> Sorted(bool links) const;
  List NamesOf(const Tags& tags) const;
  std::string Caption(Number element, std::string_view title) const;

  Reader* reader_;
  std::span<const Column> columns_;
  std::vector<bool> holds_elements_;
  std::vector<bool> holds_values_;
  HashMap<Number, Tags> elements_;
  // Each with only those of its values that are more than elements. None is kept of a run of rows
  // without any but its length.
  Vector<std::pair<List, Weight>> rows_;
};

}  // namespace triad
