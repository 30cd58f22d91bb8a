#include "search/executor.h"

#include <ranges>
#include <vector>

#include "search/matcher.h"
#include "search/operators.h"

namespace triad {

// The operators of one query. It is itself the last of them, and hands rows to the sink.
class Executor::Pipeline final : public Operator {
 public:
  Pipeline(Executor& executor, const Query& query, Demand demand) {
    Downstream downstream{this, demand == Demand::kRows ? query.ColumnSlots() : SlotSet(),
                          demand != Demand::kExistence};
    for (const Clause& clause : std::views::reverse(query.clauses)) {
      last_to_first_.push_back(MakeOperator(executor, clause, downstream));
      downstream.next = last_to_first_.back().get();
      UpdateLiveSlots(clause, downstream.live);
      downstream.counts_rows = CountsRows(clause, downstream.counts_rows);
      downstream.slice = std::get_if<clause::Slice>(&clause);
    }
    first_ = downstream.next;
  }

  void Run(const RowSink& sink) {
    sink_ = &sink;
    for (const auto& step : last_to_first_) {
      step->Open();
    }
    first_->Push(1);
    for (const auto& step : std::views::reverse(last_to_first_)) {
      step->Close();
    }
  }

  bool Push(Weight weight) override { return (*sink_)(weight); }

 private:
  std::vector<std::unique_ptr<Operator>> last_to_first_;
  Operator* first_ = nullptr;
  const RowSink* sink_ = nullptr;
};

Executor::Executor(Reader& reader, Topology& topology, int slot_count, bool sorts_matches)
    : Evaluator(reader, slot_count), topology_(&topology), sorts_matches_(sorts_matches) {}

Executor::~Executor() = default;

void Executor::Run(const Query& query, Demand demand, RowSink sink) {
  auto& pipeline = pipelines_[{&query, demand}];
  if (!pipeline) {
    pipeline = std::make_unique<Pipeline>(*this, query, demand);
  }
  pipeline->Run(sink);
}

Matcher& Executor::OpenMatcher(const clause::Match& match, Slot slot) {
  auto& matcher = open_matchers_[{&match, slot}];
  if (!matcher) {
    std::vector<Slot> open = match.nodes;
    open.push_back(slot);
    matcher = std::make_unique<Matcher>(*this, match, open, SlotSet{slot}, false);
  }
  return *matcher;
}

bool Executor::HasType(Number node, Number type) {
  return topology_->InstancesOf(type).Contains(IndexOf(node));
}

void Execute(const Statement& statement, Reader& reader, Topology& topology,
             FunctionRef<void(const List&, Weight)> consume) {
  Executor executor(reader, topology, statement.slot_count);
  List row;
  executor.Run(statement.query, Demand::kRows, [&](Weight weight) {
    row.clear();
    for (const Column& column : statement.query.columns) {
      row.push_back(executor[column.slot]);
    }
    consume(row, weight);
    return true;
  });
}

}  // namespace triad
