#include "write/contents.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/reader.h"
#include "graph/text.h"

namespace triad {

Content Contents::Intern(List description) {
  CheckCancel();
  return known_.try_emplace(std::move(description), std::ssize(known_)).first->second;
}

// By meaning, as a scalar compares, but a time keeps its precision.
Content Contents::OfLiteral(const Literal& literal) {
  const Value value = literal.Interpret();
  return Intern({Value::String(literal.CountedLanguage()), value,
                 Value::Integer(value.Is(Kind::kTime) ? value.time().precision : 0)});
}

Content Contents::OfMembers(Members members) {
  Sort(members, [](const auto& a, const auto& b) { return a.first < b.first; });
  List description;
  for (auto& [property, values] : members) {
    if (property == builtin::kType) {
      Sort(values, [](const Value& a, const Value& b) { return a.integer() < b.integer(); });
    }
    if (!values.empty()) {
      description.push_back(Value::Integer(property));
      description.emplace_back(std::move(values));
    }
  }
  return Intern(std::move(description));
}

Content Contents::Of(const Item& item) {
  if (item.target != nullptr && item.target->role == Draft::Role::kPart) {
    return OfProperties(item.target);
  }
  if (item.target != nullptr || item.type != kNoNumber) {
    return Intern({Value::Element(item.target != nullptr ? item.target->number : item.type)});
  }
  return OfLiteral(item.literal);
}

Content Contents::Of(const Fact& fact) {
  if (HoldsPart(catalog_->store(), fact)) {
    return OfProperties(fact.object, fact.id);
  }
  return fact.IsLink() ? Intern({fact.Target()}) : OfLiteral(fact.literal);
}

Content Contents::OfProperties(const Draft* draft) {
  CheckStack();
  Members members;
  if (draft == nullptr) {
    return OfMembers(std::move(members));
  }
  for (const Field& field : draft->fields) {
    List values;
    for (const Item& item : field.items) {
      values.push_back(Value::Integer(Of(item)));
      if (item.target != nullptr && field.property != builtin::kType) {
        values.push_back(Value::Integer(OfProperties(item.link)));
      }
    }
    members.emplace_back(field.property, std::move(values));
  }
  return OfMembers(std::move(members));
}

Content Contents::OfProperties(Number subject, Number link_to_parent) {
  CheckStack();
  Members members;
  for (const auto& [property, facts] : FactsOf(*catalog_, subject, link_to_parent)) {
    List values;
    for (const Fact& fact : facts) {
      values.push_back(Value::Integer(Of(fact)));
      if (fact.IsLink() && property != builtin::kType) {
        values.push_back(Value::Integer(OfProperties(fact.id)));
      }
    }
    members.emplace_back(property, std::move(values));
  }
  return OfMembers(std::move(members));
}

}  // namespace triad
