#include "lang/pattern/binder.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/text.h"
#include "lang/pattern/match_binder.h"
#include "lang/pattern/parser.h"
#include "query/simplify.h"

namespace triad {

Statement CompilePattern(std::string_view text, const Value& parameters, Names& names,
                         Notices& notices, Unnamed unnamed, pattern::ParseCache* trees) {
  if (!parameters.Is(Kind::kMap)) {
    throw Error(sqlstate::kInvalidParameterValue, "parameters must be a JSON object");
  }
  pattern::Binder binder(text, parameters, names, notices);
  return trees == nullptr ? binder.BindStatement(pattern::Parser::Parse(text), unnamed)
                          : binder.BindStatement(*trees->Parse(text), unnamed);
}

namespace pattern {
namespace {

bool Returns(const syntax::Query::Part& part) {
  const auto* projection = std::get_if<syntax::Projection>(&part.clauses.back());
  return projection != nullptr && projection->returns;
}

// What a part of CALL { ... } sees: all, unless it begins with a WITH that just lists some.
Scope ImportedBy(const syntax::Query::Part& part, const Scope& outer) {
  const auto* with = std::get_if<syntax::Projection>(part.clauses.data());
  if (with == nullptr || with->returns || with->star || with->where || !with->order.empty()) {
    return outer;
  }
  Scope listed;
  for (const auto& [value, alias] : with->items) {
    if (value.form != syntax::Expr::Form::kVariable || !alias.empty() ||
        outer.Find(value.name) == kNoSlot) {
      return outer;
    }
    listed.variables.push_back({value.name, outer.Find(value.name)});
  }
  return listed.Nested();
}

Scope WithWindows(const Scope& scope, Query& out, Scope& rows) {
  rows = scope;
  rows.rows = &rows;
  rows.windows = &out;
  return rows;
}

}  // namespace

clause::Call Enclose(Query query, bool optional) {
  std::vector<Slot> outputs;
  for (const Clause& clause : query.clauses) {
    for (const Slot slot : SlotsBoundBy(clause)) {
      outputs.push_back(slot);
      query.columns.push_back({"", slot});
    }
  }
  return {{{std::make_shared<const Query>(std::move(query)), std::move(outputs)}}, optional};
}

Slot Binder::NewSlot(Shape shape, std::string name) {
  // Scopes and sets of slots are searched in linear time.
  constexpr std::size_t kMostSlots = 10'000;
  if (shapes_.size() == kMostSlots) {
    throw Error(sqlstate::kProgramLimitExceeded, "pattern has more than {} variables and columns",
                kMostSlots);
  }
  shapes_.push_back(std::move(shape));
  slot_names_.push_back(std::move(name));
  return static_cast<Slot>(shapes_.size() - 1);
}

void Binder::Declare(const std::string& name, Slot slot, std::size_t offset, Scope& scope) const {
  if (scope.Find(name) != kNoSlot) {
    throw Fault(offset, sqlstate::kDuplicateAlias, "variable \"{}\" is already defined",
                Abbreviate(name));
  }
  if (!name.empty() || keeps_unnamed_) {
    scope.variables.push_back({name, slot});
  }
}

std::string_view Binder::TextOf(const syntax::Expr& expr) const {
  return text_.substr(expr.begin, expr.end - expr.begin);
}

Statement Binder::BindStatement(const syntax::Query& query, Unnamed unnamed) {
  keeps_unnamed_ =
      unnamed == Unnamed::kReturned && query.parts.size() == 1 && !Returns(query.parts[0]);
  Query bound = BindQuery(query, {});
  if (bound.columns.empty()) {
    throw Fault(text_.size(), sqlstate::kSyntaxError, "pattern returns nothing")
        .Hint("End it with RETURN, or name some of its nodes.");
  }
  return {std::move(bound), static_cast<int>(shapes_.size()), std::string(text_),
          std::move(slot_names_)};
}

Query Binder::BindQuery(const syntax::Query& query, const Scope& outer, bool imports_by_with) {
  CheckStack();
  const auto bind = [&](const syntax::Query::Part& part) {
    return BindPart(part, imports_by_with ? ImportedBy(part, outer) : outer);
  };
  if (query.parts.size() == 1) {
    return bind(query.parts[0]);
  }
  Query united;
  clause::Call call;
  const bool returns = std::ranges::any_of(query.parts, Returns);
  for (const syntax::Query::Part& part : query.parts) {
    Query bound = bind(part);
    std::erase_if(bound.columns,
                  [&](const Column& column) { return !returns || column.name.empty(); });
    for (const Column& column : call.queries.empty() ? bound.columns : std::vector<Column>()) {
      united.columns.push_back({column.name, NewSlot(ShapeOf(column.slot), column.name)});
    }
    std::vector<Slot> outputs;
    for (const Column& column : bound.columns) {
      if (const auto found = std::ranges::find(united.columns, column.name, &Column::name);
          found != united.columns.end()) {
        outputs.push_back(found->slot);
        ShapeOf(found->slot) = ShapeOf(found->slot).Or(ShapeOf(column.slot));
      }
    }
    if (outputs.size() != bound.columns.size() || outputs.size() != united.columns.size()) {
      throw Fault(part.begin, sqlstate::kSyntaxError,
                  "parts of a UNION must return the same columns");
    }
    call.queries.push_back({std::make_shared<const Query>(std::move(bound)), std::move(outputs)});
  }
  const std::vector<Slot> outputs = call.queries.front().outputs;
  united.clauses.emplace_back(std::move(call));
  if (!query.keeps_duplicates && returns) {
    united.clauses.emplace_back(clause::Distinct{outputs});
  }
  return united;
}

Query Binder::BindPart(const syntax::Query::Part& part, Scope scope) {
  Query out;
  for (const syntax::Clause& clause : part.clauses) {
    std::visit([&](const auto& typed) { BindClause(typed, scope, out); }, clause);
  }
  MergeMatches(out);
  if (!Returns(part)) {
    out.columns.assign(scope.Own().begin(), scope.Own().end());
  }
  return out;
}

void Binder::BindClause(const syntax::Match& match, Scope& scope, Query& out) {
  if (!match.count) {
    MatchBinder(*this, match, scope).AppendTo(out);
    return;
  }
  const auto& [count, name] = *match.count;
  std::vector<Column> outputs;
  clause::Branches branches = BindBranches(count, scope, outputs);
  std::ranges::copy(outputs, std::back_inserter(scope.variables));
  if (!name.empty()) {
    branches.count = NewSlot({Kind::kInteger}, name);
    Declare(name, branches.count, count.end, scope);
  }
  Query steps{{std::move(branches)}};
  if (match.where) {
    steps.clauses.emplace_back(clause::Filter{BindCondition(*match.where, scope)});
  }
  if (match.optional) {
    out.clauses.emplace_back(Enclose(std::move(steps), true));
  } else {
    std::ranges::move(steps.clauses, std::back_inserter(out.clauses));
  }
}

// `outputs` gets the new variables of all branches, each once.
clause::Branches Binder::BindBranches(const syntax::Expr& count, const Scope& scope,
                                      std::vector<Column>& outputs) {
  const auto& wording = *std::ranges::find(syntax::kCounts, count.name, &syntax::Count::words);
  const auto branches = std::span(count.args).subspan(wording.numbers);
  const auto bound = [&](syntax::Count::Bound which) -> ExprPtr {
    using enum syntax::Count::Bound;
    switch (which) {
      case kOpen: return nullptr;
      case kZero: return MakeConstant(Value::Integer(0));
      case kAll: return MakeConstant(Value::Integer(std::ssize(branches)));
      default: return BindAs(Kind::kInteger, count.args[which == kFirstNumber ? 0 : 1], scope);
    }
  };
  clause::Branches result{{}, bound(wording.fewest), bound(wording.most), wording.negated};
  for (const syntax::Expr& branch : branches) {
    Query query = branch.form == Form::kBranch
                      ? BindQuery(*branch.query, scope.Nested())
                      : Query{{clause::Filter{BindCondition(branch, scope)}}};
    std::erase_if(query.columns, [&](const Column& c) { return scope.Find(c.name) == c.slot; });
    std::vector<Slot> slots;
    for (const Column& column : query.columns) {
      const Shape shape = ShapeOf(column.slot);
      const auto shared = std::ranges::find(outputs, column.name, &Column::name);
      if (shared == outputs.end() || column.name.empty()) {
        slots.push_back(
            outputs.emplace_back(Column{column.name, NewSlot(shape, column.name)}).slot);
        Scope taken = scope;
        Declare(column.name, slots.back(), branch.begin, taken);
      } else {
        slots.push_back(shared->slot);
        ShapeOf(shared->slot) = ShapeOf(shared->slot).Or(shape);
      }
    }
    result.branches.push_back({std::make_shared<const Query>(std::move(query)), std::move(slots)});
  }
  return result;
}

void Binder::BindClause(const syntax::Filter& filter, Scope& scope, Query& out) {
  Scope rows;
  ExprPtr condition = BindCondition(filter.condition, WithWindows(scope, out, rows));
  out.clauses.emplace_back(clause::Filter{std::move(condition)});
}

void Binder::BindClause(const syntax::Let& let, Scope& scope, Query& out) {
  for (const auto& [value, name] : let.items) {
    Scope rows;
    clause::Let bound;
    Declare(name, Store(Bind(value, WithWindows(scope, out, rows)), name, bound.bindings),
            value.begin, scope);
    out.clauses.emplace_back(std::move(bound));
  }
}

void Binder::BindClause(const syntax::Unwind& unwind, Scope& scope, Query& out) {
  const auto& [list, name] = unwind.list;
  ExprPtr items = Bind(list, scope);
  const Slot item = NewSlot(ShapeOf(*items).Item(), name);
  Declare(name, item, list.end, scope);
  out.clauses.emplace_back(clause::Unwind{item, std::move(items)});
}

// An aggregate in its value is one over the rows of each candidate.
void Binder::BindClause(const syntax::Keep& keep, Scope& scope, Query& out) {
  clause::Rank rank{BindAll(keep.group, scope),
                    BindAll(keep.candidate, scope),
                    nullptr,
                    BindAs(Kind::kInteger, keep.count, {}),
                    keep.top,
                    keep.all_but};
  Exprs keys = rank.group;
  std::ranges::copy(rank.candidate, std::back_inserter(keys));
  Scope rows;
  Scope of_candidate = WithWindows(scope, out, rows);
  of_candidate.candidate = &keys;
  rank.value = Bind(keep.value, of_candidate);
  out.clauses.emplace_back(std::move(rank));
}

void Binder::BindClause(const syntax::Call& call, Scope& scope, Query& out) {
  Scope seen = scope;
  if (call.imports) {
    seen = {};
    for (const syntax::Expr& variable : *call.imports) {
      seen.variables.push_back({variable.name, Bind(variable, scope)->uses.begin()[0]});
    }
  }
  Query query = BindQuery(*call.query, seen.Nested(), !call.imports);
  // It may return a variable that it was given.
  std::erase_if(query.columns, [&](const Column& c) { return scope.Find(c.name) == c.slot; });
  std::vector<Slot> outputs;
  for (const Column& column : query.columns) {
    outputs.push_back(NewSlot(ShapeOf(column.slot), column.name));
    Declare(column.name, outputs.back(), call.begin, scope);
  }
  out.clauses.emplace_back(clause::Call{
      {{std::make_shared<const Query>(std::move(query)), std::move(outputs)}}, call.optional});
}

}  // namespace pattern
}  // namespace triad
