// Carries out what a link of the schema means: a definition, a registration or a row of its own.
#pragma once

#include "write/objects.h"
#include "write/permissions.h"

namespace triad {

struct Declaration;

class SchemaEditor {
 public:
  explicit SchemaEditor(Objects& objects)
      : objects_(&objects), writer_(&objects.writer()), permissions_(objects.writer()) {}

  // The facts are as a SchemaView shows them, and the caller holds their subjects for editing. The
  // first displaces the value of a scalar.
  void Add(const Fact& fact);
  void Remove(const Fact& fact);

 private:
  void AddType(const Fact& fact);
  void SetExpectedType(Number property, Number type);
  void SetMaster(Number reverse, Number master);
  void SetUniqueKeys(const Fact& fact);
  void CheckTarget(const Fact& fact);
  void Declare(Number property, Declaration declaration);
  void Store(const Fact& fact);
  void Clear(Number subject, Number predicate);
  std::string Id(Number object) { return writer_->catalog().IdOf(object); }

  Objects* objects_;
  Writer* writer_;
  Permissions permissions_;
};

}  // namespace triad
