// Gives objects keys, and takes them away.
#pragma once

#include "write/writer.h"

namespace triad {

// Whether an object may have only one key there.
bool HasUniqueKeys(Store& store, Number name_space);
// The keys that the object has there.
Vector<KeyRecord> KeysWithin(Store& store, Number object, Number name_space);
Error SecondKey(Catalog& catalog, const Key& held);

// The caller holds the object for editing. One that `is_new` has not yet been part of any result.
void AddKey(Writer& writer, Number object, const Key& key, bool is_new);
void RemoveKey(Writer& writer, const KeyRecord& key);

}  // namespace triad
