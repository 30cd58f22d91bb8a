#include "search/suggest.h"

#include <cmath>

#include "graph/case_folding.h"
#include "graph/error.h"
#include "graph/interrupt.h"
#include "graph/name_index.h"
#include "graph/text.h"
#include "graph/words.h"

namespace triad {
namespace {

// The value of each is its share of the score.
enum class Fit : std::uint8_t { kNone = 0, kLaterWord = 10, kStart = 20, kWhole = 30 };

constexpr double kScoreOfType = 100;
// A type with no more instances is listed whole.
constexpr std::size_t kSmallType = 256;
// So many more than are wanted are ranked exactly, since hints lag.
constexpr std::size_t kSpareHinted = 4;
constexpr std::size_t kSpareUnhinted = 48;
// Of one band, no more hints are read.
constexpr std::size_t kMostHints = 256;
// Above this, a hint's count is taken on trust.
constexpr std::int64_t kMostCounted = 4096;

class Suggester {
 public:
  Suggester(Store& store, std::string_view prefix, std::size_t most)
      : store_(&store), links_(store), prefix_(FoldCase(prefix)), most_(most) {}

  // Adds the best of the instances of any of the types, or of all objects if there are none.
  void Search(std::vector<Number> types, double bonus) {
    types_ = std::move(types);
    bonus_ = bonus;
    if (found_.size() >= most_ || (!types_.empty() && ListInstances(kSmallType))) {
      return;
    }
    for (const Fit fit : {Fit::kWhole, Fit::kStart, Fit::kLaterWord}) {
      if (found_.size() < most_ && (fit == Fit::kStart || !prefix_.empty())) {
        SearchBands(fit);
      }
    }
    // Those without a name are not in the index.
    if (prefix_.empty() && found_.size() < most_) {
      ListInstances(2 * most_, true);
    }
  }

  Vector<Suggestion> Best() && {
    Sort(found_, [](const Suggestion& a, const Suggestion& b) {
      return std::pair(b.score, a.object) < std::pair(a.score, b.object);
    });
    found_.resize(std::min(found_.size(), most_));
    return std::move(found_);
  }

 private:
  Fit FitOf(const std::string& name) const {
    if (name.starts_with(prefix_)) {
      return name == prefix_ ? Fit::kWhole : Fit::kStart;
    }
    const bool fits = std::ranges::any_of(WordStarts(name), [&](std::size_t start) {
      return std::string_view(name).substr(start).starts_with(prefix_);
    });
    return fits ? Fit::kLaterWord : Fit::kNone;
  }

  // By the triples that the user sees, whatever the index says. An object from a band of the index
  // fits no better than `least`, as that band does, since the better bands have been ranked whole.
  Fit FitOf(Number object, bool is_from_index, Fit least) {
    const Fit best_possible = is_from_index ? least : Fit::kWhole;
    Fit best = is_from_index || !prefix_.empty() ? Fit::kNone : Fit::kStart;
    for (const Number predicate : {builtin::kName, builtin::kAlias}) {
      if (best >= best_possible) {
        break;
      }
      for (const Fact& name : store_->Facts({object, predicate})) {
        if (const Value text = name.Target(); text.Is(Kind::kString)) {
          best = std::max(best, FitOf(FoldCase(text.text())));
        }
      }
    }
    return best;
  }

  // Returns whether it has added the object.
  bool Rank(Number object, Fit least, std::int64_t hinted_links, bool is_from_index = true) {
    const Fit fit = ranked_.contains(object) ? Fit::kNone : FitOf(object, is_from_index, least);
    if (fit < least) {
      return false;
    }
    std::int64_t links = links_.Count(object, kMostCounted);
    links = links < kMostCounted ? links : std::max(links, hinted_links);
    ranked_.insert(object);
    found_.push_back(
        {object, bonus_ + static_cast<double>(fit) + std::log10(1 + static_cast<double>(links))});
    return true;
  }

