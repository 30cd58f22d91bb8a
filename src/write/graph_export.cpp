#include <algorithm>
#include <map>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/ownership.h"
#include "graph/text.h"
#include "write/graph_lines.h"

namespace triad {
namespace {

class GraphExporter {
 public:
  GraphExporter(Catalog& catalog, FunctionRef<void(std::string_view)> consume)
      : catalog_(&catalog), store_(&catalog.store()), consume_(consume) {}

  void Run() {
    Write({{Text(kGraphLinesKey), Value::Integer(kGraphLinesVersion)}});
    Vector<Number> objects;
    store_->ScanObjects([&](Number object) { objects.push_back(object); });
    store_->ForEachFact([&](const Fact& fact) { NoteNamedTriples({fact.subject, fact.object}); });
    for (const Number object : objects) {
      NoteNamedTriples({ParentOf(object)});
    }
    SortUnique(named_);
    labels_.resize(named_.size());
    // Parts go level by level, so that a load can make many at once.
    Vector<std::pair<int, Number>> by_depth;
    for (const Number object : std::exchange(objects, {})) {
      by_depth.emplace_back(DepthOf(object), object);
    }
    Sort(by_depth);
    for (const auto& [depth, object] : by_depth) {
      if (!IsBuiltIn(object)) {
        Offer(object);
      }
    }
    store_->ForEachFact([&](const Fact& fact) { Offer(fact.id, &fact); });
    if (!waiting_.empty()) {
      throw Error(sqlstate::kFeatureNotSupported, "cannot export triples that are about each other")
          .Detail("One of them is \"{}\".", catalog_->IdOf(waiting_.begin()->second));
    }
    for (const auto& [depth, object] : by_depth) {
      WriteKeysAndContent(object);
    }
    WriteSchema();
    WriteSchemaLinks();
  }

 private:
  void Write(Map members) { consume_(FormatJson(Value(std::move(members)))); }
  Value Id(Number object) { return Value::String(catalog_->IdOf(object)); }

  // A part whose parent has gone is an object like any other.
  Number ParentOf(Number object) {
    const Number parent = store_->FindObject(object).value_or(ObjectRecord()).parent;
    return parent != kNoNumber && (store_->FindFact(parent) || store_->FindObject(parent))
               ? parent
               : kNoNumber;
  }

  int DepthOf(Number object) {
    int depth = 0;
    for (; (object = ParentOf(object)) != kNoNumber; ++depth) {
      CheckCancel();
    }
    return depth;
  }

  void NoteNamedTriples(std::initializer_list<Number> elements) {
    std::ranges::copy_if(elements, std::back_inserter(named_), [&](Number element) {
      return IsTriple(element) && (named_.empty() || named_.back() != element);
    });
  }

  // Null for a triple that nothing names. It is zero until the triple has been written.
  std::uint32_t* LabelOf(Number triple) {
    const auto found = std::ranges::lower_bound(named_, triple);
    return found == named_.end() || *found != triple ? nullptr
                                                     : &labels_.begin()[found - named_.begin()];
  }

  Value NameOf(Number element) {
    return IsTriple(element) ? Value::Integer(*LabelOf(element)) : Id(element);
  }

  // Writes an object or a triple, and then what has waited for it, unless it must wait itself.
  void Offer(Number first, const Fact* first_fact = nullptr) {
    for (Vector<Number> open{first}; !open.empty();) {
      CheckCancel();
      const Number element = open.back();
      open.pop_back();
      const bool is_written = !IsTriple(element) ? TryToWriteObject(element)
                              : element == first
                                  ? TryToWriteTriple(*first_fact)
                                  : TryToWriteTriple(store_->FindFact(element).value_or(Fact()));
      if (is_written) {
        held_objects_.erase(element);
        const auto [begin, end] = waiting_.equal_range(element);
        std::transform(std::reverse_iterator(end), std::reverse_iterator(begin),
                       std::back_inserter(open), [](const auto& entry) { return entry.second; });
        waiting_.erase(begin, end);
      }
    }
  }

  bool WaitsFor(Number needed, Number element) {
    const bool is_missing =
        IsTriple(needed) ? *LabelOf(needed) == 0 : held_objects_.contains(needed);
    if (is_missing) {
      waiting_.emplace(needed, element);
    }
    return is_missing;
  }

  bool TryToWriteObject(Number object) {
    const Number parent = ParentOf(object);
    if (WaitsFor(parent, object)) {
      held_objects_.insert(object);
      return false;
    }
    Map members{{"object", Id(object)}};
    if (parent != kNoNumber) {
      members.emplace_back("parent", NameOf(parent));
    }
    if (store_->FindObject(object).value_or(ObjectRecord()).is_blank) {
      members.emplace_back("blank", Value::Boolean(true));
    }
    Write(std::move(members));
    return true;
  }

