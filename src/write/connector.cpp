#include "write/connector.h"

#include "graph/interrupt.h"
#include "graph/reader.h"
#include "graph/text.h"
#include "lang/tree/field.h"
#include "write/constraints.h"
#include "write/eraser.h"
#include "write/keys.h"
#include "write/schema_editor.h"

namespace triad {
namespace {

// In the direction in which it is stored.
Fact FactOf(const Place& place, const Target& target) {
  const Step step = place.property.StepsFrom(place.inverse).front();
  Fact fact{.subject = place.node,
            .predicate = step.predicate,
            .object = target.object,
            .literal = target.literal};
  if (step.backward) {
    std::swap(fact.subject, fact.object);
  }
  if (fact.predicate == builtin::kType && IsSchemaType(fact.object)) {
    fact.predicate = builtin::kSchemaType;
  }
  return fact;
}

bool IsSpelledAlike(const Literal& a, const Literal& b) {
  return Literal{a.json, a.datatype}.IsSpelledAs({b.json, b.datatype});
}

}  // namespace

Connection Connector::Apply(const Place& place, const Target& target, Connect how) {
  Connection connection;
  if (place.property.StoredAs() != builtin::kKey) {
    connection = ApplyToLink(place, target, how);
  } else {
    const Fact link = FactOf(place, target);
    const Key key{link.object, std::string(target.literal.json.text())};
    connection.status = ApplyToKey(link.subject, key, how, place);
  }
  view_->Forget();
  catalog_->Forget();
  writer_->catalog().Forget();
  return connection;
}

std::string_view Connector::ApplyToKey(Number object, const Key& key, Connect how,
                                       const Place& place) {
  Store& store = writer_->store();
  objects_->HoldForEditing({object});
  const Vector<KeyRecord> held = KeysWithin(store, object, key.name_space);
  const auto same =
      std::ranges::find_if(held, [&](const KeyRecord& k) { return k.key.value == key.value; });
  const bool is_unique = place.property.IsScalar() || HasUniqueKeys(store, key.name_space);
  if (how == Connect::kUpdate && !is_unique) {
    throw Error(sqlstate::kDatatypeMismatch,
                "cannot update a key in a namespace that is not unique")
        .Hint("Insert the new key, and delete the old.");
  }
  if (how == Connect::kDelete && same != held.end()) {
    RemoveKey(*writer_, *same);
    return "deleted";
  }
  if (how == Connect::kDelete || same != held.end()) {
    return how == Connect::kDelete ? "absent" : "present";
  }
  const bool renames = is_unique && !held.empty();
  if (renames && how == Connect::kInsert) {
    throw SecondKey(*catalog_, held.front().key);
  }
  for (const KeyRecord& old : std::span(held).first(renames ? held.size() : 0)) {
    RemoveKey(*writer_, old);
  }
  AddKey(*writer_, object, key, place.is_new && object == place.node);
  return renames ? "updated" : "inserted";
}

// Text is equal in any case, but one that is spelled alike comes first.
Vector<Fact> Connector::Equals(const Place& place, const Target& target) {
  Vector<Fact> equals;
  const Value value = target.literal.Interpret();
  for (const Step step : tree::StepsOf(place.property, place.inverse)) {
    if (target.object != kNoNumber) {
      std::ranges::move(view_->Facts(Probe::Links(place.node, step, target.object)),
                        std::back_inserter(equals));
      continue;
    }
    for (Fact& fact : view_->Facts({place.node, step.predicate, KeysEqualTo(value)})) {
      if (fact.literal.CountedLanguage() == target.literal.CountedLanguage() &&
          (value.Is(Kind::kString)
               ? Test(fact.Target(), Comparison::kEqual, value, Collation::kTree) == true
               : std::is_eq(triad::Order(fact.Target(), value, Collation::kTree)))) {
        equals.push_back(std::move(fact));
      }
    }
  }
  const auto differs = [&](const Fact& fact) {
    return !IsSpelledAlike(fact.literal, target.literal);
  };
  if (!std::ranges::all_of(equals, differs)) {
    std::erase_if(equals, differs);
  }
  return equals;
}

// The facts that a scalar could not hold beside the literal.
Vector<Fact> Connector::Rivals(Number node, const Steps& steps, const Literal& literal) {
  Vector<Fact> facts = StoredFactsFrom(*view_, node, steps);
  std::erase_if(facts, [&](const Fact& fact) {
    return fact.literal.CountedLanguage() != literal.CountedLanguage();
  });
  return facts;
}

Connection Connector::ApplyToLink(const Place& place, const Target& target, Connect how) {
  Fact fact = FactOf(place, target);
  const bool is_scalar = !tree::HoldsSeveral(*catalog_, place.property, place.inverse);
  if (how == Connect::kUpdate && !is_scalar) {
    throw Error(sqlstate::kDatatypeMismatch, "cannot update collection \"{}\"",
                Abbreviate(catalog_->PropertyName(place.property.number)))
        .Hint(R"(Use "insert" and "delete".)");
  }
  const bool holds_both = is_scalar || place.property.undirected;
  objects_->HoldForEditing({fact.subject, holds_both ? place.node : kNoNumber,
                            place.property.undirected ? fact.object : kNoNumber});
  const Vector<Fact> equals = Equals(place, target);
  if (how == Connect::kDelete) {
    Delete(equals);
    return {equals.empty() ? "absent" : "deleted"};
  }
  // What the schema shows of a new object is only a default.
  const bool displaces =
      is_scalar && (how != Connect::kInsert || (place.is_new && IsSchemaProperty(fact.predicate)));
  if (!equals.empty() && (!displaces || IsSpelledAlike(equals[0].literal, fact.literal))) {
    if (fact.predicate == builtin::kUnique &&
        writer_->catalog().Definition(fact.subject).evidence != Evidence::kDeclared) {
      Insert(fact);
    }
    return {"present", equals[0].id};
  }
  const Vector<Fact> rivals =
      displaces ? Rivals(place.node, tree::StepsOf(place.property, place.inverse), fact.literal)
                : Vector<Fact>();
  if (rivals.empty()) {
    RefuseSecondValue(fact);
    Insert(fact);
    return {"inserted", fact.id};
  }
  Delete(std::span(rivals).subspan(1));
  Update(rivals[0], fact);
  return {"updated", fact.id};
}

// The rules would refuse what this and the next do, but could not say where in the query.
void Connector::RefuseSecondValue(const Fact& fact) {
  for (const End end : PropertyConstraints(*catalog_, false).EndsOf(fact)) {
    const Property& property = catalog_->Definition(end.property);
    if (!property.IsScalar() || property.evidence == Evidence::kCount) {
      continue;
    }
    for (const Fact& rival : Rivals(end.node, property.StepsFrom(), fact.literal)) {
      const bool follows_from_id = IsBuiltIn(rival.id) && (fact.predicate == builtin::kDomain ||
                                                           fact.predicate == builtin::kSchema);
      if (!follows_from_id) {
        throw Error(sqlstate::kCheckViolation, "scalar property \"{}\" cannot take a second value",
                    Abbreviate(catalog_->PropertyName(end.property)))
            .Detail("Object \"{}\" has one.", Abbreviate(catalog_->IdOf(end.node)))
            .Hint(R"("connect": "update" on that object changes it.)");
      }
    }
  }
}

void Connector::Check(Fact fact) {
  Permissions(*writer_).RequireForLink(fact);
  PropertyConstraints constraints(writer_->catalog(), writer_->HidesValues());
  const Property property = writer_->catalog().Definition(fact.predicate);
  for (auto violation :
       {constraints.CheckValueType(fact, property), constraints.CheckLoop(fact, property),
        constraints.CheckKey(fact, property, false)}) {
    if (violation) {
      throw std::move(violation->error);
    }
  }
}

void Connector::Insert(Fact& fact) {
  if (IsSchemaProperty(fact.predicate)) {
    SchemaEditor(*objects_).Add(fact);
    return;
  }
  Check(fact);
  writer_->InsertTriples({&fact, 1});
}

// What was said about the old link, and a part that it held, go with it.
void Connector::Update(const Fact& old, Fact& fact) {
  if (IsSchemaProperty(fact.predicate)) {
    if (old.subject != fact.subject) {
      objects_->HoldForEditing({old.subject});
      Delete({&old, 1});
    }
    Insert(fact);
    return;
  }
  Permissions(*writer_).RequireForLink(old);
  Check(fact);
  fact.id = old.id;
  if (fact.literal.lang.empty() && fact.literal.Type() == ValueType::kText) {
    fact.literal.lang = old.literal.lang;
  }
  if (!old.IsLink()) {
    writer_->UpdateTriples({&fact, 1});
    return;
  }
  writer_->Unrestricted([&](Writer& writer) {
    Eraser eraser(writer);
    for (const Fact& about : writer.store().Facts({old.id})) {
      eraser.EraseFact(about);
    }
    eraser.ErasePartOf(old);
    writer.UpdateTriples({&fact, 1});
    eraser.Flush();
  });
}

void Connector::Delete(std::span<const Fact> facts) {
  for (const Fact& fact : facts) {
    if (IsSchemaProperty(fact.predicate)) {
      SchemaEditor(*objects_).Remove(fact);
      continue;
    }
    Permissions(*writer_).RequireForLink(fact);
    // A part may have triples that row security hides.
    writer_->Unrestricted([&](Writer& writer) {
      Eraser eraser(writer);
      eraser.EraseFact(fact);
      eraser.Flush();
    });
  }
}

void Connector::Order(const Place& place, std::span<const Number> first) {
  if (IsSchemaProperty(place.property.StoredAs()) || std::ranges::any_of(first, IsBuiltIn)) {
    throw Error(sqlstate::kFeatureNotSupported, "keys and links of the schema have no order");
  }
  objects_->HoldForEditing({place.node});
  HashMap<Number, std::int32_t> places;
  for (const Number triple : first) {
    if (!places.emplace(triple, static_cast<std::int32_t>(places.size())).second) {
      throw Error(sqlstate::kSyntaxError, "one member is given two places");
    }
  }
  const Steps steps = place.property.StepsFrom(place.inverse);
  auto next = static_cast<std::int32_t>(places.size());
  Permissions permissions(*writer_);
  Vector<Fact> moved;
  for (Fact& fact : StoredFactsFrom(writer_->store(), place.node, steps)) {
    CheckCancel();
    auto& index = fact.subject != place.node || steps[0].backward ? fact.reverse_index : fact.index;
    const auto stated = places.find(fact.id);
    if (stated == places.end() && !index) {
      continue;
    }
    const std::int32_t position = stated != places.end() ? stated->second : next++;
    if (std::exchange(index, position) != position) {
      permissions.RequireForLink(fact);
      moved.push_back(std::move(fact));
    }
  }
  writer_->UpdateTriples(moved);
}

}  // namespace triad
