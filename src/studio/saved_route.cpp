// /saved: listing, saving, reading, watching and dropping saved queries.

#include "graph/text.h"
#include "studio/problem.h"
#include "studio/routes.h"
#include "studio/saved_table.h"
#include "studio/url.h"

namespace triad::studio {
namespace {

// For those whose name is $1, or for all.
constexpr const char* kDescriptions = R"(
  SELECT to_jsonb(described) || jsonb_build_object(
    'language', syntax,
    'columns', ARRAY(SELECT attname FROM pg_attribute
                     WHERE attrelid = relation AND attnum > 0 AND NOT attisdropped
                       AND attname NOT IN ('node', 'id') ORDER BY attnum))
  FROM (SELECT name, query, mode, owner, link, notify, rows, error FROM triad.saved_queries) AS described
  JOIN triad.saved_query ON relation::text = name
  WHERE name = coalesce($1, name) ORDER BY name)";

Response Save(Exchange& exchange, const std::string& name) {
  const Value body = exchange.ReadJson();
  RequireMembersAmong(body, {"query", "mode", "link"});
  Database& database = exchange.database();
  database.One(
      "SELECT triad.save_query($1, $2, coalesce($3, 'immediate'), $4, notify => true)",
      {name, TextOfMember(body, "query"), TextOfMember(body, "mode"), TextOfMember(body, "link")});
  return exchange.Result(database.One(kDescriptions, {SavedTable::Find(database, name).sql_name}),
                         Status::kCreated);
}

}  // namespace

Response AnswerSaved(Exchange& exchange, std::string_view rest) {
  Consume(rest, "/");
  const std::string_view encoded_name = rest.substr(0, rest.find('/'));
  const std::string name = PercentDecode(encoded_name);
  rest.remove_prefix(encoded_name.size());
  const bool wants_events = rest == "/events";
  if (!rest.empty() && !wants_events) {
    throw Problem(Status::kNotFound, "a saved query has only /events below it");
  }
  if ((name.empty() || wants_events) && !exchange.Is("GET")) {
    throw WrongMethod(exchange.request(), "GET");
  }
  if (exchange.Is("PUT")) {
    return Save(exchange, name);
  }
  Database& database = exchange.database();
  if (name.empty()) {
    return exchange.Result(
        database.One(fmt::format("SELECT array_to_json(ARRAY({}))", kDescriptions), {Parameter()}));
  }
  if (!exchange.Is("GET") && !exchange.Is("DELETE")) {
    throw WrongMethod(exchange.request(), "GET, PUT, DELETE");
  }
  const SavedTable table = SavedTable::Find(database, name);
  if (exchange.Is("DELETE")) {
    database.One("SELECT triad.drop_query($1)", {table.sql_name});
    return {Status::kNoContent};
  }
  return wants_events ? WatchSavedTable(exchange, table)
                      : exchange.Result(MembersToJson(table.Members(database)));
}

}  // namespace triad::studio
