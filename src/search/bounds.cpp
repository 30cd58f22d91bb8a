#include "search/bounds.h"

#include <algorithm>
#include <cmath>

#include "graph/calendar.h"
#include "graph/quantity.h"
#include "search/executor.h"
#include "search/values.h"

namespace triad {
namespace {

using Holds = ValueColumn::Holds;
using Difference = Constraints::Difference;
__extension__ using Wide = __int128;

// An offset as words have it: the greatest that is not above it, and whether that is all of it.
struct Offset {
  ValueColumn::Word floor;
  bool is_whole = true;
};

// Sums of such offsets, and of words that are no reals, cannot overflow.
constexpr double kLargestOffset = 0x1p52;

std::optional<Offset> AmongIntegers(Value offset, Unit unit, bool is_sum) {
  if (!unit.IsNone()) {
    offset = DurationAsQuantity(offset);
  }
  if (!offset.IsNumber() || offset.Is(Kind::kDecimal) ||
      (offset.HasUnit() && (unit.IsNone() || unit.dimensions() != offset.unit().dimensions()))) {
    return std::nullopt;
  }
  const double amount = offset.HasUnit() ? ConvertQuantity(offset, unit).real() : offset.real();
  const bool is_whole = amount == std::floor(amount);
  // Quantities compare to 15 digits, so one that is all but whole is left to the evaluator.
  const bool is_in_doubt =
      !unit.IsNone() && std::abs(amount - std::round(amount)) < 1e-13 * std::abs(amount);
  if (!(std::abs(amount) < (unit.IsNone() ? kLargestOffset : 1e13)) ||
      (!is_whole && (is_sum || is_in_doubt))) {
    return std::nullopt;
  }
  return Offset{static_cast<ValueColumn::Word>(std::floor(amount)), is_whole};
}

std::optional<Offset> AmongInstants(const Value& offset, bool is_binary) {
  constexpr std::int64_t kMicroseconds = 1'000'000;
  // Up to here a difference compares to the microsecond.
  constexpr double kLongestSeconds = 1e8;
  if (!is_binary) {
    if (!offset.Is(Kind::kTime) || offset.time().lacks_date) {
      return std::nullopt;
    }
    const Time time = InstantOf(offset);
    return Offset{(time.seconds * kMicroseconds) + (time.nanoseconds / 1000),
                  time.nanoseconds % 1000 == 0};
  }
  const bool is_duration = offset.Is(Kind::kDuration) && PartsOf(offset).months == 0;
  if (!is_duration && !(offset.HasUnit() && offset.unit().IsOfTime())) {
    return std::nullopt;
  }
  const double seconds = is_duration ? offset.real() : StandardAmount(offset);
  return seconds == std::trunc(seconds) && std::abs(seconds) < kLongestSeconds
             ? std::optional(Offset{static_cast<std::int64_t>(seconds) * kMicroseconds})
             : std::nullopt;
}

std::optional<Offset> AmongReals(const Value& offset) {
  const bool is_exact = offset.Is(Kind::kFloat)
                            ? std::isfinite(offset.real())
                            : offset.Is(Kind::kInteger) && std::abs(offset.real()) < kLargestOffset;
  return is_exact && !offset.HasUnit()
             ? std::optional(Offset{ValueColumn::WordOfReal(offset.real())})
             : std::nullopt;
}

}  // namespace

Bounds::Bounds(const Constraints& constraints, Executor& executor)
    : constraints_(&constraints),
      size_(constraints.terms.size()),
      values_(size_),
      is_covered_(constraints.comparisons.size()) {
  for (std::size_t term = 1; term < size_; ++term) {
    values_[term] = &executor.topology().ValuesOf(constraints.terms[term].read().property);
  }
  for (const Constraints::Comparison& comparison : constraints.comparisons) {
    const ExprPtr& offset = comparison.differences.front().offset;
    depends_on_outer_ = depends_on_outer_ || (offset && !offset->uses.empty());
  }
}

std::size_t Bounds::CountColumns() const {
  return static_cast<std::size_t>(
      std::count_if(values_.begin() + 1, values_.end(),
                    [](const PropertyValues* v) { return v->column() != nullptr; }));
}

void Bounds::BeginRun(Executor& executor) {
  if (const std::size_t columns = CountColumns();
      columns != columns_compiled_ || (columns > 0 && depends_on_outer_)) {
    Compile(executor);
  }
}

bool Bounds::Review(Executor& executor, std::size_t tests) {
  if (columns_compiled_ + 1 == size_) {
    return false;
  }
  std::for_each(values_.begin() + 1, values_.end(),
                [&](PropertyValues* v) { v->ChargeTests(tests); });
  const bool has_news = CountColumns() != columns_compiled_;
  if (has_news) {
    Compile(executor);
  }
  return has_news;
}

// The most that the difference of the words may be, unless words cannot tell.
std::optional<Bounds::Word> Bounds::LimitOf(const Difference& difference, Executor& executor) {
  const std::size_t term = std::max(difference.left, difference.right);
  const std::size_t other = std::min(difference.left, difference.right);
  const ValueColumn* column = columns_[term];
  if (column == nullptr || column->holds() == Holds::kOther ||
      (other != 0 && (columns_[other] == nullptr || columns_[other]->holds() != column->holds()))) {
    return std::nullopt;
  }
  const Unit unit = constraints_->terms[term].read().unit;
  std::optional<Offset> offset = Offset{0};
  if (column->holds() == Holds::kReals && (!unit.IsNone() || (other != 0 && difference.offset))) {
    return std::nullopt;
  }
  if (difference.offset) {
    const Value value = executor.Evaluate(*difference.offset);
    switch (column->holds()) {
      case Holds::kIntegers: offset = AmongIntegers(value, unit, difference.is_sum); break;
      case Holds::kInstants: offset = AmongInstants(value, other != 0); break;
      default: offset = AmongReals(value);
    }
  }
  if (!offset) {
    return std::nullopt;
  }
  const Word floor =
      difference.negates_offset ? -offset->floor - (offset->is_whole ? 0 : 1) : offset->floor;
  return floor - (offset->is_whole && difference.is_strict ? 1 : 0);
}

void Bounds::Compile(Executor& executor) {
  constexpr Wide kNoLimit = Wide{1} << 100;
  columns_compiled_ = CountColumns();
  columns_.assign(size_, nullptr);
  for (std::size_t term = 1; term < size_; ++term) {
    columns_[term] = values_[term]->column();
  }
  std::vector<Wide> limits(size_ * size_, kNoLimit);
  const auto limit = [&](std::size_t left, std::size_t right) -> Wide& {
    return limits[(left * size_) + right];
  };
  active_ = 0;
  for (std::size_t i = 0; i < is_covered_.size(); ++i) {
    const std::vector<Difference>& differences = constraints_->comparisons[i].differences;
    const std::array found{
        LimitOf(differences.front(), executor),
        differences.size() == 1 ? std::optional<Word>(0) : LimitOf(differences.back(), executor)};
    is_covered_[i] = found[0] && found[1] ? 1 : 0;
    for (std::size_t j = 0; j < differences.size() && Covers(i); ++j) {
      Wide& known = limit(differences[j].left, differences[j].right);
      known = std::min<Wide>(known, found.at(j).value_or(0));
      active_ |= (Terms{1} << differences[j].left | Terms{1} << differences[j].right) & ~Terms{1};
    }
  }

  is_unsatisfiable_ = false;
  const bool derives = executor.topology().options().derives_constraints;
  for (std::size_t middle = 1; middle < size_ && derives && !is_unsatisfiable_; ++middle) {
    for (std::size_t left = 0; left < size_; ++left) {
      for (std::size_t right = 0; right < size_ && limit(left, middle) != kNoLimit; ++right) {
        if (limit(middle, right) != kNoLimit) {
          limit(left, right) =
              std::min(limit(left, right), limit(left, middle) + limit(middle, right));
        }
      }
      is_unsatisfiable_ = is_unsatisfiable_ || limit(left, left) < 0;
    }
  }

  const auto range = [&](std::size_t left, std::size_t right) {
    return Range{static_cast<Word>(std::clamp<Wide>(-limit(right, left), kLeast, kMost)),
                 static_cast<Word>(std::clamp<Wide>(limit(left, right), kLeast, kMost))};
  };
  ranges_.clear();
  related_.assign(size_, 0);
  gaps_.clear();
  for (std::size_t term = 0; term < size_; ++term) {
    ranges_.push_back(is_unsatisfiable_ ? Range{1, 0} : range(term, 0));
    for (std::size_t other = 0; other < size_; ++other) {
      const Range& gap = gaps_.emplace_back(range(term, other));
      const bool is_related =
          other != 0 && other != term && (gap.low != kLeast || gap.high != kMost);
      related_[term] |= is_related && !is_unsatisfiable_ ? Terms{1} << other : 0;
    }
  }
}

}  // namespace triad
