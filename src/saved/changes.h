// What one write has done, as far as saved queries care.
#pragma once

#include "graph/store.h"

namespace triad {

struct Change {
  Entry triple;
  bool added;
  // Text in one language can hide a value that has none.
  bool has_language;

  static Change Of(const Fact& fact, bool added) {
    return {{fact.subject, fact.predicate, fact.Key(), fact.id}, added, !fact.literal.lang.empty()};
  }
};

// It may list more than has changed: that costs work, and never gives a wrong result.
struct Changes {
  // An update is a removal and an addition.
  Vector<Change> triples;
  // Objects that were made or deleted, and the namespaces of their keys.
  Vector<Number> objects;
  // Objects that have become types or properties.
  Vector<Number> schema_objects;
  // Some of what is listed may have been rolled back.
  bool doubtful = false;

  std::size_t size() const { return triples.size() + objects.size() + schema_objects.size(); }
  void Add(const Changes& later) {
    triples.insert(triples.end(), later.triples.begin(), later.triples.end());
    objects.insert(objects.end(), later.objects.begin(), later.objects.end());
    schema_objects.insert(schema_objects.end(), later.schema_objects.begin(),
                          later.schema_objects.end());
    doubtful = doubtful || later.doubtful;
  }
  bool empty() const { return size() == 0; }
};

}  // namespace triad
