#include "write/rules.h"

#include <algorithm>
#include <array>

#include "graph/interrupt.h"
#include "graph/text.h"
#include "write/constraints.h"
#include "write/inference.h"
#include "write/name_upkeep.h"
#include "write/objects.h"
#include "write/permissions.h"

namespace triad {
namespace {

void Refuse(std::optional<Violation> violation) {
  if (violation) {
    throw std::move(violation->error);
  }
}

bool HasEndTypes(const Property& property) {
  return !property.from_types.empty() || !property.to_types.empty();
}

Error Missing(std::string_view column, Number number) {
  return Error(sqlstate::kForeignKeyViolation, "{} {} does not exist", column, number)
      .Hint(
          "triad.node and triad.predicate give the number for an id, and create what is missing.");
}

// The checks of one batch of added triples.
class Admission {
 public:
  Admission(Writer& writer, std::span<const Fact> facts)
      : writer_(&writer),
        catalog_(&writer.catalog()),
        constraints_(writer.catalog(), writer.HidesValues()),
        facts_(facts),
        made_(&writer.memory().made) {}

  void Run() {
    RegisterSchema();
    Lock();
    writer_->Refresh();
    Permissions permissions(*writer_);
    for (const Fact& fact : facts_) {
      CheckCancel();
      permissions.RequireForLink(fact);
    }
    CheckScalars();
    IndexAdded(*writer_, facts_);
    for (const Fact& fact : facts_) {
      CheckCancel();
      const Property& property = catalog_->Definition(fact.predicate);
      Refuse(constraints_.CheckKey(fact, property));
      if (HasEndTypes(property)) {
        writer_->memory().typed_links.push_back(fact.id);
      }
      if (fact.IsLink() && fact.predicate != builtin::kType && !made_->IsWhole(fact.object)) {
        RefuseSharedPart(fact);
      }
      made_->NoteTriple(fact);
    }
  }

 private:
  // Any object becomes a property or a type by being used as one.
  void RegisterSchema() {
    Objects objects(*writer_);
    Vector<Number> predicates;
    for (const Fact& fact : facts_) {
      CheckCancel();
      if (predicates.empty() || predicates.back() != fact.predicate) {
        predicates.push_back(fact.predicate);
      }
      if (fact.predicate == builtin::kType) {
        objects.RegisterType(fact.object);
      }
    }
    SortUnique(predicates);
    for (const Number predicate : predicates) {
      if (!writer_->LockElement(predicate, Hold::kNone)) {
        throw Missing("predicate", predicate);
      }
      objects.RegisterProperty(predicate);
    }
  }

  // In ascending order, so that two statements do not wait for each other in turn.
  void Lock() {
    Vector<std::pair<Number, Hold>> holds;
    Vector<ValueLock> values;
    const auto need = [&](Number element, Hold hold) {
      if (!made_->Has(element)) {
        holds.emplace_back(element, hold);
      }
    };
    for (const Fact& fact : facts_) {
      CheckCancel();
      const Property& property = catalog_->Definition(fact.predicate);
      const Hold least = HasEndTypes(property) ? Hold::kExclusive : Hold::kExists;
      need(fact.subject, least);
      if (fact.IsLink()) {
        need(fact.object, fact.predicate == builtin::kType ? Hold::kNone : least);
      }
      for (const End end : constraints_.EndsOf(fact)) {
        if (!catalog_->Definition(end.property).IsCollection()) {
          need(end.node, Hold::kExclusive);
          scalar_ends_.push_back(end);
        }
      }
      if (property.key) {
        values.push_back(ValueLock::On(fact));
      }
    }
    // A document takes these two kinds of lock in the same order.
    SortUnique(values);
    writer_->LockValues(values);
    SortUnique(holds);
    for (std::size_t i = 0; i < holds.size(); ++i) {
      const auto [element, hold] = holds[i];
      const bool is_firmest = i + 1 == holds.size() || holds[i + 1].first != element;
      if (is_firmest && !writer_->LockElement(element, hold)) {
        throw Missing(IsTriple(element) ? "triple" : "object", element);
      }
    }
  }

  bool WasEmpty(End end) {
    const Property& property = catalog_->Definition(end.property);
    return property.undirected || property.master != kNoNumber ? made_->IsBare(end.node)
                                                               : made_->HasNoValues(end.node);
  }

  void CheckScalars() {
    Sort(scalar_ends_);
    const auto is_new = [&](Number id) {
      if (ids_.empty()) {
        std::ranges::transform(facts_, std::inserter(ids_, ids_.end()), &Fact::id);
      }
      return ids_.contains(id);
    };
    for (auto run = scalar_ends_.begin(); run != scalar_ends_.end();) {
      CheckCancel();
      const End end = *run;
      const auto next =
          std::find_if(run, scalar_ends_.end(), [&](End other) { return other != end; });
      // A value in another batch is found by whichever batch is checked later.
      const bool is_alone = next - std::exchange(run, next) == 1 && WasEmpty(end);
      Learn(*writer_, end.property, Cardinality::kScalar, Evidence::kCount);
      if (is_alone || !catalog_->Definition(end.property).IsScalar()) {
        continue;
      }
      auto violation = constraints_.CheckScalar(end, is_new);
      if (violation && !TryToWiden(*writer_, end.property)) {
        throw std::move(violation->error)
            .Hint("{} To change the value, use triad.replace.",
                  HintToWiden(*writer_, end.property));
      }
    }
  }

