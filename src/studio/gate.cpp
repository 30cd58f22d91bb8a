#include "studio/gate.h"

#include <sys/random.h>

#include <algorithm>
#include <array>
#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <system_error>

#include "graph/text.h"
#include "studio/problem.h"
#include "studio/url.h"

namespace triad::studio {
namespace {

constexpr std::chrono::hours kLongestPause{12};
constexpr std::ptrdiff_t kMostSessionsOfRole = 100;

std::string RandomToken() {
  std::array<unsigned char, 24> bytes{};
  if (getrandom(bytes.data(), bytes.size(), 0) != static_cast<ssize_t>(bytes.size())) {
    throw std::system_error(errno, std::generic_category(), "cannot get random bytes");
  }
  std::string token;
  for (const unsigned char byte : bytes) {
    token += fmt::format("{:02x}", byte);
  }
  return token;
}

// Its time does not tell how much of a guess is right.
bool IsSameSecret(std::string_view secret, std::string_view guess) {
  if (secret.size() != guess.size()) {
    return false;
  }
  volatile int difference = 0;
  for (std::size_t i = 0; i < secret.size(); ++i) {
    difference = difference | (secret[i] ^ guess[i]);
  }
  return difference == 0;
}

std::optional<std::string_view> After(std::string_view scheme, std::string_view authorization) {
  if (!EqualsIgnoringAsciiCase(authorization.substr(0, scheme.size()), scheme)) {
    return std::nullopt;
  }
  return authorization.substr(scheme.size());
}

std::optional<Credentials> DecodeBasic(std::string_view base64) {
  namespace iterators = boost::archive::iterators;
  using Decoder = iterators::transform_width<iterators::binary_from_base64<const char*>, 8, 6>;
  const std::string digits(base64.substr(0, base64.find('=')));
  std::string text;
  try {
    Decoder decoder(digits.c_str());
    while (text.size() < digits.size() * 6 / 8) {
      text += *decoder;
      ++decoder;
    }
  } catch (const iterators::dataflow_exception&) {
    return std::nullopt;
  }
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) {
    return std::nullopt;
  }
  return Credentials{text.substr(0, colon), text.substr(colon + 1)};
}

}  // namespace

void RequireWhole(const Credentials& credentials) {
  for (const std::string* part : {&credentials.role, &credentials.password}) {
    if (part->empty() || part->find('\0') != std::string::npos) {
      throw Problem(Status::kUnauthorized, "both a role and its password are needed");
    }
  }
}

Gate::Gate(std::optional<Credentials> owner, std::vector<std::string> names,
           std::vector<std::string> origins)
    : owner_(std::move(owner)),
      names_(std::move(names)),
      origins_(std::move(origins)),
      token_(RandomToken()) {}

const std::string* Gate::ProxyFor(std::string_view host) const {
  const auto origin = std::ranges::find_if(origins_, [&](const std::string& candidate) {
    return candidate.ends_with("://" + ToAsciiLower(host));
  });
  return origin == origins_.end() ? nullptr : &*origin;
}

// The port is free, since a tunnel may change it. Nobody can point an address elsewhere.
void Gate::CheckHost(const Request& request) const {
  const std::string_view host = request.Header("Host");
  const auto authority = Authority::Parse(host);
  if (!authority) {
    throw Problem(Status::kBadRequest, "request has no valid Host header");
  }
  const bool is_ours = authority->IsLoopback() || (takes_roles() && authority->IsAddress()) ||
                       std::ranges::count(names_, authority->host) > 0;
  if (!is_ours && ProxyFor(host) == nullptr) {
    throw Problem(Status::kForbidden, fmt::format("host \"{}\" is not served", Abbreviate(host)),
                  "Start triad serve with --origin to serve it under that name.");
  }
}

void Gate::CheckOrigin(const Request& request) const {
  const std::string origin = ToAsciiLower(request.Header("Origin"));
  const std::string_view site = request.Header("Sec-Fetch-Site");
  const bool is_ours =
      origin.empty() || origin == OriginOf(request) || std::ranges::count(origins_, origin) > 0;
  if (!is_ours || site == "cross-site" || site == "same-site") {
    throw Problem(Status::kForbidden, "request comes from the page of another origin");
  }
}

std::string Gate::OriginOf(const Request& request) const {
  const std::string_view host = request.Header("Host");
  const std::string* proxy = ProxyFor(host);
  return proxy != nullptr ? *proxy : "http://" + ToAsciiLower(host);
}

Credentials Gate::Identify(std::string_view authorization) {
  std::optional<Credentials> credentials;
  if (const auto token = After("Bearer ", authorization)) {
    credentials = CredentialsOfToken(*token);
  } else if (const auto basic = DecodeBasic(After("Basic ", authorization).value_or(""))) {
    credentials = takes_roles() ? basic : CredentialsOfToken(basic->password);
  }
  if (!credentials) {
    throw takes_roles()
        ? Problem(Status::kUnauthorized, "not signed in", "Give a role and its password.")
        : Problem(Status::kUnauthorized, "token is missing or wrong",
                  "Use the one in the URL that triad serve has printed.");
  }
  if (takes_roles()) {
    RequireWhole(*credentials);
  }
  return *credentials;
}

std::optional<Credentials> Gate::CredentialsOfToken(std::string_view token) {
  if (owner_) {
    return IsSameSecret(token_, token) ? owner_ : std::nullopt;
  }
  const std::lock_guard lock(mutex_);
  const auto now = Clock::now();
  std::erase_if(sessions_, [&](const auto& s) { return now - s.second.last_use > kLongestPause; });
  for (auto& [secret, session] : sessions_) {
    if (IsSameSecret(secret, token)) {
      session.last_use = now;
      return session.credentials;
    }
  }
  return std::nullopt;
}

std::string Gate::OpenSession(Credentials credentials) {
  const std::lock_guard lock(mutex_);
  const auto is_of_role = [&](const auto& s) {
    return s.second.credentials.role == credentials.role;
  };
  if (std::ranges::count_if(sessions_, is_of_role) == kMostSessionsOfRole) {
    sessions_.erase(std::ranges::find_if(sessions_, is_of_role));
  }
  return sessions_.emplace_back(RandomToken(), Session{std::move(credentials), Clock::now()}).first;
}

void Gate::CloseSession(std::string_view authorization) {
  const std::string_view token = After("Bearer ", authorization).value_or("");
  const std::lock_guard lock(mutex_);
  std::erase_if(sessions_, [&](const auto& s) { return IsSameSecret(s.first, token); });
}

}  // namespace triad::studio
