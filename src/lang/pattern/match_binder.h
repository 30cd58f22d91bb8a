// Lowers the paths of one MATCH. Their single links, and the ends of all else, become one Match
// clause. Each stretch of variable length becomes a Traverse after it. match_binder.cpp has the
// first, and bind_path.cpp the second.
#pragma once

#include <memory>
#include <set>
#include <vector>

#include "lang/pattern/binder.h"
#include "lang/pattern/chain.h"
#include "query/path.h"

namespace triad::pattern {

class MatchBinder {
 public:
  MatchBinder(Binder& binder, const syntax::Match& match, Scope& scope)
      : binder_(&binder),
        syntax_(&match),
        scope_(&scope),
        first_slot_(static_cast<Slot>(binder.shapes_.size())) {}

  void AppendTo(Query& out);

 private:
  using Form = syntax::Expr::Form;

  // Where the declarations of some elements go.
  struct Target {
    Scope* scope;
    clause::Match* match;
  };

  // Whether the path has to be searched as one, because a rule spans all of it.
  bool IsSearchedWhole(const Chain& chain) const;
  bool HasDistinctLinks(const Chain& chain) const;

  // With `is_new`, the node gets a slot of its own even if it has a name that is known.
  Slot DeclareJunction(Chain::Junction& junction, Target target, bool is_new);
  void AddLabels(const syntax::Element& node, Slot slot, Exprs& conditions);
  Slot DeclareLink(const syntax::Relationship& relationship, Target target);
  void CheckKind(const syntax::Element& element, Slot slot, Kind kind) const;
  LinkPattern BindLink(const syntax::Relationship& relationship, Slot from, Slot link, Slot to);
  std::set<Number> PropertiesIn(const syntax::Expr& types, const std::vector<Number>& scope,
                                bool& untyped);
  std::set<Number> AllLinkProperties(bool& untyped);
  void BindConstraints(const syntax::Element& element, Slot slot, const Scope& scope,
                       Exprs& conditions);
  Exprs BindConditions(const Chain& chain, const Scope& scope);
  void DeclareFixedParts(Chain& chain);
  void NameChain(const Chain& chain, Slot slot);
  void BindStretches(Chain& chain);
  void PlaceCondition(const ExprPtr& condition);
  SlotSet EndsAskedFor() const;
  void GuideSearch();

  PathPattern& AddPath(const Chain& chain, Slot from, Slot to);
  void FinishPath(PathPattern& path, std::size_t offset);
  Leg BindLeg(const Chain::Hop& hop, Slot from, Slot to, Exprs& conditions);
  Stride BindStride(const syntax::Path& alternative, Scope scope, const Leg& leg,
                    std::array<Slot, 2> ends, std::vector<Column>& exports);
  void BindWholePath(Chain& chain);
  void PlaceInPath(const ExprPtr& condition, PathPattern& path);

  Binder* binder_;
  const syntax::Match* syntax_;
  Scope* scope_;
  // Those before it were bound by earlier clauses.
  Slot first_slot_;
  clause::Match match_;
  // The clauses that follow it, the paths among them, and the slots that they bind.
  Query steps_;
  std::vector<std::shared_ptr<PathPattern>> paths_;
  SlotSet late_;
  // The paths to which the WHERE applies before the shortest are chosen.
  std::vector<PathPattern*> functions_;
  Exprs late_conditions_;
};

}  // namespace triad::pattern
