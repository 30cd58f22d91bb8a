// The one value type: what a triple holds, an expression gives and a JSON text parses to.
#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "graph/memory.h"
#include "graph/numbers.h"
#include "graph/temporal.h"
#include "graph/units.h"

namespace triad {

class Value;
struct Span;
using List = Vector<Value>;
// Keys are distinct, and stay in the order given.
using Map = Vector<std::pair<Text, Value>>;

// Immutable, and cheap to copy.
class Value {
 public:
  // In the order in which values of different kinds sort. The three kinds of number sort together.
  enum class Kind : std::uint8_t {
    kMap,
    kNode,
    kLink,
    kList,
    kPath,
    kSpan,
    kTime,
    kDuration,
    kString,
    kBoolean,
    kInteger,
    kFloat,
    // A number whose digits neither an integer nor a float would keep.
    kDecimal,
    kNull,
  };

  Value() = default;
  explicit Value(List items);
  explicit Value(Map members);
  explicit Value(Span span);

  static Value Boolean(bool value) { return {Kind::kBoolean, value ? 1 : 0}; }
  static Value Integer(std::int64_t value) { return {Kind::kInteger, value}; }
  static Value Float(double value) { return {Kind::kFloat, std::bit_cast<std::int64_t>(value)}; }
  static Value Node(Number object) { return {Kind::kNode, object}; }
  static Value Link(Number triple) { return {Kind::kLink, triple}; }
  static Value Element(Number number) { return IsTriple(number) ? Link(number) : Node(number); }
  // An element as the value of a property. It differs only in how it is shown: a part is a map.
  static Value Held(Number number) {
    Value value = Element(number);
    value.is_of_property_ = true;
    return value;
  }
  // Nodes and relationships in turn, with a node at each end.
  static Value Path(List elements);
  static Value String(std::string_view text);
  // A string that is not prose: even a tree query compares it by its bytes.
  static Value RawString(std::string_view text);

  static std::optional<Value> ParseNumber(std::string_view text);
  static std::optional<Value> ParseTime(std::string_view text);
  static std::optional<Value> ParseDuration(std::string_view text);

  Kind kind() const { return kind_; }
  bool Is(Kind kind) const { return kind_ == kind; }
  bool IsNull() const { return Is(Kind::kNull); }
  bool IsTrue() const { return Is(Kind::kBoolean) && boolean(); }
  bool IsNumber() const { return kind_ >= Kind::kInteger && kind_ <= Kind::kDecimal; }
  bool IsElement() const { return Is(Kind::kNode) || Is(Kind::kLink); }
  bool IsHeld() const { return IsElement() && is_of_property_; }
  bool IsProse() const { return Is(Kind::kString) && word_ == 0; }

  // Only a number has a unit. One that comes from a property lends it to a bare number beside it.
  Unit unit() const { return unit_; }
  bool HasUnit() const { return !unit_.IsNone(); }
  bool LendsUnit() const { return HasUnit() && is_of_property_; }
  Value WithUnit(Unit unit, bool lends) const {
    Value number = *this;
    number.unit_ = unit;
    number.is_of_property_ = lends;
    return number;
  }
  Value WithUnitOf(const Value& other) const { return WithUnit(other.unit_, other.LendsUnit()); }

  // Each accessor requires the kind that it names.
  bool boolean() const { return word_ != 0; }
  std::int64_t integer() const { return word_; }
  Number element() const { return word_; }
  // Any number as the nearest double, or the seconds of a duration.
  double real() const {
    return Is(Kind::kInteger) ? static_cast<double>(word_) : std::bit_cast<double>(word_);
  }
  // A string, or the spelling of a decimal, a time or a duration.
  std::string_view text() const { return Payload<Text>(); }
  const Time& time() const;
  const Span& span() const { return Payload<Span>(); }
  // A list, or the elements of a path.
  const List& list() const { return Payload<List>(); }
  const Map& map() const { return Payload<Map>(); }

  // Whether nothing can tell them apart. It may say no of two that were made separately.
  friend bool IsIdentical(const Value& a, const Value& b) {
    const bool are_strings = a.Is(Kind::kString) && b.Is(Kind::kString);
    return a.kind_ == b.kind_ && a.word_ == b.word_ && a.unit_ == b.unit_ &&
           a.is_of_property_ == b.is_of_property_ &&
           (a.payload_ == b.payload_ || (are_strings && a.text() == b.text()));
  }

  // The member of a map, or nullptr.
  const Value* Find(std::string_view key) const;

  // "a string", "an integer" and so on, for messages.
  static std::string_view NameOf(Kind kind);
  std::string_view KindName() const { return NameOf(kind_); }

 private:
  Value(Kind kind, std::int64_t word, std::shared_ptr<const void> payload = nullptr)
      : kind_(kind), word_(word), payload_(std::move(payload)) {}

  template <typename T>
  const T& Payload() const {
    return *static_cast<const T*>(payload_.get());
  }

  // The word of a list or a map is its height, which is bounded so that recursion over a value is.
  void Enclose(const Value& inner);

  Kind kind_ = Kind::kNull;
  bool is_of_property_ = false;
  Unit unit_;
  std::int64_t word_ = 0;
  std::shared_ptr<const void> payload_;
};

using Kind = Value::Kind;

// MakeSpan checks the ends.
struct Span {
  // Null for an open end.
  Value lo;
  Value hi;
  bool includes_lo;
  bool includes_hi;
  bool is_empty = false;
};

}  // namespace triad
