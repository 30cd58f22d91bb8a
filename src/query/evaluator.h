// The one evaluator of expressions.
#pragma once

#include <optional>
#include <vector>

#include "graph/error.h"
#include "graph/function_ref.h"
#include "graph/reader.h"
#include "query/aggregate.h"
#include "query/expr.h"

namespace triad {

class ValueColumn;

// Takes the row that is in the frame, and returns whether it wants more.
using RowSink = FunctionRef<bool(Weight)>;

// What the receiver of a query's rows looks at. The less it is, the less the search enumerates.
enum class Demand : std::uint8_t { kExistence, kCount, kRows };

// Runs work whose errors, if they are about values, are to point at an expression.
template <typename Work>
auto OnAccountOf(const Expr& expr, const Work& work) {
  try {
    return work();
  } catch (Error& error) {
    if (error.state().code.starts_with('2') || error.state().code.starts_with("42")) {
      error.NoteOffset(expr.offset);
    }
    throw;
  }
}

// The search supplies the operations that need it.
class Evaluator {
 public:
  Evaluator(Reader& reader, int slot_count)
      : reader_(&reader), frame_(static_cast<std::size_t>(slot_count)) {}
  virtual ~Evaluator() = default;

  Reader& reader() const { return *reader_; }
  Value& operator[](Slot slot) { return frame_[static_cast<std::size_t>(slot)]; }

  Value Evaluate(const Expr& expr);
  // Appends the values.
  void EvaluateInto(const Exprs& exprs, List& values) {
    for (const ExprPtr& expr : exprs) {
      values.push_back(Evaluate(*expr));
    }
  }
  // Throws if the value is neither a boolean nor null.
  std::optional<bool> Truth(const Expr& condition);
  bool Holds(const Expr& condition) { return Truth(condition) == true; }

  // Passes on the items of a list, without making it if its function can do without. Any other
  // value but null is its own item. Returns false if the sink stopped it.
  bool Unwind(const Expr& list, FunctionRef<bool(const Value&)> sink);

  virtual void Run(const Query& query, Demand demand, RowSink sink) = 0;

 protected:
  virtual bool HasType(Number node, Number type) = 0;
  // The values of the property if they are in memory, and otherwise null: one is about to be read.
  virtual const ValueColumn* ColumnFor(Number property) = 0;

 private:
  Value Apply(const op::Constant& constant, const Exprs& args);
  Value Apply(const op::Variable& variable, const Exprs& args);
  Value Apply(const op::Read& read, const Exprs& args);
  Value Apply(const op::HasType& has_type, const Exprs& args);
  Value Apply(const op::HasId& has_id, const Exprs& args);
  Value Apply(const op::IsData& is_data, const Exprs& args);
  Value Apply(const op::Compare& compare, const Exprs& args);
  Value Apply(const op::In& in, const Exprs& args);
  Value Apply(const op::And& conjunction, const Exprs& args);
  Value Apply(const op::Or& disjunction, const Exprs& args);
  Value Apply(const op::Not& negation, const Exprs& args);
  Value Apply(const op::Call& call, const Exprs& args);
  Value Apply(const op::Case& choice, const Exprs& args);
  Value Apply(const op::MakeList& make_list, const Exprs& args);
  Value Apply(const op::MakeMap& make_map, const Exprs& args);
  Value Apply(const op::Quantify& quantify, const Exprs& args);
  Value Apply(const op::Comprehend& comprehend, const Exprs& args);
  Value Apply(const op::Reduce& reduce, const Exprs& args);
  Value Apply(const op::Joins& joins, const Exprs& args);
  Value Apply(const op::Subquery& subquery, const Exprs& args);

  Value ReadElement(Number element, const op::Read& read);
  Value Connective(bool decisive, const Exprs& conditions);
  Value ListOrNull(const Expr& expr);

  // A search comes back to the same nodes, so recent reads are kept in a direct-mapped table, which
  // grows while it misses.
  struct RecentRead {
    const op::Read* read = nullptr;
    Number element = kNoNumber;
    Value value;
  };

  Reader* reader_;
  Vector<Value> frame_;
  Vector<RecentRead> recent_reads_;
  std::size_t misses_ = 0;
  TextMap<Number> numbers_by_id_;
};

}  // namespace triad
