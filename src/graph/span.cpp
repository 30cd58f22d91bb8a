#include "graph/span.h"

#include <algorithm>
#include <array>

#include "graph/compare.h"
#include "graph/error.h"
#include "graph/json.h"
#include "graph/text.h"
#include "graph/zone.h"

namespace triad {
namespace {

constexpr auto kBounds = std::to_array<std::string_view>({"()", "(]", "[)", "[]"});

bool CanBeEnd(const Value& value) {
  return value.IsNull() ||
         (value.kind() >= Kind::kTime && Test(value, Comparison::kEqual, value) == true);
}

std::optional<Value> TryToMakeSpan(Value lo, Value hi, std::string_view bounds) {
  if (!CanBeEnd(lo) || !CanBeEnd(hi)) {
    return std::nullopt;
  }
  Span span{std::move(lo), std::move(hi), bounds.starts_with('['), bounds.ends_with(']')};
  if (!span.lo.IsNull() && !span.hi.IsNull()) {
    if (Test(span.lo, Comparison::kLessOrEqual, span.hi) != true) {
      return std::nullopt;
    }
    span.is_empty = bounds != "[]" && Test(span.lo, Comparison::kEqual, span.hi) == true;
  }
  return Value(std::move(span));
}

Value ReadEnd(const Value& json) {
  if (!json.Is(Kind::kString)) {
    return json;
  }
  // Digits alone would pass for a year or an hour.
  const auto time =
      std::ranges::all_of(json.text(), IsDigit) ? std::nullopt : Value::ParseTime(json.text());
  return time ? *time : Value::ParseDuration(json.text()).value_or(json);
}

// One end of a span. The span lies above it or, for an upper end, below.
struct End {
  const Value* value;
  bool is_included;
  bool is_upper;

  // Whether all that lies on the inner side of `other` lies on that of this.
  std::optional<bool> Admits(const End& other) const {
    if (value->IsNull() || other.value->IsNull()) {
      return value->IsNull();
    }
    const Comparison inside =
        is_included || !other.is_included ? Comparison::kLessOrEqual : Comparison::kLess;
    return Test(*value, is_upper ? Mirror(inside) : inside, *other.value);
  }
};

End LowerEnd(const Span& span) { return {&span.lo, span.includes_lo, false}; }
End UpperEnd(const Span& span) { return {&span.hi, span.includes_hi, true}; }

Error Incomparable(const Value& a, const Value& b) {
  return {sqlstate::kDatatypeMismatch, "a span cannot reach from {} to {}", a.KindName(),
          b.KindName()};
}

End Tighter(const End& a, const End& b) {
  const auto admits = a.Admits(b);
  if (!admits) {
    throw Incomparable(*a.value, *b.value);
  }
  return *admits ? b : a;
}

}  // namespace

Value MakeSpan(const Value& lo, const Value& hi, std::string_view bounds) {
  if (std::ranges::find(kBounds, bounds) == kBounds.end()) {
    throw Error(sqlstate::kInvalidParameterValue, "invalid bounds \"{}\"", Abbreviate(bounds))
        .Hint("Use '[)', '[]', '(]' or '()'.");
  }
  if (auto span = TryToMakeSpan(lo, hi, bounds)) {
    return std::move(*span);
  }
  if (CanBeEnd(lo) && Test(lo, Comparison::kGreater, hi) == true) {
    throw Error(sqlstate::kInvalidParameterValue, "span begins at {}, after its end at {}",
                ShowJson(lo), ShowJson(hi));
  }
  throw Incomparable(lo, hi);
}

std::string_view BoundsOf(const Span& span) {
  return kBounds.at((span.includes_lo ? 2 : 0) + (span.includes_hi ? 1 : 0));
}

Value SpanAsJson(const Span& span) {
  return Value(Map{{"lo", span.lo}, {"hi", span.hi}, {"bounds", Value::String(BoundsOf(span))}});
}

std::optional<Value> SpanOfJson(const Value& json) {
  if (!json.Is(Kind::kMap) || json.map().size() != 3) {
    return std::nullopt;
  }
  const Value* lo = json.Find("lo");
  const Value* hi = json.Find("hi");
  const Value* bounds = json.Find("bounds");
  if (lo == nullptr || hi == nullptr || bounds == nullptr || !bounds->Is(Kind::kString) ||
      std::ranges::find(kBounds, bounds->text()) == kBounds.end()) {
    return std::nullopt;
  }
  // Whether a stored span is valid must not depend on the zone of its reader.
  const LocalZone utc("UTC");
  const auto span = TryToMakeSpan(ReadEnd(*lo), ReadEnd(*hi), bounds->text());
  return span ? span : TryToMakeSpan(*lo, *hi, bounds->text());
}

std::optional<bool> SpanContains(const Span& span, const Value& value) {
  if (value.IsNull()) {
    return std::nullopt;
  }
  const Span inner = value.Is(Kind::kSpan) ? value.span() : Span{value, value, true, true};
  if (inner.is_empty || span.is_empty) {
    return inner.is_empty;
  }
  const auto above = LowerEnd(span).Admits(LowerEnd(inner));
  const auto below = UpperEnd(span).Admits(UpperEnd(inner));
  return above == true || below == false ? below : above;
}

Value Overlap(const Span& a, const Span& b) {
  if (a.is_empty || b.is_empty) {
    return {};
  }
  const End lo = Tighter(LowerEnd(a), LowerEnd(b));
  const End hi = Tighter(UpperEnd(a), UpperEnd(b));
  const Comparison apart =
      lo.is_included && hi.is_included ? Comparison::kGreater : Comparison::kGreaterOrEqual;
  if (Test(*lo.value, apart, *hi.value) == true) {
    return {};
  }
  return MakeSpan(*lo.value, *hi.value, BoundsOf({{}, {}, lo.is_included, hi.is_included}));
}

}  // namespace triad
