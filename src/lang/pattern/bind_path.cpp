// The paths of variable length, and those that are searched whole.

#include <algorithm>

#include "graph/text.h"
#include "lang/pattern/match_binder.h"
#include "lang/pattern/tallies.h"

namespace triad::pattern {
namespace {

using Mode = syntax::Path::Mode;

// ()-[r]->() for -[r*]->.
syntax::Group GroupFor(syntax::Relationship relationship) {
  syntax::Group group{{}, std::exchange(relationship.repetition, {}), relationship.begin};
  group.alternatives.push_back(
      {.parts = {syntax::Node(), std::move(relationship), syntax::Node()}, .begin = group.begin});
  return group;
}

}  // namespace

PathPattern& MatchBinder::AddPath(const Chain& chain, Slot from, Slot to) {
  using enum PathPattern::Nodes;
  const auto path =
      std::make_shared<PathPattern>(PathPattern{from, to, binder_->NewSlot({Kind::kPath})});
  const Mode mode = chain.path->mode;
  path->links_are_distinct = HasDistinctLinks(chain);
  path->nodes = mode == Mode::kAcyclic  ? kDistinct
                : mode == Mode::kSimple ? kOnlyEndsMayMeet
                                        : kMayRepeat;
  if (const auto& selector = chain.path->selector) {
    (selector->keeps == syntax::Selector::Keeps::kShortestPaths ? path->most_paths
                                                                : path->most_lengths) =
        selector->count;
    if (selector->is_function) {
      functions_.push_back(path.get());
    }
  }
  binder_->Declare("", path->path, 0, *scope_);
  steps_.clauses.emplace_back(clause::Traverse{path});
  return *paths_.emplace_back(path);
}

// To be called once it has its legs.
void MatchBinder::FinishPath(PathPattern& path, std::size_t offset) {
  const bool is_endless =
      std::ranges::any_of(path.legs, [](const Leg& leg) { return leg.most == kUnbounded; });
  if (is_endless && !path.IsSelective() && !path.links_are_distinct &&
      path.nodes == PathPattern::Nodes::kMayRepeat) {
    throw binder_->Fault(offset, sqlstate::kSyntaxError, "a walk needs an upper bound")
        .Detail("Round a cycle, there would be no end to the walks.")
        .Hint("Give a bound such as {{1,10}}, ask for ANY SHORTEST, or make it a TRAIL.");
  }
  late_.merge(path.Outputs());
  if (syntax_->repeatable) {
    return;
  }
  for (const LinkPattern& link : match_.links) {
    if (path.Rivals(link)) {
      path.taken.push_back(link.link);
    }
  }
  for (const auto& earlier : paths_) {
    if (earlier.get() != &path && path.Rivals(*earlier)) {
      path.taken.push_back(earlier->path);
    }
  }
}

// It may add conditions on what the leg exports.
Leg MatchBinder::BindLeg(const Chain::Hop& hop, Slot from, Slot to, Exprs& conditions) {
  const syntax::Group group = hop.group != nullptr ? *hop.group : GroupFor(*hop.relationship);
  Leg leg;
  if (group.repetition) {
    leg.fewest = group.repetition->fewest;
    leg.most = group.repetition->most.value_or(kUnbounded);
    leg.makes_lists = true;
  }
  if (leg.fewest > leg.most) {
    leg.fewest = leg.most;
    conditions.push_back(MakeConstant(Value::Boolean(false)));
  }
  // openCypher lets an earlier clause give the list of a relationship of variable length.
  Scope scope = scope_->Nested();
  const Slot given = hop.relationship == nullptr ? kNoSlot : scope.Find(hop.relationship->variable);
  const bool is_given = given != kNoSlot && given < first_slot_;
  if (is_given) {
    CheckKind(*hop.relationship, given, Kind::kList);
    std::erase_if(scope.variables,
                  [&](const Column& c) { return c.name == hop.relationship->variable; });
    scope = scope.Nested();
  }
  std::vector<Column> exports;
  for (const syntax::Path& alternative : group.alternatives) {
    leg.strides.push_back(BindStride(alternative, scope, leg, {from, to}, exports));
  }
  if (is_given) {
    conditions.push_back(
        binder_->BindComparison("=", MakeVariable(exports[0].slot), MakeVariable(given)));
  } else {
    std::ranges::copy(exports, std::back_inserter(scope_->variables));
  }
  return leg;
}

Stride MatchBinder::BindStride(const syntax::Path& alternative, Scope scope, const Leg& leg,
                               std::array<Slot, 2> ends, std::vector<Column>& exports) {
  Chain chain(alternative, binder_->text_);
  if (!chain.names.empty()) {
    throw binder_->Fault(alternative.begin, sqlstate::kFeatureNotSupported,
                         "a variable for a part of a path is not supported");
  }
  if (chain.hops.empty()) {
    throw binder_->Fault(alternative.begin, sqlstate::kSyntaxError,
                         "a repeated group or an alternative needs a relationship");
  }
  const auto check_name = [&](const syntax::Element& element) {
    if (leg.makes_lists && scope_->Find(element.variable) != kNoSlot &&
        scope.Find(element.variable) == scope_->Find(element.variable)) {
      throw binder_
          ->Fault(element.begin, sqlstate::kDuplicateAlias,
                  "variable \"{}\" is both inside a repeated group and outside it",
                  Abbreviate(element.variable))
          .Hint("Give it another name inside, and compare the two in the group's WHERE.");
    }
  };
  // An end that has the name of its junction is that node anyway, and stands for it in here.
  for (const auto& [inner, outer] :
       {std::pair(&chain.junctions.front(), ends[0]), {&chain.junctions.back(), ends[1]}}) {
    std::erase_if(
        scope.variables, [&, nodes = &inner->nodes, junction = outer](const Column& variable) {
          return !leg.makes_lists && variable.slot == junction && !variable.name.empty() &&
                 std::ranges::count(*nodes, variable.name, &syntax::Element::variable) != 0;
        });
  }
  scope = scope.Nested();
  Stride stride{{.repeatable = true}, {}};
  const Target target{&scope, &stride.match};
  for (std::size_t i = 0; i < chain.junctions.size(); ++i) {
    if (Chain::Hop* hop = i == 0 ? nullptr : &chain.hops[i - 1]) {
      if (!hop->IsOneLink()) {
        throw binder_->Fault(hop->begin(), sqlstate::kFeatureNotSupported,
                             "a repetition or alternatives within others are not supported");
      }
      check_name(*hop->relationship);
      stride.elements.push_back(hop->slot = DeclareLink(*hop->relationship, target));
    }
    std::ranges::for_each(chain.junctions[i].nodes, check_name);
    stride.elements.push_back(DeclareJunction(chain.junctions[i], target, true));
  }
  // The labels beside a group lend their names to ends that have none.
  for (const auto& [inner, outer] :
       {std::pair(stride.elements.front(), ends[0]), {stride.elements.back(), ends[1]}}) {
    if (binder_->ShapeOf(inner).types.empty()) {
      binder_->ShapeOf(inner).types = binder_->ShapeOf(outer).types;
    }
  }
  for (std::size_t i = 0; i < chain.hops.size(); ++i) {
    stride.match.links.push_back(BindLink(*chain.hops[i].relationship, chain.junctions[i].slot,
                                          chain.hops[i].slot, chain.junctions[i + 1].slot));
  }
  std::ranges::copy(BindConditions(chain, scope), std::back_inserter(stride.match.conditions));

  for (const auto& [name, slot] : scope.Own()) {
    if (name.empty() || (!leg.makes_lists && scope_->Find(name) != kNoSlot)) {
      continue;
    }
    const Shape shape = leg.makes_lists ? binder_->ShapeOf(slot).ListOf() : binder_->ShapeOf(slot);
    auto exported = std::ranges::find(exports, name, &Column::name);
    if (exported == exports.end()) {
      exported = exports.insert(exported, {name, binder_->NewSlot(shape, name)});
    }
    binder_->ShapeOf(exported->slot) = binder_->ShapeOf(exported->slot).Or(shape);
    const auto position = std::ranges::find(stride.elements, slot) - stride.elements.begin();
    stride.exports.push_back({static_cast<std::size_t>(position), exported->slot});
  }
  return stride;
}

// A single link is a leg that is made once. Its stride binds the path's own slots for that link and
// for the junctions beside it, so that the conditions on those need no translation.
void MatchBinder::BindWholePath(Chain& chain) {
  PathPattern& path = AddPath(chain, chain.junctions.front().slot, chain.junctions.back().slot);
  clause::Match inner;
  const Target target{scope_, &inner};
  for (std::size_t i = 0; i < chain.hops.size(); ++i) {
    if (Chain::Hop& hop = chain.hops[i]; hop.IsOneLink()) {
      hop.slot = DeclareLink(*hop.relationship, target);
    }
    if (i + 1 < chain.hops.size()) {
      DeclareJunction(chain.junctions[i + 1], target, true);
    }
  }
  for (std::size_t i = 0; i < chain.hops.size(); ++i) {
    const Chain::Hop& hop = chain.hops[i];
    Slot from = chain.junctions[i].slot;
    Slot to = chain.junctions[i + 1].slot;
    Leg leg = hop.IsOneLink() ? Leg() : BindLeg(hop, from, to, inner.conditions);
    leg.junction = i == 0 ? kNoSlot : from;
    if (hop.IsOneLink()) {
      // The ends of the whole path belong to the Match.
      from = i == 0 ? binder_->NewSlot(binder_->ShapeOf(from)) : from;
      to = i + 1 == chain.hops.size() ? binder_->NewSlot(binder_->ShapeOf(to)) : to;
      const LinkPattern link = BindLink(*hop.relationship, from, hop.slot, to);
      leg.strides.push_back({{.nodes = {from, to}, .links = {link}, .repeatable = true},
                             {from, hop.slot, to},
                             {{1, hop.slot}}});
    }
    path.legs.push_back(std::move(leg));
  }
  // What a group asks of another part of the path can only be known of the whole.
  const SlotSet outputs = path.Outputs();
  for (const Slot slot : path.SearchUses()) {
    if (outputs.contains(slot)) {
      throw binder_
          ->Fault(chain.path->begin, sqlstate::kFeatureNotSupported,
                  "in this kind of path, a group cannot read \"{}\" from another part of it",
                  Abbreviate(binder_->NameOf(slot)))
          .Hint("Put the condition in parentheses round the whole path, with all(...).");
    }
  }
  FinishPath(path, chain.path->begin);
  NameChain(chain, path.path);
  std::ranges::copy(BindConditions(chain, *scope_), std::back_inserter(inner.conditions));
  for (const ExprPtr& condition : inner.conditions) {
    const bool reads_path =
        std::ranges::any_of(condition->uses, [&](Slot s) { return outputs.contains(s); });
    reads_path ? PlaceInPath(condition, path) : match_.conditions.push_back(condition);
  }
}

// The condition goes to the smallest part of the path that has all that it reads.
void MatchBinder::PlaceInPath(const ExprPtr& condition, PathPattern& path) {
  SlotSet read;
  std::ranges::set_intersection(condition->uses, path.Outputs(), std::inserter(read, read.end()));
  for (Leg& leg : path.legs) {
    if (read == SlotSet{leg.junction}) {
      leg.junction_conditions.push_back(condition);
      return;
    }
    Stride& stride = leg.strides.front();
    if (std::ranges::all_of(
            read, [&](Slot slot) { return std::ranges::count(stride.elements, slot) != 0; })) {
      stride.match.conditions.push_back(condition);
      return;
    }
  }
  if (!AddTally(condition, path.Outputs(), binder_->NewSlot({}), path)) {
    path.conditions.push_back(condition);
  }
}

}  // namespace triad::pattern
