#include "studio/problem.h"

#include <algorithm>
#include <array>

#include "graph/json.h"
#include "graph/text.h"

namespace triad::studio {
namespace {

struct Meaning {
  std::string_view state;
  Status status;
};

// The first that a state begins with counts, and so does the first whole state of a status.
constexpr auto kMeanings = std::to_array<Meaning>({
    {"22023", Status::kBadRequest},     {"28000", Status::kUnauthorized},
    {"42501", Status::kForbidden},      {"25006", Status::kForbidden},
    {"P0002", Status::kNotFound},       {"55000", Status::kConflict},
    {"42710", Status::kConflict},       {"42P07", Status::kConflict},
    {"0A000", Status::kNotImplemented}, {"57P03", Status::kUnavailable},
    {"53200", Status::kUnprocessable},  {"57014", Status::kTimeout},
    {"XX000", Status::kInternalError},  {"08", Status::kUnavailable},
    {"21", Status::kBadRequest},        {"22", Status::kBadRequest},
    {"23", Status::kConflict},          {"28", Status::kUnauthorized},
    {"2B", Status::kConflict},          {"3F", Status::kBadRequest},
    {"40", Status::kConflict},          {"42", Status::kBadRequest},
    {"53", Status::kUnavailable},       {"54", Status::kUnprocessable},
    {"55", Status::kConflict},          {"57", Status::kUnavailable},
    {"P0001", Status::kConflict},
});

Status StatusOf(std::string_view state) {
  const auto* meaning =
      std::ranges::find_if(kMeanings, [&](const Meaning& m) { return state.starts_with(m.state); });
  return meaning == kMeanings.end() ? Status::kInternalError : meaning->status;
}

std::string_view StateOf(Status status) {
  constexpr std::string_view kProtocolViolation = "08P01";
  if (status == Status::kContentTooLarge || status == Status::kHeaderTooLarge) {
    return sqlstate::kProgramLimitExceeded.code;
  }
  const auto* meaning = std::ranges::find(kMeanings, status, &Meaning::status);
  return meaning == kMeanings.end() ? kProtocolViolation : meaning->state;
}

// A message may quote any bytes of a request, and JSON takes only UTF-8.
std::string QuoteAnyBytes(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const std::string_view character = text.substr(0, DecodeUtf8(text).length);
    valid += IsValidUtf8(character) ? character : "\uFFFD";
    text.remove_prefix(character.size());
  }
  return QuoteJson(valid);
}

}  // namespace

Problem::Problem(std::string_view state, Report report)
    : status_(StatusOf(state)), state_(state), report_(std::move(report)) {}

Problem::Problem(Status status, std::string message, std::string hint)
    : status_(status), state_(StateOf(status)), report_{std::move(message), "", std::move(hint)} {}

Problem&& Problem::As(Status status) && {
  status_ = status;
  return std::move(*this);
}

Problem&& Problem::At(int position) && {
  position_ = position;
  return std::move(*this);
}

Problem&& Problem::With(std::string header, std::string value) && {
  headers_.emplace_back(std::move(header), std::move(value));
  return std::move(*this);
}

std::string Problem::ToJson() const {
  return fmt::format(R"({{"error": {{"code": "{}", {}{}}}}})", state_, JsonMembersOf(report_), position_ > 0 ? fmt::format(R"(, "position": {})", position_) : "");
}

Response Problem::ToResponse() const {
  Response response = JsonResponse(ToJson(), status_);
  response.headers = headers_;
  if (status_ == Status::kUnauthorized) {
    response.headers.emplace_back("WWW-Authenticate", R"(Basic realm="triad", charset="UTF-8")");
  }
  return response;
}

Problem WrongMethod(const Request& request, std::string allowed) {
  std::string hint = fmt::format("Use {}.", allowed);
  return Problem(Status::kMethodNotAllowed,
                 fmt::format("method {} is not allowed here", Abbreviate(request.method())),
                 std::move(hint))
      .With("Allow", std::move(allowed));
}

std::string JsonMembersOf(const Report& report) {
  std::string members = R"("message": )" + QuoteAnyBytes(report.message);
  if (!report.detail.empty()) {
    members += R"(, "detail": )" + QuoteAnyBytes(report.detail);
  }
  if (!report.hint.empty()) {
    members += R"(, "hint": )" + QuoteAnyBytes(report.hint);
  }
  return members;
}

}  // namespace triad::studio
