#include "graph/schema_view.h"

#include "graph/builtins.h"
#include "graph/error.h"
#include "graph/interrupt.h"
#include "graph/ownership.h"

namespace triad {
namespace {

using namespace builtin;

constexpr int kPlaceBits = 20;

// Odd, as that of a triple is, but negative. It sorts as the rank does.
constexpr Number DerivedId(std::int64_t rank) { return 1 - (2 * (kLinkKeys.last - rank)); }

}  // namespace

Fact FactOfKey(const KeyRecord& key) {
  return {.id = DerivedId(key.number),
          .subject = key.object,
          .predicate = kKey,
          .object = key.key.name_space,
          .literal = {Value::String(key.key.value), std::string(IdOf(ValueType::kKey))},
          .write = key.write};
}

const Key* SchemaView::ImpliedKey(Number object) const {
  const Number position = (object - kFirstImplied) / 2;
  return object >= kFirstImplied && !IsTriple(object) && position < std::ssize(implied_)
             ? &implied_[static_cast<std::size_t>(position)]
             : nullptr;
}

Number SchemaView::Imply(Number name_space, std::string_view value) {
  if (const Number stored = base().FindKey(name_space, value)) {
    return stored;
  }
  const auto known = std::ranges::find_if(
      implied_, [&](const Key& key) { return key.name_space == name_space && key.value == value; });
  const Number object = kFirstImplied + (2 * (known - implied_.begin()));
  if (!IsBuiltIn(object)) {
    throw Error(sqlstate::kProgramLimitExceeded, "query meets too many users and languages");
  }
  if (known == implied_.end()) {
    implied_.push_back({name_space, std::string(value)});
  }
  return object;
}

Number SchemaView::FindKey(Number name_space, std::string_view value) {
  const Number stored = base().FindKey(name_space, value);
  return stored == kNoNumber && IsImplied(*this, name_space, value) ? Imply(name_space, value)
                                                                    : stored;
}

std::optional<ObjectRecord> SchemaView::FindObject(Number object) {
  return ImpliedKey(object) != nullptr ? ObjectRecord() : base().FindObject(object);
}

std::optional<Key> SchemaView::OldestKey(Number object) {
  const Key* key = ImpliedKey(object);
  return key != nullptr ? *key : base().OldestKey(object);
}

Vector<KeyRecord> SchemaView::Keys(KeyProbe probe, std::size_t limit) {
  const Key* key = ImpliedKey(probe.object);
  return key != nullptr ? Vector<KeyRecord>{{probe.object, *key}} : base().Keys(probe, limit);
}

std::optional<Property> SchemaView::FindProperty(Number object) {
  if (const Property* built_in = FindBuiltInProperty(object)) {
    return *built_in;
  }
  auto property = base().FindProperty(object);
  // A reverse property has no values to hold to a type, so its expected type is a link.
  if (property && property->master != kNoNumber) {
    property->value_type = SchemaTarget(*this, object, kExpectedType);
  }
  return property;
}

bool SchemaView::IsType(Number object) { return IsBuiltInType(object) || base().IsType(object); }

std::vector<Number> SchemaView::DerivedTypes(Number object) {
  const Number name_space = OldestKey(object).value_or(Key()).name_space;
  const bool is_domain =
      object == kTypeDomain || object == kCommonDomain || UserOfDomain(*this, object) != kNoNumber;
  std::vector<Number> types;
  for (const auto& [type, has] :
       {std::pair(kDomainType, is_domain),
        {kTypeType, IsType(object)},
        {kPropertyType, FindProperty(object).has_value()},
        {kNamespaceType, object < kFirstValueType},
        {kPermissionType, object == kOpenPermission || object == kAdministrators},
        {kUserType, name_space == kUsers},
        {kLanguageType, name_space == kLanguages}}) {
    types.push_back(has ? type : kNoNumber);
  }
  return types;
}

// Some may be kNoNumber.
std::vector<Number> SchemaView::DerivedTargets(Number subject, Number predicate) {
  const auto definition = [&] { return FindProperty(subject).value_or(Property()); };
  switch (predicate) {
    case kSchemaType: return DerivedTypes(subject);
    case kDomain: return {IsType(subject) ? HomeOf(*this, subject, kDomain) : kNoNumber};
    case kSchema: return {FindProperty(subject) ? HomeOf(*this, subject, kSchema) : kNoNumber};
    case kExpectedType: return {definition().value_type};
    case kMasterProperty: return {definition().master};
    case kOwners: return {UserOfDomain(*this, subject)};
    case kPermission: {
      const Guard guard = GuardOf(*this, subject);
      return {guard.object != kNoNumber ? guard.object : Imply(kUsers, guard.role)};
    }
    case kPermits: {
      std::vector<Number> users;
      for (const std::string& role : Guard{subject}.Roles(*this)) {
        users.push_back(Imply(kUsers, role));
      }
      return users;
    }
    default: return {};
  }
}

Vector<Fact> SchemaView::FactsOf(Number subject, Number predicate) {
  CheckCancel();
  Vector<Fact> facts = base().SchemaLinks({subject, predicate});
  const auto derive = [&]() -> Fact& {
    return facts.emplace_back(Fact{.id = DerivedId((subject << kPlaceBits) + std::ssize(facts)),
                                   .subject = subject,
                                   .predicate = predicate,
                                   .write = FindObject(subject).value_or(ObjectRecord()).write});
  };
  for (const Number target : DerivedTargets(subject, predicate)) {
    if (target != kNoNumber && std::ranges::find(facts, target, &Fact::object) == facts.end()) {
      derive().object = target;
    }
  }
  if (const auto property = predicate == kUnique ? FindProperty(subject) : std::nullopt;
      property && property->cardinality != Cardinality::kOpen) {
    derive().literal.json = Value::Boolean(property->IsScalar());
  }
  return facts;
}

// Among them are all that have a fact of the predicate.
Vector<Number> SchemaView::SubjectsOf(Number predicate) {
  Vector<Number> subjects;
  if (predicate == kPermission) {
    ScanObjects([&](Number object) { subjects.push_back(object); });
    return subjects;
  }
  for (const Number stating : {predicate, predicate == kPermits ? kOwners : predicate}) {
    for (const Fact& link : base().SchemaLinks({kNoNumber, stating})) {
      subjects.push_back(link.subject);
    }
  }
  for (Number object = kRoot; object <= kSource; object += 2) {
    if (base().FindObject(object)) {
      subjects.push_back(object);
    }
  }
  std::ranges::copy(AllTypes(), std::back_inserter(subjects));
  std::ranges::transform(AllProperties(), std::back_inserter(subjects), &Property::number);
  for (const Number name_space : {kUsers, kLanguages}) {
    std::ranges::transform(Keys({kNoNumber, name_space}, kNoLimit), std::back_inserter(subjects),
                           &KeyRecord::object);
  }
  for (const std::string& role : Users()) {
    subjects.push_back(Imply(kUsers, role));
    subjects.push_back(Imply(subjects.back(), kDefaultDomainKey));
  }
  SortUnique(subjects);
  return subjects;
}

Vector<Fact> SchemaView::FactsOfKeys(const Probe& probe, std::size_t limit) {
  Vector<KeyProbe> parts;
  if (probe.subject != kNoNumber) {
    parts.push_back({probe.subject});
    limit = kNoLimit;
  } else if (probe.keys.first == probe.keys.last) {
    parts.push_back({kNoNumber, probe.keys.first});
  } else {
    ScanObjects([&](Number object) { parts.push_back({object}); });
  }
  Vector<Fact> facts;
  for (const KeyProbe part : parts) {
    std::ranges::transform(Keys(part, limit), std::back_inserter(facts), FactOfKey);
  }
  std::erase_if(facts, [&](const Fact& fact) { return !probe.keys.Contains(fact.object); });
  return facts;
}

Vector<Fact> SchemaView::Facts(const Probe& probe) {
  if (!IsSchemaProperty(probe.predicate)) {
    return base().Facts(probe);
  }
  if (probe.predicate == kKey) {
    return FactsOfKeys(probe, kNoLimit);
  }
  const auto is_wanted = [&](const Fact& fact) { return probe.keys.Contains(fact.Key()); };
  Vector<Fact> facts;
  if (probe.subject != kNoNumber) {
    std::ranges::copy_if(FactsOf(probe.subject, probe.predicate), std::back_inserter(facts),
                         is_wanted);
    return facts;
  }
  if (!by_predicate_.contains(probe.predicate)) {
    for (const Number subject : SubjectsOf(probe.predicate)) {
      std::ranges::move(FactsOf(subject, probe.predicate), std::back_inserter(facts));
    }
    by_predicate_[probe.predicate] = std::exchange(facts, {});
  }
  std::ranges::copy_if(by_predicate_[probe.predicate], std::back_inserter(facts), is_wanted);
  return facts;
}

bool SchemaView::Scan(const Probe& probe, std::size_t limit,
                      FunctionRef<void(std::span<const Entry>)> consume) {
  if (!IsSchemaProperty(probe.predicate)) {
    return base().Scan(probe, limit, consume);
  }
  const bool is_of_some_keys = probe.predicate == kKey && limit < kNoLimit;
  return ScanFacts(is_of_some_keys ? FactsOfKeys(probe, limit + 1) : Facts(probe), limit, consume);
}

// The search never loads what seems so large, which would need the ids of real triples.
PredicateState SchemaView::StateOf(Number predicate) {
  constexpr std::size_t kTooManyToLoad = std::size_t{1} << 48;
  return IsSchemaProperty(predicate) ? PredicateState{kTooManyToLoad, {}}
                                     : base().StateOf(predicate);
}

}  // namespace triad
