#include "write/documents.h"

#include <algorithm>
#include <map>
#include <set>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"
#include "write/constraints.h"
#include "write/drafter.h"
#include "write/editor.h"
#include "write/inference.h"

namespace triad {
namespace {

using Role = Draft::Role;

constexpr std::size_t kRowsPerBatch = 8192;

// An array of texts in different languages is how a document gives a scalar its translations.
bool IsTranslations(const Field& field) {
  std::set<std::string> languages;
  return std::ranges::any_of(field.items, [](const Item& i) { return !i.literal.lang.empty(); }) &&
         std::ranges::all_of(field.items, [&](const Item& item) {
           return languages.insert(item.literal.CountedLanguage()).second;
         });
}

void LearnCardinalities(Writer& writer, const Drafts& drafts) {
  // In order of number, since learning takes a lock.
  std::map<Number, bool> bracketed;
  for (const Draft& draft : drafts) {
    CheckCancel();
    for (const Field& field : draft.fields) {
      if (field.bracketed || !field.items.empty()) {
        bracketed[field.property] |= field.bracketed;
      }
    }
  }
  for (const auto& [property, several] : bracketed) {
    Learn(writer, property, several ? Cardinality::kCollection : Cardinality::kScalar,
          Evidence::kSyntax);
  }
}

void CheckShape(Writer& writer, const Field& field) {
  Catalog& catalog = writer.catalog();
  if (field.bracketed && !field.items.empty() && catalog.Definition(field.property).IsScalar() &&
      !IsTranslations(field) && !TryToWiden(writer, field.property)) {
    List values;
    for (const Item& item : field.items) {
      values.push_back(item.target == nullptr ? item.literal.json : Value(Map()));
    }
    throw Error(sqlstate::kCheckViolation, "scalar property \"{}\" cannot take an array",
                Abbreviate(catalog.PropertyName(field.property)))
        .Detail("The array is {}.", ShowJson(Value(std::move(values))))
        .Hint("{}", HintToWiden(writer, field.property));
  }
  const auto literal = std::ranges::find(field.items, nullptr, &Item::target);
  if (catalog.Definition(field.property).master != kNoNumber && literal != field.items.end()) {
    throw Error(sqlstate::kCheckViolation, "reverse property \"{}\" holds only links",
                Abbreviate(catalog.PropertyName(field.property)))
        .Detail("The value is {}.", ShowJson(literal->literal.json))
        .Hint("Link to an object: write {{\"@id\": ...}}.");
  }
}

void NameByKey(Objects& objects, Drafts& drafts, Number type, std::string_view key) {
  const IdPath name_space = objects.writer().catalog().NamespaceOf(type);
  for (Draft& draft : drafts) {
    CheckCancel();
    if (draft.role != Role::kRoot || draft.id || draft.number != kNoNumber) {
      continue;
    }
    const auto field = std::ranges::find(draft.fields, key, &Field::key);
    const bool has_one =
        field != draft.fields.end() && field->items.size() == 1 && !field->bracketed;
    auto text = has_one ? KeyText(field->items.front().literal) : std::nullopt;
    if (!text) {
      throw Error(sqlstate::kNotNullViolation, "document lacks a value of key \"{}\"",
                  Abbreviate(key))
          .At(draft.Path())
          .Hint("A key is one string that is not empty, or one number.");
    }
    field->identifies = true;
    draft.id = name_space;
    draft.id->keys.push_back(std::move(*text));
  }
}

void IdentifyByIds(Objects& objects, Drafts& drafts, Edit edit) {
  Vector<Reference> references;
  for (Draft& draft : drafts) {
    CheckCancel();
    if (draft.role == Role::kPart && (draft.id || draft.number != kNoNumber)) {
      draft.role = Role::kNested;
    }
    if (draft.id && edit == Edit::kRemove) {
      draft.number = objects.writer().catalog().Find(*draft.id);
    } else if (draft.id) {
      references.push_back({std::move(*draft.id)});
    }
  }
  const Vector<Number> numbers = objects.EnsureAll(references);
  auto next = numbers.begin();
  for (Draft& draft : drafts) {
    if (draft.id && edit != Edit::kRemove) {
      draft.number = *next++;
    }
  }
}

// The values of declared keys that a draft carries, as facts without a subject.
Vector<Fact> DeclaredKeys(Catalog& catalog, const Draft& draft) {
  Vector<Fact> keys;
  for (const Field& field : draft.fields) {
    if (draft.role == Role::kLink || !catalog.Definition(field.property).key) {
      continue;
    }
    for (const Item& item : field.items) {
      if (item.target == nullptr) {
        keys.push_back({.predicate = field.property, .literal = item.literal});
      }
    }
  }
  return keys;
}

// Finds objects by their declared keys: among those stored, and among earlier drafts.
class KeyOwners {
 public:
  KeyOwners(Writer& writer, const Drafts& drafts) : store_(&writer.store()) {
    Vector<ValueLock> locks;
    for (const Draft& draft : drafts) {
      CheckCancel();
      for (const Fact& key : DeclaredKeys(writer.catalog(), draft)) {
        locks.push_back(ValueLock::On(key));
      }
    }
    SortUnique(locks);
    writer.LockValues(locks);
  }

