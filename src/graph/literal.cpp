#include "graph/literal.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "graph/compare.h"
#include "graph/decimal.h"
#include "graph/error.h"
#include "graph/ids.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/span.h"
#include "graph/text.h"

namespace triad {
namespace {

constexpr auto kTypeIds = std::to_array<std::string_view>(
    {"/type/int", "/type/float", "/type/boolean", "/type/text", "/type/rawstring", "/type/uri",
     "/type/datetime", "/type/key", "/type/id", "/type/decimal", "/type/duration", "/type/span",
     "/type/geometry", "/type/json"});

constexpr std::string_view kXsd = "http://www.w3.org/2001/XMLSchema#";

// Object keys depend on this list, so it is part of the stored format.
constexpr auto kXsdTypes = std::to_array<std::pair<std::string_view, ValueType>>({
    {"string", ValueType::kText},
    {"integer", ValueType::kInt},
    {"long", ValueType::kInt},
    {"int", ValueType::kInt},
    {"short", ValueType::kInt},
    {"byte", ValueType::kInt},
    {"nonNegativeInteger", ValueType::kInt},
    {"positiveInteger", ValueType::kInt},
    {"nonPositiveInteger", ValueType::kInt},
    {"negativeInteger", ValueType::kInt},
    {"unsignedLong", ValueType::kInt},
    {"unsignedInt", ValueType::kInt},
    {"unsignedShort", ValueType::kInt},
    {"unsignedByte", ValueType::kInt},
    {"decimal", ValueType::kDecimal},
    {"double", ValueType::kFloat},
    {"float", ValueType::kFloat},
    {"boolean", ValueType::kBoolean},
    {"dateTime", ValueType::kDatetime},
    {"dateTimeStamp", ValueType::kDatetime},
    {"date", ValueType::kDatetime},
    {"time", ValueType::kDatetime},
    {"gYear", ValueType::kDatetime},
    {"gYearMonth", ValueType::kDatetime},
    {"duration", ValueType::kDuration},
    {"dayTimeDuration", ValueType::kDuration},
    {"yearMonthDuration", ValueType::kDuration},
    {"anyURI", ValueType::kUri},
});

ValueType NaturalType(const Value& value) {
  switch (value.kind()) {
    case Kind::kInteger: return ValueType::kInt;
    case Kind::kFloat: return ValueType::kFloat;
    case Kind::kDecimal: return ValueType::kDecimal;
    case Kind::kBoolean: return ValueType::kBoolean;
    case Kind::kString: return value.IsProse() ? ValueType::kText : ValueType::kRawString;
    case Kind::kTime: return ValueType::kDatetime;
    case Kind::kDuration: return ValueType::kDuration;
    default: return ValueType::kJson;
  }
}

ValueType StatedType(std::string_view datatype) {
  if (Consume(datatype, kXsd)) {
    for (const auto& [name, type] : kXsdTypes) {
      if (name == datatype) {
        return type;
      }
    }
  }
  return ValueTypeWithId(datatype).value_or(ValueType::kRawString);
}

std::optional<Value> ReadSpelling(std::string_view text, ValueType type) {
  switch (type) {
    case ValueType::kInt:
    case ValueType::kDecimal: return Value::ParseNumber(text);
    case ValueType::kFloat: {
      const auto number = Value::ParseNumber(text);
      return number && std::isfinite(number->real()) ? std::optional(Value::Float(number->real()))
                                                     : std::nullopt;
    }
    case ValueType::kBoolean:
      if (text == "true" || text == "1" || text == "false" || text == "0") {
        return Value::Boolean(text == "true" || text == "1");
      }
      return std::nullopt;
    case ValueType::kDatetime: return Value::ParseTime(text);
    case ValueType::kDuration: return Value::ParseDuration(text);
    default: return std::nullopt;
  }
}

// A number, or a string that spells one in a way that loses nothing, as "007" would.
std::optional<Value> AsNumber(const Value& value) {
  if (!value.Is(Kind::kString)) {
    return value.IsNumber() ? std::optional(value) : std::nullopt;
  }
  std::string_view digits = value.text();
  Consume(digits, "-");
  if (digits.empty() || !IsDigit(digits[0]) ||
      (digits.size() > 1 && digits[0] == '0' && IsDigit(digits[1]))) {
    return std::nullopt;
  }
  return Value::ParseNumber(value.text());
}

std::optional<Value> AsInteger(const Value& number) {
  const auto decimal = Decimal::Parse(FormatScalar(number));
  if (!decimal || decimal->exponent < std::ssize(decimal->digits) || decimal->exponent > 19) {
    return std::nullopt;
  }
  std::string digits = decimal->digits;
  digits.resize(static_cast<std::size_t>(decimal->exponent), '0');
  const auto integer = ParseInteger((decimal->sign < 0 ? "-0" : "0") + digits);
  return integer ? std::optional(Value::Integer(*integer)) : std::nullopt;
}

std::optional<Value> ConvertNumber(const Value& value, ValueType type) {
  auto number = AsNumber(value);
  if (!number || type == ValueType::kDecimal) {
    return number;
  }
  return type == ValueType::kInt ? AsInteger(*number) : ReadSpelling(FormatScalar(*number), type);
}

bool IsUri(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return c > ' ' && c < 0x7F; });
}

