// Random MATCH clauses and their paths.
#include <fmt/core.h>

#include <algorithm>

#include "unit/random_query.h"
#include "unit/reference_evaluator.h"

namespace triad::reference {
namespace {

template <typename Scope>
void Append(Scope& scope, const Scope& more) {
  for (const auto& variable : more) {
    if (std::ranges::none_of(scope, [&](const auto& v) { return v.name == variable.name; })) {
      scope.push_back(variable);
    }
  }
}

}  // namespace

// What stands within the brackets of a node or a relationship.
std::string RandomQuery::Filler(const Variable& variable, const Scope& readable, int depth,
                                const std::string& stars) {
  const bool is_node = variable.type == Type::kNode;
  std::string text = variable.name;
  if (dice_->OneIn(is_node ? 6 : 2)) {
    text += Expand(is_node ? ":#l" : ":#t", {}, 0);
  }
  text += stars;
  if (dice_->OneIn(16)) {
    text += is_node ? OneOf({" {k: #d}", " {m: 1}", " {k: #N}", " {@id: '/n/1'}"}, readable, 0)
                    : OneOf({" {w: #d}", " {m: 1}", " {w: #N}"}, readable, 0);
  }
  if (!variable.name.empty() && dice_->OneIn(10)) {
    text += " WHERE " + ConditionOn(variable, readable, depth);
  }
  return text;
}

std::string RandomQuery::Arrow(const std::string& filler) {
  switch (dice_->Below(4)) {
    case 0: return "<-[" + filler + "]-";
    case 1: return "-[" + filler + "]-";
    default: return "-[" + filler + "]->";
  }
}

std::string RandomQuery::End(MatchState& match, bool prefers_bound) {
  const Scope nodes = OfType(match.nameable, Type::kNode);
  Variable node{"", Type::kNode};
  if (!nodes.empty() && dice_->Below(5) < (prefers_bound ? 4 : 1)) {
    node = Recent(nodes);
  } else if (!dice_->OneIn(5)) {
    node = Fresh(Type::kNode);
  }
  const std::string text = "(" + Filler(node, match.readable, match.depth) + ")";
  if (!node.name.empty()) {
    Append(match.nameable, {node});
    Append(match.bound, {node});
  }
  return text;
}

// Alternatives draw on the same few variables, so that they have some in common.
std::string RandomQuery::Group(const Scope& readable, Scope& own, int depth,
                               const std::string& repetition) {
  const Scope pool = {Fresh(Type::kNode), Fresh(Type::kLink), Fresh(Type::kNode),
                      Fresh(Type::kLink), Fresh(Type::kNode)};
  std::string text;
  for (std::size_t left = repetition.empty() || dice_->OneIn(3) ? 2 : 1; left > 0; --left) {
    Scope locals;
    const std::size_t elements = dice_->OneIn(4) ? 5 : 3;
    for (std::size_t i = 0; i < elements; ++i) {
      Variable variable = pool[i == 4 && dice_->OneIn(4) ? 0 : i];
      if (dice_->OneIn(2)) {
        variable.name.clear();
      } else {
        Append(locals, {variable});
      }
      const std::string filler = Filler(variable, readable, 0);
      text += i % 2 == 0 ? "(" + filler + ")" : Arrow(filler);
    }
    if (!locals.empty() && dice_->OneIn(2)) {
      Scope seen = readable;
      Append(seen, locals);
      text += " WHERE " + ConditionOn(dice_->Pick(locals), seen, depth);
    }
    text += left > 1 ? " | " : "";
    for (Variable local : locals) {
      if (!repetition.empty()) {
        local.type = local.type == Type::kNode ? Type::kNodes : Type::kLinks;
      }
      Append(own, {local});
    }
  }
  return " (" + text + ")" + repetition + " ";
}

// What lies between the two ends. Its variables go to `own`.
std::string RandomQuery::Legs(MatchState& match, Scope& own, bool is_plain, bool is_bounded) {
  const auto repetition = [&] {
    return is_bounded || dice_->OneIn(2)
               ? dice_->Pick({"{1,2}", "{,2}", "{2}", "{1,3}", "{0,1}", "{2,3}", "{0}", "{1}"})
               : dice_->Pick({"+", "+", "*", "{2,}"});
  };
  std::string text;
  for (std::size_t left = dice_->OneIn(3) ? 2 + dice_->Below(5) / 4 : 1; left > 0; --left) {
    Variable link = dice_->OneIn(2) ? Fresh(Type::kLink) : Variable{"", Type::kLink};
    const std::size_t shape = dice_->Below(is_plain ? 14 : 8);
    if (shape < 3) {
      link.name.clear();
      text += Group(match.readable, own, match.depth, dice_->OneIn(6) ? "" : repetition());
    } else if (shape < 5) {
      const std::string stars = is_bounded || dice_->OneIn(2)
                                    ? dice_->Pick({"*1..2", "*0..2", "*2", "*..3", "*0..1"})
                                    : dice_->Pick({"*", "*", "*0..", "*2.."});
      text += Arrow(Filler(link, match.readable, 0, stars));
      link.type = Type::kLinks;
    } else if (shape < 7) {
      text += Arrow(Filler(link, match.readable, 0));
      text += repetition();
      link.type = Type::kLinks;
    } else if (const Scope links = OfType(match.nameable, Type::kLink);
               !links.empty() && is_plain && dice_->OneIn(3)) {
      const std::string name = Recent(links).name;
      std::erase_if(match.nameable, [&](const Variable& v) { return v.name == name; });
      link.name.clear();
      Append(own, {{name, Type::kLink}});
      text += Arrow(name);
    } else {
      text += Arrow(Filler(link, match.readable, match.depth));
    }
    if (!link.name.empty()) {
      own.push_back(link);
    }
    if (left > 1 && is_plain) {
      text += End(match, false);
    } else if (left > 1) {
      const Variable node = dice_->OneIn(2) ? Fresh(Type::kNode) : Variable{"", Type::kNode};
      text += "(" + Filler(node, match.readable, 0) + ")";
      if (!node.name.empty()) {
        own.push_back(node);
      }
    }
  }
  return text;
}

// A condition that `is_followed` is one that docs/paths.md says the search follows on its way.
std::string RandomQuery::ConditionOnPath(const Variable& path, const Scope& own,
                                         const Scope& readable, bool is_followed) {
  Scope lists = {{"nodes(" + path.name + ")", Type::kNodes},
                 {"nodes(" + path.name + ")[1..-1]", Type::kNodes},
                 {"relationships(" + path.name + ")", Type::kLinks}};
  Append(lists, OfType(own, Type::kNodes));
  Append(lists, OfType(own, Type::kLinks));
  if (!is_followed && dice_->OneIn(4)) {
    Scope all = readable;
    Append(all, own);
    all.push_back(path);
    return Expression('C', all, 1);
  }
  const Variable& list = dice_->Pick(lists);
  const std::string items = (list.type == Type::kNodes ? "#y IN " : "#z IN ") + list.name;
  const std::string symbol = is_followed ? dice_->Pick({"=", "<", "<=", ">", ">="}) : "#o";
  const std::vector<std::string> forms = {
      "all(" + items + " WHERE #c)",
      "any(" + items + " WHERE #c)",
      "none(" + items + " WHERE #c)",
      (is_followed ? "any(" : "NOT #q(") + items + " WHERE #c)",
      "size([" + items + " WHERE #c]) " + symbol + " #d",
      "#d " + symbol + " size([" + items + " WHERE #c])",
      "size(" + list.name + ") " + symbol + " #d",
      "length(" + path.name + ") " + symbol + " " + dice_->Pick({"#d", "#d", "1.5", "-1"})};
  return Expand(dice_->Pick(forms), readable, 0);
}

std::string RandomQuery::WholePath(MatchState& match, bool is_last) {
  // Which path is chosen must not decide what a later one may be.
  const bool chooses = is_last && match.may_choose && dice_->OneIn(5);
  std::string selector;
  if (chooses) {
    selector = dice_->Pick(
        {"ANY SHORTEST ", "ANY SHORTEST ", "ANY ", "SHORTEST 2 ", "SHORTEST 3 ", "shortestPath"});
  } else if (dice_->OneIn(6)) {
    selector =
        dice_->Pick({"ALL SHORTEST ", "ALL SHORTEST ", "SHORTEST 2 GROUPS ", "allShortestPaths"});
  }
  if (selector == "allShortestPaths" && !is_last) {
    selector = "ALL SHORTEST ";
  }
  const bool is_function = !selector.empty() && !selector.ends_with(' ');
  const std::string mode = !is_function && dice_->OneIn(selector.empty() ? 5 : 2)
                               ? dice_->Pick({"WALK ", "TRAIL ", "SIMPLE ", "ACYCLIC "})
                               : "";
  const bool walks = mode == "WALK " || (mode.empty() && match.is_repeatable);
  const bool is_endless = walks && !selector.empty() && dice_->OneIn(2);
  const bool is_plain = selector.empty() && mode.empty();
  const bool has_condition = dice_->OneIn(is_plain ? 10 : 2);
  const bool is_named = has_condition || is_endless || chooses || dice_->OneIn(is_plain ? 8 : 2);
  const Variable path = Fresh(Type::kPath);

  Scope own;
  std::string text = End(match, true);
  if (dice_->OneIn(2)) {
    Append(match.readable, OfType(match.bound, Type::kNode));
  }
  if (!dice_->OneIn(is_plain ? 8 : 30)) {
    text += Legs(match, own, is_plain, walks && !is_endless);
    text += End(match, !is_plain && dice_->OneIn(3));
  }
  if (dice_->OneIn(20)) {
    text += End(match, false);
  }
  Scope readable = match.readable;
  Append(readable, OfType(match.bound, Type::kNode));
  std::string condition;
  if (has_condition) {
    condition = ConditionOnPath(path, own, readable, is_endless);
    if (dice_->OneIn(3)) {
      condition += " AND " + ConditionOnPath(path, own, readable, is_endless);
    }
  }
  if (has_condition && (is_function || (!chooses && dice_->OneIn(4)))) {
    match.conditions.push_back(condition);
  } else if (has_condition) {
    text = "(" + text + " WHERE " + condition + ")";
  }
  if (is_endless) {
    match.conditions.push_back(fmt::format("length({}) <= {}", path.name, kLongestWalk));
  }
  if (is_named) {
    own.push_back(path);
  }
  Append(chooses ? match.undetermined : match.bound, own);
  if (chooses && !dice_->OneIn(4)) {
    match.determined.emplace_back("length(" + path.name + ")", Type::kNumber);
  }
  if (chooses && has_condition && dice_->OneIn(2)) {
    match.determined.emplace_back(condition, Type::kMixed);
  }
  return (is_named ? path.name + " = " : "") + selector + mode +
         (is_function ? "(" + text + ")" : text);
}

// Where it `may_choose` among equal paths, a WITH may follow that hides which it chose. Its nodes
// may name the `shared` variables, which are not yet bound.
std::string RandomQuery::Match(Scope& scope, int depth, bool may_choose, const Scope& shared) {
  MatchState match{.readable = scope,
                   .nameable = scope,
                   .is_repeatable = dice_->OneIn(7),
                   .may_choose = may_choose,
                   .depth = depth};
  Append(match.nameable, shared);
  std::string text = match.is_repeatable ? "MATCH REPEATABLE ELEMENTS " : "MATCH ";
  if (dice_->OneIn(4)) {
    text += WholePath(match, false) + ", ";
    match.readable = scope;
  }
  text += WholePath(match, true);
  Append(scope, match.bound);
  for (int i = 0; i < 2; ++i) {
    if (dice_->OneIn(5)) {
      match.conditions.push_back(
          Expression('C', scope, text.find("hortestPath") == std::string::npos ? depth : 0));
    }
  }
  for (const std::string& condition : match.conditions) {
    text += (&condition == match.conditions.data() ? " WHERE " : " AND ") + condition;
  }
  if (match.undetermined.empty()) {
    return text;
  }
  text += " WITH ";
  for (const Variable& variable : scope) {
    text += variable.name + ", ";
  }
  if (match.determined.empty()) {
    match.determined.emplace_back("1", Type::kNumber);
  }
  for (const auto& [item, type] : match.determined) {
    text += item + " AS " + scope.emplace_back(Fresh(type)).name + ", ";
  }
  return text.substr(0, text.size() - 2);
}

}  // namespace triad::reference
