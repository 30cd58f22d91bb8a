#include <algorithm>
#include <utility>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"
#include "write/content.h"
#include "write/define.h"
#include "write/graph_lines.h"
#include "write/inference.h"
#include "write/keys.h"
#include "write/objects.h"
#include "write/permissions.h"
#include "write/schema_editor.h"

namespace triad {
namespace {

template <typename... Args>
Error MalformedGraph(fmt::format_string<Args...> message, Args&&... args) {
  return {sqlstate::kInvalidTextRepresentation, message, std::forward<Args>(args)...};
}

// The members of one line.
class Line {
 public:
  Line(const Value& object, std::initializer_list<std::string_view> keys) : object_(&object) {
    for (const auto& member : object.map()) {
      if (std::ranges::find(keys, std::string_view(member.first)) == keys.end()) {
        throw MalformedGraph("member \"{}\" does not belong in such a line",
                             Abbreviate(member.first));
      }
    }
  }

  const Value* Find(std::string_view key) const { return object_->Find(key); }

  // Null if it is missing.
  const Value* Find(std::string_view key, Kind kind) const {
    const Value* value = Find(key);
    if (value != nullptr && !value->Is(kind)) {
      throw MalformedGraph("member \"{}\" must be {}", key, Value::NameOf(kind));
    }
    return value;
  }

  std::optional<std::string> Text(std::string_view key) const {
    const Value* value = Find(key, Kind::kString);
    return value == nullptr ? std::nullopt : std::optional(std::string(value->text()));
  }

  std::optional<bool> Flag(std::string_view key) const {
    const Value* value = Find(key, Kind::kBoolean);
    return value == nullptr ? std::nullopt : std::optional(value->boolean());
  }

  std::optional<std::int32_t> Position(std::string_view key) const {
    const Value* value = Find(key, Kind::kInteger);
    if (value != nullptr && !std::in_range<std::int32_t>(value->integer())) {
      throw MalformedGraph("member \"{}\" is out of range", key);
    }
    return value == nullptr ? std::nullopt
                            : std::optional(static_cast<std::int32_t>(value->integer()));
  }

  std::optional<std::vector<std::string>> Texts(std::string_view key) const {
    const Value* list = Find(key, Kind::kList);
    if (list == nullptr) {
      return std::nullopt;
    }
    std::vector<std::string> texts;
    for (const Value& item : list->list()) {
      texts.emplace_back(item.Is(Kind::kString)
                             ? item.text()
                             : throw MalformedGraph("member \"{}\" must list ids", key));
    }
    return texts;
  }

 private:
  const Value* object_;
};

// Lines are gathered, and stored in a few statements for each batch.
class GraphLoader {
 public:
  explicit GraphLoader(Writer& writer)
      : writer_(&writer), objects_(writer), labelled_(&writer.memory().labelled_triples) {}

  void Add(const Value& line) {
    constexpr std::size_t kMostPending = 50'000;
    constexpr std::size_t kBytesPerLine = 4096;
    if (!line.Is(Kind::kMap)) {
      throw MalformedGraph("a line must be a JSON object");
    }
    if (line.Find("subject") != nullptr) {
      AddTriple({line,
                 {"subject", "predicate", "object", "value", "datatype", "lang", "index",
                  "reverse_index", "label"}});
    } else if (line.Find("object") != nullptr) {
      AddObject({line, {"object", "parent", "blank"}});
    } else if (const Value* version = line.Find(kGraphLinesKey)) {
      if (!version->Is(Kind::kInteger) || version->integer() != kGraphLinesVersion) {
        throw Error(sqlstate::kFeatureNotSupported, "version {} of the format is not supported",
                    ShowJson(*version));
      }
      Flush();
      labelled_->clear();
    } else if (line.Find("namespace") != nullptr) {
      AddKeyOf({line, {"key", "namespace", "of"}});
    } else if (line.Find("content") != nullptr) {
      AddContent({line, {"content", "media_type", "hex"}});
    } else if (line.Find("link") != nullptr) {
      AddSchemaLink({line, {"link", "of", "to"}});
    } else if (line.Find("property") != nullptr) {
      Flush();
      Declare({line,
               {"property", "cardinality", "source", "value_type", "unit", "key", "reverse",
                "undirected", "loops", "from_types", "to_types", "has_violations"}});
    } else {
      Flush();
      objects_.EnsureType(Line(line, {"type"}).Text("type").value_or(""));
    }
    if (pending_.size() >= std::min(kMostPending, MemoryLimit::Available() / kBytesPerLine)) {
      Flush();
    }
  }

