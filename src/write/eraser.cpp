#include "write/eraser.h"

#include <algorithm>

#include "graph/interrupt.h"
#include "graph/ownership.h"
#include "graph/text.h"
#include "write/permissions.h"

namespace triad {
namespace {

void RefuseInUse(Writer& writer, Number object) {
  Store& store = writer.store();
  const auto refuse = [&](std::string_view reason) {
    throw Error(sqlstate::kDependentObjectsStillExist, "object \"{}\" cannot be deleted",
                Abbreviate(writer.catalog().IdOf(object)))
        .Detail("{}", reason);
  };
  if (IsBuiltIn(object)) {
    refuse("It is built in.");
  }
  if (store.FindProperty(object) || store.IsType(object)) {
    refuse("It is a type or a property.");
  }
  if (store.IsNamespace(object)) {
    refuse("The ids of other objects begin with its id.");
  }
  if (store.FindObject(object).value_or(ObjectRecord()).parent == kNoNumber &&
      IsNamedBySchema(store, object)) {
    refuse("The schema or a permission refers to it.");
  }
}

}  // namespace

void Eraser::EraseFact(const Fact& fact) {
  if (!doomed_.insert(fact.id).second) {
    return;
  }
  unvisited_.push_back(fact.id);
  ErasePartOf(fact);
}

void Eraser::ErasePartOf(const Fact& fact) {
  const auto erase_if_part = [&](Number end, Number other_end) {
    if (writer_->store().FindObject(end).value_or(ObjectRecord()).parent == other_end) {
      EraseObject(end);
    }
  };
  if (fact.IsLink()) {
    erase_if_part(fact.object, fact.subject);
    erase_if_part(fact.subject, fact.object);
  }
}

void Eraser::EraseObject(Number object) {
  if (doomed_.insert(object).second) {
    unvisited_.push_back(object);
  }
}

void Eraser::VisitLinksTo(Number object) {
  Store& store = writer_->store();
  if (!properties_) {
    properties_ = store.AllProperties();
  }
  for (const Property& property : *properties_) {
    CheckCancel();
    for (const Fact& fact : store.Facts(Probe::Links(object, {property.number, true}))) {
      EraseFact(fact);
    }
  }
}

void Eraser::Visit(Number element) {
  if (!IsTriple(element)) {
    // Whoever links to it holds it, so after this lock every link to it can be seen.
    writer_->LockElement(element, Hold::kDelete);
    writer_->Refresh();
    RefuseInUse(*writer_, element);
    VisitLinksTo(element);
  }
  for (const Fact& fact : writer_->store().Facts({element})) {
    EraseFact(fact);
  }
}

void Eraser::Flush() {
  while (!unvisited_.empty()) {
    CheckCancel();
    const Number element = unvisited_.back();
    unvisited_.pop_back();
    Visit(element);
  }
  Vector<Number> triples;
  Vector<Number> objects;
  for (const Number element : std::exchange(doomed_, {})) {
    (IsTriple(element) ? triples : objects).push_back(element);
    writer_->memory().made.Forget(element);
  }
  Sort(triples);
  writer_->DeleteTriples(triples);
  writer_->DeleteObjects(objects);
}

bool Delete(Writer& writer, std::string_view id) {
  const Number element = writer.catalog().Find(id);
  if (element == kNoNumber) {
    return false;
  }
  if (!IsTriple(element)) {
    RefuseInUse(writer, element);
  }
  if (!writer.LockElement(element, Hold::kDelete)) {
    return false;
  }
  Permissions permissions(writer);
  permissions.Require(element);
  for (const KeyRecord& key : writer.store().Keys({element}, kNoLimit)) {
    permissions.RequireForKey(key.key.name_space);
  }
  Eraser eraser(writer);
  if (const auto fact = writer.store().FindFact(element)) {
    eraser.EraseFact(*fact);
  } else {
    eraser.EraseObject(element);
  }
  eraser.Flush();
  return true;
}

}  // namespace triad
