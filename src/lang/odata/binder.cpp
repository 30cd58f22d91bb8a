#include "lang/odata/binder.h"

#include <algorithm>
#include <map>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"
#include "lang/unsavable.h"

namespace triad::odata {
namespace {

using Result = op::Subquery::Result;
using ItemForm = syntax::Item::Form;

ExprPtr Integer(std::int64_t value) { return MakeConstant(Value::Integer(value)); }

ExprPtr Subquery(Result result, Query query) {
  return MakeExpr(op::Subquery{result, std::make_shared<const Query>(std::move(query))});
}

ExprPtr IfNode(const ExprPtr& value, ExprPtr then) {
  return MakeExpr(op::Case{}, {MakeCall("@isNode", {value}), std::move(then), value});
}

bool AsksOfCollection(const syntax::Item& item) {
  const syntax::Options& options = *item.options;
  return item.form == ItemForm::kCount || options.count || options.top || options.skip ||
         !options.order.empty();
}

}  // namespace

void Binder::Members::Add(std::string key, ExprPtr value) {
  keys.keys.push_back(std::move(key));
  values.push_back(std::move(value));
}

// $levels repeats an item, and nested ones multiply.
Slot Binder::NewSlot() {
  constexpr int kMostSlots = 10'000;
  if (slot_count_ == kMostSlots) {
    throw Error(sqlstate::kStatementTooComplex, "OData request is too complex");
  }
  return slot_count_++;
}

clause::Match Binder::BindEntities(const syntax::Request& request, Operand& entity) {
  const Slot slot = NewSlot();
  entity = {.expr = MakeVariable(slot), .can_be_null = false};
  clause::Match match{.nodes = {slot}};
  if (request.set.name != "$all") {
    entity.type = names_->TypeNamed(request.set.name);
    if (entity.type == kNoNumber) {
      throw Fault(request.set.span, {sqlstate::kUndefinedObject, "entity set \"{}\" does not exist",
                                     Abbreviate(request.set.name)})
          .Hint("{}", names_->catalog().SuggestType(request.set.name));
    }
    match.conditions.push_back(MakeExpr(op::HasType{entity.type}, {entity.expr}));
  }
  std::ranges::copy(BindConditions(request.options, {entity, entity}),
                    std::back_inserter(match.conditions));
  if (!request.key.empty()) {
    AppendConjuncts(BindKey(request, entity), match.conditions);
  }
  ExcludeSchemaObjects(match);
  return match;
}

Statement Binder::BindRows(const syntax::Request& request) {
  const syntax::Options& options = request.options;
  if (request.set.name == "$metadata" || !request.key.empty()) {
    throw CannotSave(request.key.empty() ? "$metadata" : "a key")
        .Hint("Ask for a set, with $filter.");
  }
  if (options.top || options.skip) {
    throw SpansMembers("$top or $skip at its root", kViewWithLimit);
  }
  if (options.count || request.is_count) {
    throw SpansMembers("$count at its root", kViewWithCount);
  }
  Operand entity;
  clause::Match match = BindEntities(request, entity);
  const Slot node = match.nodes[0];
  ExprPtr document = BindDocument(RequestsIn(options), !options.select.empty(), {entity, entity});
  const Slot column = NewSlot();
  return {{{std::move(match), clause::Let{{{column, std::move(document)}}}},
           {{"", node}, {"result", column}}},
          slot_count_};
}

Statement Binder::Bind(const syntax::Request& request) {
  Operand entity;
  const Query matches{{BindEntities(request, entity)}};
  const Scope scope{entity, entity};
  const syntax::Options& options = request.options;
  ExprPtr result = Subquery(Result::kCount, matches);
  const ExprPtr page = BindPage(matches, options, scope,
                                BindDocument(RequestsIn(options), !options.select.empty(), scope));
  if (!request.key.empty()) {
    result = MakeCall("@onlyEntity", {page});
  } else if (!request.is_count) {
    Members members;
    if (options.count) {
      members.Add("@odata.count", result);
    }
    members.Add("value", page);
    result = MakeExpr(std::move(members.keys), std::move(members.values));
  }
  const Slot column = NewSlot();
  return {{{clause::Let{{{column, std::move(result)}}}}, {{"result", column}}}, slot_count_};
}

// A value without a name is the key in the type's namespace, the whole id, or a declared key.
ExprPtr Binder::BindKey(const syntax::Request& request, const Operand& entity) {
  Catalog& catalog = names_->catalog();
  const auto holds = [&](Number property, const Value& value) {
    const op::Read read{"", property, catalog.Definition(property).StepsFrom(),
                        op::Read::Shape::kList};
    return MakeExpr(op::In{}, {MakeConstant(value), MakeExpr(read, {entity.expr})});
  };
  const auto& [first_name, value] = request.key.front();
  Exprs tests;
  if (!first_name.name.empty()) {
    for (const auto& [name, named_value] : request.key) {
      tests.push_back(holds(BindProperty(entity, name, false).property, named_value));
    }
    return MakeAnd(std::move(tests));
  }
  const std::string text = FormatScalar(value);
  IdPath path = entity.type == kNoNumber ? IdPath() : catalog.NamespaceOf(entity.type);
  path.keys.push_back(text);
  for (const Number object : {catalog.Find(path), catalog.Find(text)}) {
    if (object != kNoNumber && !IsTriple(object)) {
      return MakeExpr(op::HasId{}, {entity.expr, MakeConstant(Value::Node(object))});
    }
  }
  for (const Property& property : catalog.store().AllProperties()) {
    if (property.key) {
      tests.push_back(holds(property.number, value));
    }
  }
  return MakeExpr(op::Or{}, std::move(tests));
}

Exprs Binder::BindConditions(const syntax::Options& options, const Scope& scope) {
  Exprs conditions;
  for (const auto* option : {&options.filter, &options.search}) {
    if (option->has_value()) {
      AppendConjuncts(BindCondition(**option, scope, false), conditions);
    }
  }
  return conditions;
}

// The list of `shown` for each match, sorted and cut.
ExprPtr Binder::BindPage(Query matches, const syntax::Options& options, const Scope& scope,
                         ExprPtr shown) {
  clause::Sort sort;
  for (const auto& [key, descending] : options.order) {
    const ExprPtr value = BindOne(key, scope).expr;
    // In OData null comes before every value.
    sort.keys.push_back({MakeCall("@isNull", {value}), !descending});
    sort.keys.push_back({value, descending});
  }
  if (!sort.keys.empty()) {
    matches.clauses.emplace_back(std::move(sort));
  }
  if (options.skip || options.top) {
    matches.clauses.emplace_back(clause::Slice{Integer(options.skip.value_or(0)),
                                               options.top ? Integer(*options.top) : nullptr});
  }
  const Slot column = NewSlot();
  matches.clauses.emplace_back(clause::Let{{{column, std::move(shown)}}});
  matches.columns = {{"", column}};
  return Subquery(Result::kCollect, std::move(matches));
}

Binder::Operand Binder::ItemOf(const Operand& values, Slot slot) {
  return {MakeVariable(slot), values.kind, values.type};
}

Query Binder::ItemsOf(const Operand& values, Slot item, const syntax::Options& options,
                      const Scope& scope) {
  const Scope inner{scope.root, ItemOf(values, item), scope.variables};
  // A scalar's one value may itself be a JSON array, which must not be unwound.
  const ExprPtr list = values.cardinality == Cardinality::kCollection
                           ? values.expr
                           : MakeExpr(op::MakeList{}, {values.expr});
  return {{clause::Unwind{item, list}, clause::Filter{MakeAnd(BindConditions(options, inner))}}};
}

std::vector<Binder::Request> Binder::RequestsIn(const syntax::Options& options) {
  std::vector<Request> requests;
  for (const bool expands : {false, true}) {
    for (const syntax::Item& item : expands ? options.expand : options.select) {
      requests.push_back({item.path, &item, expands, item.options->levels.value_or(1)});
    }
  }
  return requests;
}

// The current object with the members that are asked for: only those if it is a selection, and
// otherwise over what triad.get gives.
ExprPtr Binder::BindDocument(const std::vector<Request>& requests, bool is_selection,
                             const Scope& scope) {
  CheckStack();
  std::map<Number, std::vector<Request>> by_property;
  std::int64_t depth = 0;
  bool expands_all = false;
  for (const Request& request : requests) {
    if (request.path.front().name != "*") {
      by_property[BindProperty(scope.current, request.path.front(), false).property].push_back(
          request);
    } else if (!request.expands) {
      is_selection = false;
    } else {
      expands_all = true;
      depth = std::max(depth, request.item->form == ItemForm::kValues ? request.levels : 0);
    }
  }
  const ExprPtr& object = scope.current.expr;
  const ExprPtr whole = MakeCall("@document", {object, Integer(depth)});
  ExprPtr base = is_selection ? MakeCall("@identity", {object}) : whole;
  if (is_selection && expands_all) {
    base = MakeCall("@merge", {base, MakeCall("@linksIn", {whole})});
  }
  Members members;
  for (const auto& [property, own] : by_property) {
    BindMember(own, scope, members);
  }
  return members.values.empty()
             ? base
             : MakeCall("@merge",
                        {base, MakeExpr(std::move(members.keys), std::move(members.values))});
}

// All of the requests begin with one property.
void Binder::BindMember(std::span<const Request> requests, const Scope& scope, Members& members) {
  const syntax::Segment& name = requests.front().path.front();
  const bool wants_list =
      std::ranges::any_of(requests, [](const Request& r) { return AsksOfCollection(*r.item); });
  const Operand values = BindProperty(scope.current, name, wants_list);
  const std::string& key = names_->catalog().PropertyName(values.property);
  const bool is_collection = values.cardinality == Cardinality::kCollection;
  // The one that ends here gives the options. An expansion overrules a selection.
  const Request* own = nullptr;
  const Request* counted = nullptr;
  for (const Request& request : requests) {
    if (request.path.size() > 1) {
      continue;
    }
    if (!is_collection && AsksOfCollection(*request.item)) {
      throw Fault(name.span, {sqlstate::kDatatypeMismatch, "scalar \"{}\" is used as a collection",
                              Abbreviate(name.name)})
          .Hint("Leave out $count, $orderby, $top and $skip.");
    }
    const Request*& place = request.item->form == ItemForm::kCount ? counted : own;
    if (place != nullptr &&
        (place->expands || AsksOfCollection(*place->item) || place->item->options->filter)) {
      throw Fault(request.path.front().span,
                  {sqlstate::kDuplicateColumn, "property \"{}\" is asked for twice",
                   Abbreviate(name.name)});
    }
    place = &request;
  }
  counted = counted == nullptr && own != nullptr && own->item->options->count ? own : counted;
  if (counted != nullptr) {
    members.Add(
        key + "@odata.count",
        Subquery(Result::kCount, ItemsOf(values, NewSlot(), *counted->item->options, scope)));
  }
  if (own == nullptr && requests.size() == 1 && counted != nullptr) {
    return;
  }
  const syntax::Options none;
  const syntax::Options& options = own == nullptr ? none : *own->item->options;
  const Slot item = NewSlot();
  const Scope inner{scope.root, ItemOf(values, item)};
  const ExprPtr page = BindPage(ItemsOf(values, item, options, scope), options, inner,
                                BindValue(requests, own, inner));
  members.Add(key, is_collection ? page : MakeCall("head", {page}));
}

// How one value of a property is shown. A literal is always itself.
ExprPtr Binder::BindValue(std::span<const Request> requests, const Request* own,
                          const Scope& scope) {
  const ExprPtr& value = scope.current.expr;
  std::vector<Request> inner;
  bool is_selection = false;
  if (own != nullptr) {
    inner = RequestsIn(*own->item->options);
    is_selection = !own->item->options->select.empty();
    if (own->levels > 1) {
      inner.push_back({own->path, own->item, true, own->levels - 1});
    }
    if (own->item->form == ItemForm::kReferences) {
      return IfNode(value, MakeExpr(op::MakeMap{{"@id"}}, {MakeCall("elementId", {value})}));
    }
  }
  for (const Request& request : requests) {
    if (request.path.size() > 1) {
      inner.push_back({request.path.subspan(1), request.item, request.expands, request.levels});
      is_selection = is_selection || (own == nullptr && !request.expands);
    }
  }
  if (inner.empty() && (own == nullptr || !own->expands)) {
    return IfNode(value, MakeCall("@reference", {value}));
  }
  return IfNode(value, BindDocument(inner, is_selection, scope));
}

}  // namespace triad::odata
