#include "studio/saved_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "graph/json.h"
#include "graph/text.h"
#include "studio/problem.h"

namespace triad::studio {
namespace {

// It keeps proxies from closing the stream, and bounds how late a dropped query is noticed.
constexpr std::chrono::seconds kHeartbeat{5};

using Ids = std::set<std::string>;

std::string ToJson(const Ids& ids) {
  std::vector<std::string> quoted;
  std::ranges::transform(ids, std::back_inserter(quoted), QuoteJson);
  return fmt::format("[{}]", fmt::join(quoted, ", "));
}

// False if the payload does not name all that it is about.
bool AddIdsIn(const std::string& payload, Ids& ids) {
  const auto add_all = [&](const auto& member) {
    return member.second.Is(Kind::kList) &&
           std::ranges::all_of(member.second.list(), [&](const Value& id) {
             return id.Is(Kind::kString) && (ids.emplace(id.text()), true);
           });
  };
  try {
    const Value lists = ParseJson(payload);
    return lists.Is(Kind::kMap) && std::ranges::all_of(lists.map(), add_all);
  } catch (const Error&) {
    return false;
  }
}

// Any role can notify any channel, and two schemas can have tables of one name. So a notification
// only says where to look: events come from comparing the table with what the client has been told.
class Watcher {
 public:
  Watcher(Exchange& exchange, SavedTable table)
      : service_(&exchange.service()),
        database_(exchange.lease()),
        authorization_(exchange.request().Header("Authorization")),
        table_(std::move(table)) {
    // Each holds a connection for good, and some must stay free for the other routes.
    if (++service_->event_streams > service_->pool.most_connections() / 2) {
      --service_->event_streams;
      throw Problem(Status::kUnavailable, "too many saved queries are being watched",
                    "Start triad serve with more --connections.");
    }
  }
  Watcher(const Watcher&) = delete;
  Watcher& operator=(const Watcher&) = delete;
  ~Watcher() { --service_->event_streams; }

  // Listens before it reads, so that no commit falls between the two.
  void Begin() {
    database_->Listen(table_.channel);
    first_members_ = table_.Members(*database_);
  }

  void Stream(const Response::Send& send) {
    const auto emit = [&](std::string_view event, std::string_view json) {
      send(fmt::format("event: {}\ndata: {}\n\n", event, json));
    };
    emit("members", MembersToJson(first_members_));
    for (const Row& member : std::exchange(first_members_, {})) {
      digests_[member[0].value()] = DigestOf(member);
    }
    try {
      while (true) {
        const auto payloads = database_->AwaitNotifications(Clock::now() + kHeartbeat);
        CheckStillValid();
        if (const Cell change = payloads.empty() ? Cell() : ChangeAfter(payloads)) {
          emit("change", *change);
        } else {
          send(":\n\n");
        }
      }
    } catch (const Problem& problem) {
      emit("end", problem.ToJson());
    }
  }

 private:
  static std::size_t DigestOf(const Row& member) { return std::hash<Cell>()(member[1]); }

  void CheckStillValid() {
    service_->gate.Identify(authorization_);
    if (SavedTable::Find(*database_, table_.sql_name).number != table_.number) {
      throw Problem(Status::kConflict, "saved query has been replaced");
    }
  }

  Cell ChangeAfter(const std::vector<std::string>& payloads) {
    Ids suspects;
    const bool are_named = std::ranges::all_of(
        payloads, [&](const std::string& payload) { return AddIdsIn(payload, suspects); });
    if (!are_named) {
      for (const auto& known : digests_) {
        suspects.insert(known.first);
      }
    }
    std::vector<Row> entered;
    std::vector<Row> changed;
    for (Row& member : table_.Members(*database_, are_named ? Cell(ToJson(suspects)) : Cell())) {
      suspects.erase(member[0].value());
      const std::size_t digest = DigestOf(member);
      const auto [known, is_new] = digests_.emplace(member[0].value(), digest);
      if (is_new || std::exchange(known->second, digest) != digest) {
        (is_new ? entered : changed).push_back(std::move(member));
      }
    }
    Ids left;
    for (const std::string& id : suspects) {
      if (digests_.erase(id) > 0) {
        left.insert(id);
      }
    }
    if (entered.empty() && changed.empty() && left.empty()) {
      return std::nullopt;
    }
    return fmt::format(R"({{"entered": {}, "changed": {}, "left": {}}})", MembersToJson(entered),
                       MembersToJson(changed), ToJson(left));
  }

  Service* service_;
  Pool::Lease database_;
  std::string authorization_;
  SavedTable table_;
  std::vector<Row> first_members_;
  std::unordered_map<std::string, std::size_t> digests_;
};

}  // namespace

SavedTable SavedTable::Find(Database& database, const std::string& name) {
  const std::vector<Row> rows = database.Rows(R"(
    SELECT relation::text, oid, relname, notify
    FROM triad.saved_query JOIN pg_class ON oid = relation WHERE relation = to_regclass($1))",
                                              {name});
  if (rows.empty()) {
    throw Problem(Status::kNotFound, fmt::format("there is no saved query {}", Abbreviate(name)));
  }
  const Row& row = rows.front();
  return {row[0].value(), row[1].value(), row[2].value(), row[3] == "t"};
}

// The rows are sorted, so that the same ones always give the same text.
std::vector<Row> SavedTable::Members(Database& database, const Cell& ids) const {
  constexpr const char* kAmongIds = R"(
    WHERE t.node = ANY (ARRAY(SELECT triad.lookup(id) FROM json_array_elements_text($1) AS id)))";
  return database.Rows(fmt::format(R"(
    SELECT id, jsonb_agg(cells ORDER BY cells)
    FROM (SELECT t.node, t.id, to_jsonb(t.*) - 'node' - 'id' AS cells FROM {} AS t {}) AS member
    GROUP BY node, id ORDER BY node)",
                                   sql_name, ids ? kAmongIds : ""),
                       ids ? Parameters{ids} : Parameters());
}

std::string MembersToJson(const std::vector<Row>& members) {
  std::string json = "[";
  for (const Row& member : members) {
    json += fmt::format(R"({}{{"id": {}, "rows": {}}})", json.size() > 1 ? ", " : "",
                        QuoteJson(member[0].value()), member[1].value());
  }
  return json + "]";
}

Response WatchSavedTable(Exchange& exchange, const SavedTable& table) {
  if (!table.notifies) {
    throw Problem(Status::kConflict,
                  fmt::format("saved query {} sends no notifications", table.sql_name),
                  "Save it with notify => true.");
  }
  const auto watcher = std::make_shared<Watcher>(exchange, table);
  watcher->Begin();
  return {.media_type = "text/event-stream",
          .headers = {{"X-Accel-Buffering", "no"}},
          .stream = [watcher](const Response::Send& send) { watcher->Stream(send); }};
}

}  // namespace triad::studio
