// The whole graph as JSON Lines, and back. docs/importing.md has the format.
#pragma once

#include <cstdint>
#include <string_view>

#include "write/writer.h"

namespace triad {

// The links of the schema that definitions and content do not tell, in the order in which they can
// be made.
inline constexpr auto kSchemaLinkNames = std::to_array<std::pair<std::string_view, Number>>({
    {"type", builtin::kSchemaType},
    {"former_guid", builtin::kFormerGuid},
    {"unique", builtin::kUniqueKeys},
    {"domain", builtin::kDomain},
    {"schema", builtin::kSchema},
    {"extends", builtin::kExtends},
    {"default_property", builtin::kDefaultProperty},
    {"expected_type", builtin::kExpectedType},
    {"enumeration", builtin::kEnumeration},
    {"owners", builtin::kOwners},
    {"permits", builtin::kPermits},
    {"permission", builtin::kPermission},
});

inline constexpr std::string_view kGraphLinesKey = "@triad";
inline constexpr std::int64_t kGraphLinesVersion = 1;

// Passes on the lines, without their ends. Nothing is named before the line that makes it.
void ExportGraph(Catalog& catalog, FunctionRef<void(std::string_view)> consume);

// Takes whole lines. Those of one export may be spread over the calls of one write. Returns their
// number.
std::int64_t LoadGraph(Writer& writer, std::string_view content);

}  // namespace triad
