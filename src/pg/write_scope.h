// One write: a statement on triad.triple or a call of a function, with all that runs inside it. It
// has one record in triad.write, and its end is when saved queries catch up.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "pg/tables.h"
#include "pg/upkeep.h"
#include "write/writer.h"

namespace triad::pg {

class WriteScope {
 public:
  static WriteScope& Get();

  // They nest. After an error Close is not called, and the abort ends the scope.
  void Open();
  void Close();
  bool IsOpen() const { return !opened_in_.empty(); }

  // These open and close it for the user, who can so make one write of many calls. The second gives
  // the change log's counts as they were at the first.
  void BeginLoad();
  std::map<Number, std::int64_t> EndLoad();

  // The record is made when it is first needed, so a call that changes nothing leaves none.
  std::int64_t EnsureRecord();
  bool IsOwnRecord(std::int64_t write) const { return write == state().record; }
  Number NextTripleNumber();

  // Keeps triad.define off the property until the transaction ends, and gives its definition.
  const Property& HoldDefinition(Number property);
  void ForgetDefinitions() { state().definitions.clear(); }

  Writer::Memory& memory() { return state().memory; }
  Upkeep& upkeep() { return state().upkeep; }

  void CheckClosed() const;
  void RollBack(SubTransactionId subtransaction) noexcept;
  void Reset() noexcept;

 private:
  struct State {
    Oid role = InvalidOid;
    Oid triple_numbers = InvalidOid;
    std::optional<std::int64_t> record;
    SubTransactionId recorded_in = InvalidSubTransactionId;
    std::unordered_map<Number, Property> definitions;
    Writer::Memory memory;
    Upkeep upkeep;
    std::optional<std::map<Number, std::int64_t>> counts_before_load;
  };

  State& state() const;

  std::vector<SubTransactionId> opened_in_;
  std::unique_ptr<State> state_;
};

// Writers of a property share this lock, and triad.define takes it alone.
void LockProperty(Number property, LOCKMODE mode);

}  // namespace triad::pg
