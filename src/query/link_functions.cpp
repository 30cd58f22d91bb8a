// What tree queries ask of links: a record of each, and of each retracted one.
//
// A record is a map. "value" is the far end, as an element or an expanded literal, and "index" its
// place. The other members are the fields of /type/link, with "write" for who and when.
#include <algorithm>
#include <array>
#include <tuple>

#include "graph/builtins.h"
#include "graph/interrupt.h"
#include "graph/past_view.h"
#include "graph/schema_view.h"
#include "graph/text.h"
#include "graph/word_pattern.h"
#include "query/functions.h"

namespace triad {
namespace {

using namespace builtin;

struct Version {
  Fact fact;
  bool backward;
  std::string_view operation;
  std::int64_t write;
  bool is_valid;
};

bool StatesTheSame(const Fact& a, const Fact& b) {
  return a.subject == b.subject && a.predicate == b.predicate && a.object == b.object &&
         a.literal.IsSpelledAs(b.literal);
}

class Recorder {
 public:
  Recorder(Reader& reader, bool with_history)
      : reader_(&reader),
        store_(&reader.store()),
        archive_(with_history ? &RequireArchive(*store_) : store_->archive()),
        with_history_(with_history) {}

  // The facts that the probe selects and `keep` accepts.
  void Add(const Probe& probe, bool backward, FunctionRef<bool(const Fact&)> keep) {
    for (Fact& fact : store_->Facts(probe)) {
      if (keep(fact)) {
        AddVersion(std::move(fact), backward, std::nullopt);
      }
    }
    if (!with_history_) {
      return;
    }
    for (auto& [fact, retracting_write] : PastFacts(probe)) {
      if (keep(fact)) {
        AddVersion(std::move(fact), backward, retracting_write);
      }
    }
  }

  void AddAlong(Number node, Step step) {
    Add(Probe::Along(node, step), step.backward, [](const Fact&) { return true; });
  }

  // The stored properties, and those of the schema that are masters.
  std::vector<Number> AllPredicates() {
    std::vector<Number> predicates{kSchemaType};
    for (const Property& property : BuiltInProperties()) {
      const bool is_computed = property.number < kSchemaType || property.number >= kAnyMaster;
      if (!is_computed && property.master == kNoNumber) {
        predicates.push_back(property.number);
      }
    }
    std::ranges::transform(store_->AllProperties(), std::back_inserter(predicates),
                           &Property::number);
    return predicates;
  }

  void Reflect(Number node, Number collection) {
    std::vector<Number> predicates = AllPredicates();
    if (collection == kAnyReverse) {
      for (const Number predicate : predicates) {
        AddAlong(node, {predicate, true});
      }
      return;
    }
    const auto fits = [&](const Fact& fact) { return fact.IsLink() == (collection == kAnyMaster); };
    Add({node}, false, [&](const Fact& f) { return fits(f) && !IsSchemaProperty(f.predicate); });
    std::erase_if(predicates, [](Number p) { return !IsSchemaProperty(p) || p == kPermits; });
    predicates.push_back(kPermission);
    if (store_->Has({node, kSchemaType})) {
      predicates.push_back(kPermits);
    }
    for (const Number predicate : predicates) {
      Add({node, predicate}, false, fits);
    }
  }

  // Passes on the records, in the order of a collection, and forgets them.
  bool Flush(ItemSink sink) {
    const auto place = [](const Version& v) {
      const auto index = v.backward ? v.fact.reverse_index : v.fact.index;
      return std::tuple(!index, index, v.fact.id, v.write, v.operation == "delete");
    };
    Sort(versions_, [&](const Version& a, const Version& b) { return place(a) < place(b); });
    return std::ranges::all_of(std::exchange(versions_, {}),
                               [&](const Version& version) { return sink(RecordOf(version)); });
  }

 private:
  Vector<Past<Fact>> PastFacts(const Probe& probe) {
    if (probe.predicate != kKey) {
      return archive_->PastFacts(probe);
    }
    Vector<Past<Fact>> facts;
    if (probe.subject != kNoNumber || probe.keys.first == probe.keys.last) {
      for (const auto& [key, retracting_write] :
           archive_->PastKeys({probe.subject, probe.keys.first})) {
        facts.push_back({FactOfKey(key), retracting_write});
      }
    }
    return facts;
  }

