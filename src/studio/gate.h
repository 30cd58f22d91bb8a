// Who may ask, and from where.
//
// There are no cookies: a browser would send them to every port of the host, and with requests that
// other sites make. The page keeps its token, and sends it as a program does.
#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "studio/database.h"
#include "studio/http.h"

namespace triad::studio {

class Gate {
 public:
  // With `owner`, whoever has token() acts as that. Without, each signs in as a role. `names` are
  // what this machine is called, and `origins` where a proxy shows the server.
  Gate(std::optional<Credentials> owner, std::vector<std::string> names,
       std::vector<std::string> origins);

  bool takes_roles() const { return !owner_; }
  const std::string& token() const { return token_; }

  // Refuses a name that a stranger may have pointed at us, to make their page one of our origin.
  void CheckHost(const Request& request) const;
  // Refuses what the page of another origin has asked for.
  void CheckOrigin(const Request& request) const;
  // As the client sees it. The request has passed CheckHost.
  std::string OriginOf(const Request& request) const;

  // The database has yet to check a password that this returns.
  Credentials Identify(std::string_view authorization);
  // Returns the token of the new session.
  std::string OpenSession(Credentials credentials);
  void CloseSession(std::string_view authorization);

 private:
  struct Session {
    Credentials credentials;
    Clock::time_point last_use;
  };

  const std::string* ProxyFor(std::string_view host) const;
  std::optional<Credentials> CredentialsOfToken(std::string_view token);

  std::optional<Credentials> owner_;
  std::vector<std::string> names_;
  std::vector<std::string> origins_;
  std::string token_;
  std::mutex mutex_;
  std::vector<std::pair<std::string, Session>> sessions_;
};

// Refuses those that libpq would fill in from the environment of the server, or cut short.
void RequireWhole(const Credentials& credentials);

}  // namespace triad::studio
