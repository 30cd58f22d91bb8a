#include "write/define.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/text.h"
#include "graph/units.h"
#include "write/inference.h"
#include "write/objects.h"
#include "write/permissions.h"

namespace triad {
namespace {

Error Contradiction(std::string_view message) {
  return {sqlstate::kInvalidParameterValue, "{}", message};
}

Cardinality ParseCardinality(std::string_view name) {
  for (const Cardinality cardinality : {Cardinality::kScalar, Cardinality::kCollection}) {
    if (name == NameOf(cardinality)) {
      return cardinality;
    }
  }
  throw Error(sqlstate::kInvalidParameterValue, "invalid cardinality \"{}\"", Abbreviate(name))
      .Hint("Use 'scalar' or 'collection'.");
}

class Definer {
 public:
  Definer(Writer& writer, const Declaration& declaration)
      : writer_(&writer),
        catalog_(&writer.catalog()),
        objects_(writer),
        permissions_(writer),
        given_(&declaration) {}

  void Run() {
    if (given_->on_conflict != "fail" && given_->on_conflict != "warn") {
      throw Error(sqlstate::kInvalidParameterValue, "invalid on_conflict \"{}\"",
                  Abbreviate(given_->on_conflict))
          .Hint("Use 'fail' or 'warn'.");
    }
    const Number number = objects_.EnsureProperty(given_->property);
    Property before = catalog_->Definition(number);
    // Declaring again what is declared, as a program may each time it starts, waits for nobody.
    if (Amend(before) == before && !before.has_violations) {
      return;
    }
    if (IsBuiltIn(number)) {
      throw Error(sqlstate::kWrongObjectType, "built-in property \"{}\" cannot be changed",
                  catalog_->PropertyName(number));
    }
    permissions_.Require(number);
    writer_->ExcludeWriters(before.StoredAs());
    before = LockedDefinition(*writer_, number);
    const Property after = Amend(before);
    Validate(after);
    if (!after.from_types.empty() || !after.to_types.empty()) {
      writer_->ExcludeWriters(builtin::kType);
    }
    if (after.reverse != before.reverse) {
      Detach(before.reverse);
      Attach(after);
    }
    writer_->UpdateProperty(after);
    CheckStored(after.StoredAs());
  }

 private:
  Number ValueTypeNamed(const std::string& name) {
    if (name.starts_with("/type/") && catalog_->Find(name) == kNoNumber) {
      throw Error(sqlstate::kUndefinedObject, "value type \"{}\" does not exist", Abbreviate(name))
          .Hint("{}", SuggestValueType(name));
    }
    return name.empty() ? kNoNumber : objects_.EnsureType(name);
  }

  std::vector<Number> TypesNamed(const std::vector<std::string>& names) {
    std::vector<Number> types;
    types.reserve(names.size());
    for (const std::string& name : names) {
      types.push_back(objects_.EnsureType(name));
    }
    SortUnique(types);
    return types;
  }

  Property Amend(Property property) {
    const Declaration& given = *given_;
    if (given.cardinality) {
      property.cardinality = ParseCardinality(*given.cardinality);
      property.evidence = Evidence::kDeclared;
    }
    if (given.value_type) {
      property.value_type = ValueTypeNamed(*given.value_type);
    }
    if (given.reverse) {
      property.reverse =
          given.reverse->empty() ? kNoNumber : objects_.EnsureProperty(*given.reverse);
    }
    if (given.from_types) {
      property.from_types = TypesNamed(*given.from_types);
    }
    if (given.to_types) {
      property.to_types = TypesNamed(*given.to_types);
    }
    property.key = given.key.value_or(property.key);
    property.unit = given.unit.value_or(property.unit);
    property.undirected = given.undirected.value_or(property.undirected);
    property.loops = given.loops.value_or(property.loops);
    return property;
  }

  void Validate(const Property& property) {
    const Property only_cardinality{.number = property.number,
                                    .cardinality = property.cardinality,
                                    .evidence = property.evidence,
                                    .master = property.master};
    if (property.master != kNoNumber && property != only_cardinality) {
      throw Contradiction("a reverse property has only a cardinality of its own")
          .Hint("Declare the rest on \"{}\".", catalog_->PropertyName(property.master));
    }
    if (property.reverse == property.number) {
      throw Contradiction("a property cannot be its own reverse").Hint("Use undirected => true.");
    }
    if (property.undirected && property.reverse != kNoNumber) {
      throw Contradiction("an undirected property cannot have a reverse");
    }
    if (ValueTypeWithNumber(property.value_type) &&
        (property.undirected || property.reverse != kNoNumber || !property.to_types.empty())) {
      throw Contradiction("reverse, undirected and to_types are for links, and not for values");
    }
    if (!property.unit.empty()) {
      Unit::Require(property.unit);
    }
  }

  void Detach(Number reverse) {
    if (reverse != kNoNumber) {
      LockedDefinition(*writer_, reverse);
      writer_->UpdateProperty({.number = reverse});
    }
  }

