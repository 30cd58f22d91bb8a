// A clause is lowered to conditions on one slot and a map of results. A sub-clause serves twice:
// as a condition of its parent, which the search can start from, and as the subquery that fills
// its place in the result.
#include "lang/tree/tree.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"
#include "lang/tree/clause.h"
#include "lang/tree/field.h"
#include "lang/unsavable.h"

namespace triad {
namespace tree {
namespace {

using Request = Member::Request;
using Presence = TreeClause::Presence;
using Result = op::Subquery::Result;

constexpr std::int64_t kDefaultLimit = 100;

ExprPtr Integer(std::int64_t value) { return MakeConstant(Value::Integer(value)); }

ExprPtr Subquery(Result result, Query query) {
  return MakeExpr(op::Subquery{result, std::make_shared<const Query>(std::move(query))});
}

struct Lowered;

// One key of the result.
struct Output {
  std::string key;
  ExprPtr value;
  bool array = false;
  // Set if a sub-clause gives the value.
  std::shared_ptr<const Lowered> inner{};
};

struct Lowered {
  TreeClause clause;
  Slot slot = kNoSlot;
  Exprs conditions{};
  std::vector<Output> outputs{};
  // Bound before the matches are listed.
  std::vector<Slot> count_slots{};
};

// The output that a sort key starts with, which is taken off the key.
const Output* TakeOutput(const Lowered& lowered, std::string_view& key) {
  const Output* longest = nullptr;
  for (const Output& output : lowered.outputs) {
    std::string_view rest = key;
    const bool starts =
        Consume(rest, output.key) && (rest.empty() || (output.inner && rest.starts_with('.')));
    if (starts && (longest == nullptr || output.key.size() > longest->key.size())) {
      longest = &output;
    }
  }
  key.remove_prefix(longest == nullptr ? 0 : longest->key.size());
  return longest;
}

SortKey SortKeyFor(const Lowered& lowered, std::string_view whole_key) {
  std::string_view key = whole_key;
  const bool descending = Consume(key, "-");
  const Lowered* level = &lowered;
  ExprPtr value;
  while (const Output* output = TakeOutput(*level, key)) {
    value = value ? MakeExpr(op::Read{output->key}, {value}) : output->value;
    value = output->array ? MakeCall("head", {value}) : value;
    if (!output->inner) {
      return {value, descending};
    }
    if (!Consume(key, ".")) {
      break;
    }
    level = output->inner.get();
  }
  throw Invalid(JsonPath(lowered.clause.path, "sort"), "cannot sort by \"{}\"",
                Abbreviate(whole_key))
      .Hint(
          "A sort key must be asked for with null, in this clause or, after a dot, in a "
          "sub-clause.");
}

// An explicit limit caps a count, but not an estimate.
ExprPtr CountOf(const TreeClause& clause, std::string_view word, Query matches) {
  if (clause.limit && word == "count") {
    matches.clauses.emplace_back(clause::Slice{nullptr, Integer(*clause.limit)});
  }
  return Subquery(Result::kCount, std::move(matches));
}

class Lowering {
 public:
  Lowering(const TreeOptions& options, Names& names) : options_(&options), names_(&names) {}

  Statement LowerToResult(const Value& query) {
    Member root{"", "$"};
    const Lowered lowered = LowerRoot(query, root);
    ExprPtr result = Fill(lowered, root, {{MatchOf(lowered)}});
    const Slot slot = slot_count_++;
    return {{{clause::Let{{{slot, std::move(result)}}}}, {{"result", slot}}}, slot_count_};
  }

  Statement LowerToRows(const Value& query) {
    Member root{"", "$"};
    const Lowered lowered = LowerRoot(query, root);
    if (lowered.clause.limit) {
      throw SpansMembers("a limit at its root", kViewWithLimit);
    }
    if (!lowered.clause.returned_count.empty() || !lowered.clause.asked_counts.empty()) {
      throw SpansMembers("a count at its root", kViewWithCount);
    }
    const Slot slot = slot_count_++;
    return {{{MatchOf(lowered), clause::Let{{{slot, DocumentOf(lowered)}}}},
             {{"", lowered.slot}, {"result", slot}}},
            slot_count_};
  }

 private:
  Lowered LowerRoot(const Value& query, Member& root) {
    ParseRequest(query, root);
    if (root.request != Request::kClause && root.request != Request::kExpanded) {
      throw Invalid(root.path, "a tree query is an object, or an array of one object");
    }
    Lowered lowered = LowerClause(ClauseOf(root), {}, false);
    if (lowered.clause.presence == Presence::kForbidden) {
      throw Invalid(JsonPath(lowered.clause.path, "optional"), "the root cannot be forbidden");
    }
    return lowered;
  }

