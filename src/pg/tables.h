// The extension's tables, as control/*.sql creates them, and the privileges on them.
#pragma once

#include <cstdint>
#include <string_view>

#include "pg/server.h"

extern "C" {
#include <storage/lockdefs.h>
#include <utils/relcache.h>
}

namespace triad::pg {

// The positions of columns, from 0.
// clang-format off
namespace triple_column {
enum : std::uint8_t {
  kId, kSubject, kPredicate, kObject, kValue, kDatatype, kLang, kWrite, kIndex, kReverseIndex, kCount
};
}
namespace object_column {
enum : std::uint8_t { kNumber, kWrite, kGuid, kOrigin, kParent, kCount };
}
namespace key_column {
enum : std::uint8_t { kObject, kNumber, kNamespace, kWrite, kValue, kCount };
}
namespace word_column {
enum : std::uint8_t { kBand, kTriple, kObject, kLinks, kToken };
}
namespace write_column {
enum : std::uint8_t { kId, kAt, kRole };
}
namespace property_column {
enum : std::uint8_t {
  kNumber, kName, kCardinality, kSource, kValueType, kUnit, kKey, kMaster, kReverse, kUndirected,
  kLoops, kFromTypes, kToTypes, kHasViolations
};
}
namespace change_column {
enum : std::uint8_t { kPredicate, kSlot, kStamp, kCount };
}
namespace saved_query_column {
enum : std::uint8_t {
  kRelation, kQuery, kMode, kLang, kTimezone, kBindings, kSyntax, kLinkObject, kLinkProperty, kNotify,
  kError
};
}
namespace queue_column {
enum : std::uint8_t { kEvent, kHasLanguage, kIsDoubtful, kSubject, kPredicate, kKey, kTriple };
}
// clang-format on

// Names are looked up each time, so nothing goes stale when the extension is dropped and created.
// The first gives InvalidOid where the second throws.
Oid FindRelation(const char* name);
Oid RelationNamed(const char* name);

// A table or an index, open while this lives. Its lock is kept until the transaction ends.
class OpenRelation {
 public:
  OpenRelation(Oid relation, LOCKMODE lock);
  ~OpenRelation();
  OpenRelation(const OpenRelation&) = delete;
  OpenRelation& operator=(const OpenRelation&) = delete;

  ::Relation get() const { return relation_; }

 private:
  ::Relation relation_;
};

Oid OwnerOf(Oid relation);
std::int64_t NextValue(Oid sequence);
std::uint64_t RandomBits();

// What the indexes on keys and names hold for this text: see triad.key_token.
Datum KeyToken(std::string_view text);

enum class Access : std::uint8_t { kRead, kWrite, kAdminister };

// By the role's privileges on triad.triple.
bool HasAccess(Oid role, Access access);
void RequireAccess(Access access);
bool RowSecurityApplies(Oid role);
// InvalidOid if there is none.
Oid FindRole(std::string_view name);

// While it lives, the role is the current one, and the session's state cannot be changed.
class RunAs {
 public:
  explicit RunAs(Oid role);
  ~RunAs();
  RunAs(const RunAs&) = delete;
  RunAs& operator=(const RunAs&) = delete;

 private:
  Oid outer_role_ = InvalidOid;
  int outer_context_ = 0;
  int settings_level_ = 0;
};

}  // namespace triad::pg
