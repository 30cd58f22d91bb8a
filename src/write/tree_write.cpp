#include "write/tree_write.h"

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/ownership.h"
#include "graph/text.h"
#include "lang/tree/field.h"
#include "write/identifier.h"

namespace triad {
namespace {

using tree::AtPath;
using tree::Invalid;

// What has become of one item.
struct Outcome {
  // The item itself, where it has no status and no blank.
  Value json;
  // The link that leads to it, where that is known.
  Number triple = kNoNumber;
};

void Fill(Map& members, std::string_view key, Value value) {
  for (auto& member : members) {
    if (std::string_view(member.first) == key) {
      member.second = std::move(value);
      return;
    }
  }
}

class TreeWriter {
 public:
  TreeWriter(Writer& writer, std::string_view language)
      : writer_(&writer),
        objects_(writer),
        view_(writer.store()),
        identifier_(catalog_, language) {}

  Value Run(const WriteMember& root) {
    List results;
    for (const WriteItem& clause : root.items) {
      results.push_back(AtPath(clause.path, [&] { return WriteObject(clause, nullptr).json; }));
    }
    return root.array ? Value(std::move(results)) : results.front();
  }

 private:
  struct Found {
    Number object = kNoNumber;
    bool is_linked = false;
  };

  void Forget() {
    view_.Forget();
    catalog_.Forget();
  }

  // A user or a language gets its row before it takes part in a write.
  Number Stored(Number object) {
    if (object >= builtin::kFirstImplied && IsBuiltIn(object)) {
      object = objects_.Ensure(catalog_.IdOf(object));
      Forget();
    }
    return object;
  }

  // A type is made by its first use. Those in /type are known, so another there is a mistake.
  void EnsureType(const WriteItem& item) {
    const Value* name = item.IsClause() ? item.json.Find("id") : &item.json;
    if (name == nullptr || !name->Is(Kind::kString) || item.connect == Connect::kDelete) {
      return;
    }
    const std::string id = Identifier::TypeId(name->text());
    if (catalog_.Find(id) != kNoNumber || id.starts_with("/guid/") || id.starts_with('#')) {
      return;
    }
    if (id.starts_with("/type/")) {
      throw Error(sqlstate::kUndefinedObject, "type \"{}\" does not exist", Abbreviate(id))
          .Hint("{}", catalog_.SuggestType(id));
    }
    objects_.EnsureType(name->text());
    Forget();
  }

  Found Search(const WriteItem& item, Number expected_type, const Place* place) {
    const std::optional<Value> identity = identifier_.IdentityOf(item, expected_type);
    if (const Number linked = place == nullptr ? kNoNumber : identifier_.Find(identity, place)) {
      return {linked, true};
    }
    return {item.create == Create::kUnlessConnected ? kNoNumber : identifier_.Find(identity)};
  }

  // Those who would create the same object take turns, and each looks again when it is its turn.
  Found SearchInTurn(const WriteItem& item, Number expected_type, const Place* place) {
    if (item.create == Create::kUnlessConnected) {
      objects_.HoldForEditing({place->node});
    } else {
      EnsureIdentifyingProperties(item, expected_type);
      const Value identity = identifier_.IdentityOf(item, expected_type).value_or(Value(Map()));
      const ValueLock turn{builtin::kId, Identifier::Digest(identity)};
      writer_->LockValues({&turn, 1});
    }
    Forget();
    const Found found = Search(item, expected_type, place);
    // This fails where the transaction's snapshot does not have the other's object.
    if (found.object != kNoNumber && !IsBuiltIn(found.object)) {
      writer_->LockElement(found.object, Hold::kExists);
    }
    return found;
  }

  // Without them the clause has no identity by which to take its turn.
  void EnsureIdentifyingProperties(const WriteItem& item, Number expected_type) {
    const std::vector<Number> types = identifier_.ScopeOf(item, expected_type);
    for (const WriteMember& member : item.members) {
      if (std::ranges::any_of(member.items, &WriteItem::Identifies)) {
        BindForWriting(member, types);
      }
    }
  }

