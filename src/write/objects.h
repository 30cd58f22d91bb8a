// Finds objects, types and properties by name, and makes those that are missing.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <unordered_set>

#include "write/writer.h"

namespace triad {

// An object to be found or made. A blank node's guid is a hash of its label and scope.
struct Reference {
  IdPath path;
  Origin origin = Origin::kGuid;
  // For a new object with a guid.
  Number parent = kNoNumber;
};

class Objects {
 public:
  explicit Objects(Writer& writer) : writer_(&writer) {}

  Writer& writer() const { return *writer_; }

  // New objects are numbered in the order given. Concurrent calls that name one object make one.
  Vector<Number> EnsureAll(std::span<const Reference> references);
  // The id may also be that of an existing triple.
  Number Ensure(std::string_view id);

  Number EnsureType(std::string_view name);
  // `types` lend their properties to a bare name.
  Number EnsureProperty(std::string_view name, std::span<const Number> types = {});
  // Each makes an existing object one, and so safe from deletion.
  void RegisterType(Number object);
  void RegisterProperty(Number object);

  // Waits for others who edit these objects or triples, and keeps new ones out, so that what they
  // hold can be read and then relied on. Includes a Refresh.
  void HoldForEditing(Vector<Number> elements);

  // An object without a key. It exists from the next Flush on.
  Number Fresh(Number parent = kNoNumber);
  void Flush();

  // Whether it was made here and has not been forgotten since, and so has no triples.
  bool IsNew(Number object) const { return new_.contains(object); }
  void ForgetNew(Number object) { new_.erase(object); }
  void ForgetNew() { new_.clear(); }

 private:
  NewObject Native(Number number, Number parent);
  void EnsureGuids(std::span<const Reference> references, Vector<Number>& numbers);
  void EnsureKeys(std::span<const Reference> references, std::size_t depth,
                  Vector<Number>& numbers);
  Number EnsureNamed(std::string_view what, std::string_view name, Number global_namespace);
  void Hold(Number object, std::string_view what);

  Writer* writer_;
  Vector<NewObject> unflushed_;
  HashSet<Number> new_;
  std::unordered_set<Number> known_types_;
};

}  // namespace triad
