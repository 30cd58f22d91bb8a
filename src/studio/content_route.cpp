// /content: stored bytes. The policy that routes.cpp adds keeps a browser from running them.

#include <algorithm>

#include "graph/json.h"
#include "graph/text.h"
#include "studio/problem.h"
#include "studio/routes.h"
#include "studio/url.h"

namespace triad::studio {
namespace {

constexpr const char* kMediaTypeOfContent = R"(
  SELECT triad.read(json_build_object(
           'id', $1::text, 'type', '/type/content', 'media_type', json_build_object('id', NULL)))
         #>> '{media_type, id}')";

// What is stored was chosen by a writer, and goes into a header.
std::string HeaderFor(std::string_view media_type_id, std::string_view bytes) {
  const auto is_plain = [](char c) {
    return IsAsciiLetter(c) || IsDigit(c) || c == '/' || c == '+' || c == '-' || c == '.';
  };
  std::string_view name = media_type_id;
  if (!Consume(name, "/media_type/") || !std::ranges::all_of(name, is_plain)) {
    return "application/octet-stream";
  }
  return std::string(name) +
         (name.starts_with("text/") && IsValidUtf8(bytes) ? "; charset=utf-8" : "");
}

Response Store(Exchange& exchange) {
  const std::string media_type = MediaTypeOf(exchange.request());
  if (media_type.empty()) {
    throw Problem(Status::kUnsupportedMediaType, "content needs a media type",
                  "Send a header such as Content-Type: image/png.");
  }
  Parameters parameters;
  parameters.push_back(Parameter::Bytea(exchange.ReadBody()));
  parameters.emplace_back(media_type);
  const std::string id =
      exchange.database().One("SELECT triad.put_content($1, $2)", parameters).value();
  Response response = exchange.Result(QuoteJson(id), Status::kCreated);
  response.headers.emplace_back("Location", "/content" + PercentEncode(id, "/"));
  return response;
}

Response Fetch(Exchange& exchange, const std::string& id) {
  Database& database = exchange.database();
  const Cell media_type = database.One(kMediaTypeOfContent, {id});
  if (!media_type) {
    throw Problem(Status::kNotFound, fmt::format("there is no content \"{}\"", Abbreviate(id)));
  }
  std::string bytes = database.Bytes("SELECT triad.get_content($1)", {id}).value();
  std::string header = HeaderFor(*media_type, bytes);
  return {Status::kOk, std::move(header), std::move(bytes)};
}

}  // namespace

Response AnswerContent(Exchange& exchange, std::string_view rest) {
  const char* method = rest.empty() ? "POST" : "GET";
  if (!exchange.Is(method)) {
    throw WrongMethod(exchange.request(), method);
  }
  return rest.empty() ? Store(exchange) : Fetch(exchange, PercentDecode(rest));
}

}  // namespace triad::studio
