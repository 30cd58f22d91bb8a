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

namespace triad {

class Value;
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

  static Value Boolean(bool value) { return {Kind::kBoolean, value ? 1 : 0}; }
  static Value Integer(std::int64_t value) { return {Kind::kInteger, value}; }
  static Value Float(double value) { return {Kind::kFloat, std::bit_cast<std::int64_t>(value)}; }
  static Value Node(Number object) { return {Kind::kNode, object}; }
  static Value Link(Number triple) { return {Kind::kLink, triple}; }
  static Value Element(Number number) { return IsTriple(number) ? Link(number) : Node(number); }
  // An element as the value of a property. It differs only in how it is shown: a part is a map.
  static Value Held(Number number) {
    Value value = Element(number);
    value.is_held_ = true;
    return value;
  }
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
  bool IsHeld() const { return is_held_; }
  bool IsProse() const { return Is(Kind::kString) && word_ == 0; }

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
  const List& list() const { return Payload<List>(); }
  const Map& map() const { return Payload<Map>(); }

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
  bool is_held_ = false;
  std::int64_t word_ = 0;
  std::shared_ptr<const void> payload_;
};

using Kind = Value::Kind;

}  // namespace triad
