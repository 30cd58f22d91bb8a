#include "graph/decimal.h"

#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <tuple>

#include "graph/error.h"
#include "graph/text.h"

namespace triad {
namespace {

std::string_view TakeDigits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

}  // namespace

std::optional<std::int64_t> ParseInteger(std::string_view text) {
  if (text.size() > 1 && IsDigit(text[1])) {
    Consume(text, "+");
  }
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end()) {
    return std::nullopt;
  }
  return number;
}

std::optional<Decimal> Decimal::Parse(std::string_view text) {
  Decimal number;
  number.sign = !Consume(text, "+") && Consume(text, "-") ? -1 : 1;
  number.digits = TakeDigits(text);
  number.exponent = std::ssize(number.digits);
  if (Consume(text, ".")) {
    number.digits += TakeDigits(text);
  }
  if (number.digits.empty()) {
    return std::nullopt;
  }
  if (Consume(text, "e") || Consume(text, "E")) {
    const auto exponent = ParseInteger(text);
    if (!exponent || !std::in_range<std::int32_t>(*exponent)) {
      return std::nullopt;
    }
    number.exponent += *exponent;
  } else if (!text.empty()) {
    return std::nullopt;
  }

  const std::size_t leading_zeros = number.digits.find_first_not_of('0');
  if (leading_zeros == std::string::npos) {
    return Decimal();
  }
  number.digits.erase(number.digits.find_last_not_of('0') + 1).erase(0, leading_zeros);
  number.exponent -= static_cast<std::int64_t>(leading_zeros);
  return number;
}

double Decimal::ToDouble() const {
  const std::string text = fmt::format("0.{}0e{}", digits, exponent);
  double magnitude = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), magnitude).ec != std::errc()) {
    magnitude = exponent > 0 ? std::numeric_limits<double>::infinity() : 0;
  }
  return sign * magnitude;
}

std::strong_ordering Decimal::operator<=>(const Decimal& other) const {
  if (sign != other.sign) {
    return sign <=> other.sign;
  }
  const auto magnitude = std::tie(exponent, digits) <=> std::tie(other.exponent, other.digits);
  return sign < 0 ? 0 <=> magnitude : magnitude;
}

std::string FormatFloat(double number) {
  if (std::isnan(number)) {
    return "NaN";
  }
  if (std::isinf(number)) {
    return number < 0 ? "-Infinity" : "Infinity";
  }
  std::array<char, 32> buffer{};
  const char* end =
      std::to_chars(buffer.begin(), buffer.end(), number, std::chars_format::scientific).ptr;
  auto [sign, exponent, digits] = Decimal::Parse({buffer.cbegin(), end}).value_or(Decimal());
  if (exponent < 1) {
    digits.insert(0, static_cast<std::size_t>(1 - exponent), '0');
    exponent = 1;
  }
  const auto point = static_cast<std::size_t>(exponent);
  if (digits.size() <= point) {
    digits.resize(point + 1, '0');
  }
  return (sign < 0 ? "-" : "") + digits.insert(point, 1, '.');
}

}  // namespace triad
