// Random expressions, from a grammar of forms.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "unit/random_query.h"

namespace triad::reference {
namespace {

using Forms = std::vector<std::string_view>;

struct Rule {
  Forms simple;
  // These are left out once the depth is used up.
  Forms nested{};
};

const Rule& RuleFor(char kind) {
  static const std::map<char, Rule> rules = {
      {'d', {{"0", "1", "1", "2", "2", "3"}}},
      {'o', {{"=", "<>", "<", "<=", "<=", ">", ">=", ">="}}},
      {'q', {{"all", "any", "none", "single"}}},
      {'l', {{"A", "B", "C", "A|B", "B|C", "!A", "A&!B", "%", "!(A&C)", "A:B", "!%|C", "A|Z"}}},
      {'t', {{"a", "a", "a", "b", "u", "a|b", "a|b", "a|u", "!a", "!b", "%", "!u&!b", "a|z"}}},
      {'e', {{"#n", "#r"}}},
      {'T', {{"#e.at", "#e.at", "date('2020-02-01')"}, {"(#T + duration('P2D'))"}}},
      {'N',
       {{"#d", "#n.k", "#n.k", "#r.w", "#r.w", "length(#p)", "size(#S)", "size(#R)"},
        {"(#N + #N)",
         "(#N - #N)",
         "(#N * #d)",
         "-(#N)",
         "coalesce(#N, #d)",
         "size(#L)",
         "#L[#d]",
         "#L[-1]",
         "listSum(#L)",
         "COUNT { #P }",
         "COUNT { #Q }",
         "head(#S).k",
         "last(#R).w",
         "CASE WHEN #C THEN #N ELSE #N END",
         "CASE #M WHEN 1 THEN #N WHEN 'a' THEN 2 END",
         "reduce(s = 0, #x IN #L | s + #v)",
         "size([#y IN #S WHERE #c])",
         "(#T - #T).days",
         "multiplicity(#L, #d)",
         "size(labels(#n))"}}},
      {'M',
       {{"#e.m", "#e.m", "#e.m", "#e.m", "#n.k", "#r.w", "#e.at", "#n.@id", "type(#r)", "'a'",
         "1.0", "null"},
        {"#N", "#N", "(#C)", "[#M, #M]", "{x: #M}", "coalesce(#M, #M)", "(0.0 / 0.0)",
         "span(#d, 4)", "(#T - #T)", "#n", "CASE WHEN #C THEN #M END"}}},
      {'L',
       {{"#n.tags", "#n.tags", "[1, 2, 2]", "[0, null, 1.5]", "range(1, #d)"},
        {"[#N, #N]", "[#y IN #S | #v.k]", "[#z IN #R WHERE #c | #v.w]", "[#x IN #L WHERE #c]",
         "sort(COLLECT { #P RETURN #N })",
         "COLLECT { #P RETURN #N AS #x ORDER BY #v DESC LIMIT 2 }",
         "sort([(#n)-[:#t]-(#y) WHERE #c | #v.k])", "toSet(#L)", "setUnion(#L, #L)",
         "bagDifference(#L, #L)", "setIntersection(#L, #L)", "largest(#L, 2)", "#L[1..]"}}},
      {'S', {{"nodes(#p)", "nodes(#p)[1..-1]", "[#n, #n]"}}},
      {'R', {{"relationships(#p)", "[#r]"}}},
      {'C',
       {{"#N #o #N", "#N #o #N", "#N #o #d", "#M #o #M", "#n #o #n", "#r <> #r", "(#n:#l)",
         "#M IS NOT NULL", "#e IS NULL", "#T #o #T", "#n.height #o 1 m", "#n.height #o 100",
         "#r.w #o #r.w", "#n.k #o #n.k", "#d IN #n.tags", "#N - #N #o #d"},
        {"(#C AND #C)",
         "(#C OR #C)",
         "(#C OR #C)",
         "(#C XOR #C)",
         "NOT (#C)",
         "(#C) IS NOT FALSE",
         "(#C) IS TRUE",
         "#N #o #N #o #N",
         "#N IN #L",
         "#M IN [#M, #M]",
         "#n IN #S",
         "#N IN span(1, 3, '[)')",
         "#T IN span(date('2020-02-01'), null)",
         "#T - #T #o 2 d",
         "#e.m STARTS WITH 'a'",
         "#q(#x IN #L WHERE #c)",
         "#q(#y IN #S WHERE #c)",
         "#q(#z IN #R WHERE #c)",
         "EXISTS { #P }",
         "NOT EXISTS { #P }",
         "EXISTS { #Q }",
         "COUNT { #P } #o #d",
         "(#n)-[:#t]->()",
         "NOT (#n)--(#n)",
         "(#n)-[:#t*1..2]->(:#l)",
         "(#B)",
         "(#B)",
         "isSubset(#L, #L)",
         "startNode(#r) = #n"}}},
  };
  return rules.at(kind);
}

}  // namespace

RandomQuery::Scope RandomQuery::OfType(const Scope& scope, Type type) {
  Scope some = scope;
  std::erase_if(some, [&](const Variable& variable) { return variable.type != type; });
  return some;
}

const RandomQuery::Variable& RandomQuery::Recent(const Scope& scope) {
  const std::size_t reach = dice_->OneIn(2) ? scope.size() : std::min<std::size_t>(2, scope.size());
  return scope[scope.size() - 1 - dice_->Below(reach)];
}

// No name is given twice, and they sort in the order in which they were given.
RandomQuery::Variable RandomQuery::Fresh(Type type) {
  return {fmt::format("v{:03}{}", names_++, static_cast<char>(type)), type};
}

// In a form, # and a letter stand for an expression by that rule, or for one of these:
//   x y z     a new variable for a number, a node or a relationship, which is the subject
//   v c       the subject, and a condition on it
//   P         a MATCH, whose variables the rest of the form may read
//   Q B       a whole query, and a count of branches
// The result is empty if the scope lacks a variable that the form needs.
std::string RandomQuery::Expand(std::string_view form, Scope scope, int depth, Variable subject) {
  std::string text;
  for (std::size_t i = 0; i < form.size(); ++i) {
    if (form[i] != '#') {
      text += form[i];
      continue;
    }
    std::string part;
    switch (const char kind = form[++i]) {
      case 'x': part = (subject = Fresh(Type::kNumber)).name; break;

      case 'y': part = (subject = Fresh(Type::kNode)).name; break;
      case 'z': part = (subject = Fresh(Type::kLink)).name; break;
      case 'v': part = subject.name; break;
      case 'c': part = ConditionOn(subject, scope, depth); break;
      case 'P': part = Match(scope, depth, false); break;
      case 'Q': part = Query(scope, Columns(), depth); break;
      case 'B': {
        Scope inner = scope;
        part = Count(inner, depth);
        break;
      }
      default: part = Expression(kind, scope, depth);
    }
    if (part.empty()) {
      return "";
    }
    text += part;
  }
  return text;
}

std::string RandomQuery::OneOf(const Forms& forms, const Scope& scope, int depth,
                               const Variable& subject) {
  std::string text;
  for (int tries = 0; text.empty() && tries < 20; ++tries) {
    text = Expand(dice_->Pick(forms), scope, depth, subject);
  }
  return text;
}

std::string RandomQuery::Expression(char kind, const Scope& scope, int depth) {
  const Scope variables = OfType(scope, static_cast<Type>(kind));
  const bool is_only_variable = kind == 'n' || kind == 'r' || kind == 'p';
  if (!variables.empty() && (is_only_variable || !dice_->OneIn(3))) {
    return Recent(variables).name;
  }
  if (is_only_variable) {
    return "";
  }
  const Rule& rule = RuleFor(kind);
  const bool nests = depth > 0 && !rule.nested.empty() && dice_->OneIn(2);
  const std::string text =
      nests ? OneOf(rule.nested, scope, depth - 1) : OneOf(rule.simple, scope, 0);
  return text.empty() && !variables.empty() ? Recent(variables).name : text;
}

std::string RandomQuery::ConditionOn(const Variable& subject, const Scope& scope, int depth) {
  static const std::map<Type, Forms> forms = {
      {Type::kNumber, {"#v #o #d", "#v #o #N", "#v IS NULL"}},
      {Type::kNode,
       {"(#v:#l)", "#v:A", "#v.k #o #d", "#v.k #o #N", "#v.m IS NOT NULL", "#v <> #n", "#v.m #o #M",
        "(#v.k #o #d) IS NOT FALSE", "EXISTS { (#v)-[:#t]->() }", "(#v.k #o #d OR #C)"}},
      {Type::kLink,
       {"#v.w #o #d", "#v.w #o #d", "#v.w #o #N", "type(#v) = 'a'", "#v.m IS NOT NULL",
        "#v.at #o #T", "(#v.w #o #d) IS NOT FALSE", "(#v.w #o #d OR #C)"}}};
  return OneOf(forms.at(subject.type), scope, depth, subject);
}

// Means and deviations are rounded, since their last digits depend on the order of the rows.
std::string RandomQuery::Aggregate(Type type, const Scope& scope, const std::string& per) {
  static const std::map<Type, Forms> forms = {
      {Type::kNumber,
       {"count(*)@",
        "count(*)@",
        "count(*)@",
        "count(#e)@",
        "count(#M)@",
        "count(DISTINCT #n)@",
        "count(DISTINCT #M)@",
        "count(DISTINCT [#e, #e])@",
        "sum(#N)@",
        "sum(#N)@",
        "sum(DISTINCT #N)@",
        "min(#N)@",
        "max(#N)@",
        "floor(avg(#N)@ * 4 + 0.001)",
        "floor(stDev(#N)@ * 4 + 0.001)",
        "floor(stDevP(#N)@ * 4 + 0.001)",
        "percentileDisc(#N, 0.5)@",
        "percentileCont(#N, 0.25)@",
        "sum(#v.k FOR EACH #v)@",
        "count(#v FOR EACH (#v, #e))@",
        "count(* FOR EACH #M)@",
        "(count(*)@ - count(#N)@)",
        "size(collect(#M)@)",
        "(max(#n.height)@ / 1 cm)"}},
      {Type::kMixed, {"min(#M)@", "max(#M)@", "max(#T)@", "sort(collect(DISTINCT #M)@)"}},
      {Type::kNumbers,
       {"sort(collect(#N)@)", "collect(#v.k ORDER BY #M DESC, #v)@", "unionOf(#L)@",
        "bagUnionOf(#L)@", "intersectionOf(#L)@", "collect(#v.k FOR EACH #v ORDER BY #v DESC)@"}},
      {Type::kNodes, {"collect(DISTINCT #v ORDER BY #v)@", "sort(collect(#n)@)"}}};
  if (!forms.contains(type)) {
    return "";
  }
  const Scope nodes = OfType(scope, Type::kNode);
  const std::string text = OneOf(forms.at(type), scope, dice_->OneIn(4) ? 1 : 0,
                                 nodes.empty() ? Variable() : Recent(nodes));
  std::string placed;
  for (std::size_t i = 0; i < text.size(); ++i) {
    placed += text[i] == '@' && text[i - 1] == ')' ? per : text.substr(i, 1);
  }
  return placed;
}

}  // namespace triad::reference
