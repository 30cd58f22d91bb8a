// /odata/$schema: the view triad.schema, and triad.define as a PATCH of one of its rows.

#include "graph/json.h"
#include "graph/text.h"
#include "studio/problem.h"
#include "studio/routes.h"
#include "studio/url.h"

namespace triad::studio {
namespace {

constexpr const char* kAllRows = R"(
  SELECT json_build_object('value', coalesce(json_agg(s ORDER BY property), '[]'))
  FROM triad.schema AS s)";

constexpr const char* kOneRow = R"(
  SELECT to_json(s) FROM triad.schema AS s
  WHERE property = (SELECT triad.property_name(number) FROM triad.property
                    WHERE number = triad.lookup($1)))";

// The record type converts each member, and names the one that it cannot.
constexpr const char* kDefine = R"(
  SELECT triad.define($1, cardinality, value_type, key, unit, reverse, undirected, loops,
                      from_types, to_types, coalesce(on_conflict, 'fail'))
  FROM json_to_record($2) AS given (
    cardinality text, value_type text, key boolean, unit text, reverse text, undirected boolean,
    loops boolean, from_types text[], to_types text[], on_conflict text))";

// "a'b" of "('a''b')".
std::string PropertyIn(std::string_view key) {
  std::string name;
  if (Consume(key, "('")) {
    while (!key.empty() && (!key.starts_with('\'') || key.starts_with("''"))) {
      name += key.front();
      key.remove_prefix(key.starts_with('\'') ? 2 : 1);
    }
  }
  if (name.empty() || key != "')") {
    throw Problem(Status::kBadRequest, "a property is named in quotes and parentheses",
                  "Write it as in /odata/$schema('author').");
  }
  return name;
}

}  // namespace

Response AnswerDefinition(Exchange& exchange, std::string_view rest) {
  if (!exchange.Is("GET") && (rest.empty() || !exchange.Is("PATCH"))) {
    throw WrongMethod(exchange.request(), rest.empty() ? "GET" : "GET, PATCH");
  }
  if (!exchange.request().query().empty()) {
    throw Problem(Status::kNotImplemented, "$schema takes no options");
  }
  if (rest.empty()) {
    return JsonResponse(exchange.database().One(kAllRows).value());
  }
  const std::string property = PropertyIn(PercentDecode(rest));
  if (exchange.Is("PATCH")) {
    const Value definition = exchange.ReadJson();
    RequireMembersAmong(
        definition, {"cardinality", "value_type", "key", "unit", "reverse", "undirected", "loops",
                     "from_types", "to_types", "on_conflict"});
    exchange.database().One(kDefine, {property, FormatJson(definition)});
  }
  Cell row = exchange.database().One(kOneRow, {property});
  if (!row) {
    throw Problem(Status::kNotFound,
                  fmt::format("there is no property \"{}\"", Abbreviate(property)));
  }
  return JsonResponse(std::move(*row));
}

}  // namespace triad::studio
