// The work is done on ranges of object keys, which describe nodes and values alike: a condition
// gives the keys that an expression may have, and each property read in that expression is undone
// by an index scan, until the variable is reached.
#include "search/seeds.h"

#include <algorithm>
#include <array>

#include "graph/interrupt.h"
#include "graph/overloaded.h"
#include "graph/quantity.h"
#include "search/executor.h"
#include "search/matcher.h"
#include "search/path_finder.h"

namespace triad {
namespace {

using enum Seeding;
using Keys = Vector<KeyRange>;

KeyRange KeyOfNode(Number node) { return {node, node}; }

// Whether `expr` is the variable, or a chain of property reads that starts from it.
bool IsChainFrom(const Expr& expr, Slot slot, bool gives_list) {
  using enum op::Read::Shape;
  const auto* read = expr.As<op::Read>();
  if (read == nullptr) {
    return !gives_list && expr.IsVariable(slot);
  }
  const bool fits =
      gives_list ? read->shape == kList || read->shape == kListOrNull : read->shape == kOne;
  return fits && IsChainFrom(*expr.args[0], slot, false);
}

Keys Intersect(const Keys& a, const Keys& b) {
  Keys both;
  for (const KeyRange& x : a) {
    for (const KeyRange& y : b) {
      const KeyRange common{std::max(x.first, y.first), std::min(x.last, y.last)};
      if (common.first <= common.last) {
        both.push_back(common);
      }
    }
  }
  return both;
}

class Seeder {
 public:
  Seeder(Executor& executor, std::size_t limit) : executor_(&executor), limit_(limit) {}

  // Appends the keys that the value in `slot` may have if the condition holds.
  Seeding Solve(const Expr& condition, Slot slot, Keys& out) {
    CheckStack();
    const Exprs& args = condition.args;
    const Seeding result = std::visit(
        Overloaded{
            [&](const op::Compare& compare) { return SolveCompare(compare, args, slot, out); },
            [&](const op::In& in) { return SolveIn(in, args, slot, out); },
            [&](const op::HasId&) { return SolveId(args, slot, out); },
            [&](const op::HasType& has) { return SolveType(has.type, *args[0], slot, out); },
            [&](const op::Quantify& quantify) { return SolveAny(quantify, args, slot, out); },
            [&](const op::And&) { return SolveAnd(args, slot, out); },
            [&](const op::Or&) { return SolveOr(args, slot, out); },
            [&](const op::Joins& joins) { return SolveJoins(*joins.path, slot, out); },
            [&](const op::Subquery& subquery) { return SolveExists(subquery, slot, out); },
            [](const auto&) { return kImpossible; },
        },
        condition.op);
    return result == kFound && out.size() > limit_ ? kTooMany : result;
  }

 private:
  Store& store() { return executor_->reader().store(); }

  // From the keys that a chain gives to the keys of its variable.
  Seeding Undo(const Expr& chain, const Keys& keys, Keys& out) {
    const auto* read = chain.As<op::Read>();
    if (read == nullptr) {
      out.insert(out.end(), keys.begin(), keys.end());
      return kFound;
    }
    // The owner may also be a map with a member of that name.
    Keys owners{kJsonKeys};
    for (const Step step : read->steps) {
      for (const KeyRange& range : keys) {
        if (const Seeding result = AppendOwners(step, range, owners); result != kFound) {
          return result;
        }
      }
    }
    return Undo(*chain.args[0], owners, out);
  }

  Seeding AppendOwners(Step step, const KeyRange& range, Keys& owners) {
    if (step.backward && range.first > kLinkKeys.last) {
      return kFound;
    }
    if (step.backward && range.first != range.last) {
      return kImpossible;
    }
    const Probe probe = step.backward ? Probe::Links(range.first, step.Reversed())
                                      : Probe{kNoNumber, step.predicate, range};
    const bool complete = store().ForEach(probe, limit_, [&](const Entry& entry) {
      owners.push_back(KeyOfNode(step.backward ? entry.key : entry.subject));
    });
    return complete && owners.size() <= limit_ ? kFound : kTooMany;
  }

  // Returns false if the index cannot tell: where it is not known what a unit does to the
  // comparison.
  static bool AppendKeys(const Expr& chain, Comparison comparison, Value value, Collation collation,
                         Keys& keys) {
    const auto* read = chain.As<op::Read>();
    const Unit unit = read == nullptr ? Unit() : read->unit;
    if (!unit.IsNone()) {
      value = DurationAsQuantity(value);
    }
    if (value.HasUnit()) {
      if (unit.IsNone() || unit.dimensions() != value.unit().dimensions()) {
        return false;
      }
      if (unit.IsOfTime()) {
        keys.push_back(kDurationKeys);
      }
      value = ConvertQuantity(value, unit);
    }
    std::ranges::copy(KeysWhere(comparison, value, collation), std::back_inserter(keys));
    return true;
  }

