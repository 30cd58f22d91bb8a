#include "saved/saved_query.h"

#include <algorithm>
#include <map>

#include "graph/interrupt.h"
#include "graph/text.h"
#include "lang/pattern/pattern.h"
#include "saved/column_kinds.h"
#include "saved/refusals.h"
#include "search/executor.h"

namespace triad {
namespace {

// For each slot that holds a node variable, perhaps under another name, the slot of that variable.
std::map<Slot, Slot> NodeVariables(const Query& query) {
  std::map<Slot, Slot> variables;
  for (const Clause& clause : query.clauses) {
    if (const auto* match = std::get_if<clause::Match>(&clause)) {
      for (const Slot node : match->nodes) {
        variables[node] = node;
      }
    } else if (const auto* aggregate = std::get_if<clause::Aggregate>(&clause)) {
      for (const Binding& key : aggregate->keys) {
        const auto* source = key.value->As<op::Variable>();
        if (source != nullptr && variables.contains(source->slot)) {
          variables[key.slot] = variables[source->slot];
        }
      }
    }
  }
  return variables;
}

template <typename T>
bool Has(const Query& query) {
  return std::ranges::any_of(query.clauses,
                             [](const Clause& c) { return std::holds_alternative<T>(c); });
}

// Whether no member can have more than one row, nor that row a column.
bool AsksOnlyMembership(const Query& of_member) {
  const auto& match = std::get<clause::Match>(of_member.clauses.front());
  const auto only_arranges = [](const Clause& clause) {
    return std::holds_alternative<clause::Distinct>(clause) ||
           std::holds_alternative<clause::Sort>(clause);
  };
  if (!of_member.columns.empty() ||
      !std::all_of(of_member.clauses.begin() + 1, of_member.clauses.end(), only_arranges)) {
    return false;
  }
  return (match.nodes.empty() && match.links.empty()) ||
         std::ranges::any_of(of_member.clauses, [](const Clause& clause) {
           const auto* distinct = std::get_if<clause::Distinct>(&clause);
           return distinct != nullptr && distinct->slots.size() == 1;
         });
}

// The match as a condition on the member: what it asks of the member alone, and the rest as a path.
Exprs AsConditions(clause::Match match, Slot member) {
  Exprs conditions;
  std::erase_if(match.conditions, [&](const ExprPtr& condition) {
    const bool is_own = std::ranges::all_of(condition->uses, [&](Slot s) { return s == member; });
    if (is_own) {
      conditions.push_back(condition);
    }
    return is_own;
  });
  if (!match.nodes.empty() || !match.links.empty()) {
    conditions.push_back(MakeExpr(op::Subquery{
        op::Subquery::Result::kExists, std::make_shared<const Query>(Query{{std::move(match)}})}));
  }
  return conditions;
}

}  // namespace

SavedQuery::SavedQuery(std::string_view text, BoundNames& names, Notices& notices)
    : whole_(CompilePattern(text, Value(Map()), names, notices)) {
  std::ranges::for_each(whole_.query.clauses, RefuseUnsavable);
  if (whole_.query.LeadingMatch() == nullptr) {
    throw CannotSave("no MATCH at its start");
  }
  if (Has<clause::Slice>(whole_.query)) {
    throw CannotSave("SKIP or LIMIT")
        .Detail("Its rows would depend on other members.")
        .Hint(
            "Save it without, and CREATE VIEW ... AS SELECT * FROM its table ORDER BY ... LIMIT "
            "....");
  }
  BindMember();

  const std::vector<std::optional<Kind>> kinds = ColumnKinds(of_member_, names.catalog());
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    const std::string& name = of_member_.columns[i].name;
    if (name == "node" || name == "id") {
      throw Error(sqlstate::kDuplicateColumn, "column name \"{}\" is taken by the member", name)
          .Hint("Give the item another name with AS.");
    }
    columns_.push_back({name, kinds[i]});
  }
  if (AsksOnlyMembership(of_member_)) {
    const Exprs conditions = AsConditions(*of_member_.LeadingMatch(), member_);
    formula_.emplace(MakeAnd(conditions));
    of_member_.clauses = {clause::Match{.conditions = conditions}};
  }
  footprint_ = TraceFootprint(of_member_, member_);
  DropPlainValues(names);
}

void SavedQuery::BindMember() {
  const std::map<Slot, Slot> variables = NodeVariables(whole_.query);
  of_member_ = whole_.query;
  const auto column = std::ranges::find_if(
      of_member_.columns, [&](const Column& c) { return variables.contains(c.slot); });
  if (column == of_member_.columns.end()) {
    throw CannotSave("no node variable in its RETURN")
        .Detail("Each row must belong to one node, its member.")
        .Hint(
            "Return a node too, and put totals in a view: CREATE VIEW ... AS SELECT count(*) FROM "
            "its table.");
  }
  returned_member_ = column->slot;
  member_ = variables.at(column->slot);
  auto& match = std::get<clause::Match>(of_member_.clauses.front());
  if (std::erase(match.nodes, member_) == 0) {
    throw CannotSave(fmt::format("a member, \"{}\", that its first MATCH does not bind",
                                 Abbreviate(column->name)))
        .Hint("Begin with the MATCH that binds it.");
  }
  of_member_.columns.erase(column);
  admits_bare_objects_ =
      !match.Links(member_) && std::ranges::none_of(match.conditions, [&](const ExprPtr& c) {
        return Anchors(*c, member_, {.link_or_type = true, .value = true});
      });
}

// A column that can only show literals depends on no further triple.
void SavedQuery::DropPlainValues(BoundNames& names) {
  std::erase_if(footprint_.shown, [&](const Route& route) {
    if (route.empty() || route.back().to != Hop::To::kValue || route.back().steps.size() != 1) {
      return false;
    }
    const Step step = route.back().steps.front();
    if (step.backward || names.HoldsLinks(step.predicate)) {
      return false;
    }
    plain_properties_.insert(step.predicate);
    return true;
  });
}

ResultRow SavedQuery::RowIn(Evaluator& evaluator, Number member, Weight copies) const {
  ResultRow row{member, {}, copies};
  for (const Column& column : of_member_.columns) {
    row.values.push_back(evaluator.reader().Render(evaluator[column.slot]));
  }
  return row;
}

Vector<ResultRow> SavedQuery::AllRows(Reader& reader, Topology& topology) const {
  Executor executor(reader, topology, whole_.slot_count, footprint_.depends_on_order);
  Vector<ResultRow> rows;
  executor.Run(whole_.query, Demand::kRows, [&](Weight copies) {
    rows.push_back(RowIn(executor, executor[returned_member_].element(), copies));
    return true;
  });
  Sort(rows, [](const ResultRow& a, const ResultRow& b) { return a.member < b.member; });
  return rows;
}

Vector<ResultRow> SavedQuery::RowsOf(std::span<const Candidate> candidates, Reader& reader,
                                     Topology& topology) const {
  Executor executor(reader, topology, whole_.slot_count, footprint_.depends_on_order);
  Vector<ResultRow> rows;
  for (const Candidate& candidate : candidates) {
    CheckCancel();
    if (admits_bare_objects_ && !reader.store().FindObject(candidate.member)) {
      continue;
    }
    executor[member_] = Value::Node(candidate.member);
    const auto add_row = [&](Weight copies) {
      rows.push_back(RowIn(executor, candidate.member, copies));
      return true;
    };
    if (!formula_) {
      executor.Run(of_member_, Demand::kRows, add_row);
    } else if (formula_->Holds(executor, candidate.proven)) {
      add_row(1);
    }
  }
  return rows;
}

}  // namespace triad