  void Flush() {
    const Vector<Number> numbers = objects_.EnsureAll(references_);
    const auto number_of = [&](const Name& name) {
      return name.is_label ? (*labelled_)[name.place] : numbers[name.place];
    };
    // What names a triple must wait for its number, so the triples go in rounds.
    for (Vector<Pending> left = std::exchange(pending_, {}); !left.empty();) {
      const auto ready = std::ranges::stable_partition(left, [&](const Pending& p) {
        return number_of(p.subject) == kNoNumber || (p.object && number_of(*p.object) == kNoNumber);
      });
      if (ready.empty()) {
        throw MalformedGraph("a triple is about one that has not been stored");
      }
      Vector<Fact> facts;
      for (Pending& pending : ready) {
        pending.fact.subject = number_of(pending.subject);
        pending.fact.object = pending.object ? number_of(*pending.object) : kNoNumber;
        facts.push_back(std::move(pending.fact));
      }
      writer_->InsertTriples(facts);
      for (std::size_t i = 0; i < facts.size(); ++i) {
        if (const auto label = ready[static_cast<std::ptrdiff_t>(i)].label) {
          (*labelled_)[*label] = facts[i].id;
        }
      }
      left.erase(ready.begin(), ready.end());
    }
    references_.clear();
    places_.clear();
    objects_.ForgetNew();
  }

 private:
  // A place in references_, or among the labelled triples.
  struct Name {
    std::size_t place;
    bool is_label = false;
  };

  struct Pending {
    Fact fact;
    Name subject;
    std::optional<Name> object;
    std::optional<std::size_t> label{};
  };

  Name NameOf(const Value& name) {
    if (name.Is(Kind::kInteger) && name.integer() >= 1 &&
        name.integer() <= std::ssize(*labelled_)) {
      return {static_cast<std::size_t>(name.integer()) - 1, true};
    }
    if (!name.Is(Kind::kString)) {
      throw MalformedGraph("{} is neither an id nor the label of an earlier triple",
                           ShowJson(name));
    }
    const auto [entry, is_new] = places_.try_emplace(Text(name.text()), references_.size());
    if (is_new) {
      references_.push_back({IdPath::Require(name.text())});
    }
    return {entry->second};
  }

  void AddObject(const Line& line) {
    constexpr std::size_t kMostObjects = 50'000;
    Number parent = kNoNumber;
    if (const Value* name = line.Find("parent")) {
      parent = NumberNow(*name);
    }
    Reference reference{IdPath::Require(line.Text("object").value_or("")),
                        line.Flag("blank") == true ? Origin::kBlank : Origin::kGuid, parent};
    // Objects are numbered in their order only among those with a guid, or with keys of one depth.
    const auto form = [](const Reference& r) { return r.path.keys.size(); };
    if (references_.size() >= kMostObjects ||
        (!references_.empty() && form(references_.back()) != form(reference))) {
      Flush();
    }
    references_.push_back(std::move(reference));
  }

  // Stores what is pending, if the object or the triple may be among that.
  Number NumberNow(const Value& name) {
    const auto find = [&] {
      return name.Is(Kind::kString) ? writer_->catalog().Find(name.text())
                                    : (*labelled_)[NameOf(name).place];
    };
    if (find() == kNoNumber) {
      Flush();
    }
    const Number number = find();
    return number != kNoNumber ? number
                               : throw MalformedGraph("parent {} does not exist", ShowJson(name));
  }

  void AddTriple(const Line& line) {
    const Value* object = line.Find("object");
    const Value* value = line.Find("value");
    if ((object == nullptr) == (value == nullptr)) {
      throw MalformedGraph("a triple must have either an object or a value");
    }
    Pending pending{{.predicate = PropertyOf(line.Text("predicate").value_or("")),
                     .index = line.Position("index"),
                     .reverse_index = line.Position("reverse_index")},
                    NameOf(*line.Find("subject")),
                    object == nullptr ? std::nullopt : std::optional(NameOf(*object))};
    if (value != nullptr) {
      pending.fact.literal =
          Normalize({*value, line.Text("datatype").value_or(""), line.Text("lang").value_or("")});
    }
    if (const Value* label = line.Find("label", Kind::kInteger)) {
      // A label comes again after a rollback to a savepoint, and one is missing after a line was
      // left out.
      constexpr std::int64_t kWidestGap = 1'000'000;
      if (label->integer() < 1 || label->integer() > std::ssize(*labelled_) + kWidestGap) {
        throw MalformedGraph("labels must count up from 1");
      }
      const auto place = static_cast<std::size_t>(label->integer()) - 1;
      labelled_->resize(std::max(labelled_->size(), place + 1));
      (*labelled_)[place] = kNoNumber;
      pending.label = place;
    }
    pending_.push_back(std::move(pending));
  }

  Number PropertyOf(const std::string& id) {
    auto known = properties_.find(std::string_view(id));
    if (known == properties_.end()) {
      Flush();
      known = properties_.emplace(id, objects_.EnsureProperty(id)).first;
    }
    return known->second;
  }

