// The server's text, jsonb and arrays, to and from the engine's types. What is made for the server
// is allocated in the current memory context.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "graph/limits.h"
#include "graph/value.h"
#include "pg/server.h"

namespace triad::pg {

inline constexpr NullableDatum kNull{0, true};

// Add this to one of the server's timestamps to get microseconds since 1970.
inline constexpr std::int64_t kServerEpoch = 946'684'800'000'000;

constexpr NullableDatum NotNull(Datum value) { return {value, false}; }
// Zero stands for NULL, as kNoNumber does.
inline NullableDatum NumberOrNull(std::int64_t number) {
  return {Int64GetDatum(number), number == 0};
}
inline NullableDatum PositionOrNull(std::optional<std::int32_t> position) {
  return {Int32GetDatum(position.value_or(0)), !position};
}

// Gives back text that came from the server. In SQL_ASCII that has not checked it, so this does.
std::string_view AsUtf8(std::string_view text);

Datum ToText(std::string_view text);
inline NullableDatum TextOrNull(std::string_view text) {
  return text.empty() ? kNull : NotNull(ToText(text));
}

// The bytes of a value of variable length, decompressed and fetched if need be.
class Unpacked {
 public:
  explicit Unpacked(Datum datum) : datum_(datum), bytes_(Keep(datum)) {}
  ~Unpacked();
  Unpacked(const Unpacked&) = delete;
  Unpacked& operator=(const Unpacked&) = delete;

  std::string_view bytes() const { return bytes_; }

  // The same for as long as the current memory context lasts.
  static std::string_view Keep(Datum datum);

 private:
  Datum datum_;
  std::string_view bytes_;
};

// The value must be one that Reader::Render has given. It leaves garbage in the current memory
// context.
Datum ToJsonb(const Value& value);
Value FromJsonb(Datum jsonb, int most_levels = kMaxNesting);

Datum ToNumeric(const Value& number);

Datum ToArray(Oid element_type, std::span<const NullableDatum> elements);
Datum ToArray(std::span<const std::int64_t> numbers);
// All of them, whatever its dimensions.
Vector<NullableDatum> ElementsOf(Datum array);

}  // namespace triad::pg
