// Declares a property, and checks the declaration against what is stored.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "write/constraints.h"
#include "write/writer.h"

namespace triad {

// The arguments of triad.define. One that is missing changes nothing, and an empty one clears.
struct Declaration {
  std::string property;
  std::optional<std::string> cardinality{};
  std::optional<std::string> value_type{};
  std::optional<bool> key{};
  std::optional<std::string> unit{};
  std::optional<std::string> reverse{};
  std::optional<bool> undirected{};
  std::optional<bool> loops{};
  std::optional<std::vector<std::string>> from_types{};
  std::optional<std::vector<std::string>> to_types{};
  std::string on_conflict = "fail";
};

void Define(Writer& writer, const Declaration& declaration);

// Reports each way in which the stored triples of a property break its definition, and each triple
// whose literal its value type would store in another form.
void FindViolations(Catalog& catalog, Number property, bool hides_values,
                    FunctionRef<void(const Violation&)> report,
                    FunctionRef<void(const Fact&)> converted);

}  // namespace triad