  void Attach(const Property& master) {
    if (master.reverse == kNoNumber) {
      return;
    }
    const auto unfit = [&](std::string_view reason) {
      return Error(sqlstate::kObjectNotInPrerequisiteState,
                   "property \"{}\" cannot become a reverse",
                   Abbreviate(catalog_->PropertyName(master.reverse)))
          .Detail("{}", reason);
    };
    if (IsBuiltIn(master.reverse)) {
      throw unfit("It is built in.");
    }
    permissions_.Require(master.reverse);
    writer_->ExcludeWriters(master.reverse);
    Property reverse = LockedDefinition(*writer_, master.reverse);
    if (reverse != Property{reverse.number, reverse.cardinality, reverse.evidence}) {
      throw unfit("It has a definition of its own.");
    }
    if (writer_->store().Has({kNoNumber, reverse.number})) {
      throw unfit("It has triples of its own.");
    }
    reverse.master = master.number;
    if (reverse.evidence != Evidence::kDeclared) {
      reverse.cardinality = Cardinality::kCollection;
      reverse.evidence = Evidence::kDeclared;
    }
    writer_->UpdateProperty(reverse);
  }

  void CheckStored(Number number) {
    constexpr std::size_t kOffendersShown = 3;
    std::size_t count = 0;
    std::string offenders;
    SqlState state = sqlstate::kCheckViolation;
    Vector<Fact> converted;
    HashSet<Number> offending;
    FindViolations(
        *catalog_, number, writer_->HidesValues(),
        [&](const Violation& violation) {
          state = count == 0 ? violation.error.state() : state;
          if (violation.rule != "value_type") {
            offending.insert(violation.object);
          }
          if (++count <= kOffendersShown && !writer_->HidesValues()) {
            offenders += "\n" + violation.error.report().detail;
          }
        },
        [&](const Fact& fact) { converted.push_back(fact); });

    const std::string message =
        fmt::format("stored data breaks the definition of \"{}\"", Abbreviate(given_->property));
    const std::string detail = fmt::format(
        "There {}.{}", count == 1 ? "is 1 violation" : fmt::format("are {} violations", count),
        offenders);
    if (count > 0 && given_->on_conflict == "fail") {
      throw Error(state, "{}", message)
          .Detail("{}", detail)
          .Hint("Correct the data, or pass on_conflict => 'warn' to keep it as it is.");
    }
    if (count > 0) {
      writer_->Warning({message, detail, "The view triad.violations lists them."});
    }
    if (catalog_->Definition(number).has_violations != (count > 0)) {
      Property property = LockedDefinition(*writer_, number);
      property.has_violations = count > 0;
      writer_->UpdateProperty(property);
    }
    // The rules would refuse an offender's triple anew.
    std::erase_if(converted, [&](const Fact& fact) { return offending.contains(fact.subject); });
    writer_->UpdateTriples(converted);
  }

  Writer* writer_;
  Catalog* catalog_;
  Objects objects_;
  Permissions permissions_;
  const Declaration* given_;
};

}  // namespace

void Define(Writer& writer, const Declaration& declaration) { Definer(writer, declaration).Run(); }

void FindViolations(Catalog& catalog, Number property, bool hides_values,
                    FunctionRef<void(const Violation&)> report,
                    FunctionRef<void(const Fact&)> converted) {
  Store& store = catalog.store();
  const Property definition = catalog.Definition(property);
  const bool is_free =
      definition == Property{property, definition.cardinality, definition.evidence};
  if (is_free && !definition.IsScalar()) {
    return;
  }
  Vector<Number> ids;
  Vector<End> ends;
  PropertyConstraints constraints(catalog, hides_values);
  store.ForEach({kNoNumber, property}, kNoLimit, [&](const Entry& entry) {
    if (is_free) {
      ends.push_back({entry.subject, property});
    } else {
      ids.push_back(entry.id);
    }
  });
  const auto note = [&](const std::optional<Violation>& violation) {
    if (violation) {
      report(*violation);
    }
  };
  Sort(ids);
  for (const Number id : ids) {
    CheckCancel();
    const Fact stored = store.FindFact(id).value_or(Fact());
    Fact fact = stored;
    note(constraints.CheckValueType(fact, definition));
    note(constraints.CheckLoop(fact, definition));
    note(constraints.CheckEndTypes(fact, definition));
    const bool is_converted = !fact.IsLink() && !fact.literal.IsSpelledAs(stored.literal);
    note(constraints.CheckKey(fact, definition, !is_converted));
    if (is_converted) {
      converted(fact);
    }
    std::ranges::copy_if(constraints.EndsOf(fact), std::back_inserter(ends),
                         [&](End end) { return catalog.Definition(end.property).IsScalar(); });
  }
  SortUnique(ends);
  for (const End end : ends) {
    CheckCancel();
    note(constraints.CheckScalar(end, [](Number) { return false; }));
  }
}

}  // namespace triad
