// Keeps the index of names in step with the triples.
#pragma once

#include <span>

#include "write/writer.h"

namespace triad {

// The objects that were bare before these triples must still be noted so.
void IndexAdded(Writer& writer, std::span<const Fact> facts);
// Gives the hints to the objects that a write has made, once it has counted all of their links.
void IndexMade(Writer& writer, const MadeObjects& made);
void UnindexRemoved(Writer& writer, std::span<const Fact> facts);

}  // namespace triad