  static clause::Match MatchOf(const Lowered& root) {
    clause::Match match{.nodes = {root.slot}, .conditions = root.conditions};
    ExcludeSchemaObjects(match);
    return match;
  }

  static ExprPtr DocumentOf(const Lowered& lowered) {
    op::MakeMap keys;
    Exprs values;
    for (const Output& output : lowered.outputs) {
      keys.keys.push_back(output.key);
      values.push_back(output.value);
    }
    return MakeExpr(std::move(keys), std::move(values));
  }

  static TreeClause ClauseOf(const Member& member) {
    return TreeClause::Parse(member.value, member.path + (member.array ? "[0]" : ""));
  }

  Lowered LowerClause(TreeClause clause, std::vector<Number> types, bool of_literal) {
    CheckStack();
    Lowered lowered{std::move(clause), slot_count_++};
    const ExprPtr owner = MakeVariable(lowered.slot);
    if (!of_literal) {
      AppendStatedTypes(lowered.clause, types);
    }
    for (const Member& member : lowered.clause.members) {
      CheckCancel();
      try {
        const Field field = of_literal
                                ? Field::OfLiteral(member, owner, *names_, slot_count_)
                                : Field::OfObject(member, owner, types, *names_, slot_count_);
        LowerMember(member, field, lowered);
      } catch (Error& error) {
        throw std::move(error).At(member.path);
      }
    }
    for (const std::string& key : lowered.clause.asked_counts) {
      lowered.count_slots.push_back(slot_count_++);
      lowered.outputs.push_back({key, MakeVariable(lowered.count_slots.back())});
    }
    return lowered;
  }

  void AppendStatedTypes(const TreeClause& clause, std::vector<Number>& types) {
    const auto fixes = [&](std::string_view key) {
      const auto member = std::ranges::find(clause.members, key, &Member::key);
      const bool found = member != clause.members.end() && member->request == Request::kLiteral;
      return found && member->value.Is(Kind::kString) ? &*member : nullptr;
    };
    if (fixes("id") != nullptr && fixes("guid") != nullptr) {
      throw Invalid(clause.path, "a clause may fix id or guid, but not both");
    }
    if (const Member* type = fixes("type")) {
      if (type->value.text() == "/type/link") {
        throw Unsupported(type->path, "/type/link");
      }
      try {
        types.push_back(names_->TypeNamed(type->value.text()));
      } catch (Error& error) {
        throw std::move(error).At(type->path);
      }
    }
  }

  void LowerMember(const Member& member, const Field& field, Lowered& parent) {
    if (!member.constraints.empty()) {
      AppendConjuncts(field.SomePasses(member.constraints), parent.conditions);
    }
    if (member.request == Request::kClause) {
      LowerSubClause(member, field, parent);
    } else if (member.request == Request::kLiteral) {
      const std::vector<Constraint> equals{{Comparison::kEqual, member.value}};
      parent.conditions.push_back(field.SomePasses(equals));
      // Text comes back as it is stored, which may differ in case.
      const bool as_stored = member.value.Is(Kind::kString) && !field.TakesIds();
      parent.outputs.push_back({member.key, as_stored ? MakeCall("head", {field.Plain(equals)})
                                                      : MakeConstant(member.value)});
    } else if (member.request != Request::kOperatorsOnly) {
      RefuseOneOfSeveral(member, field);
      ExprPtr values = member.request == Request::kPlain
                           ? field.Plain(member.constraints)
                           : field.Expanded(member.constraints, member.array);
      if (member.array) {
        values = MakeCall("[..]", {values, Integer(0), Integer(kDefaultLimit)});
      } else {
        values = field.MayHaveSeveral() ? OnlyOne(values, member) : MakeCall("head", {values});
      }
      parent.outputs.push_back({member.key, values, member.array});
    }
  }

  void RefuseOneOfSeveral(const Member& member, const Field& field) const {
    if (field.MayHaveSeveral() && !member.array && !field.IsType() && !options_->soft_uniqueness) {
      throw Error(sqlstate::kDatatypeMismatch, "one value is asked of collection \"{}\"",
                  Abbreviate(member.key))
          .Hint("Ask for an array, with {}.", member.request == Request::kPlain ? "[]" : "[{...}]");
    }
  }

  ExprPtr OnlyOne(const ExprPtr& list, const Member& member) const {
    return options_->soft_uniqueness
               ? MakeCall("head", {list})
               : MakeCall("@only", {list, MakeConstant(Value::String(member.path))});
  }

