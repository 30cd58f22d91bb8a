// The operator that binds the variables of a path between two nodes.

#include <algorithm>

#include "graph/interrupt.h"
#include "search/operators.h"
#include "search/path_finder.h"

namespace triad {
namespace {

using Verdict = PathFinder::Verdict;

class TraverseOperator final : public ClauseOperator<clause::Traverse> {
 public:
  TraverseOperator(Executor& executor, const clause::Traverse& traverse,
                   const Downstream& downstream)
      : ClauseOperator(executor, traverse, downstream),
        pattern_(traverse.path.get()),
        finder_(&executor.FinderOf(*pattern_)) {
    SlotSet read = downstream.live;
    for (const ExprPtr& condition : pattern_->conditions) {
      read.insert(condition->uses.begin(), condition->uses.end());
    }
    std::ranges::set_intersection(read, pattern_->Outputs(), std::inserter(wanted_, wanted_.end()));
    for (const Leg& leg : pattern_->legs) {
      std::ranges::set_intersection(wanted_, leg.Exports(),
                                    std::back_inserter(exports_.emplace_back()));
    }
    const bool is_read =
        std::ranges::any_of(wanted_, [&](Slot s) { return downstream.live.contains(s); });
    most_paths_ = is_read || downstream.counts_rows ? pattern_->most_paths : 1;
    if (most_paths_ == 1 && pattern_->conditions.empty()) {
      finder_->SettleForOnePath();
    }
  }

  bool Push(Weight weight) override {
    const Value from = slot(pattern_->from);
    const Value to = slot(pattern_->to);
    if (finder_->RecallPath(IndexOf(from.element()), IndexOf(to.element()),
                            wanted_.empty() ? nullptr : &found_)) {
      if (!wanted_.empty()) {
        Bind(finder_->automaton());
      }
      return Emit(weight);
    }
    const Vector<Number> taken = TakenLinks();
    if (most_paths_ == 1 && wanted_.empty() && pattern_->conditions.empty()) {
      return !finder_->HasPath(IndexOf(from.element()), IndexOf(to.element()), taken) ||
             Emit(weight);
    }
    // A path that is picked among equals differs from the others in nothing that such a query
    // reads.
    const bool sorts = executor().sorts_matches() && !wanted_.empty() && most_paths_ == kUnbounded;
    Vector<FoundPath> held;
    const Automaton* finder_of_held = nullptr;
    bool wants_more = true;
    std::uint64_t paths = 0;
    const auto take = [&](const PathLister& lister, const Automaton& automaton) {
      if (!wanted_.empty()) {
        lister.Describe(found_);
        Bind(automaton);
      }
      if (!std::ranges::all_of(pattern_->conditions,
                               [&](const ExprPtr& c) { return executor().Holds(*c); })) {
        return Verdict::kRefused;
      }
      if (sorts) {
        held.push_back(found_);
        finder_of_held = &automaton;
        return Verdict::kMore;
      }
      wants_more = Emit(weight);
      const bool has_all = most_paths_ != kUnbounded && ++paths == most_paths_;
      return wants_more && !has_all ? Verdict::kMore : Verdict::kEnough;
    };
    finder_->FindPaths(IndexOf(from.element()), IndexOf(to.element()), taken, take);
    Sort(held, [](const FoundPath& a, const FoundPath& b) { return a.elements < b.elements; });
    return wants_more && std::ranges::all_of(held, [&](const FoundPath& path) {
             found_ = path;
             Bind(*finder_of_held);
             return Emit(weight);
           });
  }

 private:
  Vector<Number> TakenLinks() const {
    Vector<Number> links;
    for (const Slot taken : pattern_->taken) {
      const Value& value = slot(taken);
      for (const Value& element :
           value.Is(Kind::kPath) ? std::span(value.list()) : std::span(&value, 1)) {
        if (element.Is(Kind::kLink)) {
          links.push_back(element.element());
        }
      }
    }
    return links;
  }

  void Bind(const Automaton& automaton) {
    if (wanted_.contains(pattern_->path)) {
      List elements;
      elements.reserve(found_.elements.size());
      std::ranges::transform(found_.elements, std::back_inserter(elements), Value::Element);
      slot(pattern_->path) = Value::Path(std::move(elements));
    }
    auto stride = found_.strides.begin();
    const Number* first = found_.elements.data();
    for (std::size_t i = 0; i < pattern_->legs.size(); ++i) {
      const Leg& leg = pattern_->legs[i];
      if (leg.junction != kNoSlot) {
        slot(leg.junction) = Value::Node(*first);
      }
      Vector<List> lists(exports_[i].size());
      for (; stride != found_.strides.end() && &automaton.LegOf(*stride) == &leg; ++stride) {
        for (const auto& [position, output] : automaton.StrideOf(*stride).exports) {
          if (const auto found = std::ranges::find(exports_[i], output);
              found != exports_[i].end()) {
            lists.begin()[found - exports_[i].begin()].push_back(Value::Element(first[position]));
          }
        }
        first += automaton.StrideOf(*stride).elements.size() - 1;
      }
      for (std::size_t j = 0; j < lists.size(); ++j) {
        lists[j].resize(leg.makes_lists ? lists[j].size() : 1);
        slot(exports_[i][j]) = leg.makes_lists ? Value(std::move(lists[j])) : lists[j].front();
      }
    }
  }

  const PathPattern* pattern_;
  PathFinder* finder_;
  // The outputs that are read, and for each leg those of them that it exports.
  SlotSet wanted_;
  std::vector<std::vector<Slot>> exports_;
  std::uint32_t most_paths_;
  FoundPath found_;
};

}  // namespace

OperatorPtr MakeOperator(Executor& executor, const clause::Traverse& clause,
                         const Downstream& after) {
  return std::make_unique<TraverseOperator>(executor, clause, after);
}

}  // namespace triad
