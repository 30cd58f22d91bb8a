#include "graph/compare.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "graph/calendar.h"
#include "graph/case_folding.h"
#include "graph/decimal.h"
#include "graph/interrupt.h"
#include "graph/quantity.h"

namespace triad {
namespace {

bool IsNan(const Value& value) { return value.Is(Kind::kFloat) && std::isnan(value.real()); }

Kind Family(const Value& value) { return value.IsNumber() ? Kind::kInteger : value.kind(); }

// A float stands for its shortest decimal form, because that is what is stored.
std::optional<Decimal> ToDecimal(const Value& number) {
  switch (number.kind()) {
    case Kind::kInteger: return Decimal::Parse(std::to_string(number.integer()));
    case Kind::kFloat: return Decimal::Parse(FormatFloat(number.real()));
    default: return Decimal::Parse(number.text());
  }
}

std::weak_ordering OrderNumbers(const Value& a, const Value& b) {
  if (a.Is(Kind::kInteger) && b.Is(Kind::kInteger)) {
    return a.integer() <=> b.integer();
  }
  if (IsNan(a) || IsNan(b)) {
    return IsNan(a) <=> IsNan(b);
  }
  if (a.real() != b.real()) {
    return std::weak_order(a.real(), b.real());
  }
  constexpr double kExactIntegers = 0x1p53;
  if (!a.Is(Kind::kDecimal) && !b.Is(Kind::kDecimal) &&
      (a.kind() == b.kind() || std::abs(a.real()) < kExactIntegers)) {
    return std::weak_ordering::equivalent;
  }
  const auto x = ToDecimal(a);
  const auto y = ToDecimal(b);
  if (x && y) {
    return *x <=> *y;
  }
  // An infinity, and a decimal too large for a double.
  return (x ? 0 : a.real()) < (y ? 0 : b.real()) ? std::weak_ordering::less
                                                 : std::weak_ordering::greater;
}

// Unless they are, rounding cannot make them equal.
bool AreClose(const Value& a, const Value& b) {
  constexpr double kFarApart = 1e-12;
  return std::abs(a.real() - b.real()) < kFarApart * std::abs(a.real());
}

// Bare numbers come first, and then the quantities of each dimension.
std::weak_ordering OrderQuantities(const Value& a, const Value& b) {
  if (a.unit() == b.unit() && (!AreClose(a, b) || (a.Is(Kind::kInteger) && b.Is(Kind::kInteger)))) {
    return OrderNumbers(a, b);
  }
  const auto sort = [](const Value& v) { return std::pair(v.HasUnit(), v.unit().dimensions()); };
  return sort(a) != sort(b)
             ? sort(a) <=> sort(b)
             : OrderNumbers(Value::Float(StandardAmount(a)), Value::Float(StandardAmount(b)));
}

// Empty spans come first. The others go by where they begin, and then by where they end.
template <typename Ordering, typename OrderEnds>
Ordering OrderSpans(const Span& a, const Span& b, const OrderEnds& order_ends) {
  if (a.is_empty || b.is_empty) {
    return b.is_empty <=> a.is_empty;
  }
  const auto order = [&](const Value& x, const Value& y, bool x_reaches, bool y_reaches,
                         bool is_upper) -> Ordering {
    if (x.IsNull() || y.IsNull()) {
      x_reaches = x.IsNull();
      y_reaches = y.IsNull();
    } else if (const Ordering ends = order_ends(x, y); ends != std::weak_ordering::equivalent) {
      return ends;
    }
    return is_upper ? x_reaches <=> y_reaches : y_reaches <=> x_reaches;
  };
  const Ordering lower = order(a.lo, b.lo, a.includes_lo, b.includes_lo, false);
  return lower == std::weak_ordering::equivalent
             ? order(a.hi, b.hi, a.includes_hi, b.includes_hi, true)
             : lower;
}

std::weak_ordering OrderTimes(Time a, Time b, Collation collation) {
  if (collation == Collation::kExact) {
    a.precision = b.precision;
  }
  return a <=> b;
}

Vector<const Map::value_type*> SortedMembers(const Map& map) {
  Vector<const Map::value_type*> members;
  for (const auto& member : map) {
    members.push_back(&member);
  }
  Sort(members, [](const auto* a, const auto* b) { return a->first < b->first; });
  return members;
}

std::weak_ordering OrderMaps(const Map& a, const Map& b, Collation collation) {
  const auto x = SortedMembers(a);
  const auto y = SortedMembers(b);
  return std::lexicographical_compare_three_way(
      x.begin(), x.end(), y.begin(), y.end(), [&](const auto* m, const auto* n) {
        const std::weak_ordering keys = m->first <=> n->first;
        return std::is_eq(keys) ? Order(m->second, n->second, collation) : keys;
      });
}

std::optional<bool> TestEqual(const Value& a, const Value& b, Collation collation);
std::optional<std::partial_ordering> TestOrder(const Value& a, const Value& b, Collation collation);

std::weak_ordering OrderStrings(const Value& a, const Value& b, Collation collation) {
  return collation == Collation::kTree && a.IsProse() && b.IsProse()
             ? FoldCase(a.text()) <=> FoldCase(b.text())
             : a.text() <=> b.text();
}

bool AreMeasured(const Value& a, const Value& b) {
  const auto measures = [](const Value& v) { return v.IsNumber() || v.Is(Kind::kDuration); };
  return (a.HasUnit() || b.HasUnit()) && measures(a) && measures(b);
}

// Containers are equal if all of their `count` pairs are, and differ if any pair does.
template <typename TestPair>
std::optional<bool> AllEqual(std::size_t count, TestPair test_pair) {
  std::optional<bool> all = true;
  for (std::size_t i = 0; i < count; ++i) {
    CheckCancel();
    const std::optional<bool> equal = test_pair(i);
    if (equal == false) {
      return false;
    }
    if (!equal) {
      all.reset();
    }
  }
  return all;
}

std::optional<bool> TestEqual(const Value& a, const Value& b, Collation collation) {
  if (a.IsNull() || b.IsNull()) {
    return std::nullopt;
  }
  if (a.Is(Kind::kSpan) || a.Is(Kind::kTime) || AreMeasured(a, b)) {
    return TestOrder(a, b, collation) == std::partial_ordering::equivalent;
  }
  if (Family(a) != Family(b) || IsNan(a)) {
    return false;
  }
  if (a.Is(Kind::kList)) {
    if (a.list().size() != b.list().size()) {
      return false;
    }
    return AllEqual(a.list().size(),
                    [&](std::size_t i) { return TestEqual(a.list()[i], b.list()[i], collation); });
  }
  if (a.Is(Kind::kMap)) {
    if (a.map().size() != b.map().size()) {
      return false;
    }
    return AllEqual(a.map().size(), [&](std::size_t i) {
      const Value* other = b.Find(a.map()[i].first);
      return other == nullptr ? false : TestEqual(a.map()[i].second, *other, collation);
    });
  }
  return std::is_eq(a.Is(Kind::kString) ? OrderStrings(a, b, collation) : Order(a, b, collation));
}

std::optional<std::partial_ordering> TestOrder(const Value& a, const Value& b,
                                               Collation collation) {
  if (AreMeasured(a, b)) {
    const auto [x, y] = InOneUnit(DurationAsQuantity(a), DurationAsQuantity(b));
    return IsNan(x) || IsNan(y) ? std::partial_ordering::unordered
                                : std::partial_ordering(OrderQuantities(x, y));
  }
  if (Family(a) != Family(b) || a.IsNull() || a.Is(Kind::kMap) || a.Is(Kind::kPath)) {
    return std::nullopt;
  }
  if (IsNan(a) || IsNan(b)) {
    return std::partial_ordering::unordered;
  }
  if (a.Is(Kind::kTime) && collation == Collation::kExact) {
    const auto [x, y] = OnOneClock(a, b);
    if (x.lacks_date != y.lacks_date) {
      return std::nullopt;
    }
    return OrderTimes(x, y, collation);
  }
  if (a.Is(Kind::kSpan)) {
    return OrderSpans<std::optional<std::partial_ordering>>(
        a.span(), b.span(),
        [&](const Value& x, const Value& y) { return TestOrder(x, y, collation); });
  }
  if (!a.Is(Kind::kList)) {
    return a.Is(Kind::kString) ? OrderStrings(a, b, collation) : Order(a, b, collation);
  }
  for (std::size_t i = 0; i < std::min(a.list().size(), b.list().size()); ++i) {
    CheckCancel();
    const auto order = TestOrder(a.list()[i], b.list()[i], collation);
    if (!order || !std::is_eq(*order)) {
      return order;
    }
  }
  return a.list().size() <=> b.list().size();
}

}  // namespace

Comparison Mirror(Comparison comparison) {
  switch (comparison) {
    case Comparison::kLess: return Comparison::kGreater;
    case Comparison::kLessOrEqual: return Comparison::kGreaterOrEqual;
    case Comparison::kGreater: return Comparison::kLess;
    case Comparison::kGreaterOrEqual: return Comparison::kLessOrEqual;
    default: return comparison;
  }
}

std::optional<bool> Test(const Value& a, Comparison comparison, const Value& b,
                         Collation collation) {
  if (collation == Collation::kTree && a.Is(Kind::kTime) && b.Is(Kind::kString)) {
    if (const auto time = Value::ParseTime(b.text())) {
      return Test(a, comparison, *time, collation);
    }
  }
  if (comparison == Comparison::kEqual || comparison == Comparison::kNotEqual) {
    const auto equal = TestEqual(a, b, collation);
    return equal ? std::optional(*equal == (comparison == Comparison::kEqual)) : std::nullopt;
  }
  const auto order = TestOrder(a, b, collation);
  if (!order) {
    return std::nullopt;
  }
  switch (comparison) {
    case Comparison::kLess: return std::is_lt(*order);
    case Comparison::kLessOrEqual: return std::is_lteq(*order);
    case Comparison::kGreater: return std::is_gt(*order);
    default: return std::is_gteq(*order);
  }
}

std::weak_ordering Order(const Value& a, const Value& b, Collation collation) {
  if (Family(a) != Family(b)) {
    return Family(a) <=> Family(b);
  }
  switch (a.kind()) {
    case Kind::kNull: return std::weak_ordering::equivalent;
    case Kind::kNode:
    case Kind::kLink: return a.element() <=> b.element();
    case Kind::kBoolean: return a.boolean() <=> b.boolean();
    case Kind::kTime: return OrderTimes(a.time(), b.time(), collation);
    case Kind::kDuration: return std::weak_order(a.real(), b.real());
    case Kind::kString:
      // Text ignores case and other strings do not, so one order cannot mix them.
      return collation == Collation::kTree && a.IsProse() != b.IsProse()
                 ? b.IsProse() <=> a.IsProse()
                 : OrderStrings(a, b, collation);
    case Kind::kSpan:
      return OrderSpans<std::weak_ordering>(
          a.span(), b.span(),
          [&](const Value& x, const Value& y) { return Order(x, y, collation); });
    case Kind::kPath:
    case Kind::kList:
      return std::lexicographical_compare_three_way(a.list().begin(), a.list().end(),
                                                    b.list().begin(), b.list().end(),
                                                    [&](const Value& x, const Value& y) {
                                                      CheckCancel();
                                                      return Order(x, y, collation);
                                                    });
    case Kind::kMap: return OrderMaps(a.map(), b.map(), collation);
    default: return a.HasUnit() || b.HasUnit() ? OrderQuantities(a, b) : OrderNumbers(a, b);
  }
}

std::size_t ValueHash::operator()(const Value& value) const {
  switch (value.kind()) {
    case Kind::kNull: return 0;
    case Kind::kNode:
    case Kind::kLink: return static_cast<std::size_t>(value.element());
    case Kind::kBoolean: return value.boolean() ? 1 : 2;
    case Kind::kTime:
      return CombineHashes(static_cast<std::size_t>(value.time().seconds),
                           static_cast<std::size_t>(value.time().nanoseconds));
    case Kind::kString: return TextHash()(value.text());
    case Kind::kSpan: {
      const Span& span = value.span();
      return span.is_empty ? 4 : CombineHashes((*this)(span.lo), (*this)(span.hi));
    }
    case Kind::kPath:
    case Kind::kList: return (*this)(value.list());
    case Kind::kMap: {
      std::size_t sum = 0;
      for (const auto& [key, member] : value.map()) {
        CheckCancel();
        sum += CombineHashes(TextHash()(key), (*this)(member));
      }
      return sum;
    }
    default: break;
  }
  if (IsNan(value)) {
    return 3;
  }
  return std::hash<double>()(value.HasUnit() ? StandardAmount(value) : value.real());
}

std::size_t ValueHash::operator()(const List& values) const {
  std::size_t hash = values.size();
  for (const Value& value : values) {
    CheckCancel();
    hash = CombineHashes(hash, (*this)(value));
  }
  return hash;
}

bool ValueEqual::operator()(const List& a, const List& b) const {
  return std::ranges::equal(a, b, *this);
}

}  // namespace triad