  bool TryToWriteTriple(const Fact& fact) {
    if (WaitsFor(fact.subject, fact.id) || WaitsFor(fact.object, fact.id)) {
      return false;
    }
    Map members{{"subject", NameOf(fact.subject)}, {"predicate", Id(fact.predicate)}};
    members.emplace_back(fact.IsLink() ? "object" : "value",
                         fact.IsLink() ? NameOf(fact.object) : fact.literal.json);
    for (const auto& [key, text] :
         {std::pair("datatype", &fact.literal.datatype), {"lang", &fact.literal.lang}}) {
      if (!text->empty()) {
        members.emplace_back(key, Value::String(*text));
      }
    }
    for (const auto& [key, place] :
         {std::pair("index", fact.index), {"reverse_index", fact.reverse_index}}) {
      if (place) {
        members.emplace_back(key, Value::Integer(*place));
      }
    }
    if (std::uint32_t* label = LabelOf(fact.id)) {
      *label = ++last_label_;
      members.emplace_back("label", Value::Integer(*label));
    }
    Write(std::move(members));
    return true;
  }

  Map DefinitionOf(const Property& property) {
    Map members{{"property", Id(property.number)}};
    const auto add_if = [&](bool is_set, const char* key, const auto& value) {
      if (is_set) {
        members.emplace_back(key, value());
      }
    };
    const auto ids = [&](const std::vector<Number>& types) {
      List items;
      std::ranges::transform(types, std::back_inserter(items),
                             [&](Number type) { return Id(type); });
      return Value(std::move(items));
    };
    const auto yes = [] { return Value::Boolean(true); };
    const bool is_known = property.cardinality != Cardinality::kOpen;
    add_if(is_known, "cardinality",
           [&] { return Value::String(triad::NameOf(property.cardinality)); });
    add_if(is_known, "source", [&] { return Value::String(triad::NameOf(property.evidence)); });
    add_if(property.value_type != kNoNumber, "value_type", [&] { return Id(property.value_type); });
    add_if(!property.unit.empty(), "unit", [&] { return Value::String(property.unit); });
    add_if(property.key, "key", yes);
    add_if(property.reverse != kNoNumber, "reverse", [&] { return Id(property.reverse); });
    add_if(property.undirected, "undirected", yes);
    add_if(!property.loops, "loops", [] { return Value::Boolean(false); });
    add_if(!property.from_types.empty(), "from_types", [&] { return ids(property.from_types); });
    add_if(!property.to_types.empty(), "to_types", [&] { return ids(property.to_types); });
    add_if(property.has_violations, "has_violations", yes);
    return members;
  }

  // It comes last, since the data may break a definition that was accepted with a warning.
  void WriteSchema() {
    for (const Number type : store_->AllTypes()) {
      Write({{"type", Id(type)}});
    }
    std::vector<Property> properties = store_->AllProperties();
    std::ranges::stable_partition(properties,
                                  [](const Property& p) { return p.master == kNoNumber; });
    for (const Property& property : properties) {
      if (!IsBuiltIn(property.number)) {
        Write(DefinitionOf(property));
      }
    }
  }

  // Its id has the oldest key.
  void WriteKeysAndContent(Number object) {
    constexpr std::size_t kBytesPerPiece = std::size_t{1} << 20;
    const Vector<KeyRecord> keys = store_->Keys({object}, kNoLimit);
    for (std::size_t i = 1; i < keys.size(); ++i) {
      Write({{"key", Value::String(keys[i].key.value)},
             {"namespace", Id(keys[i].key.name_space)},
             {"of", Id(object)}});
    }
    if (const auto bytes = store_->FindContent(object)) {
      List pieces;
      for (std::size_t start = 0; start < bytes->size(); start += kBytesPerPiece) {
        pieces.push_back(
            Value::String(ToHex(std::string_view(*bytes).substr(start, kBytesPerPiece))));
      }
      Write({{"content", Id(object)},
             {"media_type", Id(SchemaTarget(*store_, object, builtin::kContentMediaType))},
             {"hex", Value(std::move(pieces))}});
    }
  }

  void WriteSchemaLinks() {
    for (const auto& [name, predicate] : kSchemaLinkNames) {
      Vector<Fact> links = store_->SchemaLinks({kNoNumber, predicate});
      Sort(links, [](const Fact& a, const Fact& b) { return a.id < b.id; });
      for (const Fact& link : links) {
        if (predicate != builtin::kSchemaType || link.object != builtin::kContentType) {
          Write({{"link", Value::String(name)},
                 {"of", Id(link.subject)},
                 {"to", link.IsLink() ? Id(link.object) : link.literal.json}});
        }
      }
    }
  }

  Catalog* catalog_;
  Store* store_;
  FunctionRef<void(std::string_view)> consume_;
  // The triples that other lines name, ascending, and their labels.
  Vector<Number> named_;
  Vector<std::uint32_t> labels_;
  std::uint32_t last_label_ = 0;
  // From what is not yet written to what waits for it.
  std::multimap<Number, Number, std::less<>, Counted<std::pair<const Number, Number>>> waiting_;
  HashSet<Number> held_objects_;
};

}  // namespace

void ExportGraph(Catalog& catalog, FunctionRef<void(std::string_view)> consume) {
  GraphExporter(catalog, consume).Run();
}

}  // namespace triad
