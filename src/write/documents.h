// triad.add, triad.replace and triad.remove.
#pragma once

#include <optional>
#include <string>

#include "write/draft.h"
#include "write/objects.h"

namespace triad {

struct DocumentOptions {
  std::optional<std::string> type{};
  // The property whose value, with the type, names each top-level object.
  std::optional<std::string> key{};
};

// Returns the object of each document. For a removal it is kNoNumber where there is none.
Vector<Number> EditDocuments(Writer& writer, Edit edit, const Value& documents,
                             const DocumentOptions& options);

// The steps between drafting and editing, which rows of a table take too.

// Learns cardinalities from the drafts as a whole, and converts literals to their value types.
void Conform(Writer& writer, Drafts& drafts, Edit edit);
// Finds or makes the object of each draft that is not a part, and locks those that existed.
void Identify(Objects& objects, Drafts& drafts, Edit edit);

}  // namespace triad
