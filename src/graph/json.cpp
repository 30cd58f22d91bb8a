#include "graph/json.h"

#include <algorithm>
#include <iterator>
#include <nlohmann/json.hpp>

#include "graph/decimal.h"
#include "graph/disposal.h"
#include "graph/interrupt.h"
#include "graph/limits.h"
#include "graph/span.h"
#include "graph/text.h"

namespace triad {
namespace {

using Json = nlohmann::json;

// Reports how far the parser has read, which its callbacks are not told.
class TrackedIterator {
 public:
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  TrackedIterator(const char* position, std::size_t* consumed)
      : position_(position), consumed_(consumed) {}

  reference operator*() const { return *position_; }
  TrackedIterator& operator++() {
    ++position_;
    ++*consumed_;
    return *this;
  }
  bool operator==(const TrackedIterator& other) const { return position_ == other.position_; }

 private:
  const char* position_;
  std::size_t* consumed_;
};

class ValueBuilder final : public nlohmann::json_sax<Json> {
 public:
  Value Take() { return std::move(result_); }

  bool null() override { return Add(Value()); }
  bool boolean(bool value) override { return Add(Value::Boolean(value)); }
  bool number_integer(number_integer_t value) override { return Add(Value::Integer(value)); }
  bool number_unsigned(number_unsigned_t value) override {
    return std::in_range<std::int64_t>(value) ? number_integer(static_cast<std::int64_t>(value))
                                              : number_float(0, std::to_string(value));
  }
  bool number_float(number_float_t /*nearest*/, const string_t& digits) override {
    auto number = Value::ParseNumber(digits);
    if (!number) {
      throw OutOfRange();
    }
    return Add(std::move(*number));
  }
  bool string(string_t& text) override { return Add(Value::String(Storable(text))); }
  bool binary(binary_t& /*bytes*/) override { return false; }

  bool start_array(std::size_t /*size*/) override { return Open(); }
  bool end_array() override { return Close(Value(std::move(open_.back().items))); }
  bool start_object(std::size_t /*size*/) override { return Open(); }
  bool key(string_t& text) override {
    open_.back().members.emplace_back(Storable(text), Value());
    return true;
  }
  bool end_object() override {
    RefuseRepeatedKeys(open_.back().members);
    return Close(Value(std::move(open_.back().members)));
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    if (dynamic_cast<const Json::out_of_range*>(&error) != nullptr) {
      throw OutOfRange();
    }
    // The library's message has the form "… - <cause>[; last read: '<token>'][; expected …]".
    std::string_view cause = error.what();
    cause.remove_prefix(cause.find(" - ") + 3);
    std::string detail(cause.substr(0, cause.find("; last read")));
    detail.front() = static_cast<char>(std::toupper(detail.front()));
    throw Error(sqlstate::kInvalidTextRepresentation, "invalid JSON").Detail("{}.", detail);
  }

 private:
  struct Container {
    Bulky<List> items;
    Map members;
  };

  static Error OutOfRange() {
    return {sqlstate::kNumericValueOutOfRange, "number is out of range"};
  }

  static std::string_view Storable(std::string_view text) {
    if (text.find('\0') != std::string_view::npos) {
      throw Error(sqlstate::kUntranslatableCharacter, "text cannot hold \\u0000");
    }
    return text;
  }

  // Keeping only the last, as jsonb does, would lose a value in silence.
  static void RefuseRepeatedKeys(const Map& members) {
    Vector<std::string_view> keys;
    keys.reserve(members.size());
    for (const auto& member : members) {
      keys.emplace_back(member.first);
    }
    Sort(keys);
    if (const auto repeated = std::ranges::adjacent_find(keys); repeated != keys.end()) {
      throw Error(sqlstate::kDuplicateJsonKey, "key \"{}\" is repeated in the object that ends",
                  Abbreviate(*repeated));
    }
  }

  bool Open() {
    if (open_.size() == kMaxNesting) {
      throw TooDeep("JSON");
    }
    open_.emplace_back();
    return true;
  }

  bool Close(Value container) {
    open_.pop_back();
    return Add(std::move(container));
  }

  bool Add(Value value) {
    CheckCancel();
    if (open_.empty()) {
      result_ = std::move(value);
    } else if (open_.back().members.empty()) {
      open_.back().items.push_back(std::move(value));
    } else {
      open_.back().members.back().second = std::move(value);
    }
    return true;
  }

  std::vector<Container> open_;
  Value result_;
};

std::string Quote(std::string_view text) { return QuoteJson(Abbreviate(text)); }

// Stops early once there is more than a message would show.
// For a message it cuts texts, and stops early.
void AppendJson(const Value& value, bool is_for_message, std::string& out) {
  const std::size_t enough = is_for_message ? 256 : std::string::npos;
  const auto quote = is_for_message ? Quote : QuoteJson;
  const char* separator = "";
  switch (value.kind()) {
    case Kind::kNull: out += "null"; break;
    case Kind::kNode:
    case Kind::kLink:
    case Kind::kPath: out += value.KindName(); break;
    case Kind::kSpan: AppendJson(SpanAsJson(value.span()), is_for_message, out); break;
    case Kind::kString:
    case Kind::kTime:
    case Kind::kDuration: out += quote(value.text()); break;
    case Kind::kList:
      out += '[';
      for (std::size_t i = 0; i < value.list().size() && out.size() < enough; ++i) {
        out += std::exchange(separator, ", ");
        AppendJson(value.list()[i], is_for_message, out);
      }
      out += ']';
      break;
    case Kind::kMap:
      out += '{';
      for (std::size_t i = 0; i < value.map().size() && out.size() < enough; ++i) {
        out += std::exchange(separator, ", ") + quote(value.map()[i].first) + ": ";
        AppendJson(value.map()[i].second, is_for_message, out);
      }
      out += '}';
      break;
    default: out += FormatScalar(value);
  }
}

}  // namespace

Value ParseJson(std::string_view text) {
  std::size_t consumed = 0;
  try {
    ValueBuilder builder;
    Json::sax_parse(TrackedIterator(text.begin(), &consumed),
                    TrackedIterator(text.end(), &consumed), &builder);
    return builder.Take();
  } catch (Error& error) {
    throw std::move(error).At(text, std::max<std::size_t>(consumed, 1) - 1);
  }
}

std::string QuoteJson(std::string_view text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string FormatJson(const Value& value) {
  std::string text;
  AppendJson(value, false, text);
  return text;
}

std::string ShowJson(const Value& value) {
  std::string text;
  AppendJson(value, true, text);
  return Abbreviate(text);
}

std::string FormatScalar(const Value& value) {
  switch (value.kind()) {
    case Kind::kBoolean: return value.boolean() ? "true" : "false";
    case Kind::kInteger: return std::to_string(value.integer());
    case Kind::kFloat: return FormatFloat(value.real());
    default: return std::string(value.text());
  }
}

std::string JsonPath(std::string_view path, std::string_view key) {
  const bool plain = !key.empty() && !IsDigit(key.front()) && std::ranges::all_of(key, [](char c) {
    return IsAsciiLetter(c) || IsDigit(c) || c == '_';
  });
  return plain ? fmt::format("{}.{}", path, Abbreviate(key))
               : fmt::format("{}[{}]", path, Quote(key));
}

}  // namespace triad
