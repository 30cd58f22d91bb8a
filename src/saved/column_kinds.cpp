#include "saved/column_kinds.h"

#include <map>

#include "graph/overloaded.h"
#include "query/functions.h"
#include "query/names.h"

namespace triad {
namespace {

using MaybeKind = std::optional<Kind>;

class KindFinder {
 public:
  explicit KindFinder(Catalog& catalog) : catalog_(&catalog) {}

  MaybeKind OfSlot(Slot slot) { return kinds_[slot]; }

  void Visit(const Clause& clause) {
    if (const auto* let = std::get_if<clause::Let>(&clause)) {
      Bind(let->bindings);
    } else if (const auto* aggregate = std::get_if<clause::Aggregate>(&clause)) {
      Bind(aggregate->keys);
      for (const auto& item : aggregate->items) {
        kinds_[item.slot] = OfAggregate(item);
      }
    } else if (const auto* match = std::get_if<clause::Match>(&clause)) {
      for (const LinkPattern& link : match->links) {
        kinds_[link.link] = Kind::kLink;
      }
    } else if (const auto* unwind = std::get_if<clause::Unwind>(&clause)) {
      may_be_map_.insert(unwind->item);
    } else if (const auto* window = std::get_if<clause::Window>(&clause)) {
      kinds_[window->item.slot] = OfAggregate(window->item);
    } else if (const auto* branches = std::get_if<clause::Branches>(&clause)) {
      kinds_[branches->count] = Kind::kInteger;
    }
    VisitNested(QueriesOf(clause));
  }

 private:
  void VisitNested(std::span<const NestedQuery> queries) {
    std::map<Slot, MaybeKind> outputs;
    for (const auto& [query, slots] : queries) {
      for (const Clause& clause : query->clauses) {
        Visit(clause);
      }
      for (std::size_t i = 0; i < slots.size(); ++i) {
        const Slot column = query->columns[i].slot;
        MaybeKind& kind = outputs.try_emplace(slots[i], kinds_[column]).first->second;
        kind = kind == kinds_[column] ? kind : std::nullopt;
        if (may_be_map_.contains(column)) {
          may_be_map_.insert(slots[i]);
        }
      }
    }
    for (const auto& [slot, kind] : outputs) {
      kinds_[slot] = kind;
    }
  }

  void Bind(const std::vector<Binding>& bindings) {
    for (const auto& [slot, value] : bindings) {
      kinds_[slot] = Of(*value);
      if (!IsElement(*value)) {
        may_be_map_.insert(slot);
      }
    }
  }

  // A map's member is not bound by the declaration of the property with its name.
  bool IsElement(const Expr& expr) const {
    const auto* variable = expr.As<op::Variable>();
    return variable != nullptr && !may_be_map_.contains(variable->slot);
  }

  MaybeKind OfAggregate(const AggregateCall& item) {
    may_be_map_.insert(item.slot);
    const MaybeKind argument = item.arguments.empty() ? std::nullopt : Of(*item.arguments[0]);
    const bool is_temporal = argument == Kind::kTime || argument == Kind::kDuration;
    if (const MaybeKind result = ResultOf(item.function)) {
      return result;
    }
    switch (item.function) {
      case AggregateFunction::kAvg: return is_temporal || !argument ? argument : Kind::kFloat;
      case AggregateFunction::kSum:
        // The sum of no durations is the number 0.
        return is_temporal ? std::nullopt : argument == Kind::kDecimal ? Kind::kFloat : argument;
      case AggregateFunction::kLag:
      case AggregateFunction::kLead: return item.arguments.size() < 3 ? argument : std::nullopt;
      default: return argument;
    }
  }

  MaybeKind OfCall(const Function& function, const Exprs& args) {
    const auto is_number = [](MaybeKind k) { return k == Kind::kInteger || k == Kind::kFloat; };
    if (args.size() == 1 && (function.name == "-" || function.name == "abs")) {
      const MaybeKind operand = Of(*args[0]);
      return is_number(operand) || operand == Kind::kDecimal ? operand : std::nullopt;
    }
    const bool is_arithmetic = function.name.size() == 1;
    if (function.result || !is_arithmetic || args.size() != 2) {
      return function.result;
    }
    const MaybeKind left = Of(*args[0]);
    const MaybeKind right = Of(*args[1]);
    if (is_number(left) && is_number(right)) {
      return left == right && !has_units_ ? left : Kind::kFloat;
    }
    return left == Kind::kString && right == Kind::kString ? left : std::nullopt;
  }

  MaybeKind Of(const Expr& expr) {
    return std::visit(Overloaded{
                          [&](const op::Constant& constant) -> MaybeKind {
                            has_units_ |= constant.value.HasUnit();
                            return constant.value.kind();
                          },
                          [&](const op::Variable& variable) { return kinds_[variable.slot]; },
                          [&](const op::Read& read) -> MaybeKind {
                            has_units_ |= !read.unit.IsNone();
                            return read.shape == op::Read::Shape::kOne && IsElement(*expr.args[0])
                                       ? DeclaredKind(catalog_->Definition(read.property))
                                       : std::nullopt;
                          },
                          [&](const op::Call& call) { return OfCall(*call.function, expr.args); },
                          [](const op::Subquery& subquery) -> MaybeKind {
                            switch (subquery.result) {
                              case op::Subquery::Result::kExists: return Kind::kBoolean;
                              case op::Subquery::Result::kCount: return Kind::kInteger;
                              default: return Kind::kList;
                            }
                          },
                          [](const op::Case&) -> MaybeKind { return std::nullopt; },
                          [](const op::Reduce&) -> MaybeKind { return std::nullopt; },
                          [](const op::MakeMap&) -> MaybeKind { return Kind::kMap; },
                          [](const op::MakeList&) -> MaybeKind { return Kind::kList; },
                          [](const op::Comprehend&) -> MaybeKind { return Kind::kList; },
                          [](const auto& /*condition*/) -> MaybeKind { return Kind::kBoolean; },
                      },
                      expr.op);
  }

  Catalog* catalog_;
  std::map<Slot, MaybeKind> kinds_;
  SlotSet may_be_map_;
  // Converting an integer can give a float.
  bool has_units_ = false;
};

}  // namespace

std::vector<std::optional<Kind>> ColumnKinds(const Query& query, Catalog& catalog) {
  KindFinder finder(catalog);
  for (const Clause& clause : query.clauses) {
    finder.Visit(clause);
  }
  std::vector<MaybeKind> kinds;
  kinds.reserve(query.columns.size());
  for (const Column& column : query.columns) {
    kinds.push_back(finder.OfSlot(column.slot));
  }
  return kinds;
}

}  // namespace triad
