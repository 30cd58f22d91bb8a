// How the cardinality of a property is learned from the way that it is written.
#pragma once

#include "write/writer.h"

namespace triad {

// The definition as last committed, which nobody else can change from now on.
Property LockedDefinition(Writer& writer, Number property);

// Records the cardinality of a property that has none yet. Another writer may get there first, so
// the caller reads the definition again.
void Learn(Writer& writer, Number property, Cardinality cardinality, Evidence evidence);

// Makes a collection of a scalar that was only a guess, if the settings and the saved queries
// allow. Returns whether the property is a collection now.
bool TryToWiden(Writer& writer, Number property);

// Says how to let the property hold several values.
std::string HintToWiden(Writer& writer, Number property);

}  // namespace triad
