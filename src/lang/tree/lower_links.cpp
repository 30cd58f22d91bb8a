// The directive "link", and the root that searches links.
#include "lang/tree/lowering.h"

namespace triad::tree {
namespace {

using Request = Member::Request;

// The element that an end or the property of a link is fixed to by its id, or else true.
ExprPtr FixedBy(const TreeClause& link, std::string_view key, Catalog& catalog) {
  const Member* member = link.Find(key);
  Value id = member != nullptr && key == "master_property" ? member->value : Value();
  if (member != nullptr && member->request == Request::kClause) {
    const TreeClause end = TreeClause::Of(*member);
    const Value* stated = end.FindString(end.FindString("id") != nullptr ? "id" : "guid");
    id = stated != nullptr && end.presence == TreeClause::Presence::kRequired ? *stated : Value();
  }
  if (!id.Is(Kind::kString)) {
    return MakeConstant(Value::Boolean(true));
  }
  const Number element = catalog.Find(id.text());
  return MakeConstant(element == kNoNumber ? Value() : Value::Element(element));
}

}  // namespace

bool Lowering::WantsHistory(const TreeClause& link) {
  const auto is_delete = [](const Value& word) {
    return word.Is(Kind::kString) && word.text() == "delete";
  };
  const auto admits_delete = [&](const Constraint& constraint) {
    return constraint.operand.Is(Kind::kList) &&
           std::ranges::any_of(constraint.operand.list(), is_delete);
  };
  const Member* valid = link.Find("valid");
  const Member* operation = link.Find("operation");
  return (valid != nullptr && !valid->value.IsTrue()) ||
         (operation != nullptr &&
          (operation->request == Request::kPlain || is_delete(operation->value) ||
           std::ranges::any_of(operation->constraints, admits_delete)));
}

void Lowering::LowerLink(Lowered& lowered) {
  const Member& link = *lowered.clause.link;
  const bool is_clause = link.value.Is(Kind::kMap);
  Value query = link.value;
  if (!is_clause) {
    query = Value(Map{{"master_property", link.value}});
  } else if (link.request == Request::kExpanded) {
    query = Value(Map{{"master_property", {}}, {"reverse", {}}, {"type", {}}});
  }
  auto inner =
      std::make_shared<Lowered>(Lowered{TreeClause::Parse(query, link.path), lowered.record});
  const TreeClause& clause = inner->clause;
  if (clause.link || clause.asks_index || clause.limit || !clause.sort.empty() ||
      !clause.returned_count.empty() || !clause.asked_counts.empty() ||
      clause.presence != TreeClause::Presence::kRequired) {
    throw Invalid(link.path, "link takes no directive").Hint("Put it in the enclosing clause.");
  }
  LowerMembers(*inner, Subject::kLink);
  lowered.conditions.insert(lowered.conditions.end(), inner->conditions.begin(),
                            inner->conditions.end());
  lowered.outputs.push_back(is_clause ? Output{"link", inner->Document(), false, false, inner}
                                      : Output{"link", inner->outputs[0].value, false, true});
}

Query Lowering::AllLinks(const Lowered& root) {
  Catalog& data = context_->names->data();
  const ExprPtr records =
      MakeCall("@allLinks",
               {MakeConstant(Value::Boolean(WantsHistory(root.clause))),
                FixedBy(root.clause, "source", data), FixedBy(root.clause, "master_property", data),
                FixedBy(root.clause, "target", data)});
  return {{clause::Unwind{root.slot, records}, clause::Filter{MakeAnd(root.conditions)}}};
}

}  // namespace triad::tree
