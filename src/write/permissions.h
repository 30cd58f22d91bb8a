// Who may change what. Administrators pass every check.
#pragma once

#include "write/writer.h"

namespace triad {

class Permissions {
 public:
  explicit Permissions(Writer& writer)
      : writer_(&writer), is_administrator_(writer.IsAdministrator()) {}

  // To change an object or a triple.
  void Require(Number element);
  // To add, remove or order a triple.
  void RequireForLink(const Fact& fact);
  // To add or remove a key there.
  void RequireForKey(Number name_space);
  // To make an object by naming it so.
  void RequireForId(const Key& key);
  // To put an object under an owner: one that is open to all takes its creator.
  void RequireToRestrict(Number object);
  // The same for a change that may do so by the way, as when a key makes a type part of a domain.
  void RequireIfRestricting(Number object, FunctionRef<void()> change);
  // `action` follows "permission denied to".
  void RequireAdministrator(std::string_view action) const;

 private:
  void RequireCreator(Number object);

  Writer* writer_;
  bool is_administrator_;
  HashSet<Number> passed_;
};

}  // namespace triad
