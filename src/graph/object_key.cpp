#include "graph/object_key.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "graph/case_folding.h"
#include "graph/zone.h"

namespace triad {
namespace {

// From the top: a zero, three bits of tag, 59 bits of payload, and a bit that is set unless the
// key alone tells the literal.
enum class Tag : std::uint8_t { kLink, kNumber, kString, kBoolean, kTime, kDuration, kJson };

constexpr int kTagShift = 60;
constexpr int kPayloadBits = 59;
constexpr int kDroppedBits = 64 - kPayloadBits;
constexpr std::uint64_t kLastPayload = (std::uint64_t{1} << kPayloadBits) - 1;
constexpr ObjectKey kInexact = 1;
constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;

static_assert(kDurationKeys.first >> kTagShift == static_cast<ObjectKey>(Tag::kDuration));
static_assert(kJsonKeys.first >> kTagShift == static_cast<ObjectKey>(Tag::kJson));

// The payload holds 47 bits of a double's fraction, and so every integer below this.
constexpr std::int64_t kExactIntegers = std::int64_t{1} << 48;

// Dates are microseconds from the middle of the payload, which spans 9,000 years each way. The
// last few days are set aside for times of day, which a zone can push past either midnight.
constexpr std::int64_t kMicrosecondsPerDay = 86'400'000'000;
constexpr std::int64_t kYear1970 = std::int64_t{1} << (kPayloadBits - 1);
constexpr std::int64_t kBareMidnight = (2 * kYear1970) - (3 * kMicrosecondsPerDay);
constexpr std::int64_t kLastDate = kBareMidnight - (2 * kMicrosecondsPerDay);

ObjectKey Compose(Tag tag, std::uint64_t payload) {
  return static_cast<ObjectKey>(static_cast<std::uint64_t>(tag) << kTagShift | payload << 1);
}

Tag TagOf(ObjectKey key) { return static_cast<Tag>(key >> kTagShift); }

std::uint64_t PayloadOf(ObjectKey key) {
  return (static_cast<std::uint64_t>(key) >> 1) & kLastPayload;
}

std::uint64_t OrderedPayload(double number) {
  const auto magnitude = std::bit_cast<std::uint64_t>(std::abs(number));
  return (number < 0 ? kSignBit - magnitude : kSignBit + magnitude) >> kDroppedBits;
}

double FromOrderedPayload(std::uint64_t payload) {
  const std::uint64_t bits = payload << kDroppedBits;
  return bits < kSignBit ? -std::bit_cast<double>(kSignBit - bits)
                         : std::bit_cast<double>(bits - kSignBit);
}

std::uint64_t TimePayload(const Time& time) {
  const std::int64_t microseconds = (time.seconds * 1'000'000) + (time.nanoseconds / 1000);
  return static_cast<std::uint64_t>(
      time.lacks_date ? kBareMidnight + microseconds
                      : std::clamp<std::int64_t>(kYear1970 + microseconds, 0, kLastDate));
}

// The finalizer of SplitMix64.
std::uint64_t Mix(std::uint64_t hash) {
  hash = (hash ^ (hash >> 30)) * 0xBF58476D1CE4E5B9U;
  hash = (hash ^ (hash >> 27)) * 0x94D049BB133111EBU;
  return hash ^ (hash >> 31);
}

// FNV-1a, mixed so that its high bits are as good as its low ones.
std::uint64_t HashText(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325U;
  for (const char c : FoldCase(text)) {
    hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3U;
  }
  return Mix(hash);
}

ObjectKey ExactKeyOf(const Value& value);

std::uint64_t HashJson(const Value& value) {
  const auto hash_of = [](const Value& inner) {
    return static_cast<std::uint64_t>(ExactKeyOf(inner));
  };
  std::uint64_t hash = 0;
  if (value.Is(Kind::kList)) {
    hash = 1;
    for (const Value& item : value.list()) {
      hash = Mix(hash + hash_of(item));
    }
  } else if (value.Is(Kind::kMap)) {
    hash = 2;
    for (const auto& [key, member] : value.map()) {
      hash += Mix(HashText(key) + hash_of(member));
    }
  } else if (value.Is(Kind::kSpan)) {
    const Span& span = value.span();
    hash = span.is_empty ? 3 : Mix(3 + hash_of(span.lo)) + hash_of(span.hi);
  }
  return Mix(hash);
}

ObjectKey ExactKeyOf(const Value& value) {
  switch (value.kind()) {
    case Kind::kNode:
    case Kind::kLink: return value.element();
    case Kind::kInteger:
    case Kind::kFloat:
    case Kind::kDecimal: return Compose(Tag::kNumber, OrderedPayload(value.real()));
    case Kind::kString: return Compose(Tag::kString, HashText(value.text()) >> kDroppedBits);
    case Kind::kBoolean: return Compose(Tag::kBoolean, value.boolean() ? 1 : 0);
    case Kind::kTime: return Compose(Tag::kTime, TimePayload(value.time()));
    case Kind::kDuration: return Compose(Tag::kDuration, OrderedPayload(value.real()));
    default: return Compose(Tag::kJson, HashJson(value) >> kDroppedBits);
  }
}

std::string SpellingOf(ObjectKey key) {
  return FormatInstant(static_cast<std::int64_t>(PayloadOf(key)) - kYear1970);
}

bool KeyTellsLiteral(ObjectKey key, const Literal& literal) {
  if (TagOf(key) == Tag::kTime) {
    return literal.datatype == IdOf(ValueType::kDatetime) && literal.json.text() == SpellingOf(key);
  }
  const Value& json = literal.json;
  const bool small_integer = json.Is(Kind::kInteger) && json.integer() > -kExactIntegers &&
                             json.integer() < kExactIntegers;
  return literal.datatype.empty() && (small_integer || json.Is(Kind::kBoolean));
}

// The keys of everything that a comparison may find equal, which is more than the order does.
KeyRange KeysNear(const Value& value) {
  if (value.Is(Kind::kSpan)) {
    return kJsonKeys;
  }
  // The 15th digit of a number is within this many steps of its payload.
  constexpr std::int64_t kStepsOfRounding = 4;
  std::int64_t steps = value.HasUnit() ? kStepsOfRounding : 0;
  if (value.Is(Kind::kTime) && !Zone::Local().IsUtc()) {
    const std::int64_t offset = std::abs(Zone::Local().OffsetAt(value.time().seconds));
    steps = kMicrosecondsPerDay + (offset * 1'000'000);
  }
  const KeyRange equal = KeysEqualTo(value);
  return {equal.first - (2 * steps), equal.last + (2 * steps)};
}

KeyRange KeysBeside(Comparison comparison, const Value& value) {
  const KeyRange equal = KeysNear(value);
  if (comparison == Comparison::kEqual) {
    return equal;
  }
  const Tag tag = TagOf(ExactKeyOf(value));
  KeyRange keys{Compose(tag, 0), Compose(tag, kLastPayload) | kInexact};
  if (tag == Tag::kString || tag == Tag::kJson) {
    return keys;
  }
  if (comparison == Comparison::kLess || comparison == Comparison::kLessOrEqual) {
    keys.last = equal.last;
  } else {
    keys.first = equal.first;
  }
  return keys;
}

}  // namespace

ObjectKey KeyOf(const Literal& literal) {
  const ObjectKey key = ExactKeyOf(literal.Interpret());
  return KeyTellsLiteral(key, literal) ? key : key | kInexact;
}

std::optional<Literal> LiteralOf(ObjectKey key) {
  if ((key & kInexact) != 0) {
    return std::nullopt;
  }
  switch (TagOf(key)) {
    case Tag::kNumber:
      return Literal{Value::Integer(static_cast<std::int64_t>(FromOrderedPayload(PayloadOf(key))))};
    case Tag::kBoolean: return Literal{Value::Boolean(PayloadOf(key) != 0)};
    case Tag::kTime:
      return Literal{Value::String(SpellingOf(key)), std::string(IdOf(ValueType::kDatetime))};
    default: return std::nullopt;
  }
}

std::optional<std::int64_t> WordOf(ObjectKey key) {
  if ((key & kInexact) != 0 || (TagOf(key) != Tag::kNumber && TagOf(key) != Tag::kTime)) {
    return std::nullopt;
  }
  return TagOf(key) == Tag::kTime ? static_cast<std::int64_t>(PayloadOf(key)) - kYear1970
                                  : static_cast<std::int64_t>(FromOrderedPayload(PayloadOf(key)));
}

KeyRange KeysEqualTo(const Value& value) {
  const ObjectKey key = ExactKeyOf(value);
  return {key, value.IsElement() ? key : key | kInexact};
}

KeyRanges KeysWhere(Comparison comparison, const Value& value, Collation collation) {
  if (value.IsNull()) {
    return {};
  }
  if (comparison == Comparison::kNotEqual) {
    return {KeyRange()};
  }
  KeyRanges ranges{KeysBeside(comparison, value)};
  if (collation == Collation::kTree && value.Is(Kind::kString)) {
    if (const auto time = Value::ParseTime(value.text())) {
      ranges.push_back(KeysBeside(comparison, *time));
    }
  }
  return ranges;
}

}  // namespace triad