  // Stores what is pending, and holds the object for editing.
  Number ObjectIn(const Line& line, std::string_view key) {
    Flush();
    const Reference reference{IdPath::Require(line.Text(key).value_or(""))};
    const Number object = objects_.EnsureAll({&reference, 1}).front();
    objects_.HoldForEditing({object});
    return object;
  }

  void AddKeyOf(const Line& line) {
    const Number object = ObjectIn(line, "of");
    const Key key{ObjectIn(line, "namespace"), line.Text("key").value_or("")};
    if (writer_->store().FindKey(key.name_space, key.value) != object) {
      AddKey(*writer_, object, key, false);
    }
  }

  void AddContent(const Line& line) {
    const Number object = ObjectIn(line, "content");
    Text bytes;
    for (const std::string& digits : line.Texts("hex").value_or(std::vector<std::string>())) {
      const auto piece = FromHex(digits);
      bytes +=
          piece ? *piece : throw MalformedGraph("member \"hex\" must list pairs of hex digits");
    }
    if (const auto held = writer_->store().FindContent(object); !held) {
      Permissions(*writer_).RequireToRestrict(object);
      FillContent(objects_, object, bytes, line.Text("media_type").value_or(""));
    } else if (*held != bytes) {
      throw Error(sqlstate::kUniqueViolation, "object has other content, which never changes");
    }
  }

  void AddSchemaLink(const Line& line) {
    const std::string name = line.Text("link").value_or("");
    const auto* kind =
        std::ranges::find(kSchemaLinkNames, name, &std::pair<std::string_view, Number>::first);
    if (kind == kSchemaLinkNames.end()) {
      throw MalformedGraph("the schema has no link \"{}\"", Abbreviate(name));
    }
    Fact link{.subject = ObjectIn(line, "of"), .predicate = kind->second};
    if (link.predicate == builtin::kUniqueKeys) {
      link.literal.json = Value::Boolean(line.Flag("to") == true);
    } else if (link.predicate == builtin::kDefaultProperty) {
      link.literal = {Value::String(line.Text("to").value_or("")),
                      std::string(IdOf(ValueType::kRawString))};
    } else if (link.predicate == builtin::kFormerGuid) {
      const auto guid = Guid::Parse(line.Text("to").value_or(""));
      link.literal.json =
          Value::String(guid ? guid->Hex() : throw MalformedGraph("a guid has 32 hex digits"));
    } else {
      link.object = ObjectIn(line, "to");
    }
    if (std::ranges::none_of(writer_->store().SchemaLinks({link.subject, link.predicate}),
                             [&](const Fact& held) { return held.SameTarget(link); })) {
      SchemaEditor(objects_).Add(link);
    }
  }

  void Declare(const Line& line) {
    const std::string id = line.Text("property").value_or("");
    Define(*writer_, {id, line.Text("cardinality"), line.Text("value_type"), line.Flag("key"),
                      line.Text("unit"), line.Text("reverse"), line.Flag("undirected"),
                      line.Flag("loops"), line.Texts("from_types"), line.Texts("to_types"),
                      line.Flag("has_violations") == true ? "warn" : "fail"});
    for (const Evidence evidence : {Evidence::kCount, Evidence::kSyntax}) {
      if (line.Text("source") == triad::NameOf(evidence) && line.Find("cardinality") != nullptr) {
        Property property = LockedDefinition(*writer_, objects_.EnsureProperty(id));
        Permissions(*writer_).Require(property.number);
        property.evidence = evidence;
        writer_->UpdateProperty(property);
      }
    }
  }

  Writer* writer_;
  Objects objects_;
  Vector<Number>* labelled_;
  TextMap<Number> properties_;
  Vector<Reference> references_;
  TextMap<std::size_t> places_;
  Vector<Pending> pending_;
};

}  // namespace

std::int64_t LoadGraph(Writer& writer, std::string_view content) {
  GraphLoader loader(writer);
  std::int64_t lines = 0;
  for (std::int64_t number = 1; !content.empty(); ++number) {
    CheckCancel();
    const std::string_view line = content.substr(0, content.find('\n'));
    content.remove_prefix(std::min(line.size() + 1, content.size()));
    if (std::ranges::all_of(line, IsSpace)) {
      continue;
    }
    try {
      loader.Add(ParseJson(line));
    } catch (Error& error) {
      const auto& [message, detail, hint] = error.report();
      throw Error(error.state(), "{} at line {}", error.MessageWithoutPlace(), number)
          .Detail("{}", detail)
          .Hint("{}", hint);
    }
    ++lines;
  }
  loader.Flush();
  return lines;
}

}  // namespace triad
