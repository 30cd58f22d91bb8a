#include "graph/reader.h"

#include <algorithm>
#include <array>
#include <map>
#include <tuple>

#include "graph/disposal.h"
#include "graph/interrupt.h"
#include "graph/limits.h"
#include "graph/span.h"
#include "graph/text.h"

namespace triad {
namespace {

// Ordered members come first, by index, and then the rest by link number.
void SortAsCollection(Vector<Fact>& facts, FunctionRef<bool(const Fact&)> is_backward) {
  const auto place = [&](const Fact& fact) {
    const auto index = is_backward(fact) ? fact.reverse_index : fact.index;
    return std::tuple(!index, index, fact.id);
  };
  Sort(facts, [&](const Fact& a, const Fact& b) { return place(a) < place(b); });
}

bool IsBackward(const Fact& fact, Number node, const Steps& steps) {
  return fact.subject != node || steps[0].backward;
}

bool IsText(const Fact& fact) { return !fact.IsLink() && fact.literal.Type() == ValueType::kText; }

}  // namespace

Vector<Fact> StoredFactsFrom(Store& store, Number node, const Steps& steps) {
  Vector<Fact> facts;
  for (const Step step : steps) {
    Vector<Fact> more = store.Facts(Probe::Along(node, step));
    if (step.backward && steps[0] == step.Reversed()) {
      // A loop of an undirected property was already met going forward.
      std::erase_if(more, [&](const Fact& fact) { return fact.subject == node; });
    }
    if (facts.empty()) {
      facts = std::move(more);
    } else {
      std::ranges::move(more, std::back_inserter(facts));
    }
  }
  SortAsCollection(facts, [&](const Fact& fact) { return IsBackward(fact, node, steps); });
  return facts;
}

Vector<Fact> FactsFrom(Store& store, Number node, const Steps& steps) {
  Vector<Fact> facts = StoredFactsFrom(store, node, steps);
  for (Fact& fact : facts) {
    if (IsBackward(fact, node, steps)) {
      std::swap(fact.subject, fact.object);
      std::swap(fact.index, fact.reverse_index);
    }
  }
  return facts;
}

std::map<Number, Vector<Fact>> FactsOf(Catalog& catalog, Number element, Number except) {
  std::map<Number, Vector<Fact>> by_property;
  for (Fact& fact : catalog.store().Facts({element})) {
    by_property[fact.predicate].push_back(std::move(fact));
  }
  for (auto& [property, facts] : by_property) {
    SortAsCollection(facts, [](const Fact&) { return false; });
  }
  for (const Number property : catalog.PropertiesReadBackward()) {
    by_property[property] =
        FactsFrom(catalog.store(), element, catalog.Definition(property).StepsFrom());
  }
  for (auto& [property, facts] : by_property) {
    std::erase_if(facts, [&](const Fact& fact) { return fact.id == except; });
  }
  return by_property;
}

Value Expand(const Literal& literal) {
  Map fields{{"value", literal.Interpret()}, {"type", Value::RawString(IdOf(literal.Type()))}};
  if (literal.Type() == ValueType::kText) {
    fields.emplace_back("lang", Value::String(LanguageIdOf(literal)));
  }
  return Value(std::move(fields));
}

bool HoldsPart(Store& store, const Fact& fact) {
  return fact.IsLink() &&
         store.FindObject(fact.object).value_or(ObjectRecord()).parent == fact.subject;
}

bool SameValue(const Fact& a, const Fact& b) {
  const Value x = a.Target();
  const Value y = b.Target();
  return x.Is(Kind::kTime) && y.Is(Kind::kTime) ? x.time() == y.time() : ValueEqual()(x, y);
}

Reader::Reader(Catalog& catalog, std::string_view language)
    : catalog_(&catalog), language_(ToAsciiLower(language)) {}

void Reader::KeepLanguage(Vector<Fact>& facts) const {
  if (std::ranges::all_of(facts, [](const Fact& fact) { return fact.literal.lang.empty(); })) {
    return;
  }
  const auto is_wanted = [&](const Fact& fact) {
    return IsText(fact) && fact.literal.CountedLanguage() == language_;
  };
  const bool has_wanted = std::ranges::any_of(facts, is_wanted);
  std::erase_if(facts, [&](const Fact& fact) {
    return has_wanted ? IsText(fact) && !is_wanted(fact) : !fact.literal.lang.empty();
  });
}

void Reader::KeepOnlyValue(Vector<Fact>& facts, Number node, Number property) {
  // A value that is not text counts as English, so it gives way to text in another language.
  const auto has_language = [](const Fact& fact) { return !fact.literal.lang.empty(); };
  if (language_ != "en" && std::ranges::any_of(facts, has_language)) {
    std::erase_if(facts, std::not_fn(has_language));
  }
  if (facts.size() <= 1) {
    return;
  }
  if (!std::ranges::all_of(facts, [&](const Fact& fact) { return SameValue(fact, facts[0]); })) {
    throw Error(sqlstate::kCardinalityViolation,
                "object \"{}\" has several values for scalar property \"{}\"", catalog_->IdOf(node),
                catalog_->PropertyName(property))
        .Hint("The view triad.violations lists such objects.");
  }
  facts.resize(1);
}

List Reader::Values(Number node, const Steps& steps) const {
  Vector<Fact> facts = FactsFrom(store(), node, steps);
  KeepLanguage(facts);
  List values;
  values.reserve(facts.size());
  for (const Fact& fact : facts) {
    values.push_back(fact.Target());
  }
  return values;
}

List Reader::ExpandedValues(Number node, const Steps& steps, bool in_every_language) const {
  Vector<Fact> facts = FactsFrom(store(), node, steps);
  if (!in_every_language) {
    KeepLanguage(facts);
  }
  List values;
  for (const Fact& fact : facts) {
    values.push_back(fact.IsLink() ? fact.Target() : Expand(fact.literal));
  }
  return values;
}

Value Reader::OnlyValue(Number node, Number property, const Steps& steps) {
  // Links, small integers, booleans and instants can be read from the index alone.
  if (steps.size() == 1 && !steps[0].backward && property != builtin::kName) {
    std::optional<ObjectKey> key;
    if (store().ForEach({node, steps[0].predicate}, 1, [&](const Entry& e) { key = e.key; })) {
      if (!key) {
        return {};
      }
      if (kLinkKeys.Contains(*key)) {
        return Value::Held(*key);
      }
      if (const auto literal = LiteralOf(*key)) {
        return literal->Interpret();
      }
    }
  }
  Vector<Fact> facts = FactsFrom(store(), node, steps);
  KeepLanguage(facts);
  KeepOnlyValue(facts, node, property);
  return facts.empty() ? Value() : facts.front().Target();
}

bool Reader::IsShownAsPart(const Value& element) const {
  return element.IsHeld() &&
         store().FindObject(element.element()).value_or(ObjectRecord()).parent != kNoNumber;
}

Value Reader::Document(const Value& element, int depth) {
  Map members;
  if (!IsShownAsPart(element)) {
    members.emplace_back("@id", Value::String(catalog_->IdOf(element.element())));
  }
  AddProperties(element.element(), depth, 0, members);
  return Value(std::move(members));
}

void Reader::AddProperties(Number subject, int depth, int level, Map& members,
                           Number link_to_parent) {
  if (level > kMaxNesting) {
    throw TooDeep("document");
  }
  for (auto& [property, facts] : FactsOf(*catalog_, subject, link_to_parent)) {
    AddProperty(subject, property, std::move(facts), depth, level, members);
  }
}

void Reader::AddProperty(Number subject, Number property, Vector<Fact> facts, int depth, int level,
                         Map& members) {
  KeepLanguage(facts);
  if (facts.empty()) {
    return;
  }
  List values;
  if (property == builtin::kType) {
    HashSet<Number> seen;
    for (const Fact& fact : facts) {
      if (seen.insert(fact.object).second) {
        values.push_back(Value::String(catalog_->TypeName(fact.object)));
      }
    }
    members.emplace_back("@type", Value(std::move(values)));
    return;
  }
  const bool scalar = catalog_->Definition(property).IsScalar();
  if (scalar) {
    KeepOnlyValue(facts, subject, property);
  }
  for (const Fact& fact : facts) {
    CheckCancel();
    values.push_back(Target(fact, depth, level));
  }
  members.emplace_back(catalog_->PropertyName(property),
                       scalar ? std::move(values.front()) : Value(std::move(values)));
}

Value Reader::Target(const Fact& fact, int depth, int level) {
  if (!fact.IsLink()) {
    return fact.literal.Shown();
  }
  const bool is_part = HoldsPart(store(), fact);
  Map members;
  if (!is_part) {
    members.emplace_back("@id", Value::String(catalog_->IdOf(fact.object)));
  }
  if (is_part || depth > 0) {
    AddProperties(fact.object, is_part ? depth : depth - 1, level + 1, members,
                  is_part ? fact.id : kNoNumber);
  }
  if (store().Has({fact.id})) {
    Map about_link;
    AddProperties(fact.id, 0, level + 1, about_link);
    members.emplace_back("@link", Value(std::move(about_link)));
  }
  return Value(std::move(members));
}

Value Reader::Relationship(Number link) {
  const auto fact = store().FindFact(link);
  if (!fact) {
    return {};
  }
  Map members;
  AddProperties(link, 0, 0, members);
  std::erase_if(members, [](const auto& member) { return member.first == "@type"; });
  members.emplace_back("@type", Value::String(catalog_->PropertyName(fact->predicate)));
  members.emplace_back("@from", Value::String(catalog_->IdOf(fact->subject)));
  members.emplace_back(
      "@to", fact->IsLink() ? Value::String(catalog_->IdOf(fact->object)) : fact->literal.Shown());
  return Value(std::move(members));
}

Value Reader::Render(const Value& value) {
  CheckCancel();
  switch (value.kind()) {
    case Kind::kNode: return Document(value, 0);
    case Kind::kLink: return Relationship(value.element());
    case Kind::kSpan: return SpanAsJson(value.span());
    case Kind::kPath: {
      std::array<List, 2> nodes_and_links;
      for (std::size_t i = 0; i < value.list().size(); ++i) {
        nodes_and_links.at(i % 2).push_back(Render(value.list()[i]));
      }
      return Value(Map{{"nodes", Value(std::move(nodes_and_links[0]))},
                       {"links", Value(std::move(nodes_and_links[1]))}});
    }
    case Kind::kList: {
      Bulky<List> items;
      items.reserve(value.list().size());
      for (const Value& item : value.list()) {
        items.push_back(Render(item));
      }
      return Value(std::move(items));
    }
    case Kind::kMap: {
      Map members;
      for (const auto& [key, member] : value.map()) {
        members.emplace_back(key, Render(member));
      }
      return Value(std::move(members));
    }
    default: return value;
  }
}

}  // namespace triad
