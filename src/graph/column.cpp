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
  are_integers_.resize(holds == Holds::kReals ? cells.size() : 0);
  for (const Cell& cell : cells) {
    CheckCancel();
    const std::size_t position = PositionOf(cell.element);
    words_[position] = cell.word;
    if (holds == Holds::kReals) {
      are_integers_[position] = cell.is_integer;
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
  return are_integers_[position] ? Value::Integer(static_cast<std::int64_t>(real))
                                 : Value::Float(real);
}

std::size_t ValueColumn::Bytes() const {
  return sizeof(*this) + CapacityInBytes(words_, blocks_, elements_) + (are_integers_.size() / 8);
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
  constexpr std::size_t kFew = 8;
  low = std::max(low, lowest_);
  high = std::min(high, highest_);
  if (low > high) {
    return {};
  }
  const std::size_t skipped = CountBelow({keys_.data() + first, size}, KeyOf(low));
  const std::uint32_t* rest = keys_.data() + first + skipped;
  const std::uint32_t beyond = KeyOf(high) + 1;
  size -= skipped;
  // Most ranges are short.
  const std::size_t searched = size > kFew && rest[kFew] >= beyond ? kFew : size;
  return {positions_.data() + first + skipped, CountBelow({rest, searched}, beyond)};
}

std::size_t LinkOrder::Bytes() const { return sizeof(*this) + CapacityInBytes(keys_, positions_); }

}  // namespace triad