  BoundMember BindForWriting(const WriteMember& member, std::span<const Number> types) {
    BoundMember bound = identifier_.Bind(member, types);
    const bool only_deletes = std::ranges::all_of(
        member.items, [](const WriteItem& item) { return item.connect == Connect::kDelete; });
    if (bound.property.number == kNoNumber && only_deletes) {
      throw Error(sqlstate::kUndefinedColumn, "property \"{}\" does not exist",
                  Abbreviate(bound.name))
          .At(member.path)
          .Hint("{}", catalog_.SuggestProperty(bound.name, types));
    }
    if (bound.property.number == kNoNumber) {
      const Number number =
          AtPath(member.path, [&] { return objects_.EnsureProperty(bound.name); });
      Forget();
      bound.property = catalog_.Definition(number);
    }
    return bound;
  }

  Found Identify(const WriteItem& item, Number expected_type, const Place* place) {
    if (item.create == Create::kUnconditional) {
      return {};
    }
    if (expected_type == builtin::kTypeType) {
      EnsureType(item);
    }
    Found found = Search(item, expected_type, place);
    if (found.object == kNoNumber && item.create != Create::kNone) {
      return SearchInTurn(item, expected_type, place);
    }
    if (found.object == kNoNumber) {
      const Value* id = item.IsClause() ? item.json.Find("id") : &item.json;
      const bool is_by_one = id != nullptr && !id->IsNull() && item.members.size() <= 1;
      throw Error(sqlstate::kUndefinedObject, "no object matches {}",
                  is_by_one ? ShowJson(*id) : "the clause")
          .Hint(R"(A clause with "create": "unless_exists" makes what is missing.)");
    }
    return {Stored(found.object), found.is_linked};
  }

  // The item is a clause, or a literal that stands for an object. The root has no place.
  Outcome WriteObject(const WriteItem& item, const Place* place) {
    CheckStack();
    const Number expected_type =
        place == nullptr ? kNoNumber : tree::TypeInScope(catalog_, place->property, place->inverse);
    auto [object, was_linked] = Identify(item, expected_type, place);
    const bool is_new = object == kNoNumber;
    if (is_new) {
      object = objects_.Fresh();
      objects_.Flush();
      GiveKeysAndTypes(item, object, expected_type);
    }
    Connection connection;
    if (place != nullptr && (!item.Identifies() || place->is_new || item.index)) {
      connection = connector_.Apply(
          *place, {object}, item.connect == Connect::kNone ? Connect::kInsert : item.connect);
    }
    if (!item.IsClause()) {
      return {item.json, connection.triple};
    }
    Map result = item.json.map();
    const bool is_newly_linked = place != nullptr && !was_linked && connection.status != "present";
    Fill(result, "create",
         Value::String(is_new            ? "created"
                       : is_newly_linked ? "connected"
                                         : "existed"));
    Fill(result, "connect", Value::String(connection.status));
    const std::vector<Number> types = identifier_.ScopeOf(item, expected_type);
    for (const WriteMember& member : item.members) {
      if (!identifier_.Bind(member, types).IsId()) {
        Fill(result, member.key, WriteMemberOf(object, is_new, member, types));
      }
    }
    for (const WriteMember& member : item.members) {
      if (member.is_blank) {
        const bool is_id = identifier_.Bind(member, types).property.number == builtin::kId;
        const Guid guid = view_.FindObject(object).value_or(ObjectRecord()).guid;
        Fill(result, member.key, Value::String(is_id ? catalog_.IdOf(object) : "#" + guid.Hex()));
      }
    }
    return {Value(std::move(result)), connection.triple};
  }

  // These come before its other facts, since they decide what those mean and who may write them.
  // When their turn comes, they are present.
  void GiveKeysAndTypes(const WriteItem& clause, Number object, Number expected_type) {
    for (const Number first : {builtin::kKey, builtin::kType}) {
      const std::vector<Number> types = identifier_.ScopeOf(clause, expected_type);
      for (const WriteMember& member : clause.members) {
        const BoundMember bound = identifier_.Bind(member, types);
        for (const WriteItem& item : member.items) {
          if (bound.property.number == first && !bound.inverse && item.Identifies() &&
              (!item.IsClause() || item.IsValueClause())) {
            WriteItemAt({object, bound.property, false, true}, item, bound);
          }
        }
      }
    }
  }