  // A change of order alone makes no record, so a version is dated by the first that stated it.
  void AddVersion(Fact fact, bool backward, std::optional<std::int64_t> retracting_write) {
    CheckCancel();
    const bool has_versions = archive_ != nullptr && !IsBuiltIn(fact.id);
    const Vector<Past<Fact>> past =
        has_versions ? archive_->PastVersions(fact.id) : Vector<Past<Fact>>();
    const auto retracted_by = [&](std::int64_t write) -> const Fact* {
      const auto found = std::ranges::find(past, write, &Past<Fact>::retracting_write);
      return found == past.end() ? nullptr : &found->record;
    };
    if (retracting_write) {
      std::optional<Fact> next = has_versions ? store_->FindFact(fact.id) : std::nullopt;
      for (const Past<Fact>& version : past) {
        next = version.record.write == *retracting_write ? version.record : next;
      }
      if (!next) {
        versions_.push_back({fact, backward, "delete", *retracting_write, false});
      } else if (StatesTheSame(*next, fact)) {
        return;
      }
    }
    std::int64_t write = fact.write;
    const Fact* before = retracted_by(write);
    for (std::size_t i = 0; i < past.size() && before != nullptr && StatesTheSame(*before, fact);
         ++i) {
      write = before->write;
      before = retracted_by(write);
    }
    versions_.push_back({std::move(fact), backward, before != nullptr ? "update" : "insert", write,
                         !retracting_write});
  }

  Value RecordOf(const Version& version) {
    const Fact& fact = version.fact;
    const Number far_end = version.backward ? fact.subject : fact.object;
    const bool has_literal = !fact.IsLink() || fact.predicate == kKey;
    Value literal = has_literal ? Expand(fact.literal) : Value();
    Value target = fact.IsLink() ? Value::Held(fact.object) : Value();
    if (fact.predicate == kKey) {
      Map fields = literal.map();
      fields.emplace_back("namespace", Value::RawString(reader_->catalog().IdOf(far_end)));
      literal = Value(std::move(fields));
    } else if (has_literal && fact.literal.Type() == ValueType::kText) {
      target = Value::Node(store_->Imply(kLanguages, fact.literal.CountedLanguage()));
    }
    const auto index = version.backward ? fact.reverse_index : fact.index;
    return Value(Map{
        {"value", has_literal ? literal : Value::Held(far_end)},
        {"index", index ? Value::Integer(*index) : Value()},
        {"master_property", Value::Node(fact.predicate == kSchemaType ? kType : fact.predicate)},
        {"source", Value::Held(fact.subject)},
        {"target", std::move(target)},
        {"target_value", literal},
        {"reverse", Value::Boolean(version.backward)},
        {"write", Value::Integer(version.write)},
        {"operation", Value::RawString(version.operation)},
        {"valid", Value::Boolean(version.is_valid)},
    });
  }

