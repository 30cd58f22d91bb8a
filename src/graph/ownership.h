// What an object belongs to, and so who may change it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "graph/store.h"

namespace triad {

inline constexpr std::string_view kDefaultDomainKey = "default_domain";

// The object of the subject's one link in triad.schema_link, or kNoNumber.
Number SchemaTarget(Store& store, Number subject, Number predicate);
bool HasSchemaType(Store& store, Number object, Number type);
// Whether another object has a link to it there.
bool IsNamedBySchema(Store& store, Number object);

// The role that /user/<role> stands for.
std::optional<std::string> RoleOf(Store& store, Number user);
// The user whose default domain it is, or kNoNumber.
Number UserOfDomain(Store& store, Number domain);
// Whether the key names a user, a default domain or a language, which exist without being made.
bool IsImplied(Store& store, Number name_space, std::string_view value);

// The domain of a type, for builtin::kDomain, or the type of a property, for builtin::kSchema.
// Unless a link says otherwise, that is the namespace of its id.
Number HomeOf(Store& store, Number object, Number predicate);

// Whose permission a change of an object takes.
struct Guard {
  // A permission, or a domain. It is kNoNumber where there is a role.
  Number object = builtin::kOpenPermission;
  std::string role{};

  bool IsOpen() const { return object == builtin::kOpenPermission; }
  // With their members, and besides administrators.
  std::vector<std::string> Roles(Store& store) const;
};

// Of an object or a triple.
Guard GuardOf(Store& store, Number element);

}  // namespace triad
