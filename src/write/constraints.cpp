#include "write/constraints.h"

#include <algorithm>
#include <map>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/reader.h"
#include "graph/text.h"

namespace triad {

std::optional<Literal> AsValueOf(const Property& property, const Literal& literal) {
  if (property.value_type == kNoNumber) {
    return literal;
  }
  const auto type = ValueTypeWithNumber(property.value_type);
  return type ? Convert(literal, *type) : std::nullopt;
}

bool HoldsOnlyLinks(const Property& property) {
  return property.undirected || property.reverse != kNoNumber || !property.to_types.empty() ||
         (property.value_type != kNoNumber && !ValueTypeWithNumber(property.value_type));
}

Vector<Number> OwnersOfValue(Store& store, const Fact& fact) {
  Vector<Number> owners;
  for (const Fact& other : store.Facts({kNoNumber, fact.predicate, KeysEqualTo(fact.Target())})) {
    if (SameValue(fact, other)) {
      owners.push_back(other.subject);
    }
  }
  SortUnique(owners);
  return owners;
}

std::string PropertyConstraints::Name(Number property) {
  return Abbreviate(catalog_->PropertyName(property));
}

std::string PropertyConstraints::Id(Number element) { return Abbreviate(catalog_->IdOf(element)); }

std::string PropertyConstraints::Show(const Fact& fact) {
  if (fact.IsLink()) {
    return fmt::format("a link to \"{}\"", Id(fact.object));
  }
  return ShowJson(fact.literal.json) + (fact.literal.lang.empty() ? "" : "@" + fact.literal.lang);
}

Ends PropertyConstraints::EndsOf(const Fact& fact) {
  const Property& property = catalog_->Definition(fact.predicate);
  Ends ends{{fact.subject, fact.predicate}};
  if (fact.IsLink() && (property.undirected || property.reverse != kNoNumber)) {
    ends.push_back({fact.object, property.undirected ? fact.predicate : property.reverse});
  }
  return ends;
}

std::optional<Violation> PropertyConstraints::CheckValueType(Fact& fact, const Property& property) {
  if (property.value_type == builtin::kEnumerationType) {
    return Violation{"value_type", property.number, fact.subject,
                     Error(sqlstate::kCheckViolation, "enumeration \"{}\" holds only keys",
                           Name(property.number))
                         .Detail("Object \"{}\" cannot have {}.", Id(fact.subject), Show(fact))
                         .Hint("Write it with triad.write.")};
  }
  if (HoldsOnlyLinks(property)) {
    if (fact.IsLink()) {
      return std::nullopt;
    }
    return Violation{
        "value_type", property.number, fact.subject,
        Error(sqlstate::kCheckViolation, "property \"{}\" holds only links", Name(property.number))
            .Detail("Object \"{}\" cannot have {}.", Id(fact.subject), Show(fact))
            .Hint("Link to an object: in a document, write {{\"@id\": ...}}.")};
  }
  if (property.value_type == kNoNumber) {
    return std::nullopt;
  }
  if (auto converted = fact.IsLink() ? std::nullopt : AsValueOf(property, fact.literal)) {
    fact.literal = std::move(*converted);
    return std::nullopt;
  }
  return Violation{
      "value_type", property.number, fact.subject,
      Error(sqlstate::kCheckViolation, "property \"{}\" holds only values of type \"{}\"",
            Name(property.number), Id(property.value_type))
          .Detail("Object \"{}\" cannot have {}.", Id(fact.subject), Show(fact))
          .Hint("To allow any value, run SELECT triad.define({}, value_type => '').",
                QuoteSql(catalog_->PropertyName(property.number)))};
}

std::optional<Violation> PropertyConstraints::CheckLoop(const Fact& fact,
                                                        const Property& property) {
  if (property.loops || fact.subject != fact.object) {
    return std::nullopt;
  }
  return Violation{
      "loops", property.number, fact.subject,
      Error(sqlstate::kCheckViolation, "property \"{}\" allows no loops", Name(property.number))
          .Detail("Object \"{}\" cannot link to itself.", Id(fact.subject))
          .Hint("To allow it, run SELECT triad.define({}, loops => true).",
                QuoteSql(catalog_->PropertyName(property.number)))};
}

std::optional<Violation> PropertyConstraints::CheckEndTypes(const Fact& fact,
                                                            const Property& property) {
  const auto fits = [&](Number node, const std::vector<Number>& types) {
    return types.empty() || node == kNoNumber || std::ranges::any_of(types, [&](Number type) {
             return catalog_->store().Has(Probe::Links(node, {builtin::kType}, type));
           });
  };
  const bool from_fits = fits(fact.subject, property.from_types);
  if ((from_fits && fits(fact.object, property.to_types)) ||
      (property.undirected && fits(fact.object, property.from_types) &&
       fits(fact.subject, property.to_types))) {
    return std::nullopt;
  }
  const std::string_view rule = from_fits ? "to_types" : "from_types";
  const Number node = from_fits ? fact.object : fact.subject;
  std::string types;
  for (const Number type : from_fits ? property.to_types : property.from_types) {
    types += fmt::format("{}\"{}\"", types.empty() ? "" : " or ", catalog_->TypeName(type));
  }
  return Violation{rule, property.number, node,
                   Error(sqlstate::kCheckViolation, "property \"{}\" cannot lead {} object \"{}\"",
                         Name(property.number), from_fits ? "to" : "from", Id(node))
                       .Detail("Object \"{}\" lacks the type {}.", Id(node), Abbreviate(types))
                       .Hint("Give it the type, or run SELECT triad.define({}, {} => '{{}}').",
                             QuoteSql(catalog_->PropertyName(property.number)), rule)};
}

std::optional<Violation> PropertyConstraints::CheckKey(const Fact& fact, const Property& property,
                                                       bool is_stored) {
  if (!property.key ||
      !catalog_->store().HasMoreThan(is_stored ? 1 : 0,
                                     {kNoNumber, fact.predicate, KeysEqualTo(fact.Target())})) {
    return std::nullopt;
  }
  Vector<Number> others = OwnersOfValue(catalog_->store(), fact);
  std::erase(others, fact.subject);
  if (others.empty()) {
    return std::nullopt;
  }
  return Violation{
      "key", property.number, fact.subject,
      Error(sqlstate::kUniqueViolation, "two objects would share a value of key property \"{}\"",
            Name(property.number))
          .Detail("Object \"{}\" cannot have {}, which belongs to {}.", Id(fact.subject),
                  Show(fact), hides_values_ ? "another" : fmt::format("\"{}\"", Id(others.front())))
          .Hint("To allow it, run SELECT triad.define({}, key => false).",
                QuoteSql(catalog_->PropertyName(property.number)))};
}

std::optional<Violation> PropertyConstraints::CheckScalar(End end,
                                                          FunctionRef<bool(Number)> is_new) {
  Store& store = catalog_->store();
  const Steps steps = catalog_->Definition(end.property).StepsFrom();
  if (steps.size() == 1 && !store.HasMoreThan(1, Probe::Along(end.node, steps[0]))) {
    return std::nullopt;
  }
  Vector<Fact> facts = FactsFrom(store, end.node, steps);
  std::ranges::stable_partition(facts, [&](const Fact& fact) { return !is_new(fact.id); });
  std::map<std::string, const Fact*> by_language;
  for (const Fact& fact : facts) {
    CheckCancel();
    const Fact& held = *by_language.emplace(fact.literal.CountedLanguage(), &fact).first->second;
    if (SameValue(held, fact)) {
      continue;
    }
    return Violation{"cardinality", end.property, end.node,
                     Error(sqlstate::kCheckViolation,
                           "scalar property \"{}\" cannot take a second value", Name(end.property))
                         .Detail("Object \"{}\" has {}, and so cannot have {}.", Id(end.node),
                                 hides_values_ ? "a value" : Show(held), Show(fact))};
  }
  return std::nullopt;
}

}  // namespace triad
