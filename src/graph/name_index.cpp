#include "graph/name_index.h"

#include "graph/case_folding.h"
#include "graph/interrupt.h"
#include "graph/words.h"

namespace triad {

void AppendWords(const Fact& name, int level, std::int64_t links, Vector<WordEntry>& words) {
  const auto add = [&](std::int64_t band, std::string_view token) {
    words.push_back({band, std::string(token), name.id, name.subject, links});
  };
  const Value value = name.Target();
  if (!value.IsProse() && level == 0 && name.predicate == builtin::kName) {
    add(kIrregularBand, "");
  }
  if (!value.Is(Kind::kString) || IsTriple(name.subject)) {
    return;
  }
  const std::string folded = FoldCase(value.text());
  add(BandOf(level, true), TokenOf(folded));
  Vector<std::string_view> later;
  for (const std::size_t start : WordStarts(folded)) {
    if (start > 0) {
      later.push_back(TokenOf(std::string_view(folded).substr(start)));
    }
  }
  SortUnique(later);
  for (const std::string_view token : later) {
    add(BandOf(level, false), token);
  }
}

std::int64_t LinkCounter::Count(Number object, std::int64_t most) {
  if (!properties_) {
    properties_.emplace();
    for (const Property& property : store_->AllProperties()) {
      if (property.number != builtin::kType &&
          store_->Has({kNoNumber, property.number, kLinkKeys})) {
        properties_->push_back(property.number);
      }
    }
  }
  std::int64_t count = 0;
  const auto add = [&](const Probe& probe) {
    store_->ForEach(probe, static_cast<std::size_t>(most - count), [&](const Entry& entry) {
      count += entry.predicate != builtin::kType && kLinkKeys.Contains(entry.key) ? 1 : 0;
    });
  };
  add({object});
  for (const Number property : *properties_) {
    add(Probe::Links(object, {property, true}));
  }
  return count;
}

}  // namespace triad
