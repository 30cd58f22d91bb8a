#include "query/evaluator.h"

#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "graph/column.h"
#include "graph/disposal.h"
#include "graph/interrupt.h"
#include "graph/span.h"
#include "graph/text.h"
#include "query/fields.h"
#include "query/functions.h"
#include "query/query.h"

namespace triad {
namespace {

Value FromTruth(std::optional<bool> truth) { return truth ? Value::Boolean(*truth) : Value(); }

Error Unexpected(std::string_view expected, const Value& found) {
  return {sqlstate::kDatatypeMismatch, "expected {}, but got {}", expected, found.KindName()};
}

// Takes what the value holds off the bytes, and returns false if they are too few.
bool Fits(const Value& value, std::ptrdiff_t& bytes) {
  bytes -= static_cast<std::ptrdiff_t>(sizeof(Value) +
                                       (value.Is(Kind::kString) ? value.text().size() : 0));
  if (value.Is(Kind::kMap)) {
    return std::ranges::all_of(value.map(), [&](const auto& member) {
      bytes -= std::ssize(member.first);
      return bytes >= 0 && Fits(member.second, bytes);
    });
  }
  return bytes >= 0 &&
         (!value.Is(Kind::kList) ||
          std::ranges::all_of(value.list(), [&](const Value& item) { return Fits(item, bytes); }));
}

bool ReadAlike(const op::Read& a, const op::Read& b) {
  return &a == &b ||
         (a.property == b.property && a.shape == b.shape && a.steps == b.steps && a.unit == b.unit);
}

}  // namespace

Value Evaluator::Evaluate(const Expr& expr) {
  return OnAccountOf(expr, [&] {
    return std::visit([&](const auto& op) { return Apply(op, expr.args); }, expr.op);
  });
}

bool Evaluator::Unwind(const Expr& list, FunctionRef<bool(const Value&)> sink) {
  const auto* call = list.As<op::Call>();
  if (call == nullptr || call->function->generate == nullptr) {
    const Value value = Evaluate(list);
    return value.Is(Kind::kList) ? std::ranges::all_of(value.list(), sink)
                                 : value.IsNull() || sink(value);
  }
  const Function& function = *call->function;
  const Value args = Apply(op::MakeList(), list.args);
  if (function.Skips(args.list())) {
    return true;
  }
  // A generator finds fault with its arguments before its first item.
  const Arguments arguments(function.name, args.list(), *reader_);
  OnAccountOf(list,
              [&] { return function.generate(arguments, [](const Value&) { return false; }); });
  return function.generate(arguments, sink);
}

std::optional<bool> Evaluator::Truth(const Expr& condition) {
  const Value value = Evaluate(condition);
  if (value.IsNull()) {
    return std::nullopt;
  }
  if (!value.Is(Kind::kBoolean)) {
    OnAccountOf(condition, [&] { throw Unexpected("a boolean", value); });
  }
  return value.boolean();
}

Value Evaluator::ListOrNull(const Expr& expr) {
  Value value = Evaluate(expr);
  if (!value.IsNull() && !value.Is(Kind::kList)) {
    OnAccountOf(expr, [&] { throw Unexpected("a list", value); });
  }
  return value;
}

Value Evaluator::Apply(const op::Constant& constant, const Exprs& /*args*/) {
  return constant.value;
}

Value Evaluator::Apply(const op::Variable& variable, const Exprs& /*args*/) {
  return (*this)[variable.slot];
}

Value Evaluator::Apply(const op::Read& read, const Exprs& args) {
  const Value owner = Evaluate(*args[0]);
  if (owner.IsNull()) {
    return {};
  }
  if (!owner.IsElement()) {
    if (read.is_lenient && !owner.Is(Kind::kMap)) {
      return {};
    }
    if (auto field = ReadField(owner, read.name, *reader_)) {
      return std::move(*field);
    }
    throw Error(sqlstate::kDatatypeMismatch, "cannot read property \"{}\" of {}",
                Abbreviate(read.name), owner.KindName());
  }
  return ReadElement(owner.element(), read);
}

Value Evaluator::ReadElement(Number element, const op::Read& read) {
  constexpr std::size_t kFewestEntries = 256;
  constexpr std::size_t kMostEntries = 65'536;
  constexpr std::ptrdiff_t kMostBytesKept = 320;
  // Neighbours get neighbouring entries, so a range of nodes fits without a collision.
  const std::size_t hash = static_cast<std::size_t>(element / 2) +
                           (CombineHashes(0, static_cast<std::size_t>(read.property)) >> 32);
  RecentRead* recent =
      recent_reads_.empty() ? nullptr : &recent_reads_[hash & (recent_reads_.size() - 1)];
  if (recent != nullptr && recent->element == element && ReadAlike(*recent->read, read)) {
    return recent->value;
  }
  const ValueColumn* column =
      recent != nullptr && read.IsOfOwnValue() ? ColumnFor(read.property) : nullptr;
  if (column != nullptr && column->holds() != ValueColumn::Holds::kInstants) {
    return WithUnitOfProperty(column->ValueAt(element), read.unit);
  }
  Value value =
      column != nullptr ? column->ValueAt(element) : ReadProperty(*reader_, element, read);
  if (std::ptrdiff_t bytes = kMostBytesKept; recent != nullptr && Fits(value, bytes)) {
    *recent = {&read, element, value};
  }
  const std::size_t larger = std::max(4 * recent_reads_.size(), kFewestEntries);
  if (++misses_ > larger / 8 && larger <= kMostEntries &&
      larger * kMostBytesKept < MemoryLimit::Available() / 8) {
    recent_reads_.assign(larger, {});
  }
  return value;
}

Value Evaluator::Apply(const op::HasType& has_type, const Exprs& args) {
  const Value node = Evaluate(*args[0]);
  if (!node.IsNull() && !node.Is(Kind::kNode)) {
    throw Unexpected("a node", node);
  }
  return node.IsNull() ? node : Value::Boolean(HasType(node.element(), has_type.type));
}

Value Evaluator::Apply(const op::HasId& /*has_id*/, const Exprs& args) {
  const Value element = Evaluate(*args[0]);
  const Value id = Evaluate(*args[1]);
  if (element.IsNull() || id.IsNull()) {
    return {};
  }
  if (!element.IsElement()) {
    throw Unexpected("a node or a relationship", element);
  }
  if (!id.Is(Kind::kString)) {
    return Value::Boolean(id.IsElement() && id.element() == element.element());
  }
  auto known = numbers_by_id_.find(id.text());
  if (known == numbers_by_id_.end()) {
    known = numbers_by_id_.emplace(id.text(), reader_->catalog().Find(id.text())).first;
  }
  return Value::Boolean(known->second == element.element());
}

Value Evaluator::Apply(const op::IsData& /*is_data*/, const Exprs& args) {
  return Value::Boolean(reader_->catalog().IsData(Evaluate(*args[0]).element()));
}

Value Evaluator::Apply(const op::Compare& compare, const Exprs& args) {
  const Value left = Evaluate(*args[0]);
  return FromTruth(Test(left, compare.comparison, Evaluate(*args[1]), compare.collation));
}

Value Evaluator::Apply(const op::In& in, const Exprs& args) {
  const Value wanted = Evaluate(*args[0]);
  const Value list = Evaluate(*args[1]);
  if (list.IsNull()) {
    return {};
  }
  if (list.Is(Kind::kSpan)) {
    return FromTruth(SpanContains(list.span(), wanted));
  }
  if (!list.Is(Kind::kList)) {
    throw Unexpected("a list or a span", list);
  }
  bool unknown = false;
  for (const Value& item : list.list()) {
    CheckCancel();
    const auto equal = Test(wanted, Comparison::kEqual, item, in.collation);
    if (equal == true) {
      return Value::Boolean(true);
    }
    unknown = unknown || !equal;
  }
  return unknown ? Value() : Value::Boolean(false);
}

Value Evaluator::Connective(bool decisive, const Exprs& conditions) {
  bool unknown = false;
  for (const ExprPtr& condition : conditions) {
    const auto truth = Truth(*condition);
    if (truth == decisive) {
      return Value::Boolean(decisive);
    }
    unknown = unknown || !truth;
  }
  return unknown ? Value() : Value::Boolean(!decisive);
}

Value Evaluator::Apply(const op::And& /*conjunction*/, const Exprs& args) {
  return Connective(false, args);
}

Value Evaluator::Apply(const op::Or& /*disjunction*/, const Exprs& args) {
  return Connective(true, args);
}

Value Evaluator::Apply(const op::Not& /*negation*/, const Exprs& args) {
  const auto truth = Truth(*args[0]);
  return truth ? Value::Boolean(!*truth) : Value();
}

Value Evaluator::Apply(const op::Call& call, const Exprs& args) {
  CheckCancel();
  boost::container::small_vector<Value, 3> values;
  for (const ExprPtr& arg : args) {
    values.push_back(Evaluate(*arg));
  }
  return call.function->Apply({values.data(), values.size()}, *reader_);
}

Value Evaluator::Apply(const op::Case& /*choice*/, const Exprs& args) {
  for (std::size_t i = 0; i + 1 < args.size(); i += 2) {
    if (Holds(*args[i])) {
      return Evaluate(*args[i + 1]);
    }
  }
  return Evaluate(*args.back());
}

Value Evaluator::Apply(const op::MakeList& /*make_list*/, const Exprs& args) {
  List items;
  items.reserve(args.size());
  EvaluateInto(args, items);
  return Value(std::move(items));
}

Value Evaluator::Apply(const op::MakeMap& make_map, const Exprs& args) {
  Map members;
  members.reserve(args.size());
  for (std::size_t i = 0; i < args.size(); ++i) {
    members.emplace_back(make_map.keys[i], Evaluate(*args[i]));
  }
  return Value(std::move(members));
}

Value Evaluator::Apply(const op::Quantify& quantify, const Exprs& args) {
  using enum op::Quantify::Quantifier;
  const Value list = ListOrNull(*args[0]);
  if (list.IsNull()) {
    return {};
  }
  // Each quantifier is settled by so many witnesses: items that pass or, for all(), fail.
  const bool witness = quantify.quantifier != kAll;
  const int enough = quantify.quantifier == kSingle ? 2 : 1;
  int witnesses = 0;
  bool unknown = false;
  for (const Value& item : list.list()) {
    CheckCancel();
    (*this)[quantify.item] = item;
    const auto truth = Truth(*args[1]);
    unknown = unknown || !truth;
    if (truth == witness && ++witnesses == enough) {
      return Value::Boolean(quantify.quantifier == kAny);
    }
  }
  if (unknown) {
    return {};
  }
  return Value::Boolean(quantify.quantifier == kSingle ? witnesses == 1
                                                       : quantify.quantifier != kAny);
}

Value Evaluator::Apply(const op::Comprehend& comprehend, const Exprs& args) {
  const Value list = ListOrNull(*args[0]);
  if (list.IsNull()) {
    return {};
  }
  Bulky<List> results;
  for (const Value& item : list.list()) {
    CheckCancel();
    (*this)[comprehend.item] = item;
    if (Holds(*args[1])) {
      results.push_back(Evaluate(*args[2]));
    }
  }
  return Value(std::move(results));
}

Value Evaluator::Apply(const op::Reduce& reduce, const Exprs& args) {
  Value total = Evaluate(*args[0]);
  const Value list = ListOrNull(*args[1]);
  if (list.IsNull()) {
    return {};
  }
  for (const Value& item : list.list()) {
    CheckCancel();
    (*this)[reduce.total] = std::move(total);
    (*this)[reduce.item] = item;
    total = Evaluate(*args[2]);
  }
  return total;
}

Value Evaluator::Apply(const op::Joins& /*joins*/, const Exprs& /*args*/) {
  return Value::Boolean(true);
}

Value Evaluator::Apply(const op::Subquery& subquery, const Exprs& /*args*/) {
  using enum op::Subquery::Result;
  CheckStack();
  const Query& query = *subquery.query;
  if (subquery.result == kCollect) {
    Bulky<List> items;
    Run(query, Demand::kRows, [&](Weight weight) {
      for (; weight > 0; --weight) {
        CheckCancel();
        items.push_back((*this)[query.columns[0].slot]);
      }
      return true;
    });
    return Value(std::move(items));
  }
  const bool counts = subquery.result == kCount;
  Weight count = 0;
  Run(query, counts ? Demand::kCount : Demand::kExistence, [&](Weight weight) {
    count = CheckedAdd(count, weight);
    return counts;
  });
  return counts ? Value::Integer(count) : Value::Boolean(count > 0);
}

}  // namespace triad
