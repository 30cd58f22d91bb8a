#include "write/merge.h"

#include <map>

#include "graph/interrupt.h"
#include "graph/ownership.h"
#include "graph/reader.h"
#include "graph/text.h"
#include "write/constraints.h"
#include "write/contents.h"
#include "write/eraser.h"
#include "write/keys.h"
#include "write/objects.h"
#include "write/permissions.h"

namespace triad {
namespace {

Number ObjectNamed(Catalog& catalog, std::string_view id) {
  const Number object = catalog.Find(id);
  if (object == kNoNumber) {
    throw Error(sqlstate::kUndefinedObject, "object \"{}\" does not exist", Abbreviate(id));
  }
  return object;
}

class Merger {
 public:
  Merger(Writer& writer, Number keep, Number other)
      : writer_(&writer),
        catalog_(&writer.catalog()),
        store_(&writer.store()),
        keep_(keep),
        other_(other) {}

  void Run() {
    for (const Number object : {std::min(keep_, other_), std::max(keep_, other_)}) {
      if (!writer_->LockElement(object, object == other_ ? Hold::kDelete : Hold::kExclusive)) {
        throw Error(sqlstate::kUndefinedObject, "object has been deleted");
      }
    }
    writer_->Refresh();
    for (const Number object : {keep_, other_}) {
      RefuseUnfit(object);
      Permissions(*writer_).Require(object);
    }
    MoveTriples();
    MoveKeys();
    Vector<Fact> guids = store_->SchemaLinks({other_, builtin::kFormerGuid});
    const Guid guid = store_->FindObject(other_).value_or(ObjectRecord()).guid;
    guids.push_back({.predicate = builtin::kFormerGuid, .literal = {Value::String(guid.Hex())}});
    writer_->memory().made.Forget(other_);
    writer_->DeleteObjects({&other_, 1});
    for (Fact& link : guids) {
      link.subject = keep_;
      writer_->InsertSchemaLink(link);
    }
  }

 private:
  void RefuseUnfit(Number object) {
    const auto refuse_if = [&](bool is_unfit, std::string_view reason) {
      if (is_unfit) {
        throw Error(sqlstate::kWrongObjectType, "\"{}\" cannot be merged",
                    Abbreviate(catalog_->IdOf(object)))
            .Detail("{}", reason);
      }
    };
    refuse_if(IsTriple(object), "It is a triple.");
    refuse_if(IsBuiltIn(object), "It is built in.");
    refuse_if(store_->FindObject(object).value_or(ObjectRecord()).parent != kNoNumber,
              "It is a part.");
    refuse_if(catalog_->IsProperty(object) || store_->IsType(object) || RoleOf(*store_, object) ||
                  !store_->SchemaLinks({object, builtin::kSchemaType}).empty() ||
                  (object == other_ && IsNamedBySchema(*store_, object)),
              "It belongs to the schema, or is a user or content.");
  }

  // By id, so that a loop comes once.
  std::map<Number, Fact, std::less<>, Counted<std::pair<const Number, Fact>>> TriplesOfOther() {
    std::map<Number, Fact, std::less<>, Counted<std::pair<const Number, Fact>>> triples;
    std::vector<Probe> probes{{other_}};
    for (const Property& property : store_->AllProperties()) {
      probes.push_back(Probe::Links(other_, {property.number, true}));
    }
    for (const Probe& probe : probes) {
      for (Fact& fact : store_->Facts(probe)) {
        triples.emplace(fact.id, std::move(fact));
      }
    }
    return triples;
  }

  // Such a triple says more than its twin.
  bool IsDescribed(const Fact& fact) {
    return store_->Has({fact.id}) || !store_->LinksToTriple(fact.id).empty();
  }

  bool IsRedundant(const Fact& moved) {
    if (IsDescribed(moved)) {
      return false;
    }
    const auto is_twin = [&](const Fact& fact) {
      return fact.id != moved.id &&
             (fact.SameTarget(moved) || (catalog_->Definition(moved.predicate).IsScalar() &&
                                         contents_.Of(fact) == contents_.Of(moved)));
    };
    return std::ranges::any_of(
               store_->Facts({moved.subject, moved.predicate, KeysEqualTo(moved.Target())}),
               is_twin) ||
           (catalog_->Definition(moved.predicate).undirected &&
            store_->Has(Probe::Links(moved.object, {moved.predicate}, moved.subject)));
  }

