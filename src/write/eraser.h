// Deletes objects and triples together with the parts that they hold.
#pragma once

#include "write/writer.h"

namespace triad {

class Eraser {
 public:
  explicit Eraser(Writer& writer) : writer_(&writer) {}

  // These three only take note. The fact may be turned either way.
  void EraseFact(const Fact& fact);
  void ErasePartOf(const Fact& fact);
  void EraseObject(Number object);

  void Flush();

 private:
  void Visit(Number element);
  void VisitLinksTo(Number object);

  Writer* writer_;
  std::optional<std::vector<Property>> properties_;
  // Objects and triples. Those in `unvisited_` have yet to be searched for what depends on them.
  HashSet<Number> doomed_;
  Vector<Number> unvisited_;
};

// triad.delete. Returns false if the id names nothing.
bool Delete(Writer& writer, std::string_view id);

}  // namespace triad