// The JSON in which `value` is stored as a value of `type`.
std::optional<Value> ConvertValue(const Value& value, ValueType type) {
  const auto if_valid = [&](bool valid) { return valid ? std::optional(value) : std::nullopt; };
  const bool is_string = value.Is(Kind::kString);
  switch (type) {
    case ValueType::kInt:
    case ValueType::kFloat:
    case ValueType::kDecimal: return ConvertNumber(value, type);
    case ValueType::kBoolean:
      return is_string ? ReadSpelling(value.text(), type) : if_valid(value.Is(Kind::kBoolean));
    case ValueType::kDatetime:
    case ValueType::kDuration: {
      const bool is_year = value.Is(Kind::kInteger) && value.integer() >= 1000;
      const auto parsed = is_string || is_year ? ReadSpelling(FormatScalar(value), type)
                                               : if_valid(NaturalType(value) == type);
      return parsed ? std::optional(Value::String(parsed->text())) : std::nullopt;
    }
    case ValueType::kText:
    case ValueType::kRawString: return if_valid(is_string);
    case ValueType::kUri: return if_valid(is_string && IsUri(value.text()));
    case ValueType::kKey: return if_valid(is_string && !value.text().empty());
    case ValueType::kId: return if_valid(is_string && IsId(value.text()));
    case ValueType::kSpan: return if_valid(SpanOfJson(value).has_value());
    case ValueType::kGeometry:
      return if_valid(
          value.Is(Kind::kMap) && value.Find("type") != nullptr &&
          (value.Find("coordinates") != nullptr || value.Find("geometries") != nullptr));
    case ValueType::kJson: break;
  }
  return value.Is(Kind::kTime) || value.Is(Kind::kDuration) ? Value::String(value.text()) : value;
}

// Whether the numbers at the same places in both are spelled alike.
bool HasSameDigits(const Value& a, const Value& b) {
  if (a.kind() != b.kind()) {
    return false;
  }
  if (a.Is(Kind::kList)) {
    return std::ranges::equal(a.list(), b.list(), HasSameDigits);
  }
  if (a.Is(Kind::kMap)) {
    return std::ranges::all_of(a.map(), [&](const auto& member) {
      CheckCancel();
      const Value* other = b.Find(member.first);
      return other != nullptr && HasSameDigits(member.second, *other);
    });
  }
  return !a.Is(Kind::kDecimal) || a.text() == b.text();
}

}  // namespace

std::string_view IdOf(ValueType type) { return kTypeIds.at(static_cast<std::size_t>(type)); }

std::optional<ValueType> ValueTypeWithId(std::string_view id) {
  const auto* found = std::ranges::find(kTypeIds, id);
  if (found == kTypeIds.end()) {
    return std::nullopt;
  }
  return static_cast<ValueType>(found - kTypeIds.begin());
}

std::optional<ValueType> ValueTypeWithNumber(Number number) {
  const Number position = (number - builtin::kFirstValueType) / 2;
  if (number < builtin::kFirstValueType || position >= std::ssize(kTypeIds)) {
    return std::nullopt;
  }
  return static_cast<ValueType>(position);
}

std::string SuggestValueType(std::string_view id) {
  return SuggestNearest(id, std::vector<std::string>(kTypeIds.begin(), kTypeIds.end()));
}

