// The routes, which docs/studio.md describes. `rest` is what follows a route's name in the path,
// still percent-encoded: nothing, or a slash and more.
#pragma once

#include <optional>
#include <string_view>

#include "studio/exchange.h"

namespace triad::studio {

// Checks the request, finds its route, and turns a failure into a response.
Response Answer(Service& service, Request& request);

// Nothing, unless the path is a file of the page.
std::optional<Response> AnswerPage(const Request& request);
// Whether this build has the page.
bool HasPage();

// Nothing, unless the path names one of the extension's functions.
std::optional<Response> AnswerFunction(Exchange& exchange, std::string_view path);

Response AnswerContent(Exchange& exchange, std::string_view rest);
Response AnswerOData(Exchange& exchange, std::string_view rest);
// `rest` follows /odata/$schema.
Response AnswerDefinition(Exchange& exchange, std::string_view rest);
Response AnswerSaved(Exchange& exchange, std::string_view rest);
Response AnswerSchema(Exchange& exchange);
// The only one that admits the caller itself.
Response AnswerSession(Exchange& exchange);

}  // namespace triad::studio