  void LowerSubClause(const Member& member, const Field& field, Lowered& parent) {
    TreeClause clause = ClauseOf(member);
    const bool of_literal =
        field.HoldsOnlyLiterals() ||
        std::ranges::find(clause.members, "value", &Member::key) != clause.members.end();
    // With directives alone it asks nothing that only an object or only a value could answer.
    const bool of_any_value = clause.members.empty() && !of_literal;
    if (clause.limit != 1 && clause.returned_count.empty() &&
        clause.presence != Presence::kForbidden && HasBlank(member.value)) {
      RefuseOneOfSeveral(member, field);
    }
    auto inner = std::make_shared<const Lowered>(
        LowerClause(std::move(clause), {field.expected_type()}, of_literal));

    // Unwinding the values keeps them in the order of the collection, which a search would not.
    const ExprPtr item = MakeVariable(inner->slot);
    Exprs tests{of_literal ? MakeExpr(op::Not{}, {MakeCall("@isElement", {item})})
                           : MakeCall("@isNode", {item})};
    tests.resize(of_any_value ? 0 : 1);
    tests.insert(tests.end(), inner->conditions.begin(), inner->conditions.end());
    using enum op::Read::Shape;
    const Query matches{
        {clause::Unwind{inner->slot, field.Values(of_literal ? kExpandedInEveryLanguage : kList)},
         clause::Filter{MakeAnd(std::move(tests))}}};

    if (inner->clause.presence != Presence::kOptional) {
      const Steps& steps = field.read().steps;
      const LinkPattern link{parent.slot, inner->slot, {steps.begin(), steps.end()}};
      const ExprPtr exists = Subquery(
          Result::kExists, of_literal || of_any_value
                               ? matches
                               : Query{{clause::Match{{inner->slot}, {link}, inner->conditions}}});
      parent.conditions.push_back(
          inner->clause.presence == Presence::kRequired ? exists : MakeExpr(op::Not{}, {exists}));
    }
    const bool is_count = !inner->clause.returned_count.empty();
    parent.outputs.push_back(
        {member.key, Fill(*inner, member, matches), member.array, is_count ? nullptr : inner});
  }

  // What stands in a clause's place in the result. `matches` binds its slot to each match.
  ExprPtr Fill(const Lowered& lowered, const Member& member, Query matches) {
    const TreeClause& clause = lowered.clause;
    if (!clause.returned_count.empty()) {
      ExprPtr count = CountOf(clause, clause.returned_count, std::move(matches));
      return member.array ? MakeExpr(op::MakeList{}, {count}) : count;
    }
    clause::Let counts;
    for (std::size_t i = 0; i < lowered.count_slots.size(); ++i) {
      counts.bindings.push_back(
          {lowered.count_slots[i], CountOf(clause, clause.asked_counts[i], matches)});
    }
    std::vector<Clause>& clauses = matches.clauses;
    clauses.insert(clauses.begin(), std::move(counts));
    if (!member.array) {
      clauses.emplace_back(clause::Distinct{{lowered.slot}});
    }
    if (!clause.sort.empty()) {
      clause::Sort sort{.keys = {}, .collation = Collation::kTree};
      for (const std::string& key : clause.sort) {
        sort.keys.push_back(SortKeyFor(lowered, key));
      }
      clauses.emplace_back(std::move(sort));
    }
    // A second match is enough to show that there are several.
    std::int64_t limit = clause.limit.value_or(kDefaultLimit);
    const bool asks_nothing = !member.key.empty() && !HasBlank(member.value);
    limit = member.array ? limit : std::min<std::int64_t>(limit, asks_nothing ? 1 : 2);
    clauses.emplace_back(clause::Slice{nullptr, Integer(limit)});

    const Slot document = slot_count_++;
    clauses.emplace_back(clause::Let{{{document, DocumentOf(lowered)}}});
    matches.columns = {{"", document}};
    const ExprPtr documents = Subquery(Result::kCollect, std::move(matches));
    return member.array ? documents : OnlyOne(documents, member);
  }

  const TreeOptions* options_;
  Names* names_;
  int slot_count_ = 0;
};

}  // namespace
}  // namespace tree

Statement CompileTree(const Value& query, const TreeOptions& options, Names& names) {
  return tree::Lowering(options, names).LowerToResult(query);
}

Statement CompileTreeRows(const Value& query, Names& names) {
  const TreeOptions options;
  return tree::Lowering(options, names).LowerToRows(query);
}

}  // namespace triad
