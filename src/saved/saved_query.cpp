#include "saved/saved_query.h"

#include <algorithm>

#include "graph/calendar.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/limits.h"
#include "graph/text.h"
#include "lang/odata/odata.h"
#include "lang/pattern/pattern.h"
#include "lang/tree/tree.h"
#include "saved/column_kinds.h"
#include "saved/member.h"
#include "search/executor.h"

namespace triad {
namespace {

Statement Compile(std::string_view text, Syntax syntax, Names& names, Notices& notices) {
  CheckQuerySize(text);
  switch (syntax) {
    case Syntax::kTree: return CompileTreeRows(ParseJson(text), names);
    case Syntax::kOData: return CompileODataRows(text, names);
    default: return CompilePattern(text, Value(Map()), names, notices);
  }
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

// A pattern begins with a comment, or with a keyword and then more.
Syntax SyntaxOf(std::string_view query) {
  while (!query.empty() && IsSpace(query.front())) {
    query.remove_prefix(1);
  }
  if (query.starts_with('{') || query.starts_with('[')) {
    return Syntax::kTree;
  }
  const std::string_view word = query.substr(0, query.find_first_of(" \t\r\n(?"));
  const bool is_pattern = word.empty() || word.starts_with("//") || word.find("/*") != word.npos ||
                          EqualsIgnoringAsciiCase(word, "MATCH") ||
                          (word.size() < query.size() && IsSpace(query[word.size()]));
  return is_pattern && !query.substr(word.size()).starts_with('?') ? Syntax::kPattern
                                                                   : Syntax::kOData;
}

SavedQuery::SavedQuery(std::string_view text, Syntax syntax, BoundNames& names, Notices& notices,
                       std::optional<ResultLink> link)
    : whole_(Compile(text, syntax, names, notices)), link_(link) {
  BindMember();
  if (link) {
    link_watch_ = {{}, {link->property, true}, Hop::To::kNode, {}, link->object};
  }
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
  const Member member = FindMember(whole_.query);
  member_ = member.slot;
  returned_member_ = whole_.query.columns[member.column].slot;
  admits_bare_objects_ = member.may_be_bare;
  of_member_ = whole_.query;
  std::erase(std::get<clause::Match>(of_member_.clauses.front()).nodes, member_);
  of_member_.columns.erase(of_member_.columns.begin() + static_cast<std::ptrdiff_t>(member.column));
}

std::vector<const Watch*> SavedQuery::Watches() const {
  std::vector<const Watch*> watches;
  watches.reserve(footprint_.watches.size() + 1);
  for (const Watch& watch : footprint_.watches) {
    watches.push_back(&watch);
  }
  if (link_watch_) {
    watches.push_back(&*link_watch_);
  }
  return watches;
}

bool SavedQuery::Reads(const ResultLink& link) const {
  return std::ranges::any_of(footprint_.watches, [&](const Watch& watch) {
    return watch.step.predicate == link.property &&
           watch.subject.value_or(link.object) == link.object;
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

ResultRows SavedQuery::AllRows(Reader& reader, Topology& topology) const {
  const Timeless timeless;
  Executor executor(reader, topology, whole_.slot_count, footprint_.depends_on_order);
  ResultRows rows;
  executor.Run(whole_.query, Demand::kRows, [&](Weight copies) {
    rows.push_back(RowIn(executor, executor[returned_member_].element(), copies));
    return true;
  });
  Sort(rows, [](const ResultRow& a, const ResultRow& b) { return a.member < b.member; });
  return rows;
}

ResultRows SavedQuery::RowsOf(std::span<const Candidate> candidates, Reader& reader,
                              Topology& topology, std::size_t& evaluations) const {
  const Timeless timeless;
  Executor executor(reader, topology, whole_.slot_count, footprint_.depends_on_order);
  ResultRows rows;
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
      ++evaluations;
      executor.Run(of_member_, Demand::kRows, add_row);
    } else if (formula_->Holds(executor, candidate.proven, evaluations)) {
      add_row(1);
    }
  }
  return rows;
}

}  // namespace triad