  // Only its parent links to a part, or else a part of its own, through a reverse property.
  void RefuseSharedPart(const Fact& fact) {
    const auto parent_of = [&](Number element) {
      return writer_->store().FindObject(element).value_or(ObjectRecord()).parent;
    };
    const Number parent = parent_of(fact.object);
    if (parent != kNoNumber && parent != fact.subject && parent_of(fact.subject) != fact.object) {
      throw Error(sqlstate::kCheckViolation,
                  "object \"{}\" is a part of \"{}\", and cannot be shared",
                  catalog_->IdOf(fact.object), Abbreviate(catalog_->IdOf(parent)))
          .Hint("Give a nested object an \"@id\" if others are to link to it.");
    }
  }

  Writer* writer_;
  Catalog* catalog_;
  PropertyConstraints constraints_;
  std::span<const Fact> facts_;
  MadeObjects* made_;
  Vector<End> scalar_ends_;
  HashSet<Number> ids_;
};

}  // namespace

bool Prepare(Fact& fact, const Property& property) {
  if (IsTriple(fact.predicate) || property.master != kNoNumber ||
      (fact.subject == fact.object && !property.loops)) {
    return false;
  }
  if (fact.IsLink()) {
    return !ValueTypeWithNumber(property.value_type) &&
           property.value_type != builtin::kEnumerationType;
  }
  auto converted = AsValueOf(property, fact.literal);
  if (!converted || HoldsOnlyLinks(property) || fact.predicate == builtin::kType) {
    return false;
  }
  fact.literal = std::move(*converted);
  return true;
}

void RefuseUnprepared(Writer& writer, Fact fact, const Property& property) {
  Catalog& catalog = writer.catalog();
  if (IsTriple(fact.predicate)) {
    throw Missing("predicate", fact.predicate);
  }
  if (property.master != kNoNumber) {
    const std::string& master = catalog.PropertyName(property.master);
    throw Error(sqlstate::kWrongObjectType, "property \"{}\" is the reverse of \"{}\"",
                Abbreviate(catalog.PropertyName(fact.predicate)), Abbreviate(master))
        .Hint("Exchange subject and object, and use triad.predicate({}).", QuoteSql(master));
  }
  if (fact.predicate == builtin::kType && !fact.IsLink()) {
    throw Error(sqlstate::kCheckViolation, "a type must be an object, and not a value")
        .Hint("Put triad.node('/class/<name>') in the column \"object\".");
  }
  PropertyConstraints constraints(catalog, writer.HidesValues());
  Refuse(constraints.CheckValueType(fact, property));
  Refuse(constraints.CheckLoop(fact, property));
}

void CheckAdded(Writer& writer, std::span<const Fact> facts) { Admission(writer, facts).Run(); }

void NoteRemoved(Writer& writer, std::span<const Fact> facts) {
  Permissions permissions(writer);
  for (const Fact& fact : facts) {
    CheckCancel();
    permissions.RequireForLink(fact);
    if (fact.predicate == builtin::kType) {
      writer.memory().untyped_objects.push_back(fact.subject);
    }
  }
  UnindexRemoved(writer, facts);
}

void Cascade(Writer& writer, std::span<const Fact> facts) {
  Store& store = writer.store();
  Vector<Number> about;
  for (const Fact& fact : facts) {
    CheckCancel();
    store.ForEach({fact.id}, kNoLimit, [&](const Entry& entry) { about.push_back(entry.id); });
    std::ranges::copy(store.LinksToTriple(fact.id), std::back_inserter(about));
  }
  SortUnique(about);
  writer.DeleteDependentTriples(about);
}

void CheckDeferred(Writer& writer) {
  Store& store = writer.store();
  IndexMade(writer, std::exchange(writer.memory().made, {}));
  Vector<Number> links = std::exchange(writer.memory().typed_links, {});
  Vector<Number> objects = std::exchange(writer.memory().untyped_objects, {});
  std::vector<Property> properties;
  if (!objects.empty()) {
    properties = store.AllProperties();
    std::erase_if(properties, std::not_fn(HasEndTypes));
  }
  SortUnique(objects);
  for (std::size_t i = 0; i < objects.size() && !properties.empty(); ++i) {
    writer.LockElement(objects[i], Hold::kExclusive);
    writer.Refresh();
    for (const Property& property : properties) {
      for (const Probe& probe : {Probe{objects[i], property.number},
                                 Probe::Links(objects[i], {property.number, true})}) {
        store.ForEach(probe, kNoLimit, [&](const Entry& entry) { links.push_back(entry.id); });
      }
    }
  }
  PropertyConstraints constraints(writer.catalog(), writer.HidesValues());
  for (const Number link : links) {
    CheckCancel();
    if (const auto fact = store.FindFact(link)) {
      Refuse(constraints.CheckEndTypes(*fact, writer.catalog().Definition(fact->predicate)));
    }
  }
}

}  // namespace triad
