#include "search/executor.h"

#include <vector>

#include "search/matcher.h"
#include "search/path_finder.h"
#include "search/pipeline.h"
#include "search/values.h"

namespace triad {

Executor::Executor(Reader& reader, Topology& topology, int slot_count, bool sorts_matches)
    : Evaluator(reader, slot_count), topology_(&topology), sorts_matches_(sorts_matches) {}

Executor::~Executor() = default;

void Executor::Run(const Query& query, Demand demand, RowSink sink) {
  auto& pipeline = pipelines_[{&query, demand}];
  if (!pipeline) {
    pipeline = std::make_unique<Pipeline>(*this, query,
                                          demand == Demand::kRows ? query.ColumnSlots() : SlotSet(),
                                          demand != Demand::kExistence);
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

PathFinder& Executor::FinderOf(const PathPattern& path) {
  auto& finder = finders_[&path];
  if (!finder) {
    finder = std::make_unique<PathFinder>(*this, path);
  }
  return *finder;
}

bool Executor::HasType(Number node, Number type) {
  Instances*& instances = instances_[type];
  if (instances == nullptr) {
    instances = &topology_->InstancesOf({type});
  }
  return instances->Contains(IndexOf(node));
}

const ValueColumn* Executor::ColumnFor(Number property) {
  PropertyValues& values = topology_->ValuesOf(property);
  const ValueColumn* column = values.column();
  if (column != nullptr && column->holds() != ValueColumn::Holds::kOther) {
    return column;
  }
  values.ChargeProbe();
  return nullptr;
}

void Execute(const Statement& statement, Executor& executor, ResultSink consume) {
  List row;
  try {
    executor.Run(statement.query, Demand::kRows, [&](Weight weight) {
      row.clear();
      for (const Column& column : statement.query.columns) {
        row.push_back(executor[column.slot]);
      }
      consume(row, weight);
      return true;
    });
  } catch (Error& error) {
    if (const auto offset = error.noted_offset()) {
      throw std::move(error).At(statement.text, *offset);
    }
    throw;
  }
}

void Execute(const Statement& statement, Reader& reader, Topology& topology, ResultSink consume) {
  Executor executor(reader, topology, statement.slot_count);
  Execute(statement, executor, consume);
}

Value OnlyResult(const Statement& statement, Reader& reader, Topology& topology) {
  Value result;
  Execute(statement, reader, topology,
          [&](const List& row, Weight /*copies*/) { result = reader.Render(row.front()); });
  return result;
}

}  // namespace triad
