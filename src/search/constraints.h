// The conditions of a match that compare properties of its elements, and what follows from them.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "query/query.h"

namespace triad {

struct Constraints {
  // Term 0 is the number zero. Each other is a scalar property of one element.
  struct Term {
    Slot element = kNoSlot;
    ExprPtr reading{};

    const op::Read& read() const { return *reading->As<op::Read>(); }
  };

  // left - right < offset, or <=.
  struct Difference {
    std::size_t left;
    std::size_t right;
    bool is_strict;
    // It reads no variable of the match. None stands for zero.
    ExprPtr offset{};
    bool negates_offset = false;
    // It is written with the offset added to a term, which is not the same for floats and months.
    bool is_sum = false;
  };

  // A condition that holds exactly if all of its differences do, where values are words.
  struct Comparison {
    const Expr* condition;
    std::vector<Difference> differences;
  };

  struct Derived {
    Difference difference;
    // It holds of values of any kind, and not just of those that add up exactly.
    bool is_general;
  };

  // A match has a word with a bit for each term.
  static constexpr std::size_t kMostTerms = 32;

  // `own` are the slots that the match binds.
  Constraints(const Exprs& conditions, const SlotSet& own);

  // What follows by transitivity and by adding differences, and is not among the comparisons.
  // Nothing if they contradict each other.
  std::optional<std::vector<Derived>> Derive() const;

  ExprPtr AsCondition(const Difference& difference) const;

  std::vector<Term> terms{1};
  std::vector<Comparison> comparisons;
};

}  // namespace triad
