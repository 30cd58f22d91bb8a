// The values of objects as a read shows them: in order, in one language, shaped by the schema.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "graph/catalog.h"

namespace triad {

// The facts that `steps` lead to from `node`, in the order of a collection.
Vector<Fact> StoredFactsFrom(Store& store, Number node, const Steps& steps);
// The same with those followed backward turned round, so that `subject` is always the node.
Vector<Fact> FactsFrom(Store& store, Number node, const Steps& steps);
// Such facts for every property of an element, reverse ones too, but for one triple.
std::map<Number, Vector<Fact>> FactsOf(Catalog& catalog, Number element, Number except);

inline std::string LanguageIdOf(const Literal& text) {
  return "/lang/" + (text.lang.empty() ? "en" : text.lang);
}
// A map of its "value", its "type" and, for text, its "lang".
Value Expand(const Literal& literal);

// Whether a fact, turned so that its subject is the owner, leads to a part of that owner.
bool HoldsPart(Store& store, const Fact& fact);

// Whether two facts of a scalar property give one value, and so do not conflict.
bool SameValue(const Fact& a, const Fact& b);

class Reader {
 public:
  Reader(Catalog& catalog, std::string_view language);

  Catalog& catalog() const { return *catalog_; }
  Store& store() const { return catalog_->store(); }

  // A node's values in the reader's language.
  List Values(Number node, const Steps& steps) const;
  // The same with each literal expanded.
  List ExpandedValues(Number node, const Steps& steps, bool in_every_language) const;
  // Its one value of a scalar property, or null. Throws if it has several.
  Value OnlyValue(Number node, Number property, const Steps& steps);

  // An object as triad.get gives it, with links expanded `depth` levels.
  Value Document(const Value& element, int depth);
  // A part that was read as a property's value is shown without an id.
  bool IsShownAsPart(const Value& element) const;

  // The JSON form of a result: nodes and relationships become documents.
  Value Render(const Value& value);

  // Drops the text that gives way to text in the reader's language, or that is in another.
  void KeepLanguage(Vector<Fact>& facts) const;

 private:
  void KeepOnlyValue(Vector<Fact>& facts, Number node, Number property);
  void AddProperties(Number subject, int depth, int level, Map& members,
                     Number link_to_parent = kNoNumber);
  void AddProperty(Number subject, Number property, Vector<Fact> facts, int depth, int level,
                   Map& members);
  Value Target(const Fact& fact, int depth, int level);
  Value Relationship(Number link);

  Catalog* catalog_;
  std::string language_;
};

}  // namespace triad