  // Where the keys belong to several objects, the rules refuse the write.
  Number Find(const Vector<Fact>& keys) {
    for (const Fact& key : keys) {
      if (const auto drafted = drafted_.find(Describe(key)); drafted != drafted_.end()) {
        return drafted->second;
      }
      if (const Vector<Number> owners = OwnersOfValue(*store_, key); !owners.empty()) {
        return owners.front();
      }
    }
    return kNoNumber;
  }

  void Add(const Vector<Fact>& keys, Number owner) {
    for (const Fact& key : keys) {
      drafted_.emplace(Describe(key), owner);
    }
  }

 private:
  static List Describe(const Fact& key) { return {Value::Integer(key.predicate), key.Target()}; }

  Store* store_;
  HashMap<List, Number, ValueHash, ValueEqual> drafted_;
};

void IdentifyByKeys(Objects& objects, Drafts& drafts, Edit edit) {
  Catalog& catalog = objects.writer().catalog();
  KeyOwners owners(objects.writer(), drafts);
  for (Draft& draft : drafts) {
    CheckCancel();
    const Vector<Fact> keys = DeclaredKeys(catalog, draft);
    const bool is_named = draft.id || draft.number != kNoNumber;
    if (!is_named && !keys.empty()) {
      draft.role = draft.role == Role::kPart ? Role::kNested : draft.role;
      draft.number = owners.Find(keys);
      for (Field& field : draft.fields) {
        field.identifies |= edit == Edit::kRemove && catalog.Definition(field.property).key;
      }
    } else if (!is_named && draft.role == Role::kRoot && edit == Edit::kRemove) {
      throw Error(sqlstate::kInvalidParameterValue, "document does not name an object")
          .At(draft.Path())
          .Hint("Give it an \"@id\" or a declared key, or pass a type and a key.");
    }
    if (draft.number == kNoNumber && edit != Edit::kRemove &&
        (draft.role == Role::kRoot || draft.role == Role::kNested)) {
      draft.number = objects.Fresh();
    }
    owners.Add(keys, draft.number);
  }
}

// Its parent knows a part by its content, and nothing else may link to it.
void RefuseNamedParts(Objects& objects, const Drafts& drafts) {
  Writer& writer = objects.writer();
  for (const Draft& draft : drafts) {
    CheckCancel();
    if (draft.role == Role::kNested && draft.number != kNoNumber && !objects.IsNew(draft.number) &&
        writer.store().FindObject(draft.number).value_or(ObjectRecord()).parent != kNoNumber) {
      throw Error(sqlstate::kCheckViolation, "object \"{}\" is a part, and cannot be linked to",
                  writer.catalog().IdOf(draft.number))
          .At(draft.Path())
          .Hint("Give its content without the \"@id\", or edit it as a document of its own.");
    }
  }
}

}  // namespace

void Conform(Writer& writer, Drafts& drafts, Edit edit) {
  if (edit != Edit::kRemove) {
    LearnCardinalities(writer, drafts);
  }
  for (Draft& draft : drafts) {
    CheckCancel();
    for (Field& field : draft.fields) {
      try {
        if (edit != Edit::kRemove) {
          CheckShape(writer, field);
        }
      } catch (Error& error) {
        throw std::move(error).At(JsonPath(draft.Path(), field.key));
      }
      const Property& property = writer.catalog().Definition(field.property);
      // Where a declaration was accepted with violations, a value may be held as it was written.
      const Vector<Item> as_written =
          edit == Edit::kRemove && property.has_violations ? field.items : Vector<Item>();
      for (Item& item : field.items) {
        // One that does not fit is left for the rules to refuse.
        if (property.value_type != kNoNumber && item.target == nullptr) {
          item.literal = AsValueOf(property, item.literal).value_or(item.literal);
        }
      }
      field.items.insert(field.items.end(), as_written.begin(), as_written.end());
    }
  }
}

void Identify(Objects& objects, Drafts& drafts, Edit edit) {
  IdentifyByIds(objects, drafts, edit);
  IdentifyByKeys(objects, drafts, edit);
  RefuseNamedParts(objects, drafts);
  // Otherwise two calls that add one value could both find it missing.
  Catalog& catalog = objects.writer().catalog();
  Vector<Number> edited;
  for (const Draft& draft : drafts) {
    CheckCancel();
    if (!draft.fields.empty()) {
      edited.push_back(draft.number);
    }
    for (const Field& field : draft.fields) {
      const Property& property = catalog.Definition(field.property);
      for (const Item& item : field.items) {
        if (item.target != nullptr && (property.undirected || property.master != kNoNumber)) {
          edited.push_back(item.target->number);
        }
      }
    }
  }
  objects.HoldForEditing(std::move(edited));
}

Vector<Number> EditDocuments(Writer& writer, Edit edit, const Value& documents,
                             const DocumentOptions& options) {
  if (options.key && !options.type) {
    throw Error(sqlstate::kInvalidParameterValue, "a key needs a type")
        .Hint("Pass a type too, or declare the key with triad.define({}, key => true).",
              QuoteSql(*options.key));
  }
  Objects objects(writer);
  Drafts drafts;
  Drafter drafter(objects, edit, drafts);
  const auto type = options.type ? std::optional(drafter.TypeNamed(*options.type)) : std::nullopt;
  if (type == kNoNumber) {
    throw Error(sqlstate::kUndefinedObject, "type \"{}\" does not exist",
                Abbreviate(options.type.value_or("")));
  }
  drafter.Read(documents, type);
  Conform(writer, drafts, edit);
  if (type && options.key) {
    NameByKey(objects, drafts, *type, *options.key);
  }
  Identify(objects, drafts, edit);

  Editor editor(objects);
  Vector<Number> roots;
  for (const Draft& draft : drafts) {
    if (draft.role == Role::kRoot) {
      roots.push_back(draft.number);
    }
    // To a removal, a nested object is only a value to take away.
    if (draft.number != kNoNumber &&
        (draft.role == Role::kRoot || (draft.role == Role::kNested && edit != Edit::kRemove))) {
      editor.Apply(draft, edit);
    }
    // Additions cannot mend one another, so they may go in batches, which take far less memory.
    if (edit == Edit::kAdd && editor.rows_pending() > kRowsPerBatch) {
      editor.Flush();
    }
  }
  editor.Flush();
  return roots;
}

}  // namespace triad
