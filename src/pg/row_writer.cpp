#include "pg/row_writer.h"

#include "graph/interrupt.h"
#include "pg/guard.h"

extern "C" {
#include <access/xact.h>
#include <commands/trigger.h>
#include <executor/executor.h>
#include <nodes/makefuncs.h>
#include <utils/rel.h>
#include <utils/snapmgr.h>
}

namespace triad::pg {

RowWriter::RowWriter(Oid table) : table_(table, RowExclusiveLock) {
  Server([&] {
    state_ = CreateExecutorState();
    MemoryContext outer = MemoryContextSwitchTo(state_->es_query_cxt);
    auto* entry = makeNode(RangeTblEntry);
    entry->rtekind = RTE_RELATION;
    entry->relid = table;
    entry->relkind = RELKIND_RELATION;
    entry->rellockmode = RowExclusiveLock;
    ExecInitRangeTable(state_, lappend(nullptr, entry));
    target_ = makeNode(ResultRelInfo);
    InitResultRelInfo(target_, table_.get(), 1, nullptr, 0);
    // So that AFTER triggers use it, and open no relation of their own.
    state_->es_opened_result_relations = lappend(nullptr, target_);
    state_->es_output_cid = GetCurrentCommandId(true);
    state_->es_snapshot = SnapshotAny;
    ExecOpenIndices(target_, false);
    EvalPlanQualInit(&recheck_, state_, nullptr, nullptr, -1);
    new_row_ = table_slot_create(table_.get(), &state_->es_tupleTable);
    old_row_ = table_slot_create(table_.get(), &state_->es_tupleTable);
    AfterTriggerBeginQuery();
    MemoryContextSwitchTo(outer);
  });
}

RowWriter::~RowWriter() {
  Release([&] {
    AfterTriggerEndQuery(state_);
    EvalPlanQualEnd(&recheck_);
    ExecResetTupleTable(state_->es_tupleTable, false);
    ExecCloseResultRelations(state_);
    FreeExecutorState(state_);
  });
}

void RowWriter::Store(std::span<const NullableDatum> columns) {
  ResetPerTupleExprContext(state_);
  ExecClearTuple(new_row_);
  const auto count = static_cast<std::size_t>(new_row_->tts_tupleDescriptor->natts);
  for (std::size_t i = 0; i < count; ++i) {
    new_row_->tts_isnull[i] = i >= columns.size() || columns[i].isnull;
    new_row_->tts_values[i] = new_row_->tts_isnull[i] ? 0 : columns[i].value;
  }
  ExecStoreVirtualTuple(new_row_);
}

// The executor looks only at the place of the row to be changed.
TupleTableSlot* RowWriter::OldRow(ItemPointerData place) {
  old_row_->tts_tid = place;
  return old_row_;
}

ItemPointerData RowWriter::Insert(std::span<const NullableDatum> columns) {
  CheckCancel();
  return Server([&] {
    Store(columns);
    ExecSimpleRelationInsert(target_, state_, new_row_);
    return new_row_->tts_tid;
  });
}

void RowWriter::Update(ItemPointerData place, std::span<const NullableDatum> columns) {
  Server([&] {
    Store(columns);
    ExecSimpleRelationUpdate(target_, state_, &recheck_, OldRow(place), new_row_);
  });
}

void RowWriter::Delete(ItemPointerData place) {
  CheckCancel();
  Server([&] { ExecSimpleRelationDelete(target_, state_, &recheck_, OldRow(place)); });
}

}  // namespace triad::pg
