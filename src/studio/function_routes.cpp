// The routes that are one call of the function of the same name.

#include <algorithm>

#include "graph/text.h"
#include "studio/problem.h"
#include "studio/routes.h"
#include "studio/url.h"

namespace triad::studio {
namespace {

struct Function {
  std::string_view path;
  // $1, $2 and so on. The first is required.
  std::vector<std::string_view> arguments;
  // Gives one value, as JSON.
  std::string statement;
  bool writes = false;
};

// The rows of a call, in their order, as an array of `item`.
std::string ArrayOf(std::string_view item, std::string_view call) {
  return fmt::format("SELECT array_to_json(ARRAY(SELECT {} FROM {}))", item, call);
}

Function Edit(std::string_view path) {
  return {path,
          {"documents", "type", "key"},
          ArrayOf("*", fmt::format("triad.{}($1::text, $2::text, $3::text)", path.substr(1))),
          true};
}

const std::vector<Function>& Functions() {
  static const std::vector<Function> functions{
      {"/read", {"query", "options"}, "SELECT triad.read($1::text, $2::text)"},
      {"/read_page",
       {"query", "cursor", "options"},
       "SELECT triad.read_page($1::text, $2::text, $3::text)"},
      {"/write", {"query"}, "SELECT triad.write($1::text)", true},
      {"/match",
       {"query", "params", "max"},
       ArrayOf("*", "triad.match($1, coalesce($2::jsonb, '{}')) LIMIT $3")},
      {"/subgraph", {"query", "params"}, "SELECT triad.subgraph($1, coalesce($2::jsonb, '{}'))"},
      {"/explain",
       {"query", "params", "run"},
       ArrayOf("*", "triad.explain($1, coalesce($2::jsonb, '{}'), coalesce($3, false))")},
      {"/parse", {"query"}, "SELECT triad.parse($1)"},
      {"/format", {"tree"}, "SELECT to_json(triad.format($1))"},
      {"/complete",
       {"partial", "language"},
       ArrayOf("to_json(offer)", "triad.complete($1, coalesce($2, 'odata')) AS offer")},
      {"/suggest",
       {"prefix", "type", "max"},
       ArrayOf("to_json(offer)", "triad.suggest($1, $2, coalesce($3, 10)) AS offer")},
      {"/get", {"id", "depth"}, "SELECT triad.get($1, coalesce($2, 0))"},
      Edit("/add"),
      Edit("/replace"),
      Edit("/remove"),
      {"/delete", {"id"}, "SELECT to_json(triad.delete($1))", true},
  };
  return functions;
}

Value ArgumentsInUrl(const Request& request) {
  Map arguments;
  for (const std::string& option : SplitQuery(request.query())) {
    const auto [name, value] = DecodeOption(option);
    if (std::ranges::count(arguments, Text(name), &Map::value_type::first) > 0) {
      throw Problem(Status::kBadRequest,
                    fmt::format("argument \"{}\" is given twice", Abbreviate(name)));
    }
    arguments.emplace_back(name, Value::String(value));
  }
  return Value(std::move(arguments));
}

}  // namespace

std::optional<Response> AnswerFunction(Exchange& exchange, std::string_view path) {
  const auto function = std::ranges::find(Functions(), path, &Function::path);
  if (function == Functions().end()) {
    return std::nullopt;
  }
  const Request& request = exchange.request();
  if (!exchange.Is("POST") && (function->writes || !exchange.Is("GET"))) {
    throw WrongMethod(request, function->writes ? "POST" : "GET, POST");
  }
  if (exchange.Is("POST") && !request.query().empty()) {
    throw Problem(Status::kBadRequest, "a POST takes its arguments from its body alone");
  }
  const Value arguments = exchange.Is("GET") ? ArgumentsInUrl(request) : exchange.ReadJson();
  RequireMembersAmong(arguments, function->arguments);
  Parameters parameters;
  for (const std::string_view name : function->arguments) {
    parameters.emplace_back(TextOfMember(arguments, name));
  }
  if (!parameters.front().bytes) {
    throw Problem(Status::kBadRequest,
                  fmt::format("argument \"{}\" is missing", function->arguments.front()));
  }
  return exchange.Result(exchange.database().One(function->statement, parameters));
}

}  // namespace triad::studio
