// What happens to a new triple, whether the triggers of a statement call for it or a writer that
// stores the rows itself.
#pragma once

#include <span>

#include "write/writer.h"

namespace triad::pg {

// Checks what can be checked of one triple, and converts its literal. Returns whether that may have
// changed.
bool PrepareTriple(Fact& fact);
// For those that have been stored. The writer's purpose is kRules.
void AdmitTriples(Writer& writer, std::span<const Fact> facts);

// Does all that an INSERT of them would, and fills in their ids. Returns false, having done
// nothing, if that takes a statement: for a user's trigger, say, or for row security.
bool InsertTriplesDirectly(std::span<Fact> facts);

}  // namespace triad::pg
