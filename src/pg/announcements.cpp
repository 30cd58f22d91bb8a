#include "pg/announcements.h"

#include <algorithm>
#include <array>

#include "graph/interrupt.h"
#include "pg/guard.h"

extern "C" {
#include <access/xact.h>
#include <commands/async.h>
#include <lib/stringinfo.h>
#include <utils/json.h>
#include <utils/lsyscache.h>
}

namespace triad::pg {
namespace {

// The server takes 8,000 bytes, and the keys need some.
constexpr std::size_t kMostBytesOfIds = 7900;

std::string AsJson(const Text& id) {
  const ScratchMemory scratch;
  return Server([&] {
    StringInfo json = makeStringInfo();
    escape_json(json, id.c_str());
    return json->data;
  });
}

// Fills the payloads of one channel, each of which is a JSON object of its own.
class Channel {
 public:
  enum Kind : std::uint8_t { kEntered, kLeft, kChanged };

  explicit Channel(Oid table) : name_(Server([&] { return get_rel_name(table); })) {}

  void Add(Kind kind, const Text& id) {
    std::string json = AsJson(id);
    json = json.size() < kMostBytesOfIds ? json : "null";
    if (Bytes() + json.size() > kMostBytesOfIds) {
      Send();
    }
    lists_.at(kind).append(lists_.at(kind).empty() ? "" : ", ").append(json);
  }

  void Send() {
    // The table may have been dropped since.
    if (name_ != nullptr && Bytes() > 0) {
      const std::string payload =
          fmt::format(R"({{"entered": [{}], "left": [{}], "changed": [{}]}})", lists_[kEntered],
                      lists_[kLeft], lists_[kChanged]);
      Server([&] { Async_Notify(name_, payload.c_str()); });
    }
    lists_ = {};
  }

 private:
  std::size_t Bytes() const {
    return lists_[kEntered].size() + lists_[kLeft].size() + lists_[kChanged].size();
  }

  const char* name_;
  std::array<std::string, 3> lists_;
};

}  // namespace

Announcements& Announcements::Get() {
  static Announcements announcements;
  return announcements;
}

void Announcements::Note(Oid table, std::string_view id, Digest before, Digest after) {
  events_.push_back({GetCurrentSubTransactionId(), table, Text(id), before, after});
}

void Announcements::Send() {
  const auto member_of = [](const Event& event) { return std::tie(event.table, event.id); };
  std::ranges::stable_sort(events_, {}, member_of);
  for (auto first = events_.begin(); first != events_.end();) {
    const Oid table = first->table;
    Channel channel(table);
    while (first != events_.end() && first->table == table) {
      CheckCancel();
      const auto end =
          std::ranges::upper_bound(first, events_.end(), member_of(*first), {}, member_of);
      const Digest& after = std::prev(end)->after;
      if (first->before != after) {
        channel.Add(first->before.rows == 0 ? Channel::kEntered
                    : after.rows == 0       ? Channel::kLeft
                                            : Channel::kChanged,
                    first->id);
      }
      first = end;
    }
    channel.Send();
  }
  Reset();
}

// Subtransactions are numbered as they begin, so the events of an aborted one are the last.
void Announcements::RollBack(SubTransactionId subtransaction) noexcept {
  while (!events_.empty() && events_.back().subtransaction >= subtransaction) {
    events_.pop_back();
  }
}

}  // namespace triad::pg
