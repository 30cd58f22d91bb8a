// The operators of one query.
#pragma once

#include <vector>

#include "search/operators.h"

namespace triad {

// It is itself the last of them, and hands rows to the sink.
class Pipeline final : private Operator {
 public:
  // The sink reads only the slots that are `wanted`.
  Pipeline(Executor& executor, const Query& query, const SlotSet& wanted, bool counts_rows);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  // Returns false if the sink stopped it.
  bool Run(RowSink sink);

 private:
  bool Push(Weight weight) override;

  std::vector<OperatorPtr> last_to_first_;
  Operator* first_ = nullptr;
  const RowSink* sink_ = nullptr;
  bool wants_more_ = true;
};

}  // namespace triad