Value Literal::Interpret() const {
  if (json.Is(Kind::kMap) && datatype == IdOf(ValueType::kSpan)) {
    return SpanOfJson(json).value_or(json);
  }
  if (datatype.empty() || !json.Is(Kind::kString)) {
    return json;
  }
  const ValueType type = StatedType(datatype);
  if (type == ValueType::kText) {
    return json;
  }
  auto value = ReadSpelling(json.text(), type);
  return value ? std::move(*value) : Value::RawString(json.text());
}

ValueType Literal::Type() const {
  if (const auto stated = ValueTypeWithId(datatype)) {
    return *stated;
  }
  const ValueType stated = StatedType(datatype);
  const Value value = Interpret();
  const bool refines =
      stated == ValueType::kUri || (stated == ValueType::kDecimal && value.IsNumber());
  return refines ? stated : NaturalType(value);
}

std::string Literal::CountedLanguage() const { return lang.empty() ? "en" : ToAsciiLower(lang); }

bool Literal::SameAs(const Literal& other) const {
  // RDF holds a plain string and an xsd:string to be one term.
  const auto is_plain = [](const std::string& type) {
    return type.empty() || StatedType(type) == ValueType::kText;
  };
  return (datatype == other.datatype || (is_plain(datatype) && is_plain(other.datatype))) &&
         EqualsIgnoringAsciiCase(lang, other.lang) && ValueEqual()(json, other.json);
}

bool Literal::IsSpelledAs(const Literal& other) const {
  return datatype == other.datatype && lang == other.lang && HasSameDigits(json, other.json) &&
         ValueEqual()(json, other.json);
}

std::optional<Literal> Convert(const Literal& literal, ValueType type) {
  if (!literal.lang.empty()) {
    return type == ValueType::kText ? std::optional(literal) : std::nullopt;
  }
  if (IsAbsoluteIri(literal.datatype) && literal.Type() == type) {
    return literal;
  }
  auto json = ConvertValue(literal.Shown(), type);
  if (!json) {
    return std::nullopt;
  }
  if (json->Is(Kind::kString) && !json->IsProse()) {
    json = Value::String(json->text());
  }
  const bool evident = NaturalType(*json) == type;
  return Literal{std::move(*json), std::string(evident ? "" : IdOf(type))};
}

Literal Normalize(Literal literal) {
  if (!literal.lang.empty()) {
    if (!IsLanguageTag(literal.lang)) {
      throw Error(sqlstate::kInvalidParameterValue, "invalid language tag \"{}\"",
                  Abbreviate(literal.lang))
          .Hint("Use a BCP 47 tag such as \"en\" or \"pt-BR\".");
    }
    if (!literal.json.Is(Kind::kString) ||
        !(literal.datatype.empty() || literal.datatype == IdOf(ValueType::kText))) {
      throw Error(sqlstate::kInvalidParameterValue, "only text can have a language");
    }
    literal.datatype.clear();
  }
  if (literal.datatype.empty()) {
    return literal;
  }
  if (IsAbsoluteIri(literal.datatype)) {
    if (literal.json.IsNumber() || literal.json.Is(Kind::kBoolean)) {
      literal.json = Value::String(FormatScalar(literal.json));
    }
    if (literal.json.Is(Kind::kString)) {
      return literal;
    }
  } else if (const auto type = ValueTypeWithId(literal.datatype)) {
    if (auto converted = Convert({literal.json}, *type)) {
      return std::move(*converted);
    }
  } else {
    throw Error(sqlstate::kUndefinedObject, "value type \"{}\" does not exist",
                Abbreviate(literal.datatype))
        .Hint("Use the id of a value type, such as \"/type/datetime\", or an absolute IRI.");
  }
  throw Error(sqlstate::kInvalidTextRepresentation, "{} is not a value of type \"{}\"",
              ShowJson(literal.json), Abbreviate(literal.datatype));
}

std::optional<std::string> KeyText(const Literal& literal) {
  const Value& json = literal.json;
  if (json.IsNull() || json.Is(Kind::kList) || json.Is(Kind::kMap)) {
    return std::nullopt;
  }
  std::string text = FormatScalar(json);
  return text.empty() ? std::nullopt : std::optional(std::move(text));
}

bool IsLanguageTag(std::string_view text) {
  return !text.empty() && IsAsciiLetter(text.front()) && !text.ends_with('-') &&
         text.find("--") == std::string_view::npos && std::ranges::all_of(text, [](char c) {
           return IsAsciiLetter(c) || IsDigit(c) || c == '-';
         });
}

}  // namespace triad
