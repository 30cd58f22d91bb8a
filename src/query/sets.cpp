#include "query/sets.h"

#include <algorithm>
#include <iterator>

#include "graph/compare.h"
#include "graph/interrupt.h"

namespace triad {
namespace {

bool Precedes(const Value& a, const Value& b) {
  CheckCancel();
  return std::is_lt(Order(a, b));
}

// Gives the bare numbers of `borrowers` the unit that one of `lenders` lends. Returns whether it
// changed any.
bool BorrowUnit(List& borrowers, const List& lenders) {
  const auto lender = std::ranges::find_if(lenders, &Value::LendsUnit);
  bool changed = false;
  for (Value& item : borrowers) {
    if (lender != lenders.end() && item.IsNumber() && !item.HasUnit()) {
      item = item.WithUnitOf(*lender);
      changed = true;
    }
  }
  return changed;
}

}  // namespace

List ToBag(List items) {
  std::erase_if(items, [](const Value& item) { return item.IsNull(); });
  BorrowUnit(items, items);
  if (!std::ranges::is_sorted(items, Precedes)) {
    std::ranges::stable_sort(items, Precedes);
  }
  return items;
}

List ToSet(List items) {
  items = ToBag(std::move(items));
  items.erase(std::unique(items.begin(), items.end(), ValueEqual()), items.end());
  return items;
}

List CombineSorted(List a, SetOperation operation, List b) {
  if (BorrowUnit(a, b)) {
    a = ToBag(std::move(a));
  } else if (BorrowUnit(b, a)) {
    b = ToBag(std::move(b));
  }
  List result;
  const auto out = std::back_inserter(result);
  switch (operation) {
    case SetOperation::kSum: std::ranges::merge(a, b, out, Precedes); break;
    case SetOperation::kIntersection: std::ranges::set_intersection(a, b, out, Precedes); break;
    case SetOperation::kDifference: std::ranges::set_difference(a, b, out, Precedes); break;
    case SetOperation::kSymmetricDifference:
      std::ranges::set_symmetric_difference(a, b, out, Precedes);
      break;
  }
  return result;
}

}  // namespace triad
