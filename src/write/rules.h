// The rules that hold for every write, whichever door it came by. The triggers on triad.triple call
// them. README.md in this directory says why they hold between concurrent writers too.
#pragma once

#include <span>

#include "write/writer.h"

namespace triad {

// Before a triple is stored: checks what needs no other triple, and converts its literal. It needs
// no Writer, which would cost more than the row. If it returns false, the next throws the reason.
bool Prepare(Fact& fact, const Property& property);
void RefuseUnprepared(Writer& writer, Fact fact, const Property& property);

// After a statement, for each batch of the triples that it has added.
void CheckAdded(Writer& writer, std::span<const Fact> facts);

// After a statement, for each batch of the triples that it has deleted or replaced.
void NoteRemoved(Writer& writer, std::span<const Fact> facts);
// Deletes the triples about those that were deleted.
void Cascade(Writer& writer, std::span<const Fact> facts);

// After the last statement of a write.
void CheckDeferred(Writer& writer);

}  // namespace triad
