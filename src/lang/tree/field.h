// What a key of a tree query names, and the expressions that read and test it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lang/tree/clause.h"
#include "query/names.h"

namespace triad::tree {

// What the parts of one query share while it is lowered.
struct Context {
  Names* names;
  bool soft_uniqueness = false;
  bool is_saved = false;
  int slot_count = 0;

  Slot NewSlot() { return slot_count++; }
  // Throws if the query is to be saved, which watches only triples.
  void RefuseSaving(std::string_view construct) const;
};

// The steps that give a node's values of a property, or of its inverse, in a tree query.
Steps StepsOf(const Property& property, bool inverse);
// Whether there may be several of those values.
bool HoldsSeveral(Catalog& catalog, const Property& property, bool inverse);
// The type whose property names a sub-clause there may use, or kNoNumber.
Number TypeInScope(Catalog& catalog, const Property& property, bool inverse);

class Field {
 public:
  // A property of the object in `node`. `types` lend their names, the last first.
  static Field OfObject(const Member& member, const ExprPtr& node, std::span<const Number> types,
                        Context& context);
  static Field OfProperty(const Member& member, const ExprPtr& node, Number number, bool inverse,
                          Context& context);
  // A member of an expanded literal.
  static Field OfLiteral(const Member& member, const ExprPtr& literal, Context& context);
  // A field of /type/link, in a record of src/query/link_functions.cpp.
  static Field OfLink(const Member& member, const ExprPtr& record, Context& context);

  Number property() const { return read_.property; }
  const Steps& steps() const { return read_.steps; }
  Number expected_type() const { return expected_type_; }
  bool IsType() const { return read_.property == builtin::kType && !read_.steps[0].backward; }
  bool MayHaveSeveral() const { return several_; }
  bool HoldsOnlyLiterals() const { return only_literals_; }
  // Whether constraints on it name objects by their ids.
  bool TakesIds() const { return takes_ids_; }
  bool HasLinks() const { return source_ != Source::kComputed; }
  // Whether the search can follow its steps, both ways.
  bool IsSearchable() const { return source_ == Source::kTriples; }

  // The lists of its values, and of the records of its links.
  ExprPtr Values(op::Read::Shape shape) const;
  ExprPtr Records(bool with_history) const;
  // The lists that [] and [{}] give, of those values that pass the constraints.
  ExprPtr Plain(std::span<const Constraint> constraints) const;
  ExprPtr Expanded(std::span<const Constraint> constraints, bool in_every_language) const;
  // The condition that one value passes all of the constraints.
  ExprPtr SomePasses(std::span<const Constraint> constraints) const;
  // A condition that the search can start from, and that holds if the owner has such a key. The
  // value may be missing.
  ExprPtr HasKey(Number name_space, const Value* value) const;

 private:
  enum class Source : std::uint8_t {
    kTriples,
    // The same, where finding the owners of a value would read every object.
    kOwnTriples,
    kRecords,
    // One value, or none.
    kComputed,
  };

  Field(const Member& member, ExprPtr owner, Context& context)
      : path_(member.path), context_(&context), owner_(std::move(owner)) {}

  void Compute(ExprPtr value, ValueType type);
  void ComputeObject(ExprPtr node, Number expected_type);
  void ComputeId(ExprPtr id, Number expected_type, const Member& member);
  bool BindComputed(Number property, const Member& member);
  void BindDefinition(const Property& property, bool inverse);
  void Expect(Number type);
  void CheckConstraints(std::span<const Constraint> constraints) const;

  ExprPtr DefaultValues(const ExprPtr& node) const;
  ExprPtr Shown(const ExprPtr& node) const;
  ExprPtr Passes(const ExprPtr& value, std::span<const Constraint> constraints) const;
  ExprPtr HasId(const ExprPtr& value, const Value& id) const;

  std::string path_;
  Context* context_;
  ExprPtr owner_;
  Source source_ = Source::kComputed;
  op::Read read_;
  bool several_ = false;
  bool only_literals_ = false;
  bool takes_ids_ = false;
  std::optional<ValueType> value_type_;
  Number expected_type_ = kNoNumber;
  // What stands for an object among its values.
  Number default_property_ = builtin::kName;
  // The namespace of an enumeration.
  Number name_space_ = kNoNumber;

  // Of a computed field: its value, that value expanded, and the object whose id it is.
  ExprPtr computed_;
  ExprPtr expanded_;
  ExprPtr identified_;
  // Of an end of a link: what shows it where it has no name.
  ExprPtr if_nameless_;
};

}  // namespace triad::tree
