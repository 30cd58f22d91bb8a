// What a name after a dot gives: a property, a member of a map, or a field as in t.year and s.lo.
#pragma once

#include <optional>
#include <string_view>

#include "graph/reader.h"
#include "query/expr.h"

namespace triad {

// How a pattern reads a property, which may be kNoNumber.
op::Read ReadingOf(std::string name, Number property, Catalog& catalog);

// Numbers take it, and so do the ends of spans.
Value WithUnitOfProperty(const Value& value, Unit unit);

Value ReadProperty(Reader& reader, Number element, const op::Read& read);
// For a name that is not known until the query runs.
Value ReadPropertyNamed(Reader& reader, Number element, std::string_view name);

// Of any value but an element. Nothing if values of its kind have no fields.
std::optional<Value> ReadField(const Value& owner, std::string_view name, Reader& reader);

}  // namespace triad
