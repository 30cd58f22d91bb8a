#include "write/permissions.h"

#include "graph/builtins.h"
#include "graph/ownership.h"
#include "graph/text.h"

namespace triad {

void Permissions::Require(Number element) {
  if (is_administrator_ || passed_.contains(element)) {
    return;
  }
  Catalog& catalog = writer_->catalog();
  const Guard guard = GuardOf(catalog.store(), element);
  const auto passes = [&](const std::string& role) { return writer_->HasRole(role); };
  if (guard.IsOpen() || std::ranges::any_of(guard.Roles(catalog.store()), passes)) {
    passed_.insert(element);
    return;
  }
  std::string reason = "Only administrators may.";
  if (guard.object == kNoNumber) {
    reason = fmt::format("It belongs to role \"{}\".", guard.role);
  } else if (guard.object != builtin::kAdministrators) {
    reason = fmt::format("It is guarded by \"{}\".", Abbreviate(catalog.IdOf(guard.object)));
  }
  throw Error(sqlstate::kInsufficientPrivilege, "permission denied to change \"{}\"",
              Abbreviate(catalog.IdOf(element)))
      .Detail("{}", reason);
}

void Permissions::RequireForLink(const Fact& fact) {
  if (is_administrator_) {
    return;
  }
  const auto require = [&](Number end) {
    if (!writer_->memory().made.IsBare(end)) {
      Require(end);
    }
  };
  require(fact.subject);
  const Property& property = writer_->catalog().Definition(fact.predicate);
  const Number reverse = property.undirected ? property.number : property.reverse;
  if (fact.IsLink() && reverse != kNoNumber && writer_->catalog().Definition(reverse).IsScalar()) {
    require(fact.object);
  }
}

void Permissions::RequireForKey(Number name_space) {
  if (!IsOpenNamespace(name_space)) {
    Require(name_space);
  }
}

// Any writer may store what is there already in all but its row, and the users that loaded data
// brings along.
void Permissions::RequireForId(const Key& key) {
  if (!is_administrator_ && key.name_space != builtin::kUsers &&
      !IsImplied(writer_->store(), key.name_space, key.value)) {
    RequireForKey(key.name_space);
  }
}

void Permissions::RequireToRestrict(Number object) {
  Require(object);
  if (!is_administrator_ && GuardOf(writer_->store(), object).IsOpen()) {
    RequireCreator(object);
  }
}

void Permissions::RequireIfRestricting(Number object, FunctionRef<void()> change) {
  Store& store = writer_->store();
  const bool was_open = !is_administrator_ && GuardOf(store, object).IsOpen();
  change();
  if (!was_open || GuardOf(store, object).IsOpen()) {
    return;
  }
  // One that was made with its id was meant to be where it is.
  const Vector<KeyRecord> keys = store.Keys({object}, 1);
  if (keys.empty() || keys[0].write != store.FindObject(object).value_or(ObjectRecord()).write) {
    RequireCreator(object);
  }
}

void Permissions::RequireCreator(Number object) {
  Store& store = writer_->store();
  const auto is_own = [&](std::int64_t write) {
    const auto record = store.FindWrite(write);
    return record && writer_->HasRole(record->role);
  };
  if (!is_own(store.FindObject(object).value_or(ObjectRecord()).write) ||
      !std::ranges::all_of(store.Facts({object}), is_own, &Fact::write)) {
    throw Error(sqlstate::kInsufficientPrivilege, "permission denied to restrict \"{}\"",
                Abbreviate(writer_->catalog().IdOf(object)))
        .Detail("It is open to all, and another role has created it or written to it.");
  }
}

void Permissions::RequireAdministrator(std::string_view action) const {
  if (!is_administrator_) {
    throw Error(sqlstate::kInsufficientPrivilege, "permission denied to {}", action)
        .Detail("Only administrators may.");
  }
}

}  // namespace triad
