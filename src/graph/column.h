// The values of one scalar property in memory, as machine words that order as the values do.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <optional>

#include "graph/adjacency.h"
#include "graph/value.h"

namespace triad {

// Immutable once built.
class ValueColumn {
 public:
  using Word = std::int64_t;
  static constexpr Word kMissing = std::numeric_limits<Word>::min();

  enum class Holds : std::uint8_t {
    // Each is its own word, and is below 2^48.
    kIntegers,
    // Microseconds since 1970.
    kInstants,
    // Floats, and perhaps such integers. See WordOfReal.
    kReals,
    // Values that have no words, or several for one element. It is then empty.
    kOther,
  };

  struct Cell {
    Number element;
    Word word;
    // Among reals.
    bool is_integer = false;
  };

  ValueColumn() = default;
  ValueColumn(Holds holds, Vector<Cell> cells);

  static void ForEachField(auto& own, auto& visit) {
    VisitEach(visit, own.holds_, own.words_, own.integer_bits_, own.lowest_, own.highest_,
              own.first_element_, own.blocks_, own.elements_);
  }

  // Floats that follow each other have words that do.
  static Word WordOfReal(double real) {
    const auto magnitude = std::bit_cast<Word>(real) & std::numeric_limits<Word>::max();
    return real < 0 ? -magnitude : magnitude;
  }

  Holds holds() const { return holds_; }
  Word lowest() const { return lowest_; }
  Word highest() const { return highest_; }

  Word At(Number element) const {
    const std::size_t position = PositionOf(element);
    return position < words_.size() ? words_[position] : kMissing;
  }

  // Unless it holds others.
  Value ValueAt(Number element) const;

  std::size_t Bytes() const;

 private:
  // Which of 64 numbers in a row have values, and how many before them have.
  struct Block {
    std::uint64_t present = 0;
    std::uint64_t before = 0;
  };

  // Past the last word if there is none.
  std::size_t PositionOf(Number element) const {
    if (blocks_.empty()) {
      return Search(element);
    }
    const auto offset = static_cast<std::uint64_t>(element - first_element_);
    if (offset / 64 >= blocks_.size()) {
      return words_.size();
    }
    const Block& block = blocks_[offset / 64];
    const std::uint64_t bit = std::uint64_t{1} << (offset % 64);
    return (block.present & bit) == 0 ? words_.size()
                                      : block.before + CountBits(block.present & (bit - 1));
  }

  // std::popcount is a call where the compiler may not assume the instruction.
  static std::uint64_t CountBits(std::uint64_t bits) {
    bits -= (bits >> 1) & 0x5555555555555555U;
    bits = (bits & 0x3333333333333333U) + ((bits >> 2) & 0x3333333333333333U);
    return (((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U) >> 56;
  }

  std::size_t Search(Number element) const;

  Holds holds_ = Holds::kOther;
  // In the order of their elements.
  Vector<Word> words_;
  // Among reals, one for each word.
  Vector<std::uint8_t> integer_bits_;
  Word lowest_ = 0;
  Word highest_ = 0;
  // Where the elements lie close together there are blocks, and otherwise there is their list.
  Number first_element_ = 0;
  Vector<Block> blocks_;
  Vector<Number> elements_;
};

// The links of each node of an adjacency, in the order of their values in a column. Immutable.
class LinkOrder {
 public:
  // Of all the links of the adjacency, or of their ranks here.
  struct Stretch {
    std::uint32_t first;
    std::uint32_t size;
  };

  LinkOrder() = default;
  LinkOrder(const Adjacency& adjacency, const ValueColumn& column);

  static void ForEachField(auto& own, auto& visit) {
    VisitEach(visit, own.lowest_, own.highest_, own.shift_, own.keys_, own.positions_);
  }

  // The positions in the list of a superset of its links whose values lie in the range. `first` is
  // where the list begins in the adjacency.
  std::span<const std::uint32_t> Between(std::size_t first, std::size_t size, ValueColumn::Word low,
                                         ValueColumn::Word high) const;

  // The same as ranks. It is quicker if they begin at `guess` or just after it.
  Stretch Find(Stretch list, ValueColumn::Word low, ValueColumn::Word high,
               std::uint32_t guess) const;
  std::uint32_t PositionAt(std::uint32_t rank) const { return positions_[rank]; }
  // If it is exact.
  ValueColumn::Word WordAt(std::uint32_t rank) const { return lowest_ + (keys_[rank] - 1); }

  // Whether those are just the links in the range.
  bool is_exact() const { return shift_ == 0; }

  std::size_t Bytes() const;

 private:
  // The top bits of a word's distance from the lowest. Zero is for links without a value.
  std::uint32_t KeyOf(ValueColumn::Word word) const {
    return static_cast<std::uint32_t>(
               (static_cast<std::uint64_t>(word) - static_cast<std::uint64_t>(lowest_)) >> shift_) +
           1;
  }

  ValueColumn::Word lowest_ = 0;
  ValueColumn::Word highest_ = 0;
  int shift_ = 0;
  Vector<std::uint32_t> keys_;
  Vector<std::uint32_t> positions_;
};

}  // namespace triad
