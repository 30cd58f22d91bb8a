// Some hundreds of partial matches with the same variables bound, in columns.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

#include "search/plan.h"

namespace triad::block {

inline constexpr std::size_t kRows = 512;
// A block of rows with shorter lists is done too soon to be asked, at each row, whether to stop.
inline constexpr std::size_t kLongList = 1024;
// A loop may write so many past the last row, to spare itself a branch.
inline constexpr std::size_t kSlack = 4;
inline constexpr std::size_t kMostLinks = 64;

using Row = std::uint32_t;

// One bit for each variable, link and term of a plan.
struct Columns {
  plan::Mask variables = 0;
  std::uint64_t links = 0;
  Bounds::Terms terms = 0;

  Columns operator&(const Columns& other) const {
    return {variables & other.variables, links & other.links, terms & other.terms};
  }
};

// NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): only those that are present are set.
struct Block {
  Columns present;
  std::array<const NodeIndex*, std::numeric_limits<plan::Mask>::digits> nodes;
  std::array<const Number*, kMostLinks> triples;
  std::array<const Bounds::Word*, Constraints::kMostTerms> words;

  const NodeIndex* NodesOf(const plan::Variable& variable) const {
    return nodes[static_cast<std::size_t>(std::countr_zero(variable.bit))];
  }
};

// Some rows of a block. What each counts, times its weight, goes to the total of its owner.
struct Selection {
  const Block* block;
  std::span<const Row> rows;
  const Weight* weights;
  const Row* owners;
  Weight* totals;
  std::uint16_t depth;
  // Its totals are factors for the rows of an outer block.
  bool is_factor;

  void Add(Row row, Weight count) const {
    Weight& total = totals[owners[row]];
    total = CheckedAdd(total, CheckedMultiply(count, weights[row]));
  }
};

// Room for columns, which are given back in the reverse order of their taking.
class ColumnStack {
 public:
  // What is taken through it lasts as long as it does.
  class Frame {
   public:
    explicit Frame(ColumnStack& stack)
        : stack_(&stack), narrow_(stack.narrow_.used), wide_(stack.wide_.used) {}
    ~Frame() {
      stack_->narrow_.used = narrow_;
      stack_->wide_.used = wide_;
    }
    Frame(const Frame&) = delete;
    Frame& operator=(const Frame&) = delete;

    std::uint32_t* Narrow() const { return stack_->narrow_.Take(); }
    std::int64_t* Wide() const { return stack_->wide_.Take(); }

   private:
    ColumnStack* stack_;
    std::size_t narrow_;
    std::size_t wide_;
  };

 private:
  template <typename T>
  struct Pool {
    std::vector<Vector<T>> columns;
    std::size_t used = 0;

    T* Take() {
      if (used == columns.size()) {
        columns.emplace_back(kRows + kSlack);
      }
      return columns[used++].data();
    }
  };

  Pool<std::uint32_t> narrow_;
  Pool<std::int64_t> wide_;
};

inline constexpr auto kEveryRow = [] {
  std::array<Row, kRows> rows{};
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}();

inline constexpr auto kUnitWeights = [] {
  std::array<Weight, kRows> weights{};
  weights.fill(1);
  return weights;
}();

// The rows that pass, written to `room`, which may be where they are. It has no branch to
// mispredict.
template <typename Test>
std::span<const Row> Keep(std::span<const Row> rows, Row* room, const Test& passes) {
  std::size_t count = 0;
  for (const Row row : rows) {
    room[count] = row;
    count += passes(row) ? 1 : 0;
  }
  return {room, count};
}

// The rows whose marks are 1, and those whose marks are 0.
inline std::pair<std::span<const Row>, std::span<const Row>> Split(std::span<const Row> rows,
                                                                   const std::uint32_t* marks,
                                                                   Row* marked, Row* others) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Row row = marked[count] = others[i - count] = rows[i];
    count += marks[row];
  }
  return {{marked, count}, {others, rows.size() - count}};
}

}  // namespace triad::block
