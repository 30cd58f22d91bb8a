// A sub-clause is lowered for two uses: as a condition of its parent, which the search can start
// from, and as the subquery that fills its place in the result.
#pragma once

#include "lang/tree/field.h"
#include "lang/tree/lowered.h"

namespace triad::tree {

class Lowering {
 public:
  explicit Lowering(Context& context) : context_(&context) {}

  // Fills in `root`.
  Lowered LowerRoot(const Value& query, Member& root);
  // Binds the root's slot to each match.
  Query MatchesOfRoot(const Lowered& root);
  // What stands in a clause's place in the result. `matches` binds its slot to each match.
  ExprPtr Fill(const Lowered& lowered, const Member& member, Query matches);

 private:
  // What the slot of a clause holds.
  enum class Subject : std::uint8_t { kObject, kLiteral, kLink };

  void LowerMembers(Lowered& lowered, Subject subject);
  void AppendStatedType(Lowered& lowered);
  void LowerMember(const Member& member, const Field& field, Lowered& parent);
  void LowerSubClause(const Member& member, const Field& field, Lowered& parent);
  void RefuseOneOfSeveral(const Member& member, const Field& field) const;
  ExprPtr OnlyOne(const ExprPtr& list, const Member& member) const;

  // In lower_links.cpp.
  static bool WantsHistory(const TreeClause& link);
  void LowerLink(Lowered& lowered);
  Query AllLinks(const Lowered& root);

  // In lower_wildcard.cpp.
  void LowerWildcard(Lowered& lowered, Subject subject);

  Context* context_;
};

}  // namespace triad::tree
