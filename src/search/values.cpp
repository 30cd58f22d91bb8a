#include "search/values.h"

#include <cmath>

#include "graph/interrupt.h"

namespace triad {

using Holds = ValueColumn::Holds;

PropertyValues::PropertyValues(Topology& topology, Number property)
    : topology_(&topology), property_(property) {
  column_ = topology.FindCached<ValueColumn>(
      {Cache::Name::kValues, {}, {property}}, [&] { return State(); }, use_);
}

const PredicateState& PropertyValues::State() {
  return state_ ? *state_ : state_.emplace(topology_->store().StateOf(property_));
}

void PropertyValues::ChargeProbe() {
  ++use_.probes;
  Charge(kProbeCost);
}

void PropertyValues::Charge(std::size_t cost) {
  spent_ += cost;
  const auto has_paid = [&] {
    if (!price_ && spent_ >= kLeastSpentBeforeLoad) {
      price_ = topology_->PriceOf({Cache::Name::kValues, {}, {property_}}, State());
    }
    return price_ && spent_ >= *price_ * (needs_rows_ ? kProbeCost : 1);
  };
  if (!column_ && (topology_->options().is_eager || has_paid())) {
    Load();
  }
}

void PropertyValues::Load() {
  if (!HasRoomFor(State().triples)) {
    return;
  }
  column_ =
      topology_->FindShared<ValueColumn>({Cache::Name::kValues, {}, {property_}}, State(), use_);
  if (column_) {
    return;
  }
  if (auto column = Read(needs_rows_)) {
    column_ = MakeCounted<ValueColumn>(std::move(*column));
    topology_->NoteLoad(
        {Cache::Name::kValues, {}, {property_}}, [&] { return State(); }, column_, use_);
  } else {
    needs_rows_ = true;
  }
}

// Nothing if it would have to visit the rows, and may not.
std::optional<ValueColumn> PropertyValues::Read(bool may_visit_rows) {
  Store& store = topology_->store();
  // Most properties that have no words show it in their first entry.
  for (const KeyRange keys :
       {KeyRange{0, kNumberKeys.first - 1}, KeyRange{kNumberKeys.last + 1, kTimeKeys.first - 1},
        KeyRange{kTimeKeys.last + 1}}) {
    if (store.Has({kNoNumber, property_, keys})) {
      return ValueColumn(Holds::kOther, {});
    }
  }
  Vector<ValueColumn::Cell> cells;
  ReserveToFill(cells, State().triples);
  Vector<std::pair<std::size_t, Number>> untold;
  std::size_t times = 0;
  store.ForEach({kNoNumber, property_}, kNoLimit, [&](const Entry& entry) {
    const auto word = WordOf(entry.key);
    if (!word) {
      untold.emplace_back(cells.size(), entry.id);
    }
    times += kTimeKeys.Contains(entry.key) ? 1 : 0;
    cells.push_back({entry.subject, word.value_or(0), word.has_value()});
  });
  if (times > 0) {
    return ValueColumn(times == cells.size() && untold.empty() ? Holds::kInstants : Holds::kOther,
                       std::move(cells));
  }
  if (untold.empty()) {
    return ValueColumn(Holds::kIntegers, std::move(cells));
  }
  if (!may_visit_rows) {
    return std::nullopt;
  }
  for (ValueColumn::Cell& cell : cells) {
    cell.word = ValueColumn::WordOfReal(static_cast<double>(cell.word));
  }
  for (const auto& [position, id] : untold) {
    CheckCancel();
    const Value value = store.FindFact(id).value_or(Fact()).Target();
    const bool is_small_integer = value.Is(Kind::kInteger) && std::abs(value.real()) < 0x1p48;
    // A negative zero would come back without its sign.
    if (!is_small_integer &&
        (!value.Is(Kind::kFloat) || (value.real() == 0 && std::signbit(value.real())))) {
      return ValueColumn(Holds::kOther, {});
    }
    cells[position] = {cells[position].element, ValueColumn::WordOfReal(value.real()),
                       is_small_integer};
  }
  return ValueColumn(Holds::kReals, std::move(cells));
}

}  // namespace triad
