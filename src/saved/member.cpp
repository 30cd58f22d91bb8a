#include "saved/member.h"

#include <algorithm>
#include <map>

#include "graph/text.h"
#include "lang/unsavable.h"
#include "query/path.h"

namespace triad {
namespace {

// For each slot that holds a node variable, perhaps under another name, the slot of that variable.
using Variables = std::map<Slot, Slot>;

void AddAliases(const std::vector<Binding>& bindings, Variables& variables) {
  for (const auto& [slot, value] : bindings) {
    const auto* source = value->As<op::Variable>();
    if (source != nullptr && variables.contains(source->slot)) {
      variables[slot] = variables[source->slot];
    }
  }
}

void AddInnerNodes(const PathPattern& path, Variables& variables) {
  for (const Leg& leg : path.legs) {
    variables.emplace(leg.junction, leg.junction);
    for (const Stride& stride : leg.strides) {
      for (const auto& [position, slot] : stride.exports) {
        if (!leg.makes_lists && position % 2 == 0) {
          variables[slot] = slot;
        }
      }
    }
  }
}

Variables NodeVariables(const Query& query) {
  Variables variables;
  for (const Clause& clause : query.clauses) {
    if (const auto* match = std::get_if<clause::Match>(&clause)) {
      for (const Slot node : match->nodes) {
        variables[node] = node;
      }
    } else if (const auto* aggregate = std::get_if<clause::Aggregate>(&clause)) {
      AddAliases(aggregate->keys, variables);
    } else if (const auto* let = std::get_if<clause::Let>(&clause)) {
      AddAliases(let->bindings, variables);
    } else if (const auto* traverse = std::get_if<clause::Traverse>(&clause)) {
      AddInnerNodes(*traverse->path, variables);
    }
    for (const auto& [nested, outputs] : QueriesOf(clause)) {
      const Variables inner = NodeVariables(*nested);
      for (std::size_t i = 0; i < outputs.size(); ++i) {
        if (inner.contains(nested->columns[i].slot)) {
          variables[outputs[i]] = outputs[i];
        }
      }
    }
  }
  return variables;
}

void RefuseOtherMembers(const Clause& clause, const Variables& variables, Slot member) {
  const auto has_member = [&](const Exprs& keys) {
    return std::ranges::any_of(keys, [&](const ExprPtr& key) {
      const auto* variable = key->As<op::Variable>();
      return variable != nullptr && variables.contains(variable->slot) &&
             variables.at(variable->slot) == member;
    });
  };
  if (std::holds_alternative<clause::Slice>(clause)) {
    throw SpansMembers("SKIP or LIMIT", kViewWithLimit);
  }
  if (const auto* rank = std::get_if<clause::Rank>(&clause);
      rank != nullptr && !has_member(rank->group)) {
    throw SpansMembers("a KEEP whose PER lacks the member",
                       "SELECT * FROM (SELECT *, rank() OVER (ORDER BY ...) FROM saved) ranked "
                       "WHERE rank <= ...");
  }
  if (const auto* window = std::get_if<clause::Window>(&clause);
      window != nullptr && !has_member(window->keys)) {
    throw SpansMembers("an aggregate whose PER lacks the member",
                       "SELECT *, sum(...) OVER (PARTITION BY ...) FROM saved");
  }
}

bool NeedsTriple(const clause::Match& match, Slot node) {
  return match.Links(node) || std::ranges::any_of(match.conditions, [&](const ExprPtr& condition) {
           if (const auto* joins = condition->As<op::Joins>()) {
             return !joins->path->CanBeEmpty() &&
                    (joins->path->from == node || joins->path->to == node);
           }
           return Anchors(*condition, node, {.link_or_type = true, .value = true});
         });
}

}  // namespace

Member FindMember(const Query& query) {
  const clause::Match* match = query.LeadingMatch();
  if (match == nullptr) {
    const auto* call = std::get_if<clause::Call>(query.clauses.data());
    throw call != nullptr && call->queries.size() > 1
        ? CannotSave("UNION").Hint("Save each part, and CREATE VIEW ... AS TABLE a UNION TABLE b.")
        : CannotSave("no MATCH at its start");
  }
  const Variables variables = NodeVariables(query);
  const auto column = std::ranges::find_if(
      query.columns, [&](const Column& c) { return variables.contains(c.slot); });
  if (column == query.columns.end()) {
    throw CannotSave("no node variable in its RETURN")
        .Detail("Each row must belong to one node, its member.")
        .Hint("Return a node too, and for totals CREATE VIEW ... AS {}.", kViewWithCount);
  }
  const Slot slot = variables.at(column->slot);
  if (std::ranges::count(match->nodes, slot) == 0) {
    throw CannotSave(fmt::format("a member, \"{}\", that its first MATCH does not bind",
                                 Abbreviate(column->name)))
        .Hint("Begin with a MATCH that binds it, and not inside a path with a mode or a selector.");
  }
  // A KEEP comes after the aggregates of its value, and is the better one to name.
  std::for_each(query.clauses.rbegin(), query.clauses.rend(),
                [&](const Clause& clause) { RefuseOtherMembers(clause, variables, slot); });
  return {static_cast<std::size_t>(column - query.columns.begin()), slot,
          !NeedsTriple(*match, slot)};
}

}  // namespace triad
