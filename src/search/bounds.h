// The constraints of a match on machine words, as it runs. A comparison is tested here, and no
// longer by the evaluator, once the columns of its terms are in memory and prove that words give
// its answer.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "graph/column.h"
#include "search/bits.h"
#include "search/constraints.h"

namespace triad {

class Executor;
class PropertyValues;

class Bounds {
 public:
  using Word = ValueColumn::Word;
  // A set of terms, one bit each.
  using Terms = std::uint32_t;

  // Both ends are included.
  struct Range {
    Word low;
    Word high;

    bool Has(Word word) const { return word >= low && word <= high; }
    // The part of it whose distance from the word is in the gap.
    Range Within(const Range& gap, Word word) const {
      if (word == ValueColumn::kMissing) {
        return {kMost, kLeast};
      }
      return {std::max(low, gap.low == kLeast ? kLeast : word + gap.low),
              std::min(high, gap.high == kMost ? kMost : word + gap.high)};
    }
  };

  Bounds(const Constraints& constraints, Executor& executor);

  // Brings it up to date with the outer variables, and with the columns.
  void BeginRun(Executor& executor);
  // Charges the columns that are still missing for so many tests. Returns whether one has come.
  bool Review(Executor& executor, std::size_t tests);

  // How many it uses. Within a run, its ranges change only when this does.
  std::size_t columns() const { return columns_compiled_; }
  // No row can pass.
  bool is_unsatisfiable() const { return is_unsatisfiable_; }
  bool Covers(std::size_t comparison) const { return is_covered_[comparison] != 0; }
  // Those in the comparisons that it covers.
  Terms active() const { return active_; }
  PropertyValues& ValuesOf(std::size_t term) const { return *values_[term]; }

  // What the `known` terms, which must have been noted, leave for another.
  Range RangeOf(std::size_t term, Terms known) const {
    Range range = ranges_[term];
    ForEachBit(known & related_[term], [&](std::size_t other) {
      range = range.Within(GapBetween(term, other), words_[other]);
    });
    return range;
  }

  Terms RelatedTo(std::size_t term) const { return related_[term]; }
  const Range& GapBetween(std::size_t term, std::size_t other) const {
    return gaps_[(term * size_) + other];
  }
  const ValueColumn& ColumnOf(std::size_t term) const { return *columns_[term]; }

  Word& WordOf(std::size_t term) { return words_[term]; }
  Word Note(std::size_t term, Number element) { return words_[term] = columns_[term]->At(element); }

  // Notes the values of an element's active terms, and returns whether the known ones allow them.
  bool Admits(Terms terms, Number element, Terms known) {
    for (terms &= active_; terms != 0; known |= terms & ~(terms - 1), terms &= terms - 1) {
      const auto term = static_cast<std::size_t>(std::countr_zero(terms));
      if (!RangeOf(term, known).Has(Note(term, element))) {
        return false;
      }
    }
    return true;
  }

 private:
  // A missing value is below both.
  static constexpr Word kLeast = ValueColumn::kMissing + 1;
  static constexpr Word kMost = std::numeric_limits<Word>::max();

  std::size_t CountColumns() const;
  void Compile(Executor& executor);
  std::optional<Word> LimitOf(const Constraints::Difference& difference, Executor& executor);

  const Constraints* constraints_;
  std::size_t size_;
  bool depends_on_outer_ = false;
  std::vector<PropertyValues*> values_;
  std::size_t columns_compiled_ = 0;

  bool is_unsatisfiable_ = false;
  std::vector<std::uint8_t> is_covered_;
  Terms active_ = 0;
  // By term: its column, its own range, and the terms with which it has gaps.
  std::vector<const ValueColumn*> columns_;
  std::vector<Range> ranges_;
  std::vector<Terms> related_;
  // By two terms: the range of the first less the second.
  std::vector<Range> gaps_;
  std::array<Word, Constraints::kMostTerms> words_{};
};

}  // namespace triad
