// Requests and responses, as the routes see them. Only http_server.cpp knows the HTTP library.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace triad::studio {

enum class Status : std::uint16_t {
  kOk = 200,
  kCreated = 201,
  kNoContent = 204,
  kBadRequest = 400,
  kUnauthorized = 401,
  kForbidden = 403,
  kNotFound = 404,
  kMethodNotAllowed = 405,
  kConflict = 409,
  kPreconditionFailed = 412,
  kContentTooLarge = 413,
  kUnsupportedMediaType = 415,
  kUnprocessable = 422,
  kHeaderTooLarge = 431,
  kInternalError = 500,
  kNotImplemented = 501,
  kUnavailable = 503,
  kTimeout = 504,
};

using Fields = std::vector<std::pair<std::string, std::string>>;

// Ends the work on a request whose answer nobody would read.
class ClientLeft : public std::runtime_error {
 public:
  ClientLeft() : std::runtime_error("the client has left") {}
};

class Request {
 public:
  virtual ~Request() = default;

  // HEAD comes as GET.
  virtual std::string_view method() const = 0;
  // The path and the query, still percent-encoded.
  virtual std::string_view target() const = 0;
  // Empty if there is none.
  virtual std::string_view Header(std::string_view name) const = 0;
  // Nothing of the body is read before this call, so a request that is refused costs no memory.
  virtual std::string ReadBody(std::size_t most_bytes) = 0;
  // It hangs up when the client leaves, and when the server stops.
  virtual int socket() const = 0;

  std::string_view path() const { return target().substr(0, target().find('?')); }
  std::string_view query() const {
    return target().substr(std::min(path().size() + 1, target().size()));
  }
};

struct Response {
  using Send = std::function<void(std::string_view)>;

  Status status = Status::kOk;
  std::string media_type{};
  std::string body{};
  Fields headers{};
  // If set, it writes the body piece by piece, and the connection closes when it returns.
  std::function<void(const Send&)> stream{};
};

inline Response JsonResponse(std::string json, Status status = Status::kOk) {
  return {status, "application/json", std::move(json)};
}

}  // namespace triad::studio
