// The members whose rows the transaction has changed, for NOTIFY as it commits.
#pragma once

#include <cstdint>

#include "graph/memory.h"
#include "graph/numbers.h"
#include "pg/server.h"

namespace triad::pg {

class Announcements {
 public:
  // Of all the rows of a member, whatever their order.
  struct Digest {
    std::int64_t rows = 0;
    std::uint64_t hash = 0;

    void Add(std::string_view image, std::int64_t copies) {
      rows += copies;
      hash += TextHash()(image) * static_cast<std::uint64_t>(copies);
    }
    bool operator==(const Digest&) const = default;
  };

  static Announcements& Get();

  void Note(Oid table, std::string_view id, Digest before, Digest after);

  // A member that is as it was when the transaction began is left out.
  void Send();
  void RollBack(SubTransactionId subtransaction) noexcept;
  void Reset() noexcept { events_ = Vector<Event>(); }

 private:
  struct Event {
    SubTransactionId subtransaction;
    Oid table;
    Text id;
    Digest before;
    Digest after;
  };

  Vector<Event> events_;
};

}  // namespace triad::pg
