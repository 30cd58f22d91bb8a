// Which predicates the transaction has written. As it commits they go to triad.change, from which
// readers learn how many triples a predicate has, and whether their cached adjacency is right.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "graph/numbers.h"
#include "pg/server.h"

namespace triad::pg {

class ChangeLog {
 public:
  static ChangeLog& Get();

  // `count` is the number of triples gained, and may be zero.
  void Note(Number predicate, std::int64_t count);
  // Nothing if the transaction has not written the predicate.
  std::optional<std::int64_t> PendingCount(Number predicate) const;
  std::map<Number, std::int64_t> PendingCounts() const;

  void Flush();
  void RollBack(SubTransactionId subtransaction) noexcept;
  void Reset() noexcept;

 private:
  // For each predicate, its running count as each subtransaction left it. Subtransactions are
  // numbered as they begin, so the entries of an aborted one and of its children are the last.
  std::map<Number, std::map<SubTransactionId, std::int64_t>> counts_;
};

}  // namespace triad::pg
