#include "graph/column.h"

#include <algorithm>

#include "graph/interrupt.h"

namespace triad {

ValueColumn::ValueColumn(Holds holds, Vector<Cell> cells) : holds_(holds) {
  constexpr std::size_t kFewestCellsPerBlock = 2;
  if (cells.empty() || holds == Holds::kOther) {
    return;
  }
  const auto [first, last] = std::ranges::minmax(cells, {}, &Cell::element);
  first_element_ = first.element;
  const auto block_count = static_cast<std::size_t>((last.element - first.element) / 64) + 1;
  std::size_t distinct = 0;
  if (block_count <= cells.size() / kFewestCellsPerBlock) {
    blocks_.resize(block_count);
    for (const Cell& cell : cells) {
      const auto offset = static_cast<std::uint64_t>(cell.element - first_element_);
      blocks_[offset / 64].present |= std::uint64_t{1} << (offset % 64);
    }
    for (Block& block : blocks_) {
      block.before = std::exchange(distinct, distinct + CountBits(block.present));
    }
  } else {
    std::ranges::transform(cells, std::back_inserter(elements_), &Cell::element);
    SortUnique(elements_);
    elements_.shrink_to_fit();
    distinct = elements_.size();
  }
  if (distinct != cells.size()) {
    *this = ValueColumn(Holds::kOther, {});
    return;
  }
  ReserveToFill(words_, cells.size());
  words_.resize(cells.size());
  integer_bits_.resize(holds == Holds::kReals ? (cells.size() / 8) + 1 : 0);
  for (const Cell& cell : cells) {
    CheckCancel();
    const std::size_t position = PositionOf(cell.element);
    words_[position] = cell.word;
    if (holds == Holds::kReals) {
      integer_bits_[position / 8] |= (cell.is_integer ? 1U : 0U) << (position % 8);
    }
  }
  const auto [lowest, highest] = std::ranges::minmax(words_);
  lowest_ = lowest;
  highest_ = highest;
}

std::size_t ValueColumn::Search(Number element) const {
  const auto found = std::ranges::lower_bound(elements_, element);
  return found != elements_.end() && *found == element
             ? static_cast<std::size_t>(found - elements_.begin())
             : words_.size();
}

Value ValueColumn::ValueAt(Number element) const {
  const std::size_t position = PositionOf(element);
  if (position >= words_.size()) {
    return {};
  }
  const Word word = words_[position];
  if (holds_ != Holds::kReals) {
    return holds_ == Holds::kIntegers ? Value::Integer(word)
                                      : Value::ParseTime(FormatInstant(word)).value_or(Value());
  }
  const double real = word < 0 ? -std::bit_cast<double>(-word) : std::bit_cast<double>(word);
  return (integer_bits_[position / 8] >> (position % 8) & 1U) != 0
             ? Value::Integer(static_cast<std::int64_t>(real))
             : Value::Float(real);
}

std::size_t ValueColumn::Bytes() const {
  return sizeof(*this) + CapacityInBytes(words_, blocks_, elements_, integer_bits_);
}

LinkOrder::LinkOrder(const Adjacency& adjacency, const ValueColumn& column)
    : lowest_(column.lowest()), highest_(column.highest()) {
  constexpr int kKeyBits = 31;
  const auto range = static_cast<std::uint64_t>(highest_) - static_cast<std::uint64_t>(lowest_);
  shift_ = std::max(static_cast<int>(std::bit_width(range)) - kKeyBits, 0);
  ReserveToFill(keys_, adjacency.size());
  ReserveToFill(positions_, adjacency.size());
  Vector<std::uint64_t> row;
  for (const NodeIndex source : adjacency.Sources()) {
    const Neighbors list = adjacency.Of(source);
    row.clear();
    for (std::size_t i = 0; i < list.size(); ++i) {
      const ValueColumn::Word word = column.At(list.link(i));
      row.push_back(std::uint64_t{word == ValueColumn::kMissing ? 0 : KeyOf(word)} << 32 | i);
    }
    Sort(row);
    for (const std::uint64_t entry : row) {
      keys_.push_back(static_cast<std::uint32_t>(entry >> 32));
      positions_.push_back(static_cast<std::uint32_t>(entry));
    }
  }
}

std::span<const std::uint32_t> LinkOrder::Between(std::size_t first, std::size_t size,
                                                  ValueColumn::Word low,
                                                  ValueColumn::Word high) const {
  const auto start = static_cast<std::uint32_t>(first);
  const Stretch ranks = Find({start, static_cast<std::uint32_t>(size)}, low, high, start);
  return {positions_.data() + ranks.first, ranks.size};
}

LinkOrder::Stretch LinkOrder::Find(Stretch list, ValueColumn::Word low, ValueColumn::Word high,
                                   std::uint32_t guess) const {
  low = std::max(low, lowest_);
  high = std::min(high, highest_);
  if (low > high || list.size == 0) {
    return {list.first, 0};
  }
  const std::uint32_t end = list.first + list.size;
  // Most searches end close to where they begin, and a few keys are counted without a branch.
  const auto first_from = [&](std::uint32_t start, std::uint32_t key) {
    constexpr std::uint32_t kFew = 16;
    const std::uint32_t* keys = keys_.data() + start;
    if (end - start < kFew || keys[kFew - 1] < key) {
      return start + static_cast<std::uint32_t>(CountBelow({keys, end - start}, key));
    }
    for (std::uint32_t i = 0; i < kFew; ++i) {
      start += keys[i] < key ? 1 : 0;
    }
    return start;
  };
  const bool is_near = guess > list.first && guess <= end && keys_[guess - 1] < KeyOf(low);
  const std::uint32_t first = first_from(is_near ? guess : list.first, KeyOf(low));
  return {first, first_from(first, KeyOf(high) + 1) - first};
}

std::size_t LinkOrder::Bytes() const { return sizeof(*this) + CapacityInBytes(keys_, positions_); }

}  // namespace triad
