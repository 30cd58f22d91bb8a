#include "studio/exchange.h"

#include <fmt/format.h>

#include <algorithm>

#include "graph/json.h"
#include "graph/text.h"
#include "studio/problem.h"

namespace triad::studio {

void Exchange::Admit(Credentials credentials) {
  credentials_ = std::move(credentials);
  if (service_->gate.takes_roles()) {
    lease();
    lease_.reset();
  }
}

const Pool::Lease& Exchange::lease() {
  if (!lease_) {
    Pool::Lease lease = service_->pool.Take(credentials_, request_->socket());
    if (service_->gate.takes_roles() && !lease->HasCheckedPassword()) {
      throw Problem(Status::kForbidden, "the database does not check the password of this role",
                    "Connect triad serve by a line of pg_hba.conf whose method is scram-sha-256.");
    }
    lease_ = std::move(lease);
  }
  return lease_;
}

std::string Exchange::ReadBody() { return request_->ReadBody(service_->most_body_bytes); }

Value Exchange::ReadJson() { return ReadJsonBody(*request_, service_->most_body_bytes); }

Response Exchange::Result(const Cell& json, Status status) {
  std::vector<std::string> notices;
  for (const Report& notice : database().notices()) {
    notices.push_back("{" + JsonMembersOf(notice) + "}");
  }
  return JsonResponse(
      fmt::format(R"({{"result": {}, "notices": [{}]}})", json ? std::string_view(*json) : "null",
                  fmt::join(notices, ", ")),
      status);
}

Value ReadJsonBody(Request& request, std::size_t most_bytes) {
  if (MediaTypeOf(request) != "application/json") {
    throw Problem(Status::kUnsupportedMediaType, "body must be JSON",
                  "Send the header Content-Type: application/json.");
  }
  const std::string body = request.ReadBody(most_bytes);
  if (!IsValidUtf8(body)) {
    throw Problem(Status::kBadRequest, "body is not text in UTF-8");
  }
  return ParseJson(body);
}

std::string MediaTypeOf(const Request& request) {
  const std::string_view header = request.Header("Content-Type");
  return ToAsciiLower(header.substr(0, header.find_first_of("; \t")));
}

void RequireMembersAmong(const Value& arguments, const std::vector<std::string_view>& names) {
  const std::string hint = fmt::format("The arguments are: {}.", fmt::join(names, ", "));
  if (!arguments.Is(Kind::kMap)) {
    throw Problem(Status::kBadRequest, "body must be a JSON object of arguments", hint);
  }
  for (const auto& member : arguments.map()) {
    if (std::ranges::count(names, std::string_view(member.first)) == 0) {
      throw Problem(Status::kBadRequest,
                    fmt::format("there is no argument \"{}\"", Abbreviate(member.first)), hint);
    }
  }
}

Cell TextOfMember(const Value& object, std::string_view name) {
  const Value* member = object.Find(name);
  if (member == nullptr || member->IsNull()) {
    return std::nullopt;
  }
  return member->Is(Kind::kString) ? std::string(member->text()) : FormatJson(*member);
}

}  // namespace triad::studio
