// The directive "connect": changes one link, whether a triple, a key or a link of the schema.
#pragma once

#include <cstdint>
#include <span>

#include "graph/schema_view.h"
#include "write/objects.h"

namespace triad {

enum class Connect : std::uint8_t { kNone, kInsert, kUpdate, kReplace, kDelete };

// The values that one object has of a property, or of its inverse.
struct Place {
  Number node;
  Property property;
  bool inverse = false;
  // The node has been made by the clause that is being written.
  bool is_new = false;
};

// An object, a literal, or both for a key.
struct Target {
  Number object = kNoNumber;
  Literal literal{};
};

struct Connection {
  std::string_view status;
  Number triple = kNoNumber;
};

class Connector {
 public:
  // It has the view and the catalog forget what it changes.
  Connector(Objects& objects, SchemaView& view, Catalog& catalog)
      : objects_(&objects), writer_(&objects.writer()), view_(&view), catalog_(&catalog) {}

  Connection Apply(const Place& place, const Target& target, Connect how);
  // These triples take the first places.
  void Order(const Place& place, std::span<const Number> first);

 private:
  Connection ApplyToLink(const Place& place, const Target& target, Connect how);
  std::string_view ApplyToKey(Number object, const Key& key, Connect how, const Place& place);
  Vector<Fact> Equals(const Place& place, const Target& target);
  Vector<Fact> Rivals(Number node, const Steps& steps, const Literal& literal);
  void RefuseSecondValue(const Fact& fact);
  void Check(Fact fact);
  void Insert(Fact& fact);
  void Update(const Fact& old, Fact& fact);
  void Delete(std::span<const Fact> facts);

  Objects* objects_;
  Writer* writer_;
  SchemaView* view_;
  Catalog* catalog_;
};

}  // namespace triad
