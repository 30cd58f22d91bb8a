// The values of a scalar property at the same three speeds as links.
#pragma once

#include <memory>
#include <optional>

#include "graph/column.h"
#include "search/topology.h"

namespace triad {

class PropertyValues {
 public:
  PropertyValues(Topology& topology, Number property);

  Number property() const { return property_; }
  const TopologyUse& use() const { return use_; }
  // Null while they are read one by one. Once loaded, they stay so.
  const ValueColumn* column() const { return column_.get(); }
  const PredicateState& State();

  // Notes work that the column would have spared, and loads it once that has cost as much.
  void ChargeProbe();
  void ChargeTests(std::size_t tests) { Charge(tests); }

 private:
  void Charge(std::size_t cost);
  void Load();
  std::optional<ValueColumn> Read(bool may_visit_rows);

  Topology* topology_;
  Number property_;
  std::shared_ptr<const ValueColumn> column_;
  std::optional<PredicateState> state_;
  std::optional<std::size_t> price_;
  std::size_t spent_ = 0;
  // The index has proved not to tell all the values.
  bool needs_rows_ = false;
  TopologyUse use_;
};

}  // namespace triad