  Value WriteMemberOf(Number object, bool is_new, const WriteMember& member,
                      std::span<const Number> types) {
    List results;
    Vector<Number> first;
    for (const WriteItem& item : member.items) {
      CheckCancel();
      // An earlier item may have changed the definition.
      const BoundMember bound = BindForWriting(member, types);
      Outcome outcome = WriteItemAt({object, bound.property, bound.inverse, is_new}, item, bound);
      results.push_back(std::move(outcome.json));
      if (item.index) {
        first.resize(std::max(first.size(), static_cast<std::size_t>(*item.index) + 1));
        first[static_cast<std::size_t>(*item.index)] = outcome.triple;
      }
    }
    if (!first.empty()) {
      const BoundMember bound = identifier_.Bind(member, types);
      AtPath(member.path,
             [&] { connector_.Order({object, bound.property, bound.inverse}, first); });
    }
    return member.array ? Value(std::move(results)) : results.front();
  }

  Outcome WriteItemAt(const Place& place, const WriteItem& item, const BoundMember& member) {
    return AtPath(item.path, [&]() -> Outcome {
      const bool is_value = item.IsValueClause() || (!item.IsClause() && !member.HoldsObjects());
      if (is_value && member.HoldsObjects()) {
        throw Error(sqlstate::kCheckViolation, "property \"{}\" holds only links",
                    Abbreviate(member.name));
      }
      if (!is_value && (member.HoldsKeys() || member.property.number == builtin::kName ||
                        ValueTypeWithNumber(member.property.value_type))) {
        throw Invalid(item.path, "property \"{}\" holds values, so its clause needs \"value\"",
                      Abbreviate(member.name));
      }
      if (item.Identifies() && !item.index && !place.is_new && (is_value || !item.IsClause())) {
        return {item.json};
      }
      return is_value ? WriteValue(place, item, member) : WriteObject(item, &place);
    });
  }

  Number NamespaceOf(const WriteItem& item, const BoundMember& member) {
    if (member.property.value_type == builtin::kEnumerationType) {
      const Number name_space = SchemaTarget(view_, member.property.number, builtin::kEnumeration);
      return name_space != kNoNumber
                 ? name_space
                 : throw Error(sqlstate::kObjectNotInPrerequisiteState,
                               "enumeration \"{}\" has no namespace", Abbreviate(member.name));
    }
    const Value* id = item.IsClause() ? item.json.Find("namespace") : nullptr;
    if (id == nullptr || !id->Is(Kind::kString)) {
      throw Invalid(item.path, "a key needs a value and the id of a namespace");
    }
    const Number name_space = catalog_.Find(id->text());
    if (name_space == kNoNumber || IsTriple(name_space)) {
      throw Error(sqlstate::kUndefinedObject, "object \"{}\" does not exist",
                  Abbreviate(id->text()))
          .At(JsonPath(item.path, "namespace"));
    }
    return Stored(name_space);
  }

  Outcome WriteValue(Place place, const WriteItem& item, const BoundMember& member) {
    const Target target{member.HoldsKeys() ? NamespaceOf(item, member) : kNoNumber,
                        Identifier::LiteralOf(item, member)};
    if (place.property.value_type == builtin::kEnumerationType) {
      place.property = {builtin::kKey, place.property.cardinality};
    }
    const Connection connection = connector_.Apply(
        place, target, item.connect == Connect::kNone ? Connect::kInsert : item.connect);
    if (item.connect == Connect::kNone) {
      return {item.json, connection.triple};
    }
    Map result = item.json.map();
    Fill(result, "connect", Value::String(connection.status));
    return {Value(std::move(result)), connection.triple};
  }

  Writer* writer_;
  Objects objects_;
  SchemaView view_;
  Catalog catalog_{view_};
  Identifier identifier_;
  Connector connector_{objects_, view_, catalog_};
};

}  // namespace

Value WriteTree(Writer& writer, const Value& query, std::string_view language) {
  return TreeWriter(writer, language).Run(ParseWrite(query));
}

}  // namespace triad
