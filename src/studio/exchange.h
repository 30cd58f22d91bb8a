// One request, with what a route needs to answer it.
#pragma once

#include <atomic>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "graph/value.h"
#include "studio/gate.h"
#include "studio/http.h"
#include "studio/pool.h"

namespace triad::studio {

// What all requests share.
struct Service {
  Gate gate;
  Pool pool;
  std::size_t most_body_bytes;
  std::atomic<std::size_t> event_streams = 0;
};

class Exchange {
 public:
  Exchange(Service& service, Request& request) : service_(&service), request_(&request) {}

  Service& service() const { return *service_; }
  Request& request() const { return *request_; }
  bool Is(std::string_view method) const { return request_->method() == method; }

  // Throws unless the database accepts the role. Only then may a route use database() or a body.
  void Admit(Credentials credentials);

  // It is taken at the first use, so that a slow upload holds none.
  const Pool::Lease& lease();
  Database& database() { return *lease(); }

  std::string ReadBody();
  Value ReadJson();

  // {"result": ..., "notices": [...]}
  Response Result(const Cell& json, Status status = Status::kOk);

 private:
  Service* service_;
  Request* request_;
  Credentials credentials_;
  Pool::Lease lease_;
};

// Throws unless the request says that its body is JSON.
Value ReadJsonBody(Request& request, std::size_t most_bytes);

// "text/html" of "Text/HTML; charset=utf-8".
std::string MediaTypeOf(const Request& request);

// Throws unless `arguments` is an object whose members are all among `names`.
void RequireMembersAmong(const Value& arguments, const std::vector<std::string_view>& names);

// A string as it is, null or a missing member as NULL, and anything else as JSON.
Cell TextOfMember(const Value& object, std::string_view name);

}  // namespace triad::studio