  Reader* reader_;
  Store* store_;
  Archive* archive_;
  bool with_history_;
  Vector<Version> versions_;
};

// (node, whether with history, predicates, which are negative where they are followed backward)
bool Links(const Arguments& args, ItemSink sink) {
  const Number node = args.Element(0);
  Recorder recorder(args.reader(), args.Boolean(1));
  for (std::size_t i = 2; i < args.size(); ++i) {
    const Step step{std::abs(args.Integer(i)), args.Integer(i) < 0};
    // A loop of an undirected property was already met going forward.
    const bool skips_loops = i > 2 && args.Integer(2) == -args.Integer(i);
    if (step.predicate >= kAnyMaster && step.predicate <= kAnyValue) {
      recorder.Reflect(node, step.predicate);
    } else {
      recorder.Add(Probe::Along(node, step), step.backward,
                   [&](const Fact& fact) { return !skips_loops || fact.subject != node; });
    }
  }
  return recorder.Flush(sink);
}

// (whether with history, source, property, target). Each of the three is true where it is left
// open, and null where it names nothing.
bool AllLinks(const Arguments& args, ItemSink sink) {
  const auto fixed = [&](std::size_t i) {
    return args[i].IsElement() ? args[i].element() : kNoNumber;
  };
  Store& store = args.reader().store();
  Recorder recorder(args.reader(), args.Boolean(0));
  std::vector<Number> predicates{fixed(2)};
  if (fixed(2) == kNoNumber) {
    predicates = recorder.AllPredicates();
    predicates.push_back(kKey);
  } else if (fixed(2) == kType) {
    predicates.push_back(kSchemaType);
  }
  // The target of a text is its language, which no index has.
  const bool is_by_target =
      fixed(3) != kNoNumber && store.OldestKey(fixed(3)).value_or(Key()).name_space != kLanguages;
  return std::ranges::all_of(predicates, [&](Number predicate) {
    recorder.Add({fixed(1), predicate, is_by_target ? KeyRange{fixed(3), fixed(3)} : KeyRange()},
                 false, [](const Fact&) { return true; });
    return recorder.Flush(sink);
  });
}

// (expanded literals or elements): without the text that is not for the reader's language.
Value InLanguage(const Arguments& args) {
  Vector<Fact> facts;
  for (const Value& item : args.Items(0)) {
    const Value* lang = item.Is(Kind::kMap) ? item.Find("lang") : nullptr;
    Fact& fact = facts.emplace_back(Fact{.id = std::ssize(facts)});
    if (lang != nullptr) {
      fact.literal.json = Value::String("");
      fact.literal.lang = lang->text() == "/lang/en" ? "" : LocalName(lang->text());
    }
  }
  args.reader().KeepLanguage(facts);
  List kept;
  for (const Fact& fact : facts) {
    kept.push_back(args.Items(0)[static_cast<std::size_t>(fact.id)]);
  }
  return Value(std::move(kept));
}

// (documents): each "index" becomes its rank among those that are not null.
Value RankIndexes(const Arguments& args) {
  Vector<std::pair<std::int64_t, std::size_t>> order;
  List documents = args.Items(0);
  for (std::size_t i = 0; i < documents.size(); ++i) {
    if (const Value* index = documents[i].Find("index"); !index->IsNull()) {
      order.emplace_back(index->integer(), i);
    }
  }
  Sort(order);
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    Map members = documents[order[rank].second].map();
    std::ranges::find(members, std::string_view("index"), [](const auto& member) {
      return std::string_view(member.first);
    })->second = Value::Integer(static_cast<std::int64_t>(rank));
    documents[order[rank].second] = Value(std::move(members));
  }
  return Value(std::move(documents));
}

// (map): without the members that are null or an empty list.
Value WithoutEmpty(const Arguments& args) {
  Map members = args.Expect(0, Kind::kMap).map();
  std::erase_if(members, [](const auto& member) {
    return member.second.IsNull() ||
           (member.second.Is(Kind::kList) && member.second.list().empty());
  });
  return Value(std::move(members));
}

// (id): the object. A user whose role has been dropped is one too.
Value ObjectWithId(const Arguments& args) {
  Number object = args.reader().catalog().Find(args.String(0));
  if (const auto path = IdPath::Parse(args.String(0));
      object == kNoNumber && path && path->keys.size() == 2 && path->keys[0] == "user") {
    object = args.reader().store().Imply(kUsers, path->keys[1]);
  }
  return object == kNoNumber ? Value() : Value::Element(object);
}

Value WriteOf(const Arguments& args) {
  const auto object = args.reader().store().FindObject(args.Element(0));
  return object ? Value::Integer(object->write) : Value();
}

// These two take the number of a write.
Value Timestamp(const Arguments& args) {
  const auto write = args.reader().store().FindWrite(args.Integer(0));
  return write ? Value::ParseTime(FormatInstant(write->microseconds_since_1970)).value_or(Value())
               : Value();
}

Value Creator(const Arguments& args) {
  const auto write = args.reader().store().FindWrite(args.Integer(0));
  return write ? Value::RawString("/user/" + EscapeKey(write->role)) : Value();
}

Value HasWordPattern(const Arguments& args) {
  return Value::Boolean(args[0].Is(Kind::kString) && MatchesWords(args[0].text(), args.String(1)));
}

constexpr auto kLinkFunctions = std::to_array<Function>({
    {"@links", 3, 4, Gather<Links>, Kind::kList, false, Reads::kGraph},
    {"@allLinks", 4, 4, Gather<AllLinks>, Kind::kList, false, Reads::kGraph, AllLinks},
    {"@inLanguage", 1, 1, InLanguage, Kind::kList},
    {"@rankIndexes", 1, 1, RankIndexes, Kind::kList},
    {"@withoutEmpty", 1, 1, WithoutEmpty, Kind::kMap},
    {"@object", 1, 1, ObjectWithId, std::nullopt, false, Reads::kGraph},
    {"@write", 1, 1, WriteOf, Kind::kInteger},
    {"@timestamp", 1, 1, Timestamp, Kind::kTime},
    {"@creator", 1, 1, Creator, Kind::kString},
    {"@matchesWords", 2, 2, HasWordPattern, Kind::kBoolean},
});

}  // namespace

std::span<const Function> LinkFunctions() { return kLinkFunctions; }

}  // namespace triad
