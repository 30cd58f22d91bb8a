// Each way of listing candidates offers them to one selection, which keeps the first after the
// cursor. A way may stop early only where no later candidate could come before those kept.
#include "search/pager.h"

#include <algorithm>

#include "graph/case_folding.h"
#include "graph/interrupt.h"
#include "graph/name_index.h"
#include "search/aggregation.h"
#include "search/executor.h"

namespace triad {
namespace {

class Pager {
 public:
  Pager(const PagedQuery& query, const std::optional<PageCursor>& after, Reader& reader,
        Topology& topology)
      : query_(&query),
        after_(after ? &*after : nullptr),
        store_(&reader.store()),
        executor_(reader, topology, query.slot_count),
        match_(query.matches.LeadingMatch()),
        wanted_(static_cast<std::size_t>(query.size) + 1) {}

  Page Run() {
    if (after_ != nullptr && after_->keys.size() != query_->order.size()) {
      throw Error(sqlstate::kInvalidParameterValue, "invalid cursor");
    }
    for (const auto& [slot, value] : query_->constants) {
      executor_[slot] = executor_.Evaluate(*value);
    }
    if (query_->order.empty()) {
      ListByPosition(Among::kAll);
    } else if (!ListByIndex()) {
      rows_.clear();
      ListMatches(Among::kAll, false);
    }
    Trim();
    Page page;
    const bool has_more = rows_.size() == wanted_ && wanted_ > 1;
    rows_.resize(std::min(rows_.size(), wanted_ - 1));
    for (const Row& row : rows_) {
      executor_[query_->slot] = row.match;
      page.documents.push_back(executor_.Evaluate(*query_->document));
    }
    if (has_more) {
      page.next = {rows_.back().keys, rows_.back().position, CountSoFar()};
    }
    return page;
  }

 private:
  // By the first sort key.
  enum class Among : std::uint8_t { kAll, kNulls };

  struct Row {
    List keys;
    std::int64_t position = 0;
    Value match;
  };

  bool IsFull() const { return rows_.size() >= wanted_; }
  std::int64_t CountSoFar() const {
    return (after_ == nullptr ? 0 : after_->count) + std::ssize(rows_);
  }

  // An index is given up for a search of the matches once it has listed so many in vain.
  bool IsWasteful() const {
    constexpr std::size_t kLeastPatience = 2048;
    constexpr std::size_t kPatiencePerRow = 64;
    return misses_ > kLeastPatience && (misses_ - kLeastPatience) / kPatiencePerRow > rows_.size();
  }

  bool Precedes(const auto& a, const auto& b) const {
    const auto order = OrderByKeys(a.keys, b.keys, query_->order, Collation::kTree);
    return std::is_eq(order) ? a.position < b.position : std::is_lt(order);
  }

  void Trim() {
    Sort(rows_, [&](const Row& a, const Row& b) { return Precedes(a, b); });
    rows_.resize(std::min(rows_.size(), wanted_));
  }

  // The match that is in the frame.
  void Offer(std::int64_t position, FunctionRef<bool(const Value&)> accepts_first_key) {
    constexpr std::size_t kFewestWorthTrimming = 1024;
    Row row{{}, position, executor_[query_->slot]};
    for (const SortKey& key : query_->order) {
      row.keys.push_back(executor_.Evaluate(*key.value));
    }
    if ((row.keys.empty() || accepts_first_key(row.keys[0])) &&
        (after_ == nullptr || Precedes(*after_, row))) {
      rows_.push_back(std::move(row));
    }
    if (rows_.size() / 2 > std::max(wanted_, kFewestWorthTrimming)) {
      Trim();
    }
  }

  void OfferIfMatch(Number candidate, FunctionRef<bool(const Value&)> accepts_first_key) {
    CheckCancel();
    executor_[query_->slot] = Value::Node(candidate);
    if (!IsTriple(candidate) &&
        std::ranges::all_of(match_->conditions, [&](const ExprPtr& condition) {
          return executor_.Holds(*condition);
        })) {
      Offer(candidate, accepts_first_key);
    } else {
      ++misses_;
    }
  }

  // Positions below this were in earlier pages, where position alone decides the order.
  std::int64_t LeastPosition(Among among) const {
    return after_ != nullptr && (among == Among::kAll || after_->keys[0].IsNull())
               ? after_->position + 1
               : 0;
  }

  void ListMatches(Among among, bool is_in_order) {
    const std::int64_t least = is_in_order ? LeastPosition(among) : 0;
    std::int64_t place = 0;
    executor_.Run(query_->matches, Demand::kRows, [&](Weight /*copies*/) {
      const std::int64_t position = match_ != nullptr ? executor_[query_->slot].element() : place++;
      if (position >= least) {
        Offer(position, [&](const Value& key) { return among == Among::kAll || key.IsNull(); });
      }
      return !is_in_order || !IsFull();
    });
  }

