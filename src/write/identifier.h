// What the names in a tree write mean, and which objects its clauses identify. It only reads, by
// turning a clause into a tree query.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "write/write_query.h"

namespace triad {

// What a member's key names.
struct BoundMember {
  std::string_view name;
  // Empty for a global property that its first write is to create.
  Property property;
  bool inverse = false;

  bool IsId() const { return property.number == builtin::kId || property.number == builtin::kGuid; }
  bool HoldsKeys() const {
    return property.StoredAs() == builtin::kKey || property.value_type == builtin::kEnumerationType;
  }
  // So that a literal stands for the object whose default property it is.
  bool HoldsObjects() const;
};

class Identifier {
 public:
  Identifier(Catalog& catalog, std::string_view language)
      : catalog_(&catalog), language_(language) {}

  // The types in scope in a clause, to which a property that expects `expected_type` leads.
  std::vector<Number> ScopeOf(const WriteItem& clause, Number expected_type);
  BoundMember Bind(const WriteMember& member, std::span<const Number> types);
  // The literal of an item, as the property stores it.
  static Literal LiteralOf(const WriteItem& item, const BoundMember& member);
  // The id of the type that a write means by a name.
  static std::string TypeId(std::string_view name);

  // The tree query that the object of a clause, or of a literal, matches. There is none if it needs
  // a property that does not exist.
  std::optional<Value> IdentityOf(const WriteItem& item, Number expected_type);
  // Its one match, or kNoNumber. With a place, among the objects there.
  Number Find(const std::optional<Value>& identity, const Place* among = nullptr);
  // Equal for identities that state the same values, whatever else they state.
  static ObjectKey Digest(const Value& identity);

 private:
  std::string KeyFor(Number property, bool inverse, std::size_t position);
  std::optional<Value> ConstraintOf(const WriteItem& item, const BoundMember& member);

  Catalog* catalog_;
  std::string language_;
};

}  // namespace triad
