#include "write/inference.h"

#include "graph/text.h"

namespace triad {
namespace {

bool IsGuess(const Property& property) {
  return property.IsScalar() && property.evidence == Evidence::kCount;
}

}  // namespace

Property LockedDefinition(Writer& writer, Number property) {
  writer.LockDefinition(property);
  writer.Refresh();
  writer.catalog().ForgetDefinition(property);
  return writer.catalog().Definition(property);
}

void Learn(Writer& writer, Number property, Cardinality cardinality, Evidence evidence) {
  Catalog& catalog = writer.catalog();
  if (catalog.Definition(property).cardinality != Cardinality::kOpen) {
    return;
  }
  if (writer.inference() == Inference::kOff) {
    const std::string& name = catalog.PropertyName(property);
    throw Error(sqlstate::kCheckViolation, "property \"{}\" is not declared", Abbreviate(name))
        .Detail("The setting triad.infer is off.")
        .Hint("Run SELECT triad.define({}, cardinality => '{}').", QuoteSql(name),
              NameOf(cardinality));
  }
  Property definition = LockedDefinition(writer, property);
  if (definition.cardinality != Cardinality::kOpen) {
    return;
  }
  definition.cardinality = cardinality;
  definition.evidence = evidence;
  writer.UpdateProperty(definition);
  if (IsGuess(definition)) {
    writer.memory().guesses.insert(property);
  }
}

bool TryToWiden(Writer& writer, Number property) {
  // One call is judged as a whole, so its own guess is not yet a fact of the schema.
  const bool is_own_guess = writer.memory().guesses.contains(property);
  Property definition = writer.catalog().Definition(property);
  if (!IsGuess(definition) || (!is_own_guess && writer.inference() != Inference::kWiden) ||
      !writer.SavedQueryReadingOne(property).empty()) {
    return definition.IsCollection();
  }
  definition = LockedDefinition(writer, property);
  if (!IsGuess(definition)) {
    return definition.IsCollection();
  }
  definition.cardinality = Cardinality::kCollection;
  writer.UpdateProperty(definition);
  if (!is_own_guess) {
    writer.Notice({fmt::format("property \"{}\" is now a collection",
                               Abbreviate(writer.catalog().PropertyName(property))),
                   "It was taken for a scalar only because no object had several values.",
                   "SET triad.infer = 'strict' refuses a second value instead."});
  }
  return true;
}

std::string HintToWiden(Writer& writer, Number property) {
  if (IsBuiltIn(property)) {
    return "Put the other values in a property of their own.";
  }
  const std::string reader = writer.SavedQueryReadingOne(property);
  return fmt::format(
      "To allow several values, {}run SELECT triad.define({}, cardinality => 'collection').",
      reader.empty() ? "" : fmt::format("drop saved query \"{}\", which reads one, and ", reader),
      QuoteSql(writer.catalog().PropertyName(property)));
}

}  // namespace triad
