#include "pg/bulk_writer.h"

#include <algorithm>
#include <array>

#include "graph/interrupt.h"
#include "pg/guard.h"
#include "pg/leaf_inserter.h"

extern "C" {
#include <access/genam.h>
#include <access/htup_details.h>
#include <access/tableam.h>
#include <catalog/index.h>
#include <catalog/pg_am.h>
#include <commands/trigger.h>
#include <executor/executor.h>
#include <utils/lsyscache.h>
#include <utils/rel.h>
}

namespace triad::pg {
namespace {

constexpr std::size_t kMostColumns = 16;

// The last of the row's columns is the value of the index's expression, if it has one.
void TakeColumns(const IndexInfo& index, std::span<const NullableDatum> row, IndexEntry& entry) {
  for (std::size_t i = 0; std::cmp_less(i, index.ii_NumIndexAttrs); ++i) {
    const AttrNumber column = index.ii_IndexAttrNumbers[i];
    const NullableDatum own = column == 0 ? row.back() : row[static_cast<std::size_t>(column) - 1];
    entry.values[i] = own.value;
    entry.nulls[i] = own.isnull;
  }
}

}  // namespace

BulkWriter::BulkWriter(Oid table, Oid keyed) : executor_(table) {
  const ResultRelInfo& target = *executor_.target();
  Server([&] { former_.emplace(RelationGetDescr(target.ri_RelationDesc)); });
  for (int i = 0; i < target.ri_NumIndices; ++i) {
    if (RelationGetRelid(target.ri_IndexRelationDescs[i]) == keyed) {
      known_expressions_ = target.ri_IndexRelationInfo[i]->ii_Expressions;
    }
  }
}

bool BulkWriter::Serves(int column_count, int own_triggers) const {
  const ResultRelInfo& target = *executor_.target();
  ::Relation table = target.ri_RelationDesc;
  const TriggerDesc* triggers = table->trigdesc;
  const auto is_own = [&](const Trigger& trigger) {
    return trigger.tgenabled != TRIGGER_DISABLED && trigger.tgenabled != TRIGGER_FIRES_ON_REPLICA &&
           Server([&] { return get_func_namespace(trigger.tgfoid); }) ==
               RelationGetNamespace(table);
  };
  const auto is_plain = [](const IndexInfo* index) {
    return index->ii_Am == BTREE_AM_OID && index->ii_ExclusionOps == nullptr &&
           std::cmp_less_equal(index->ii_NumIndexAttrs, IndexEntry::kMostColumns);
  };
  const TupleDescData& columns = *RelationGetDescr(table);
  // A deferrable constraint has a trigger.
  return (triggers == nullptr ? 0 : triggers->numtriggers) == own_triggers &&
         (own_triggers == 0 ||
          std::ranges::all_of(std::span(triggers->triggers, own_triggers), is_own)) &&
         !table->rd_rel->relrowsecurity && table->rd_rules == nullptr &&
         table->rd_tableam == GetHeapamTableAmRoutine() && columns.natts == column_count &&
         (columns.constr == nullptr || columns.constr->num_check == 0) &&
         std::ranges::all_of(std::span(target.ri_IndexRelationInfo, target.ri_NumIndices),
                             is_plain);
}

void BulkWriter::Add(std::span<const NullableDatum> columns) {
  CheckCancel();
  std::array<Datum, kMostColumns> values{};
  std::array<bool, kMostColumns> nulls{};
  for (std::size_t i = 0; i < columns.size(); ++i) {
    values.at(i) = columns[i].value;
    nulls.at(i) = columns[i].isnull;
  }
  columns_.insert(columns_.end(), columns.begin(), columns.end());
  rows_.push_back(Server([&] { return former_->Form(values.data(), nulls.data()); }));
}

void BulkWriter::FillHeap() {
  constexpr std::size_t kRowsAtOnce = 256;
  ResultRelInfo* target = executor_.target();
  EState* state = executor_.state();
  std::vector<TupleTableSlot*> slots(std::min(rows_.size(), kRowsAtOnce));
  Server([&] {
    for (TupleTableSlot*& slot : slots) {
      slot = MakeSingleTupleTableSlot(RelationGetDescr(target->ri_RelationDesc), &TTSOpsHeapTuple);
    }
    for (std::span<HeapTuple> rest = rows_; !rest.empty();) {
      CheckCancel();
      const std::size_t count = std::min(rest.size(), slots.size());
      for (std::size_t i = 0; i < count; ++i) {
        ExecStoreHeapTuple(rest[i], slots[i], false);
        ExecConstraints(target, slots[i], state);
      }
      table_multi_insert(target->ri_RelationDesc, slots.data(), static_cast<int>(count),
                         state->es_output_cid, 0, nullptr);
      for (std::size_t i = 0; i < count; ++i) {
        rest[i]->t_self = slots[i]->tts_tid;
      }
      rest = rest.subspan(count);
    }
    // Not in the order of their making, since each is looked for among those that are left.
    std::ranges::for_each(slots.rbegin(), slots.rend(), ExecDropSingleTupleTableSlot);
  });
}

void BulkWriter::FillIndex(::Relation index, IndexInfo* info) {
  ::Relation table = executor_.target()->ri_RelationDesc;
  EState* state = executor_.state();
  Vector<IndexEntry> entries;
  entries.reserve(rows_.size());
  LeafInserter leaves(index);
  Server([&] {
    TupleTableSlot* slot = MakeSingleTupleTableSlot(RelationGetDescr(table), &TTSOpsHeapTuple);
    ExprContext* context = GetPerTupleExprContext(state);
    context->ecxt_scantuple = slot;
    ExprState* condition = ExecPrepareQual(info->ii_Predicate, state);
    const bool is_known =
        info->ii_Expressions == nullptr || equal(info->ii_Expressions, known_expressions_);
    const std::size_t width = columns_.size() / rows_.size();
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      CheckCancel();
      if (condition != nullptr || !is_known) {
        ExecStoreHeapTuple(rows_[i], slot, false);
      }
      if (!ExecQual(condition, context)) {
        continue;
      }
      IndexEntry& entry = entries.emplace_back(IndexEntry{{}, {}, rows_[i]->t_self});
      if (is_known) {
        TakeColumns(*info, std::span(columns_).subspan(i * width, width), entry);
      } else {
        FormIndexDatum(info, slot, state, entry.values.data(), entry.nulls.data());
      }
    }
    VisitInOrderOfInsertion(index, entries, [&](IndexEntry& entry) {
      CheckCancel();
      if (!leaves.TryToInsert(entry)) {
        index_insert(index, entry.values.data(), entry.nulls.data(), &entry.place, table,
                     info->ii_Unique ? UNIQUE_CHECK_YES : UNIQUE_CHECK_NO, false, info);
      }
    });
    leaves.Unlock();
    ResetExprContext(context);
    ExecDropSingleTupleTableSlot(slot);
  });
}

void BulkWriter::Finish() {
  if (rows_.empty()) {
    return;
  }
  FillHeap();
  const ResultRelInfo& target = *executor_.target();
  for (int i = 0; i < target.ri_NumIndices; ++i) {
    if (target.ri_IndexRelationInfo[i]->ii_ReadyForInserts) {
      FillIndex(target.ri_IndexRelationDescs[i], target.ri_IndexRelationInfo[i]);
    }
  }
  rows_.clear();
  columns_.clear();
}

}  // namespace triad::pg