  // Returns the side of the comparison that leads from the variable, if it has found the keys of
  // that.
  const Expr* KeysOfChain(const op::Compare& compare, const Exprs& args, Slot slot, Keys& keys) {
    const bool on_left = args[0]->uses.contains(slot);
    const Expr& chain = *args[on_left ? 0 : 1];
    const Expr& other = *args[on_left ? 1 : 0];
    const bool is_found =
        compare.comparison != Comparison::kNotEqual && IsChainFrom(chain, slot, false) &&
        !other.uses.contains(slot) &&
        AppendKeys(chain, on_left ? compare.comparison : Mirror(compare.comparison),
                   executor_->Evaluate(other), compare.collation, keys);
    return is_found ? &chain : nullptr;
  }

  Seeding SolveCompare(const op::Compare& compare, const Exprs& args, Slot slot, Keys& out) {
    Keys keys;
    const Expr* chain = KeysOfChain(compare, args, slot, keys);
    return chain == nullptr ? kImpossible : Undo(*chain, keys, out);
  }

  Seeding SolveIn(const op::In& in, const Exprs& args, Slot slot, Keys& out) {
    Keys keys;
    if (IsChainFrom(*args[1], slot, true) && !args[0]->uses.contains(slot)) {
      return AppendKeys(*args[1], Comparison::kEqual, executor_->Evaluate(*args[0]), in.collation,
                        keys)
                 ? Undo(*args[1], keys, out)
                 : kImpossible;
    }
    if (!IsChainFrom(*args[0], slot, false) || args[1]->uses.contains(slot)) {
      return kImpossible;
    }
    const Value list = executor_->Evaluate(*args[1]);
    if (!list.Is(Kind::kList)) {
      return list.IsNull() ? kFound : kImpossible;
    }
    if (list.list().size() > limit_) {
      return kTooMany;
    }
    for (const Value& item : list.list()) {
      if (!AppendKeys(*args[0], Comparison::kEqual, item, in.collation, keys)) {
        return kImpossible;
      }
    }
    return Undo(*args[0], keys, out);
  }

  Seeding SolveId(const Exprs& args, Slot slot, Keys& out) {
    if (!IsChainFrom(*args[0], slot, false) || args[1]->uses.contains(slot)) {
      return kImpossible;
    }
    const Value id = executor_->Evaluate(*args[1]);
    Number node = id.IsElement() ? id.element() : kNoNumber;
    if (id.Is(Kind::kString)) {
      node = executor_->reader().catalog().Find(id.text());
    }
    return node == kNoNumber ? kFound : Undo(*args[0], {KeyOfNode(node)}, out);
  }

  Seeding SolveType(Number type, const Expr& chain, Slot slot, Keys& out) {
    if (!IsChainFrom(chain, slot, false)) {
      return kImpossible;
    }
    Keys instances;
    const Seeding result = AppendOwners({builtin::kType}, KeyOfNode(type), instances);
    return result == kFound ? Undo(chain, instances, out) : result;
  }

  Seeding SolveAny(const op::Quantify& quantify, const Exprs& args, Slot slot, Keys& out) {
    if (quantify.quantifier != op::Quantify::Quantifier::kAny) {
      return kImpossible;
    }
    if (!args[0]->uses.contains(slot)) {
      return SolveForEachItem(quantify.item, args, slot, out);
    }
    if (!IsChainFrom(*args[0], slot, true) || args[1]->uses.contains(slot) ||
        !args[0]->As<op::Read>()->unit.IsNone()) {
      return kImpossible;
    }
    Keys items;
    const Seeding result = Solve(*args[1], quantify.item, items);
    return result == kFound ? Undo(*args[0], items, out) : result;
  }

  // any(x IN list WHERE ...) over a list that is known is an OR of its items.
  Seeding SolveForEachItem(Slot item, const Exprs& args, Slot slot, Keys& out) {
    const Value list = executor_->Evaluate(*args[0]);
    if (!list.Is(Kind::kList)) {
      return list.IsNull() ? kFound : kImpossible;
    }
    for (const Value& value : list.list()) {
      CheckCancel();
      (*executor_)[item] = value;
      if (const Seeding result = Solve(*args[1], slot, out); result != kFound) {
        return result;
      }
    }
    return kFound;
  }

