// What a key of a tree query names, and the expressions that read and test it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lang/tree/clause.h"
#include "query/names.h"

namespace triad::tree {

class Field {
 public:
  // A property of the object in `node`, or one of its universal properties.
  static Field OfObject(const Member& member, const ExprPtr& node, std::span<const Number> types,
                        Names& names, int& slot_count);
  // "value", "type" or "lang" of the expanded literal in `literal`.
  static Field OfLiteral(const Member& member, const ExprPtr& literal, Names& names,
                         int& slot_count);

  bool IsStored() const { return computed_ == nullptr; }
  bool IsType() const { return read_.property == builtin::kType && !inverse_; }
  bool MayHaveSeveral() const { return several_; }
  bool HoldsOnlyLiterals() const { return only_literals_; }
  const op::Read& read() const { return read_; }
  // The type whose property names a sub-clause may use.
  Number expected_type() const { return expected_type_; }

  // The list of its values.
  ExprPtr Values(op::Read::Shape shape) const;
  // The lists that [] and [{}] give, of those values that pass the constraints.
  ExprPtr Plain(std::span<const Constraint> constraints) const;
  ExprPtr Expanded(std::span<const Constraint> constraints, bool in_every_language) const;
  // The condition that one value passes all of the constraints.
  ExprPtr SomePasses(std::span<const Constraint> constraints) const;
  // Whether constraints on it name objects by their ids.
  bool TakesIds() const { return takes_ids_; }

 private:
  Field(const Member& member, Names& names, int& slot_count)
      : path_(member.path), names_(&names), slot_count_(&slot_count) {}

  bool BindUniversal(std::string_view name);
  void BindProperty(std::string_view name, std::span<const Number> types);
  Slot NewSlot() const { return (*slot_count_)++; }
  ExprPtr Passes(const ExprPtr& value, std::span<const Constraint> constraints) const;
  template <typename Test>
  ExprPtr PassesByIds(std::span<const Constraint> constraints, const Test& has_id) const;
  Number TypeNamed(const Value& name) const;

  std::string path_;
  Names* names_;
  int* slot_count_;
  ExprPtr owner_;

  // A field is either stored, and has a read, or has the one value that this computes.
  op::Read read_;
  ExprPtr computed_;
  std::string_view computed_type_;
  bool inverse_ = false;
  bool several_ = false;
  bool only_literals_ = false;
  bool takes_ids_ = false;
  Number expected_type_ = kNoNumber;
};

}  // namespace triad::tree
