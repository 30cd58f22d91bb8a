// The objects that one write has made. Nobody else can see them and all of their triples pass
// through its rules, so what those would look up or lock is known here.
#pragma once

#include <cstdint>

#include "graph/store.h"

namespace triad {

// It may leave any out. An answer of no then means only that the store has to be asked.
class MadeObjects {
 public:
  void Add(Number object, bool is_part);
  // For a triple that has been checked.
  void NoteTriple(const Fact& fact);
  // For whatever else may restrict an object, such as a schema link.
  void NoteUse(Number object);
  void Forget(Number object);
  // After a rollback, which may have taken back any of them.
  void DoubtAll() noexcept;

  bool Has(Number object) const { return Find(object).is_known; }
  bool IsWhole(Number object) const { return Has(object) && !Find(object).is_part; }
  bool HasNoValues(Number object) const { return Has(object) && !Find(object).is_subject; }
  // No triple names it.
  bool IsBare(Number object) const { return HasNoValues(object) && !Find(object).is_used; }

  // The objects that have a name, and enough links for a hint in the index of names. The count is
  // not exact for one that is in doubt.
  bool HasWellLinked() const { return has_well_linked_; }
  void ForEachWellLinked(FunctionRef<void(Number object, std::int64_t links)> visit) const;

 private:
  static constexpr int kLinkBits = 26;

  struct State {
    std::uint32_t links : kLinkBits = 0;
    bool is_made : 1 = false;
    bool is_known : 1 = false;
    bool is_part : 1 = false;
    bool is_subject : 1 = false;
    bool is_used : 1 = false;
    bool is_named : 1 = false;

    bool IsWellLinked() const;
  };

  // Past the last if there is none.
  std::size_t PlaceOf(Number object) const {
    return IsTriple(object) ? states_.size() : static_cast<std::size_t>((object - first_) / 2);
  }
  State Find(Number object) const {
    const std::size_t place = PlaceOf(object);
    return place < states_.size() ? states_[place] : State();
  }
  template <typename Change>
  void Update(Number object, const Change& change);

  // For each object number from the first on, since those of one write lie close together.
  Number first_ = kNoNumber;
  Vector<State> states_;
  bool has_well_linked_ = false;
};

}  // namespace triad
