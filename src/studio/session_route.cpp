// /session: who is asking, and signing in and out.

#include "graph/json.h"
#include "studio/problem.h"
#include "studio/routes.h"

namespace triad::studio {
namespace {

// By the table's number, since a role without access could not even look up its name.
constexpr const char* kDescribeCaller = R"(
  SELECT json_strip_nulls(json_build_object(
    'role', current_user,
    'database', current_database(),
    'access', CASE WHEN has_table_privilege(oid, 'TRUNCATE') THEN 'admin'
                   WHEN has_table_privilege(oid, 'INSERT') THEN 'write'
                   WHEN has_table_privilege(oid, 'SELECT') THEN 'read'
                   ELSE 'none' END,
    'token', $1::text))
  FROM pg_class WHERE relname = 'triple' AND relnamespace = to_regnamespace('triad'))";

Response SignIn(Exchange& exchange) {
  constexpr std::size_t kMostBytes = 4096;
  const Value body = ReadJsonBody(exchange.request(), kMostBytes);
  RequireMembersAmong(body, {"role", "password"});
  const Credentials credentials{TextOfMember(body, "role").value_or(""),
                                TextOfMember(body, "password").value_or("")};
  RequireWhole(credentials);
  exchange.Admit(credentials);
  const std::string token = exchange.service().gate.OpenSession(credentials);
  return exchange.Result(exchange.database().One(kDescribeCaller, {token}), Status::kCreated);
}

}  // namespace

Response AnswerSession(Exchange& exchange) {
  Gate& gate = exchange.service().gate;
  const std::string_view authorization = exchange.request().Header("Authorization");
  // The page learns from this whether to ask for a password or for the token.
  const std::string allowed = gate.takes_roles() ? "GET, POST, DELETE" : "GET";
  if (exchange.Is("GET")) {
    Response response;
    try {
      exchange.Admit(gate.Identify(authorization));
      response = exchange.Result(exchange.database().One(kDescribeCaller, {Parameter()}));
    } catch (const Problem& problem) {
      response = problem.ToResponse();
    }
    response.headers.emplace_back("Allow", allowed);
    return response;
  }
  if (gate.takes_roles() && exchange.Is("POST")) {
    return SignIn(exchange);
  }
  if (gate.takes_roles() && exchange.Is("DELETE")) {
    gate.CloseSession(authorization);
    return {Status::kNoContent};
  }
  throw WrongMethod(exchange.request(), allowed);
}

}  // namespace triad::studio
