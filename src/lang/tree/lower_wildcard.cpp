// The member "*".
#include <set>

#include "graph/interrupt.h"
#include "lang/tree/lowering.h"

namespace triad::tree {
namespace {

std::vector<Number> PropertiesOf(Number type, Catalog& catalog) {
  std::vector<Number> properties;
  for (const Fact& link : catalog.store().Facts(Probe::Links(type, {builtin::kSchema, true}))) {
    properties.push_back(link.subject);
  }
  return properties;
}

// Its bare name, if the clause would read that as the same property.
std::string KeyOf(Number property, std::span<const Number> types, Catalog& catalog) {
  std::string id = catalog.IdOf(property);
  const std::string name = LocalName(id);
  try {
    return !IsReserved(name) && catalog.PropertyToWrite(name, types) == property ? name : id;
  } catch (const Error& error) {
    if (error.state() != sqlstate::kAmbiguousColumn) {
      throw;
    }
    return id;
  }
}

}  // namespace

void Lowering::LowerWildcard(Lowered& lowered, Subject subject) {
  context_->RefuseSaving("*");
  Catalog& catalog = context_->names->catalog();
  const ExprPtr owner = MakeVariable(lowered.slot);
  std::set<std::string> taken;
  for (const Output& output : lowered.outputs) {
    taken.insert(output.key);
  }
  const auto ask = [&](std::string_view key, bool is_left_out_if_empty, const auto& field_of) {
    CheckCancel();
    Member member = *lowered.clause.wildcard;
    member.key = key;
    if (taken.insert(member.key).second) {
      const Field field = field_of(member);
      member.array |= field.MayHaveSeveral();
      LowerMember(member, field, lowered);
      lowered.outputs.back().is_left_out_if_empty = is_left_out_if_empty;
    }
  };
  if (subject == Subject::kLiteral) {
    for (const std::string_view key : {"value", "type", "lang", "namespace"}) {
      ask(key, true, [&](const Member& m) { return Field::OfLiteral(m, owner, *context_); });
    }
    return;
  }
  if (subject == Subject::kLink) {
    for (const std::string_view key :
         {"master_property", "source", "target", "target_value", "reverse", "timestamp", "creator",
          "operation", "valid", "type"}) {
      ask(key, false, [&](const Member& m) { return Field::OfLink(m, owner, *context_); });
    }
    return;
  }
  const auto ask_property = [&](std::string_view key, Number property, bool is_left_out_if_empty) {
    ask(key, is_left_out_if_empty,
        [&](const Member& m) { return Field::OfProperty(m, owner, property, false, *context_); });
  };
  for (const auto& [name, property] : kUniversal) {
    ask_property(name, property, false);
  }
  if (!lowered.types.empty() && lowered.types.back() != kNoNumber &&
      lowered.types.back() != builtin::kObjectType) {
    std::vector<Number> types = catalog.IncludedTypes(lowered.types.back());
    types.insert(types.begin(), lowered.types.back());
    for (const Number type : types) {
      for (const Number property : PropertiesOf(type, catalog)) {
        ask_property(KeyOf(property, lowered.types, catalog), property, false);
      }
    }
  }
  for (const KeyRecord& key :
       catalog.store().Keys({kNoNumber, builtin::kGlobalProperties}, kNoLimit)) {
    if (catalog.IsProperty(key.object)) {
      ask_property(KeyOf(key.object, lowered.types, catalog), key.object, true);
    }
  }
}

}  // namespace triad::tree
