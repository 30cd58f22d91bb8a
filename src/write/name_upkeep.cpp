#include "write/name_upkeep.h"

#include <bit>

#include "graph/compare.h"
#include "graph/interrupt.h"
#include "graph/name_index.h"

namespace triad {
namespace {

constexpr std::int64_t kFewestHinted = std::int64_t{1} << kLowestHintLevel;
constexpr std::int64_t kMostHinted = std::int64_t{1} << kHighestHintLevel;

// What a batch does to one object.
struct Touch {
  std::int64_t links = 0;
  Number last_link = kNoNumber;
  bool is_named = false;
};

// Counting an object's links at each new one would cost as much as it has. So the count is given up
// at a bound that doubles with half the chance: an object with n links is counted at about every
// n/16th new one, and a link costs the logarithm on average.
std::int64_t BoundOfCount(const Touch& touch) {
  constexpr int kLuckBits = 20;
  constexpr std::int64_t kBoundPerLink = 16;
  const std::size_t hash =
      CombineHashes(CombineHashes(0, static_cast<std::size_t>(touch.last_link)), 1);
  const std::int64_t weight = touch.links << std::min(std::countl_zero(hash), kLuckBits);
  if (touch.is_named) {
    return kMostHinted;
  }
  return weight < kFewestHinted ? 0 : std::min(weight * kBoundPerLink, kMostHinted);
}

// Without the objects that the write has made, which get their hints at its end.
HashMap<Number, Touch> TouchesOf(std::span<const Fact> facts, const MadeObjects& made) {
  HashMap<Number, Touch> touches;
  for (const Fact& fact : facts) {
    CheckCancel();
    if (fact.IsLink() && fact.predicate != builtin::kType) {
      for (const Number end : {fact.subject, fact.object}) {
        if (!made.Has(end)) {
          Touch& touch = touches[end];
          touch = {touch.links + 1, fact.id, touch.is_named};
        }
      }
    } else if (IsNaming(fact.predicate) && !made.Has(fact.subject)) {
      touches[fact.subject].is_named = true;
    }
  }
  return touches;
}

bool HasNames(Store& store) {
  return store.Has({kNoNumber, builtin::kName}) || store.Has({kNoNumber, builtin::kAlias});
}

Vector<Fact> NamesOf(Store& store, Number object) {
  Vector<Fact> names = store.Facts({object, builtin::kName});
  std::ranges::move(store.Facts({object, builtin::kAlias}), std::back_inserter(names));
  return names;
}

// `may_exist` unless the names are known to have no hints yet.
void AppendHints(Writer& writer, std::span<const Fact> names, std::int64_t links, bool may_exist,
                 Vector<WordEntry>& words) {
  const int level = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(links))) - 1;
  for (const Fact& name : names.first(level < kLowestHintLevel ? 0 : names.size())) {
    const std::size_t before = words.size();
    AppendWords(name, level, links, words);
    if (may_exist && words.size() > before && writer.HasWord(words[before])) {
      words.resize(before);
    }
  }
}

void AppendHintsOfTouched(Writer& writer, std::span<const Fact> facts, Vector<WordEntry>& words) {
  Store& store = writer.store();
  Vector<std::pair<Number, std::int64_t>> bounds;
  for (const auto& [object, touch] : TouchesOf(facts, writer.memory().made)) {
    if (const std::int64_t bound = BoundOfCount(touch); !IsTriple(object) && bound > 0) {
      bounds.emplace_back(object, bound);
    }
  }
  if (bounds.empty() || !HasNames(store)) {
    return;
  }
  Sort(bounds);
  LinkCounter counter(store);
  for (const auto& [object, bound] : bounds) {
    const Vector<Fact> names = NamesOf(store, object);
    const std::int64_t links = names.empty() ? 0 : counter.Count(object, bound);
    if (links < bound || bound == kMostHinted) {
      AppendHints(writer, names, links, true, words);
    }
  }
}

}  // namespace

void IndexAdded(Writer& writer, std::span<const Fact> facts) {
  Vector<WordEntry> words;
  for (const Fact& fact : facts) {
    if (IsNaming(fact.predicate)) {
      AppendWords(fact, 0, 0, words);
    }
  }
  AppendHintsOfTouched(writer, facts, words);
  writer.InsertWords(words);
}

void IndexMade(Writer& writer, const MadeObjects& made) {
  const std::size_t most_words = std::min<std::size_t>(MemoryLimit::Available() / 1024, 65'536);
  LinkCounter counter(writer.store());
  Vector<WordEntry> words;
  made.ForEachWellLinked([&](Number object, std::int64_t links) {
    const bool is_in_doubt = !made.Has(object);
    AppendHints(writer, NamesOf(writer.store(), object),
                is_in_doubt ? counter.Count(object, kMostHinted) : links, is_in_doubt, words);
    if (words.size() > most_words) {
      writer.InsertWords(std::exchange(words, {}));
    }
  });
  writer.InsertWords(words);
}

void UnindexRemoved(Writer& writer, std::span<const Fact> facts) {
  Vector<WordEntry> words;
  for (const Fact& fact : facts) {
    CheckCancel();
    const std::size_t first = words.size();
    if (IsNaming(fact.predicate)) {
      AppendWords(fact, 0, 0, words);
    }
    const auto start =
        std::find_if(words.begin() + static_cast<std::ptrdiff_t>(first), words.end(),
                     [](const WordEntry& word) { return word.band == BandOf(0, true); });
    if (start == words.end()) {
      continue;
    }
    // The entry for its start tells whether the name has any at a level.
    WordEntry hint = *start;
    for (int level = kLowestHintLevel; level <= kHighestHintLevel; ++level) {
      hint.band = BandOf(level, true);
      if (writer.HasWord(hint)) {
        AppendWords(fact, level, 0, words);
      }
    }
  }
  writer.DeleteWords(words);
}

}  // namespace triad
