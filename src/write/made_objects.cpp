#include "write/made_objects.h"

#include "graph/interrupt.h"
#include "graph/name_index.h"

namespace triad {

bool MadeObjects::State::IsWellLinked() const {
  return is_made && is_named && links >= (1U << kLowestHintLevel);
}

void MadeObjects::Add(Number object, bool is_part) {
  constexpr std::size_t kShareOfMemory = 32;
  first_ = states_.empty() ? object : first_;
  const std::size_t place = PlaceOf(object);
  if (place < MemoryLimit::Available() / kShareOfMemory / sizeof(State)) {
    states_.resize(std::max(states_.size(), place + 1));
    states_[place] = {.is_made = true, .is_known = true, .is_part = is_part};
  }
}

template <typename Change>
void MadeObjects::Update(Number object, const Change& change) {
  if (const std::size_t place = PlaceOf(object); place < states_.size()) {
    change(states_[place]);
    has_well_linked_ = has_well_linked_ || states_[place].IsWellLinked();
  }
}

void MadeObjects::NoteTriple(const Fact& fact) {
  const auto note_end = [&](State& end) {
    end.is_used = true;
    if (fact.IsLink() && fact.predicate != builtin::kType &&
        end.links < (1U << kHighestHintLevel)) {
      ++end.links;
    }
  };
  Update(fact.subject, [&](State& subject) {
    subject.is_subject = true;
    subject.is_named = subject.is_named || IsNaming(fact.predicate);
    note_end(subject);
  });
  Update(fact.object, note_end);
}

void MadeObjects::NoteUse(Number object) {
  Update(object, [](State& state) { state.is_used = true; });
}

void MadeObjects::Forget(Number object) {
  Update(object, [](State& state) { state.is_known = false; });
}

void MadeObjects::DoubtAll() noexcept {
  for (State& state : states_) {
    state.is_known = false;
  }
}

void MadeObjects::ForEachWellLinked(FunctionRef<void(Number, std::int64_t)> visit) const {
  for (Number object = first_; const State state : states_) {
    CheckCancel();
    if (state.IsWellLinked()) {
      visit(object, state.links);
    }
    object += 2;
  }
}

}  // namespace triad
