#include "search/page_cursor.h"

#include <xxhash.h>

#include "graph/error.h"
#include "graph/json.h"
#include "graph/span.h"
#include "graph/text.h"

namespace triad {
namespace {

constexpr std::size_t kDigestDigits = 16;

std::string Digest(std::string_view text) {
  return fmt::format("{:016x}", XXH3_64bits(text.data(), text.size()));
}

// JSON alone would lose the kind of some values.
Value Tagged(const Value& value) {
  const auto tag = [](std::string_view kind, Value json) {
    return Value(List{Value::String(kind), std::move(json)});
  };
  switch (value.kind()) {
    case Kind::kTime: return tag("time", Value::String(value.text()));
    case Kind::kDuration: return tag("duration", Value::String(value.text()));
    case Kind::kSpan: return tag("span", SpanAsJson(value.span()));
    case Kind::kString: return tag(value.IsProse() ? "" : "raw", value);
    default: return tag("", value);
  }
}

std::optional<Value> Untagged(const Value& tagged) {
  if (!tagged.Is(Kind::kList) || tagged.list().size() != 2 || !tagged.list()[0].Is(Kind::kString)) {
    return std::nullopt;
  }
  const std::string_view kind = tagged.list()[0].text();
  const Value& json = tagged.list()[1];
  if (kind == "span") {
    return SpanOfJson(json);
  }
  if (kind.empty() || !json.Is(Kind::kString)) {
    return json;
  }
  return kind == "time"       ? Value::ParseTime(json.text())
         : kind == "duration" ? Value::ParseDuration(json.text())
                              : Value::RawString(json.text());
}

Error Damaged() {
  return Error(sqlstate::kInvalidParameterValue, "invalid cursor")
      .Hint("Pass NULL for the first page, and then the \"cursor\" of the page before.");
}

}  // namespace

// In hex digits: a digest of the query, a digest of the rest, and JSON.
std::string PageCursor::Encode(std::string_view query) const {
  List items{Value::Integer(position), Value::Integer(count)};
  for (const Value& key : keys) {
    items.push_back(Tagged(key));
  }
  const std::string hex = ToHex(FormatJson(Value(std::move(items))));
  return Digest(query) + Digest(hex) + hex;
}

PageCursor PageCursor::Decode(std::string_view text, std::string_view query) {
  if (text.size() < 2 * kDigestDigits ||
      Digest(text.substr(2 * kDigestDigits)) != text.substr(kDigestDigits, kDigestDigits)) {
    throw Damaged();
  }
  if (!text.starts_with(Digest(query))) {
    throw Error(sqlstate::kInvalidParameterValue, "cursor belongs to another query")
        .Hint("Pass the same query and options for each page.");
  }
  const auto json = FromHex(text.substr(2 * kDigestDigits));
  const Value items = json && IsValidUtf8(*json) ? ParseJson(*json) : Value();
  const auto is_number = [&](std::size_t i) {
    constexpr std::int64_t kBeyondAny = std::int64_t{1} << 60;
    const Value& item = items.list()[i];
    return item.Is(Kind::kInteger) && item.integer() >= 0 && item.integer() < kBeyondAny;
  };
  if (!items.Is(Kind::kList) || items.list().size() < 2 || !is_number(0) || !is_number(1)) {
    throw Damaged();
  }
  PageCursor cursor{{}, items.list()[0].integer(), items.list()[1].integer()};
  for (const Value& item : std::span(items.list()).subspan(2)) {
    const auto key = Untagged(item);
    cursor.keys.push_back(key ? *key : throw Damaged());
  }
  return cursor;
}

}  // namespace triad