  bool HoldsRedundantPart(const Fact& fact) {
    if (fact.subject != other_ || !HoldsPart(*store_, fact) || IsDescribed(fact)) {
      return false;
    }
    const auto [kept, is_new] = kept_contents_.try_emplace(fact.predicate);
    for (const Fact& held : is_new ? store_->Facts({keep_, fact.predicate}) : Vector<Fact>()) {
      kept->second.insert(contents_.Of(held));
    }
    return kept->second.contains(contents_.Of(fact));
  }

  // Even where the property is only guessed to be a scalar.
  void RefuseConflict(const Fact& moved) {
    for (const End end : PropertyConstraints(*catalog_, false).EndsOf(moved)) {
      const Property& property = catalog_->Definition(end.property);
      if (end.node != keep_ || !property.IsScalar()) {
        continue;
      }
      Fact turned = moved;
      turned.object = moved.subject == keep_ ? moved.object : moved.subject;
      for (Fact& held : FactsFrom(*store_, keep_, property.StepsFrom())) {
        held.object = held.object == other_ ? keep_ : held.object;
        if (held.literal.CountedLanguage() == moved.literal.CountedLanguage() &&
            !SameValue(held, turned)) {
          throw Error(sqlstate::kCheckViolation, "the objects differ in scalar property \"{}\"",
                      Abbreviate(catalog_->PropertyName(end.property)))
              .Hint("Remove one of the two values first.");
        }
      }
    }
  }

  // The members of the other's collections follow those of the kept one.
  void Shift(std::optional<std::int32_t>& index, Step step) {
    if (!index) {
      return;
    }
    const auto [known, is_new] = shifts_.try_emplace(step);
    for (const Fact& fact : is_new ? FactsFrom(*store_, keep_, {step}) : Vector<Fact>()) {
      known->second = std::max(known->second, std::int64_t{fact.index.value_or(-1)} + 1);
    }
    const std::int64_t shifted = *index + known->second;
    index = std::in_range<std::int32_t>(shifted) ? std::optional(static_cast<std::int32_t>(shifted))
                                                 : std::nullopt;
  }

  void MoveTriples() {
    Vector<Number> redundant;
    Vector<Fact> moved;
    Eraser parts(*writer_);
    for (auto& [id, fact] : TriplesOfOther()) {
      CheckCancel();
      if (HoldsRedundantPart(fact)) {
        parts.EraseFact(fact);
        continue;
      }
      const Number far_end = fact.subject == other_ ? fact.object : fact.subject;
      if (store_->FindObject(far_end).value_or(ObjectRecord()).parent == other_) {
        writer_->memory().made.Forget(far_end);
        writer_->SetParent(far_end, keep_);
      }
      if (fact.subject == other_) {
        fact.subject = keep_;
        Shift(fact.index, {fact.predicate});
      }
      if (fact.object == other_) {
        fact.object = keep_;
        Shift(fact.reverse_index, {fact.predicate, true});
      }
      if (IsRedundant(fact)) {
        redundant.push_back(id);
      } else {
        RefuseConflict(fact);
        moved.push_back(std::move(fact));
      }
    }
    writer_->DeleteTriples(redundant);
    writer_->UpdateTriples(moved);
    parts.Flush();
  }

  void MoveKeys() {
    for (const KeyRecord& key : store_->Keys({other_}, kNoLimit)) {
      RemoveKey(*writer_, key);
      AddKey(*writer_, keep_,
             {key.key.name_space == other_ ? keep_ : key.key.name_space, key.key.value}, false);
    }
    for (const KeyRecord& key : store_->Keys({kNoNumber, other_}, kNoLimit)) {
      CheckCancel();
      Objects(*writer_).HoldForEditing({key.object});
      RemoveKey(*writer_, key);
      if (store_->FindKey(keep_, key.key.value) != key.object) {
        AddKey(*writer_, key.object, {keep_, key.key.value}, false);
      }
    }
  }

  Writer* writer_;
  Catalog* catalog_;
  Store* store_;
  Number keep_;
  Number other_;
  Contents contents_{*catalog_};
  // By predicate.
  std::map<Number, HashSet<Content>> kept_contents_;
  std::map<Step, std::int64_t> shifts_;
};

}  // namespace

Number Merge(Writer& writer, std::string_view keep, std::string_view other) {
  const Number kept = ObjectNamed(writer.catalog(), keep);
  if (const Number merged = ObjectNamed(writer.catalog(), other); merged != kept) {
    Merger(writer, kept, merged).Run();
  }
  return kept;
}

}  // namespace triad
