#include "pg/tables.h"

#include <array>

#include "pg/datums.h"
#include "pg/guard.h"

extern "C" {
#include <access/htup_details.h>
#include <access/relation.h>
#include <catalog/namespace.h>
#include <catalog/pg_class.h>
#include <commands/sequence.h>
#include <common/pg_prng.h>
#include <miscadmin.h>
#include <utils/acl.h>
#include <utils/builtins.h>
#include <utils/guc.h>
#include <utils/lsyscache.h>
#include <utils/rls.h>
#include <utils/syscache.h>
}

namespace triad::pg {

Oid FindRelation(const char* name) {
  return Server([&] { return get_relname_relid(name, get_namespace_oid("triad", true)); });
}

Oid RelationNamed(const char* name) {
  const Oid relation = FindRelation(name);
  if (relation == InvalidOid) {
    throw Error(sqlstate::kObjectNotInPrerequisiteState, "relation \"triad.{}\" is missing", name)
        .Hint("The tables and indexes of the extension must keep their names.");
  }
  return relation;
}

OpenRelation::OpenRelation(Oid relation, LOCKMODE lock)
    : relation_(Server([&] { return relation_open(relation, lock); })) {}

OpenRelation::~OpenRelation() {
  Release([&] { relation_close(relation_, NoLock); });
}

Oid OwnerOf(Oid relation) {
  return Server([&] {
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));
    if (tuple == nullptr) {
      elog(ERROR, "cache lookup failed for relation %u", relation);
    }
    const Oid owner = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple))->relowner;
    ReleaseSysCache(tuple);
    return owner;
  });
}

std::int64_t NextValue(Oid sequence) {
  return Server([&] { return nextval_internal(sequence, false); });
}

std::uint64_t RandomBits() { return pg_prng_uint64(&pg_global_prng_state); }

// Part of the stored format. No UTF-8 text has the byte 0xFF, so no digest is taken for a text.
Datum KeyToken(std::string_view text) {
  constexpr std::size_t kLongestKeptWhole = 200;
  const Datum bytes = ToText(text);
  if (text.size() <= kLongestKeptWhole) {
    return bytes;
  }
  const Datum digest = Server([&] { return DirectFunctionCall1(sha256_bytea, bytes); });
  pfree(DatumGetPointer(bytes));
  return ToText("\xFF" + std::string(Unpacked(digest).bytes()));
}

bool HasAccess(Oid role, Access access) {
  static constexpr std::array<AclMode, 3> kPrivileges{ACL_SELECT, ACL_SELECT | ACL_INSERT,
                                                      ACL_TRUNCATE};
  const AclMode wanted = kPrivileges.at(static_cast<std::size_t>(access));
  const Oid triple = RelationNamed("triple");
  return Server([&] { return pg_class_aclmask(triple, role, wanted, ACLMASK_ALL); }) == wanted;
}

void RequireAccess(Access access) {
  static constexpr std::array kVerbs{"read", "write", "administer"};
  static constexpr std::array kLevels{"read", "write", "admin"};
  if (!HasAccess(GetUserId(), access)) {
    const auto level = static_cast<std::size_t>(access);
    throw Error(sqlstate::kInsufficientPrivilege, "permission denied to {} the graph",
                kVerbs.at(level))
        .Hint("The owner can allow it with triad.grant(role, '{}').", kLevels.at(level));
  }
}

bool RowSecurityApplies(Oid role) {
  const Oid triple = RelationNamed("triple");
  return Server([&] { return check_enable_rls(triple, role, true); }) == RLS_ENABLED;
}

Oid FindRole(std::string_view name) {
  const std::string whole(name);
  // The server would look a longer name up by its beginning.
  return name.size() < NAMEDATALEN ? Server([&] { return get_role_oid(whole.c_str(), true); })
                                   : InvalidOid;
}

RunAs::RunAs(Oid role) {
  GetUserIdAndSecContext(&outer_role_, &outer_context_);
  SetUserIdAndSecContext(role, outer_context_ | SECURITY_LOCAL_USERID_CHANGE |
                                   SECURITY_RESTRICTED_OPERATION | SECURITY_NOFORCE_RLS);
  settings_level_ = NewGUCNestLevel();
}

// After an error, the abort restores both.
RunAs::~RunAs() {
  Release([&] {
    AtEOXact_GUC(false, settings_level_);
    SetUserIdAndSecContext(outer_role_, outer_context_);
  });
}

}  // namespace triad::pg
