#include "lang/tree/lowering.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"

namespace triad::tree {
namespace {

using Request = Member::Request;
using Presence = TreeClause::Presence;
using Result = op::Subquery::Result;

ExprPtr Integer(std::int64_t value) { return MakeConstant(Value::Integer(value)); }

bool IsOfLinks(const TreeClause& clause) {
  const Value* type = clause.FindString("type");
  return type != nullptr && type->text() == "/type/link";
}

void RefuseMisplaced(const TreeClause& clause, bool has_link, bool is_array) {
  if (clause.asks_index && !(has_link && is_array)) {
    throw Invalid(JsonPath(clause.path, "index"), "index is only for a sub-clause in an array");
  }
  if (clause.link && !has_link) {
    throw Invalid(clause.link->path, "no link leads to this clause")
        .Hint(R"(A root with "type": "/type/link" searches links.)");
  }
}

}  // namespace

Lowered Lowering::LowerRoot(const Value& query, Member& root) {
  ParseRequest(query, root);
  if (root.request != Request::kClause && root.request != Request::kExpanded) {
    throw Invalid(root.path, "a tree query is an object, or an array of one object");
  }
  Lowered lowered{TreeClause::Of(root), context_->NewSlot()};
  if (lowered.clause.presence == Presence::kForbidden) {
    throw Invalid(JsonPath(lowered.clause.path, "optional"), "the root cannot be forbidden");
  }
  RefuseMisplaced(lowered.clause, false, false);
  if (IsOfLinks(lowered.clause)) {
    context_->RefuseSaving("/type/link");
    lowered.record = lowered.slot;
  }
  LowerMembers(lowered, lowered.record == kNoSlot ? Subject::kObject : Subject::kLink);
  return lowered;
}

Query Lowering::MatchesOfRoot(const Lowered& root) {
  if (root.record != kNoSlot) {
    return AllLinks(root);
  }
  clause::Match match{.nodes = {root.slot}, .conditions = root.conditions};
  if (!root.is_about_schema) {
    ExcludeSchemaObjects(match);
  }
  return {{std::move(match)}};
}

void Lowering::LowerMembers(Lowered& lowered, Subject subject) {
  CheckStack();
  const ExprPtr owner = MakeVariable(lowered.slot);
  if (subject == Subject::kObject) {
    AppendStatedType(lowered);
  }
  for (const Member& member : lowered.clause.members) {
    CheckCancel();
    AtPath(member.path, [&] {
      const std::size_t conditions = lowered.conditions.size();
      const Field field = subject == Subject::kLiteral ? Field::OfLiteral(member, owner, *context_)
                          : subject == Subject::kLink
                              ? Field::OfLink(member, owner, *context_)
                              : Field::OfObject(member, owner, lowered.types, *context_);
      LowerMember(member, field, lowered);
      const bool is_of_schema = IsSchemaProperty(field.property()) &&
                                field.property() != builtin::kPermission &&
                                field.property() < builtin::kAnyMaster;
      lowered.is_about_schema |= lowered.conditions.size() > conditions &&
                                 (is_of_schema || field.IsType()) &&
                                 (member.request != Request::kClause ||
                                  TreeClause::Of(member).presence == Presence::kRequired);
    });
  }
  for (const std::string& key : lowered.clause.asked_counts) {
    lowered.count_slots.push_back(context_->NewSlot());
    lowered.outputs.push_back({key, MakeVariable(lowered.count_slots.back()), false, true});
  }
  if (lowered.clause.asks_index) {
    const ExprPtr index = MakeExpr(op::Read{"index"}, {MakeVariable(lowered.record)});
    lowered.outputs.push_back({"index", index, false, true});
  }
  if (lowered.clause.link) {
    LowerLink(lowered);
  }
  if (lowered.clause.wildcard) {
    AtPath(lowered.clause.wildcard->path, [&] { LowerWildcard(lowered, subject); });
  }
}

void Lowering::AppendStatedType(Lowered& lowered) {
  const TreeClause& clause = lowered.clause;
  if (clause.FindString("id") != nullptr && clause.FindString("guid") != nullptr) {
    throw Invalid(clause.path, "a clause may fix id or guid, but not both");
  }
  if (const Value* type = clause.FindString("type")) {
    lowered.types.push_back(AtPath(clause.Find("type")->path,
                                   [&] { return context_->names->TypeNamed(type->text()); }));
  }
}

void Lowering::LowerMember(const Member& member, const Field& field, Lowered& parent) {
  if (!member.constraints.empty()) {
    AppendConjuncts(field.SomePasses(member.constraints), parent.conditions);
  }
  if (member.request == Request::kClause) {
    LowerSubClause(member, field, parent);
  } else if (member.request == Request::kLiteral) {
    const std::vector<Constraint> equals{{Comparison::kEqual, member.value}};
    parent.conditions.push_back(field.SomePasses(equals));
    // Text comes back as it is stored, which may differ in case.
    const bool as_stored = member.value.Is(Kind::kString) && !field.TakesIds() &&
                           (field.HasLinks() || !IsId(member.value.text()));
    parent.outputs.push_back({member.key, as_stored ? MakeCall("head", {field.Plain(equals)})
                                                    : MakeConstant(member.value)});
  } else if (member.request != Request::kOperatorsOnly) {
    RefuseOneOfSeveral(member, field);
    const bool is_plain = member.request == Request::kPlain;
    ExprPtr values = is_plain ? field.Plain(member.constraints)
                              : field.Expanded(member.constraints, member.array);
    if (member.array) {
      values = MakeCall("[..]", {values, Integer(0), Integer(kDefaultLimit)});
    } else {
      values = field.MayHaveSeveral() ? OnlyOne(values, member) : MakeCall("head", {values});
    }
    const bool is_own = field.IsSearchable() && field.steps() == Steps{{field.property()}} &&
                        !IsSchemaProperty(field.property());
    parent.outputs.push_back({member.key, values, member.array, is_plain && !member.array, nullptr,
                              is_own ? field.property() : kNoNumber});
  }
}

void Lowering::RefuseOneOfSeveral(const Member& member, const Field& field) const {
  if (field.MayHaveSeveral() && !member.array && !field.IsType() && !context_->soft_uniqueness) {
    throw Error(sqlstate::kDatatypeMismatch, "one value is asked of collection \"{}\"",
                Abbreviate(member.key))
        .Hint("Ask for an array, with {}.", member.request == Request::kPlain ? "[]" : "[{...}]");
  }
}

ExprPtr Lowering::OnlyOne(const ExprPtr& list, const Member& member) const {
  return context_->soft_uniqueness
             ? MakeCall("head", {list})
             : MakeCall("@only", {list, MakeConstant(Value::String(member.path))});
}

void Lowering::LowerSubClause(const Member& member, const Field& field, Lowered& parent) {
  auto inner = std::make_shared<Lowered>(Lowered{TreeClause::Of(member), context_->NewSlot()});
  const TreeClause& clause = inner->clause;
  RefuseMisplaced(clause, field.HasLinks(), member.array);
  if (clause.limit != 1 && clause.returned_count.empty() &&
      clause.presence != Presence::kForbidden && HasBlank(member.value)) {
    RefuseOneOfSeveral(member, field);
  }
  const bool of_literal = field.HoldsOnlyLiterals() || clause.Find("value") != nullptr;
  if (clause.link || clause.asks_index) {
    context_->RefuseSaving(clause.link ? "link" : "index");
    inner->record = context_->NewSlot();
  }
  inner->types = {field.expected_type()};
  LowerMembers(*inner, of_literal ? Subject::kLiteral : Subject::kObject);

  // With directives alone it asks nothing that only an object or only a value could answer.
  const bool of_any_value = clause.members.empty() && !clause.wildcard && !of_literal;
  const ExprPtr item = MakeVariable(inner->slot);
  Exprs tests{of_literal ? MakeExpr(op::Not{}, {MakeCall("@isElement", {item})})
                         : MakeCall("@isNode", {item})};
  tests.resize(of_any_value ? 0 : 1);
  tests.insert(tests.end(), inner->conditions.begin(), inner->conditions.end());

  // Unwinding the values keeps them in the order of the collection, which a search would not.
  using enum op::Read::Shape;
  const bool with_history = clause.link && clause.link->request == Request::kClause &&
                            WantsHistory(TreeClause::Of(*clause.link));
  Query matches;
  if (inner->record == kNoSlot) {
    matches.clauses = {
        clause::Unwind{inner->slot, field.Values(of_literal ? kExpandedInEveryLanguage : kList)}};
  } else {
    const ExprPtr value = MakeExpr(op::Read{"value"}, {MakeVariable(inner->record)});
    matches.clauses = {clause::Unwind{inner->record, field.Records(with_history)},
                       clause::Let{{{inner->slot, value}}}};
  }
  matches.clauses.emplace_back(clause::Filter{MakeAnd(std::move(tests))});

  if (const Value* name_space = clause.FindString("namespace");
      name_space != nullptr && field.property() == builtin::kKey && !with_history &&
      clause.presence == Presence::kRequired) {
    parent.conditions.push_back(
        field.HasKey(context_->names->data().Find(name_space->text()), clause.FindString("value")));
  }
  if (clause.presence != Presence::kOptional) {
    const LinkPattern link{parent.slot, inner->slot, {field.steps().begin(), field.steps().end()}};
    const bool is_searched =
        field.IsSearchable() && !of_literal && !of_any_value && inner->record == kNoSlot;
    const ExprPtr exists = Subquery(
        Result::kExists,
        is_searched ? Query{{clause::Match{{inner->slot}, {link}, inner->conditions}}} : matches);
    parent.conditions.push_back(
        clause.presence == Presence::kRequired ? exists : MakeExpr(op::Not{}, {exists}));
  }
  const bool is_count = !clause.returned_count.empty();
  parent.outputs.push_back({member.key, Fill(*inner, member, matches), member.array, is_count,
                            is_count ? nullptr : inner});
}

ExprPtr Lowering::Fill(const Lowered& lowered, const Member& member, Query matches) {
  const TreeClause& clause = lowered.clause;
  if (!clause.returned_count.empty()) {
    ExprPtr count = lowered.Count(clause.returned_count, std::move(matches));
    return member.array ? MakeExpr(op::MakeList{}, {count}) : count;
  }
  std::vector<Clause>& clauses = matches.clauses;
  clauses.insert(clauses.begin(), clause::Let{lowered.Counts(matches)});
  if (!member.array) {
    clauses.emplace_back(
        clause::Distinct{{lowered.record == kNoSlot ? lowered.slot : lowered.record}});
  }
  if (!clause.sort.empty()) {
    clauses.emplace_back(clause::Sort{lowered.SortKeys(), Collation::kTree});
  }
  // A second match is enough to show that there are several.
  std::int64_t limit = clause.limit.value_or(kDefaultLimit);
  const bool asks_nothing = !member.key.empty() && !HasBlank(member.value);
  limit = member.array ? limit : std::min<std::int64_t>(limit, asks_nothing ? 1 : 2);
  clauses.emplace_back(clause::Slice{nullptr, Integer(limit)});

  const Slot document = context_->NewSlot();
  clauses.emplace_back(clause::Let{{{document, lowered.Document()}}});
  matches.columns = {{"", document}};
  const ExprPtr documents = Subquery(Result::kCollect, std::move(matches));
  if (!member.array) {
    return OnlyOne(documents, member);
  }
  return clause.asks_index ? MakeCall("@rankIndexes", {documents}) : documents;
}

}  // namespace triad::tree
