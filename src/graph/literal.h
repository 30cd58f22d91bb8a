// Values as triples store them, and the value types.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "graph/value.h"

namespace triad {

// The order is part of the stored format: it gives each type's object its number.
enum class ValueType : std::uint8_t {
  kInt,
  kFloat,
  kBoolean,
  kText,
  kRawString,
  kUri,
  kDatetime,
  kKey,
  kId,
  kDecimal,
  kDuration,
  kSpan,
  kGeometry,
  kJson,
};

// Whether its values are JSON of any shape, and not a number or a text.
constexpr bool IsStructured(ValueType type) { return type >= ValueType::kSpan; }

std::string_view IdOf(ValueType type);
std::optional<ValueType> ValueTypeWithId(std::string_view id);
std::optional<ValueType> ValueTypeWithNumber(Number number);
// A hint for an id that names no value type.
std::string SuggestValueType(std::string_view id);

// The columns value, datatype and lang of a triple. An empty string stands for NULL.
struct Literal {
  Value json;
  // A value type's id where the JSON alone does not tell it, or the IRI of an RDF datatype. With
  // an IRI, `json` is a string: the literal as it was spelled.
  std::string datatype{};
  std::string lang{};

  // What it means. An RDF literal that is not valid for its datatype is just its spelling.
  Value Interpret() const;
  // The same, but for a span, which stays the JSON that it was written as.
  Value Shown() const { return json.Is(Kind::kMap) ? json : Interpret(); }
  ValueType Type() const;

  // The language for which it counts: text without one counts as English.
  std::string CountedLanguage() const;

  // Whether storing both would store one fact twice.
  bool SameAs(const Literal& other) const;
  // Whether they are the same to the last digit, as 1.0 and 1.00 are not.
  bool IsSpelledAs(const Literal& other) const;
};

// The literal as a value of `type`, unless that would change its meaning.
std::optional<Literal> Convert(const Literal& literal, ValueType type);

// Checks a literal from outside, and gives it the one form in which it is stored.
Literal Normalize(Literal literal);

// The key that a value gives its object. Only a single plain value gives one.
std::optional<std::string> KeyText(const Literal& literal);

// Whether text has the shape of a BCP 47 tag.
bool IsLanguageTag(std::string_view text);

}  // namespace triad