  // Two comparisons of one scalar property.
  std::optional<Seeding> SolveRange(const Exprs& conjuncts, Slot slot, Keys& out) {
    std::array<Keys, 2> keys;
    std::array<const Expr*, 2> chains{};
    for (std::size_t i = 0; i < 2 && conjuncts.size() == 2; ++i) {
      const auto* compare = conjuncts[i]->As<op::Compare>();
      chains.at(i) = compare == nullptr
                         ? nullptr
                         : KeysOfChain(*compare, conjuncts[i]->args, slot, keys.at(i));
    }
    const auto property_of = [&](const Expr* chain) {
      const auto* read = chain == nullptr ? nullptr : chain->As<op::Read>();
      return read != nullptr && read->IsOfOwnValue() && chain->args[0]->IsVariable(slot)
                 ? read->property
                 : kNoNumber;
    };
    if (property_of(chains[0]) == kNoNumber || property_of(chains[0]) != property_of(chains[1])) {
      return std::nullopt;
    }
    return Undo(*chains[0], Intersect(keys[0], keys[1]), out);
  }

  // The first conjunct that works is enough, but bounds on the value itself come free.
  Seeding SolveAnd(const Exprs& conjuncts, Slot slot, Keys& out) {
    if (const auto result = SolveRange(conjuncts, slot, out)) {
      return *result;
    }
    Seeding best = kImpossible;
    Keys keys;
    for (const ExprPtr& conjunct : conjuncts) {
      const bool is_bound =
          conjunct->As<op::Compare>() != nullptr && conjunct->args[0]->IsVariable(slot);
      if (best == kFound && !is_bound) {
        continue;
      }
      Keys own;
      const Seeding result = Solve(*conjunct, slot, own);
      if (result == kFound) {
        keys = best == kFound ? Intersect(keys, own) : std::move(own);
      }
      best = std::min(best, result);
    }
    out.insert(out.end(), keys.begin(), keys.end());
    return best;
  }

  Seeding SolveOr(const Exprs& disjuncts, Slot slot, Keys& out) {
    for (const ExprPtr& disjunct : disjuncts) {
      if (const Seeding result = Solve(*disjunct, slot, out); result != kFound) {
        return result;
      }
    }
    return kFound;
  }

  Seeding SolveJoins(const PathPattern& path, Slot slot, Keys& out) {
    const Value& known = (*executor_)[slot == path.to ? path.from : path.to];
    if ((slot != path.from && slot != path.to) || path.SearchUses().contains(slot)) {
      return kImpossible;
    }
    Vector<NodeIndex> ends;
    if (known.Is(Kind::kNode) && !executor_->FinderOf(path).FindEnds(
                                     IndexOf(known.element()), slot == path.from, limit_, ends)) {
      return kTooMany;
    }
    for (const NodeIndex end : ends) {
      out.push_back(KeyOfNode(NumberOf(end)));
    }
    return kFound;
  }

  // Searches for the subquery's pattern with the variable left open.
  Seeding SolveExists(const op::Subquery& subquery, Slot slot, Keys& out) {
    const clause::Match* match = subquery.query->LeadingMatch();
    if (subquery.result != op::Subquery::Result::kExists || match == nullptr ||
        !match->Links(slot) || subquery.query->AlwaysHasRows()) {
      return kImpossible;
    }
    const auto add = [&](Weight) {
      out.push_back(KeyOfNode((*executor_)[slot].element()));
      return true;
    };
    return executor_->OpenMatcher(*match, slot).RunWithin(limit_, add) ? kFound : kTooMany;
  }

  Executor* executor_;
  std::size_t limit_;
};

}  // namespace

Seeding FindSeeds(Executor& executor, const Expr& condition, Slot slot, std::size_t limit,
                  Vector<NodeIndex>& nodes) {
  Keys keys;
  if (const Seeding result = Seeder(executor, limit).Solve(condition, slot, keys);
      result != kFound) {
    return result;
  }
  nodes.clear();
  for (const KeyRange& range : keys) {
    if (range.first > kLinkKeys.last) {
      continue;
    }
    if (range.first != range.last) {
      return kImpossible;
    }
    if (!IsTriple(range.first)) {
      nodes.push_back(IndexOf(range.first));
    }
  }
  SortUnique(nodes);
  return kFound;
}

}  // namespace triad
