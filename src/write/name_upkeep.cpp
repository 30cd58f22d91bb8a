#include "write/name_upkeep.h"

#include <bit>
#include <tuple>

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

HashMap<Number, Touch> TouchesOf(std::span<const Fact> facts) {
  HashMap<Number, Touch> touches;
  for (const Fact& fact : facts) {
    CheckCancel();
    if (fact.IsLink() && fact.predicate != builtin::kType) {
      for (const Number end : {fact.subject, fact.object}) {
        Touch& touch = touches[end];
        touch = {touch.links + 1, fact.id, touch.is_named};
      }
    } else if (IsNaming(fact.predicate)) {
      touches[fact.subject].is_named = true;
    }
  }
  return touches;
}

bool HasNames(Store& store) {
  return store.Has({kNoNumber, builtin::kName}) || store.Has({kNoNumber, builtin::kAlias});
}

void AppendHints(Writer& writer, std::span<const Fact> facts, Vector<WordEntry>& words) {
  Store& store = writer.store();
  Vector<std::pair<Number, Touch>> touched;
  for (const auto& [object, touch] : TouchesOf(facts)) {
    const bool is_bare = writer.memory().bare_objects.contains(object);
    if (!IsTriple(object) &&
        (is_bare ? touch.is_named && touch.links >= kFewestHinted : BoundOfCount(touch) > 0)) {
      touched.emplace_back(object, touch);
    }
  }
  if (touched.empty() || !HasNames(store)) {
    return;
  }
  Sort(touched, [](const auto& a, const auto& b) { return a.first < b.first; });
  LinkCounter counter(store);
  for (const auto& [object, touch] : touched) {
    Vector<Number> names;
    for (const Number predicate : {builtin::kName, builtin::kAlias}) {
      store.ForEach({object, predicate}, kNoLimit, [&](const Entry& e) { names.push_back(e.id); });
    }
    const std::int64_t bound = BoundOfCount(touch);
    const std::int64_t links = names.empty() ? 0 : counter.Count(object, bound);
    if (links < kFewestHinted || (links == bound && bound < kMostHinted)) {
      continue;
    }
    for (const Number name : names) {
      const std::size_t before = words.size();
      AppendWords(store.FindFact(name).value_or(Fact()),
                  static_cast<int>(std::bit_width(static_cast<std::uint64_t>(links))) - 1, links,
                  words);
      if (words.size() > before && writer.HasWord(words[before])) {
        words.resize(before);
      }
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
  AppendHints(writer, facts, words);
  Sort(words, [](const WordEntry& a, const WordEntry& b) {
    return std::tie(a.band, a.token, a.triple) < std::tie(b.band, b.token, b.triple);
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
