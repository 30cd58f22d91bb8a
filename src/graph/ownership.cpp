#include "graph/ownership.h"

#include "graph/builtins.h"
#include "graph/limits.h"
#include "graph/text.h"

namespace triad {
namespace {

using namespace builtin;

Guard CreatorOf(Store& store, const ObjectRecord& object) {
  const auto write = store.FindWrite(object.write);
  return write ? Guard{kNoNumber, write->role} : Guard{kAdministrators};
}

// The guard that an object has of its own. Without one, `object` becomes what it belongs to.
std::optional<Guard> OwnGuard(Store& store, Number& object) {
  const Vector<Fact> links = store.SchemaLinks({object});
  const auto has_type = [&](Number type) {
    return std::ranges::any_of(links, [&](const Fact& link) {
      return link.predicate == kSchemaType && link.object == type;
    });
  };
  if (const auto link = std::ranges::find(links, kPermission, &Fact::predicate);
      link != links.end()) {
    return Guard{link->object};
  }
  if (object < kFirstImplied) {
    return Guard{kAdministrators};
  }
  if (has_type(kDomainType)) {
    return Guard{object};
  }
  const ObjectRecord record = store.FindObject(object).value_or(ObjectRecord());
  if (has_type(kPermissionType)) {
    return CreatorOf(store, record);
  }
  const Key key = store.OldestKey(object).value_or(Key());
  if (key.name_space == kUsers && store.IsRole(key.value)) {
    return Guard{kNoNumber, key.value};
  }
  if (key.name_space == kLanguages) {
    return Guard{kAdministrators};
  }
  if (key.value == kDefaultDomainKey && RoleOf(store, key.name_space)) {
    return Guard{object};
  }
  if (store.FindProperty(object)) {
    object = HomeOf(store, object, kSchema);
    const bool is_global = object == kNoNumber && key.name_space == kGlobalProperties;
    return is_global ? std::optional(CreatorOf(store, record)) : std::nullopt;
  }
  object = store.IsType(object) ? HomeOf(store, object, kDomain) : record.parent;
  return std::nullopt;
}

}  // namespace

Number SchemaTarget(Store& store, Number subject, Number predicate) {
  const Vector<Fact> links = store.SchemaLinks({subject, predicate});
  return links.empty() ? kNoNumber : links.front().object;
}

bool HasSchemaType(Store& store, Number object, Number type) {
  return !store.SchemaLinks(Probe::Links(object, {kSchemaType}, type)).empty();
}

bool IsNamedBySchema(Store& store, Number object) {
  constexpr std::array kLinking{kPermission,   kOwners,      kDomain,  kExtends,         kSchema,
                                kExpectedType, kEnumeration, kPermits, kContentMediaType};
  return std::ranges::any_of(kLinking, [&](Number predicate) {
    return !store.SchemaLinks(Probe::Links(object, {predicate, true})).empty();
  });
}

std::optional<std::string> RoleOf(Store& store, Number user) {
  const auto key = store.OldestKey(user);
  return key && key->name_space == kUsers && store.IsRole(key->value) ? std::optional(key->value)
                                                                      : std::nullopt;
}

Number UserOfDomain(Store& store, Number domain) {
  const auto key = store.OldestKey(domain);
  return key && key->value == kDefaultDomainKey && RoleOf(store, key->name_space) ? key->name_space
                                                                                  : kNoNumber;
}

bool IsImplied(Store& store, Number name_space, std::string_view value) {
  if (name_space == kUsers || name_space == kLanguages) {
    return name_space == kUsers ? store.IsRole(value) : IsLanguageTag(value);
  }
  return value == kDefaultDomainKey && RoleOf(store, name_space);
}

Number HomeOf(Store& store, Number object, Number predicate) {
  if (const Number stated = SchemaTarget(store, object, predicate)) {
    return stated;
  }
  const Number name_space = store.OldestKey(object).value_or(Key()).name_space;
  return IsOpenNamespace(name_space) ? kNoNumber : name_space;
}

std::vector<std::string> Guard::Roles(Store& store) const {
  if (object == kNoNumber) {
    return {role};
  }
  std::vector<Number> users{object, UserOfDomain(store, object)};
  for (const Fact& link : store.SchemaLinks({object})) {
    if (link.predicate == kOwners || link.predicate == kPermits) {
      users.push_back(link.object);
    }
  }
  std::vector<std::string> roles;
  for (const Number user : users) {
    if (auto name = RoleOf(store, user)) {
      roles.push_back(std::move(*name));
    }
  }
  return roles;
}

Guard GuardOf(Store& store, Number element) {
  // Only a circle of domains goes on for longer.
  constexpr int kLongestChain = 4 * kMaxNesting;
  for (int step = 0; element != kNoNumber; ++step) {
    if (step == kLongestChain) {
      return {kAdministrators};
    }
    if (IsTriple(element)) {
      element = store.FindFact(element).value_or(Fact()).subject;
    } else if (auto guard = OwnGuard(store, element)) {
      return std::move(*guard);
    }
  }
  return {};
}

}  // namespace triad