  bool ListInstances(std::size_t limit, bool takes_some = false) {
    Vector<Number> instances;
    const bool is_all = std::ranges::all_of(types_, [&](Number type) {
      return store_->ForEach(Probe::Links(type, {builtin::kType, true}), limit,
                             [&](const Entry& entry) { instances.push_back(entry.subject); }) &&
             (takes_some || instances.size() <= limit);
    });
    // The store lists the instances of the schema's types apart.
    for (const Number type : types_) {
      if (IsSchemaType(type)) {
        store_->ForEach(Probe::Links(type, {builtin::kSchemaType, true}), kNoLimit,
                        [&](const Entry& entry) { instances.push_back(entry.subject); });
      }
    }
    for (const Number instance :
         std::span(instances).first(is_all || takes_some ? instances.size() : 0)) {
      if (!IsTriple(instance)) {
        Rank(instance, Fit::kLaterWord, 0, false);
      }
    }
    return is_all;
  }

  // Passes on the entries of one level that may fit so well, until the callback returns false.
  void Walk(int level, Fit fit, FunctionRef<bool(const WordEntry&)> visit) {
    const std::string_view token = TokenOf(prefix_);
    store_->WalkWords(
        BandOf(level, fit != Fit::kLaterWord), token, Direction::kAscending,
        [&](const WordEntry& word) {
          if (fit == Fit::kWhole ? word.token != token : !word.token.starts_with(token)) {
            return false;
          }
          const bool has_type =
              types_.empty() || std::ranges::any_of(types_, [&](Number type) {
                return store_->Has(Probe::Links(word.object, {builtin::kType}, type));
              });
          return !has_type || visit(word);
        });
  }

  void SearchBands(Fit fit) {
    const std::size_t wanted = most_ - found_.size();
    std::size_t added = 0;
    for (int level = kHighestHintLevel; level >= kLowestHintLevel && added < wanted + kSpareHinted;
         --level) {
      Vector<std::pair<std::int64_t, Number>> hints;
      Walk(level, fit, [&](const WordEntry& word) {
        hints.emplace_back(-word.links, word.object);
        return hints.size() < wanted + kMostHints;
      });
      Sort(hints);
      for (std::size_t i = 0; i < hints.size() && added < wanted + kSpareHinted; ++i) {
        // One that has lost its links must not keep out those of the next level.
        const double least_score = bonus_ + static_cast<double>(fit) + std::log10(1 << (level - 1));
        const bool is_added = Rank(hints[i].second, fit, -hints[i].first);
        added += is_added && found_.back().score >= least_score ? 1 : 0;
      }
    }
    if (added < wanted + kSpareHinted) {
      Walk(0, fit, [&](const WordEntry& word) {
        added += Rank(word.object, fit, 0) ? 1 : 0;
        return added < wanted + kSpareUnhinted;
      });
    }
  }

  Store* store_;
  LinkCounter links_;
  std::string prefix_;
  std::size_t most_;
  std::vector<Number> types_;
  double bonus_ = 0;
  HashSet<Number> ranked_;
  Vector<Suggestion> found_;
};

}  // namespace

Vector<Suggestion> Suggest(Catalog& catalog, std::string_view prefix,
                           const std::optional<std::string>& type, std::size_t most) {
  Suggester suggester(catalog.store(), prefix, most);
  if (!type) {
    suggester.Search({}, 0);
    return std::move(suggester).Best();
  }
  const Number number = catalog.TypeToRead(*type);
  if (number == kNoNumber || !catalog.store().IsType(number)) {
    throw Error(sqlstate::kUndefinedObject, "type \"{}\" does not exist", Abbreviate(*type))
        .Hint("{}", catalog.SuggestType(*type));
  }
  suggester.Search({number}, kScoreOfType);
  if (std::vector<Number> included = catalog.IncludedTypes(number); !included.empty()) {
    suggester.Search(std::move(included), 0);
  }
  return std::move(suggester).Best();
}

}  // namespace triad