  void ListByPosition(Among among) {
    const Vector<Row> before = rows_;
    if (query_->type != kNoNumber) {
      Number last = kNoNumber;
      store_->WalkEntries(builtin::kType, {query_->type, query_->type}, LeastPosition(among),
                          Direction::kAscending, [&](const Entry& entry) {
                            if (std::exchange(last, entry.subject) != entry.subject) {
                              OfferIfMatch(last, [](const Value& key) { return key.IsNull(); });
                            }
                            return !IsFull() && !IsWasteful();
                          });
    }
    if (query_->type == kNoNumber || (!IsFull() && IsWasteful())) {
      rows_ = before;
      ListMatches(among, true);
    }
  }

  void ListNulls() {
    query_->order.size() == 1 ? ListByPosition(Among::kNulls) : ListMatches(Among::kNulls, false);
  }

  // The keys of the first sort key's values, if they are all of one kind that the index orders.
  std::optional<KeyRange> OrderedKeys() {
    for (const KeyRange keys : {kNumberKeys, kTimeKeys}) {
      if (!store_->Has({kNoNumber, query_->first_key, {0, keys.first - 1}}) &&
          !store_->Has({kNoNumber, query_->first_key, {keys.last + 1}})) {
        return keys;
      }
    }
    return std::nullopt;
  }

  bool NamesAreRegular() {
    bool is_regular = !store_->Has({kNoNumber, builtin::kName, kLinkKeys});
    store_->WalkWords(kIrregularBand, "", Direction::kAscending,
                      [&](const WordEntry&) { return is_regular = false; });
    return is_regular;
  }

  // An index orders its groups but not what is within one, so each is offered whole. An object is
  // taken only from the group of the value by which it sorts, though it may have others.
  template <typename Group, typename GroupOf, typename Walk>
  void ListGroups(const GroupOf& group_of, const Walk& walk) {
    Group current{};
    HashSet<Number> offered;
    walk([&](Group group, Number candidate) {
      if (group != current) {
        if (IsFull() || IsWasteful()) {
          return false;
        }
        current = std::move(group);
        offered.clear();
      }
      if (offered.insert(candidate).second) {
        OfferIfMatch(candidate,
                     [&](const Value& key) { return !key.IsNull() && group_of(key) == current; });
      }
      return true;
    });
  }

  void ListValues(std::optional<KeyRange> keys, const Value& from) {
    const bool descending = query_->order[0].descending;
    const Direction direction = descending ? Direction::kDescending : Direction::kAscending;
    if (!keys) {
      const auto token_of = [](const Value& name) {
        return name.Is(Kind::kString) ? std::string(TokenOf(FoldCase(name.text()))) : "";
      };
      const std::string start = from.IsNull() && descending ? "\xFF" : token_of(from);
      ListGroups<std::string>(token_of, [&](const auto& visit) {
        store_->WalkWords(BandOf(0, true), start, direction,
                          [&](const WordEntry& word) { return visit(word.token, word.object); });
      });
      return;
    }
    if (!from.IsNull()) {
      (descending ? keys->last : keys->first) =
          descending ? KeysEqualTo(from).last : KeysEqualTo(from).first;
    }
    // The last bit of a key says only how its value is spelled.
    ListGroups<ObjectKey>([](const Value& value) { return KeysEqualTo(value).last; },
                          [&](const auto& visit) {
                            store_->WalkEntries(
                                query_->first_key, *keys, 0, direction,
                                [&](const Entry& e) { return visit(e.key | 1, e.subject); });
                          });
  }

  // Returns false if no index serves.
  bool ListByIndex() {
    if (query_->first_key == kNoNumber) {
      return false;
    }
    const bool is_by_name = query_->first_key == builtin::kName;
    const std::optional<KeyRange> keys = is_by_name ? std::nullopt : OrderedKeys();
    const Value from = after_ == nullptr ? Value() : after_->keys[0];
    const bool fits = is_by_name
                          ? (from.IsNull() || from.IsProse()) && NamesAreRegular()
                          : keys && (from.IsNull() || keys->Contains(KeysEqualTo(from).first));
    if (!fits) {
      return false;
    }
    const bool descending = query_->order[0].descending;
    if (descending && from.IsNull()) {
      ListNulls();
      misses_ = 0;
    }
    const bool is_past_values = !descending && after_ != nullptr && from.IsNull();
    if (!IsFull() && !is_past_values) {
      ListValues(keys, from);
      if (!IsFull() && IsWasteful()) {
        return false;
      }
    }
    if (!descending && !IsFull() && (is_past_values || CountMatches() != CountSoFar())) {
      ListNulls();
    }
    return true;
  }

  // This is much quicker than a look at each match for a missing value.
  std::int64_t CountMatches() {
    Weight count = 0;
    executor_.Run(query_->matches, Demand::kCount, [&](Weight weight) {
      count += weight;
      return true;
    });
    return count;
  }

  const PagedQuery* query_;
  const PageCursor* after_;
  Store* store_;
  Executor executor_;
  // Null unless the matches are nodes.
  const clause::Match* match_;
  // One more than a page, to know whether there is another.
  std::size_t wanted_;
  Vector<Row> rows_;
  std::size_t misses_ = 0;
};

}  // namespace

Page ReadPage(const PagedQuery& query, const std::optional<PageCursor>& after, Reader& reader,
              Topology& topology) {
  return Pager(query, after, reader, topology).Run();
}

}  // namespace triad
