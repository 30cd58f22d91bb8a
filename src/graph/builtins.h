// The definitions of the built-in types and properties.
#pragma once

#include <span>
#include <vector>

#include "graph/schema.h"

namespace triad {

// Without "name" and "type", which have rows of their own.
std::span<const Property> BuiltInProperties();
const Property* FindBuiltInProperty(Number object);

bool IsBuiltInType(Number object);
std::vector<Number> BuiltInTypes();

// Those in which any writer may add a key.
bool IsOpenNamespace(Number object);

}  // namespace triad
