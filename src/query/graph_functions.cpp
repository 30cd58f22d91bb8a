// Functions on nodes, relationships and paths.
#include <algorithm>
#include <array>

#include "graph/ids.h"
#include "graph/interrupt.h"
#include "graph/text.h"
#include "graph/words.h"
#include "query/functions.h"

namespace triad {
namespace {

Catalog& CatalogOf(const Arguments& args) { return args.reader().catalog(); }

Fact LinkOf(const Arguments& args) {
  return args.reader().store().FindFact(args.Expect(0, Kind::kLink).element()).value_or(Fact());
}

ObjectRecord ObjectOf(const Arguments& args) {
  return args.reader().store().FindObject(args.Element(0)).value_or(ObjectRecord());
}

Value ElementId(const Arguments& args) {
  return Value::RawString(CatalogOf(args).IdOf(args.Element(0)));
}

Value Id(const Arguments& args) { return Value::Integer(args.Element(0)); }

Value Type(const Arguments& args) {
  return Value::String(CatalogOf(args).PropertyName(LinkOf(args).predicate));
}

Value StartNode(const Arguments& args) { return Value::Element(LinkOf(args).subject); }
Value EndNode(const Arguments& args) { return LinkOf(args).Target(); }

// (list of types): their names, each once.
Value TypeNames(const Arguments& args) {
  List names;
  HashSet<Number> seen;
  for (const Value& type : args.Items(0)) {
    if (seen.insert(type.element()).second) {
      names.push_back(Value::String(CatalogOf(args).TypeName(type.element())));
    }
  }
  return Value(std::move(names));
}

Value Properties(const Arguments& args) {
  if (args[0].Is(Kind::kMap)) {
    return args[0];
  }
  Map members = args.reader().Render(Value::Element(args.Element(0))).map();
  std::erase_if(members, [](const auto& member) {
    const std::string_view key = member.first;
    return key == "@id" || key == "@type" || key == "@from" || key == "@to";
  });
  return Value(std::move(members));
}

Value Keys(const Arguments& args) {
  const Value properties = Properties(args);
  List keys;
  for (const auto& member : properties.map()) {
    keys.push_back(Value::String(member.first));
  }
  return Value(std::move(keys));
}

template <std::size_t kFirst>
Value EverySecondOfPath(const Arguments& args) {
  const List& elements = args.Expect(0, Kind::kPath).list();
  List chosen;
  for (std::size_t i = kFirst; i < elements.size(); i += 2) {
    chosen.push_back(elements[i]);
  }
  return Value(std::move(chosen));
}

Value Length(const Arguments& args) {
  if (!args[0].Is(Kind::kPath)) {
    throw args.Mismatch().Hint("length() is for paths, and size() for lists and strings.");
  }
  return Value::Integer(std::ssize(args[0].list()) / 2);
}

// (nodes, with a relationship or a path between each two)
Value JoinPath(const Arguments& args) {
  List elements{args[0]};
  for (std::size_t i = 1; i < args.size(); i += 2) {
    if (args[i].Is(Kind::kPath)) {
      elements.insert(elements.end(), args[i].list().begin() + 1, args[i].list().end());
    } else {
      elements.insert(elements.end(), {args[i], args[i + 1]});
    }
  }
  return Value::Path(std::move(elements));
}

// (name of a property): the types that the schema allows at one of its ends.
template <bool kAtStart>
Value EndTypes(const Arguments& args) {
  Catalog& catalog = CatalogOf(args);
  const Number number = catalog.PropertyToRead(args.String(0));
  if (number == kNoNumber) {
    return {};
  }
  const Property property = catalog.Definition(catalog.Definition(number).StoredAs());
  const bool at_subject = kAtStart == (property.number == number);
  List names;
  for (const Number type : at_subject ? property.from_types : property.to_types) {
    names.push_back(Value::String(catalog.TypeName(type)));
  }
  return Value(std::move(names));
}

// A part as the map that it reads as. Any other value stays as it is.
Value PartAsMap(const Arguments& args) {
  return args.reader().IsShownAsPart(args[0]) ? args.reader().Document(args[0], 0) : args[0];
}

// (node, depth)
Value Document(const Arguments& args) {
  return args.reader().Document(args[0], static_cast<int>(args.Integer(1)));
}

// The document of a node without its properties.
Value Identity(const Arguments& args) {
  return args.reader().IsShownAsPart(args[0]) ? Value(Map()) : Value(Map{{"@id", ElementId(args)}});
}

// A node as its holder's document shows it.
Value Reference(const Arguments& args) {
  return args.reader().IsShownAsPart(args[0]) ? args.reader().Document(args[0], 0) : Identity(args);
}

bool HasText(const Value& value, std::string_view words, Store& store) {
  CheckStack();
  if (!value.IsElement()) {
    return value.Is(Kind::kString) &&
           FindText(SpacedWords(value.text()), words) != std::string_view::npos;
  }
  return std::ranges::any_of(store.Facts({value.element()}), [&](const Fact& fact) {
    return (!fact.IsLink() || HoldsPart(store, fact)) && HasText(fact.Target(), words, store);
  });
}

// (value, phrase): whether a text, or one of an object or of its parts, has those words in a row.
Value HasWords(const Arguments& args) {
  return Value::Boolean(HasText(args[0], SpacedWords(args.String(1)), args.reader().store()));
}

Value IsNode(const Arguments& args) { return Value::Boolean(args[0].Is(Kind::kNode)); }
Value IsElement(const Arguments& args) { return Value::Boolean(args[0].IsElement()); }

// What a view only implies has none.
Value GuidOf(const Arguments& args) {
  const Guid guid = ObjectOf(args).guid;
  return guid == Guid() ? Value() : Value::RawString("#" + guid.Hex());
}

constexpr auto kGraphFunctions = std::to_array<Function>({
    {"elementId", 1, 1, ElementId, Kind::kString},
    {"id", 1, 1, Id, Kind::kInteger},
    {"type", 1, 1, Type, Kind::kString},
    {"startNode", 1, 1, StartNode, Kind::kNode, false, Reads::kGraph},
    {"endNode", 1, 1, EndNode, Kind::kNode, false, Reads::kGraph},
    {"properties", 1, 1, Properties, Kind::kMap, false, Reads::kDocuments},
    {"keys", 1, 1, Keys, Kind::kList, false, Reads::kDocuments},
    {"nodes", 1, 1, EverySecondOfPath<0>, Kind::kList},
    {"relationships", 1, 1, EverySecondOfPath<1>, Kind::kList},
    {"length", 1, 1, Length, Kind::kInteger},
    {"fromTypes", 1, 1, EndTypes<true>, Kind::kList, false, Reads::kGraph},
    {"toTypes", 1, 1, EndTypes<false>, Kind::kList, false, Reads::kGraph},
    {"@path", 1, Function::kAnyNumber, JoinPath, Kind::kPath},
    {"@partAsMap", 1, 1, PartAsMap, std::nullopt, false, Reads::kDocuments},
    {"@document", 2, 2, Document, Kind::kMap, false, Reads::kDocuments},
    {"@identity", 1, 1, Identity, Kind::kMap},
    {"@reference", 1, 1, Reference, Kind::kMap, false, Reads::kDocuments},
    {"@hasWords", 2, 2, HasWords, Kind::kBoolean, false, Reads::kDocuments},
    {"@typeNames", 1, 1, TypeNames, Kind::kList},
    {"@isNode", 1, 1, IsNode, Kind::kBoolean, true},
    {"@isElement", 1, 1, IsElement, Kind::kBoolean, true},
    {"@guid", 1, 1, GuidOf, Kind::kString},
});

}  // namespace

std::span<const Function> GraphFunctions() { return kGraphFunctions; }

}  // namespace triad
