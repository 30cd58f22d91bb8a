#include "studio/routes.h"

#include <algorithm>

#include "graph/text.h"
#include "studio/problem.h"

namespace triad::studio {
namespace {

// What a browser shows of a response has an origin of its own, and runs and loads nothing. So
// stored HTML and SVG are harmless. Only the page has another policy.
constexpr const char* kInertPolicy =
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";

void AddDefaultHeaders(Response& response) {
  const Fields defaults{{"Content-Security-Policy", kInertPolicy},
                        {"X-Content-Type-Options", "nosniff"},
                        {"Cross-Origin-Resource-Policy", "same-origin"},
                        {"Cross-Origin-Opener-Policy", "same-origin"},
                        {"Referrer-Policy", "same-origin"},
                        {"Cache-Control", "no-store"}};
  for (const auto& field : defaults) {
    if (std::ranges::count(response.headers, field.first, &Fields::value_type::first) == 0) {
      response.headers.push_back(field);
    }
  }
}

Response Route(Service& service, Request& request) {
  service.gate.CheckHost(request);
  // It holds no data, and a link anywhere may lead to it.
  if (auto page = AnswerPage(request)) {
    return std::move(*page);
  }
  service.gate.CheckOrigin(request);

  const std::string_view path = request.path();
  const std::string_view name = path.substr(0, path.find('/', 1));
  const std::string_view rest = path.substr(name.size());
  Exchange exchange(service, request);
  if (path == "/session") {
    return AnswerSession(exchange);
  }
  exchange.Admit(service.gate.Identify(request.Header("Authorization")));
  if (name == "/odata") {
    Response response = AnswerOData(exchange, rest);
    response.headers.emplace_back("OData-Version",
                                  request.Header("OData-MaxVersion") == "4.0" ? "4.0" : "4.01");
    return response;
  }
  if (name == "/content") {
    return AnswerContent(exchange, rest);
  }
  if (name == "/saved") {
    return AnswerSaved(exchange, rest);
  }
  if (path == "/schema") {
    return AnswerSchema(exchange);
  }
  if (auto response = AnswerFunction(exchange, path)) {
    return std::move(*response);
  }
  throw Problem(Status::kNotFound, fmt::format("there is no route {}", Abbreviate(path)));
}

}  // namespace

Response Answer(Service& service, Request& request) {
  Response response;
  try {
    response = Route(service, request);
  } catch (const Problem& problem) {
    response = problem.ToResponse();
  } catch (const Error& error) {
    response = Problem(error.state().code, error.report()).ToResponse();
  } catch (const ClientLeft&) {
    throw;
  } catch (const std::exception& error) {
    response = Problem(Status::kInternalError, error.what()).ToResponse();
  }
  AddDefaultHeaders(response);
  return response;
}

}  // namespace triad::studio
