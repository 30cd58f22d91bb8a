#include "write/schema_editor.h"

#include "graph/builtins.h"
#include "graph/interrupt.h"
#include "graph/ownership.h"
#include "graph/schema_view.h"
#include "graph/text.h"
#include "write/define.h"

namespace triad {
namespace {

using namespace builtin;

Error ReadOnly(std::string_view property) {
  return {sqlstate::kGeneratedAlways, "property \"{}\" cannot be written", property};
}

}  // namespace

void SchemaEditor::Declare(Number property, Declaration declaration) {
  declaration.property = Id(property);
  writer_->Unrestricted([&](Writer& writer) { Define(writer, declaration); });
}

void SchemaEditor::Clear(Number subject, Number predicate) {
  for (const Fact& link : writer_->store().SchemaLinks({subject, predicate})) {
    writer_->DeleteSchemaLink(link);
  }
}

void SchemaEditor::Store(const Fact& fact) {
  if (fact.IsLink() && !writer_->LockElement(fact.object, Hold::kExists)) {
    throw Error(sqlstate::kForeignKeyViolation, "object has been deleted");
  }
  if (const Property* property = FindBuiltInProperty(fact.predicate);
      property != nullptr && property->IsScalar()) {
    Clear(fact.subject, fact.predicate);
  }
  writer_->memory().made.NoteUse(fact.subject);
  writer_->InsertSchemaLink(fact);
}

void SchemaEditor::AddType(const Fact& fact) {
  switch (fact.object) {
    case kTypeType: objects_->RegisterType(fact.subject); break;
    case kPropertyType: objects_->RegisterProperty(fact.subject); break;
    case kNamespaceType: Store(fact); break;
    case kDomainType:
    case kPermissionType:
      permissions_.RequireToRestrict(fact.subject);
      Store(fact);
      if (fact.object == kDomainType) {
        const Number creator = objects_->Ensure("/user/" + EscapeKey(writer_->CurrentRole()));
        if (writer_->store().SchemaLinks(Probe::Links(fact.subject, {kOwners}, creator)).empty()) {
          Store({.subject = fact.subject, .predicate = kOwners, .object = creator});
        }
      }
      break;
    default:
      throw Error(sqlstate::kGeneratedAlways, "type \"{}\" cannot be given to an object",
                  Id(fact.object));
  }
}

void SchemaEditor::SetExpectedType(Number property, Number type) {
  Clear(property, kExpectedType);
  if (writer_->catalog().Definition(property).master == kNoNumber) {
    Declare(property, {.property = "", .value_type = type == kNoNumber ? "" : Id(type)});
  } else if (ValueTypeWithNumber(type) || type == kEnumerationType) {
    throw Error(sqlstate::kInvalidParameterValue, "a reverse property cannot expect values");
  } else if (type != kNoNumber) {
    objects_->RegisterType(type);
    Store({.subject = property, .predicate = kExpectedType, .object = type});
  }
}

void SchemaEditor::SetMaster(Number reverse, Number master) {
  const Property before = writer_->catalog().Definition(reverse);
  const Number expected_type = before.master != kNoNumber
                                   ? SchemaTarget(writer_->store(), reverse, kExpectedType)
                                   : before.value_type;
  SetExpectedType(reverse, kNoNumber);
  if (before.master != kNoNumber) {
    Declare(before.master, {.property = "", .reverse = ""});
  }
  if (master != kNoNumber) {
    Declare(master, {.property = "", .reverse = Id(reverse)});
  }
  SetExpectedType(reverse, expected_type);
}

void SchemaEditor::SetUniqueKeys(const Fact& fact) {
  // Whoever adds a key holds its namespace.
  writer_->LockElement(fact.subject, Hold::kDelete);
  writer_->Refresh();
  HashSet<Number> seen;
  for (const KeyRecord& key : writer_->store().Keys({kNoNumber, fact.subject}, kNoLimit)) {
    CheckCancel();
    if (fact.literal.json.IsTrue() && !seen.insert(key.object).second) {
      throw Error(sqlstate::kCheckViolation, "object \"{}\" has several keys in \"{}\"",
                  Abbreviate(Id(key.object)), Abbreviate(Id(fact.subject)));
    }
  }
  Store(fact);
}

void SchemaEditor::CheckTarget(const Fact& fact) {
  SchemaView view(writer_->store());
  const auto require = [&](Number object, std::string_view what,
                           std::initializer_list<Number> types) {
    if (std::ranges::none_of(types, [&](Number type) {
          return view.Has(Probe::Links(object, {kSchemaType}, type));
        })) {
      throw Error(sqlstate::kWrongObjectType, "\"{}\" is not a {}", Abbreviate(Id(object)), what);
    }
  };
  if (fact.IsLink() && view.FindObject(fact.object).value_or(ObjectRecord()).parent != kNoNumber) {
    throw Error(sqlstate::kWrongObjectType, "the schema cannot refer to a part");
  }
  if (fact.predicate == kOwners || fact.predicate == kPermits) {
    const bool is_of_domain = fact.predicate == kOwners;
    require(fact.subject, is_of_domain ? "domain" : "permission",
            {is_of_domain ? kDomainType : kPermissionType});
    if (view.OldestKey(fact.object).value_or(Key()).name_space != kUsers) {
      throw Error(sqlstate::kWrongObjectType, "\"{}\" is not a user", Abbreviate(Id(fact.object)))
          .Hint("The id of a role is \"/user/<role>\".");
    }
  } else if (fact.predicate == kPermission) {
    require(fact.object, "permission", {kPermissionType, kDomainType});
  }
}

void SchemaEditor::Add(const Fact& fact) {
  const Number subject = fact.subject;
  if (fact.predicate == kLength || fact.predicate == kContentMediaType) {
    throw ReadOnly(Id(fact.predicate));
  }
  if (fact.predicate == kPermission) {
    permissions_.RequireAdministrator("change a permission");
  }
  permissions_.Require(subject);
  CheckTarget(fact);
  const Number owner_type = writer_->store().OldestKey(fact.predicate).value_or(Key()).name_space;
  if (owner_type == kTypeType || owner_type == kPropertyType) {
    if (IsBuiltIn(subject)) {
      throw Error(sqlstate::kWrongObjectType, "the definition of \"{}\" is built in", Id(subject));
    }
    AddType({.subject = subject, .object = owner_type});
  }
  switch (fact.predicate) {
    case kSchemaType: AddType(fact); return;
    case kExpectedType: SetExpectedType(subject, fact.object); return;
    case kMasterProperty: SetMaster(subject, fact.object); return;
    case kUniqueKeys: SetUniqueKeys(fact); return;
    case kUnique:
      Declare(subject, {"", fact.literal.json.IsTrue() ? "scalar" : "collection"});
      return;
    case kDomain:
    case kSchema:
      permissions_.RequireToRestrict(subject);
      permissions_.Require(fact.object);
      break;
    default: break;
  }
  if (fact.predicate == kSchema || fact.predicate == kExtends) {
    objects_->RegisterType(fact.object);
  }
  Store(fact);
}

void SchemaEditor::Remove(const Fact& fact) {
  if (fact.predicate == kLength || fact.predicate == kContentMediaType) {
    throw ReadOnly(Id(fact.predicate));
  }
  if (fact.predicate == kPermission) {
    permissions_.RequireAdministrator("change a permission");
  }
  permissions_.Require(fact.subject);
  const bool is_stored = !IsBuiltIn(fact.id);
  if (fact.predicate == kExpectedType) {
    SetExpectedType(fact.subject, kNoNumber);
  } else if (fact.predicate == kMasterProperty && !IsBuiltIn(fact.subject)) {
    SetMaster(fact.subject, kNoNumber);
  } else if (is_stored && fact.object != kContentType) {
    writer_->DeleteSchemaLink(fact);
  } else {
    throw Error(sqlstate::kDependentObjectsStillExist, "that link of \"{}\" cannot be deleted",
                Abbreviate(Id(fact.subject)))
        .Detail("It follows from what the object is, or from its id.");
  }
}

}  // namespace triad
