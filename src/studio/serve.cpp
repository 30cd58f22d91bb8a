#include "studio/serve.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <csignal>

#include "cli/failure.h"
#include "graph/text.h"
#include "studio/http_server.h"
#include "studio/problem.h"
#include "studio/routes.h"

namespace triad::studio {
namespace {

using cli::Exit;
using cli::Failure;

std::atomic<bool> is_stopping = false;

// A second signal ends the process at once.
extern "C" void OnStop(int signal) {
  is_stopping = true;
  std::signal(signal, SIG_DFL);
}

Authority AddressToListenOn(const ServeOptions& options) {
  std::string host = options.listen.empty() ? "127.0.0.1" : options.listen;
  if (std::ranges::count(host, ':') > 1 && !host.starts_with('[')) {
    host = "[" + host + "]";
  }
  std::optional<Authority> address = Authority::Parse(host);
  if (!address || address->port) {
    throw Failure(Exit::kUsage,
                  "--listen takes an address or a host name; --http-port has the port");
  }
  address->port = options.port;
  return *address;
}

// As a browser writes it.
std::string NormalOrigin(const std::string& given) {
  const std::string lower = ToAsciiLower(given);
  std::string_view rest = lower;
  rest.remove_suffix(rest.ends_with('/') ? 1 : 0);
  const bool is_secure = Consume(rest, "https://");
  auto authority = is_secure || Consume(rest, "http://") ? Authority::Parse(rest) : std::nullopt;
  if (!authority) {
    throw Failure(Exit::kUsage, "--origin takes a URL without a path, such as https://example.org");
  }
  if (authority->port == (is_secure ? 443 : 80)) {
    authority->port.reset();
  }
  return (is_secure ? "https://" : "http://") + authority->ToString();
}

std::string MachineName() {
  std::array<char, HOST_NAME_MAX + 1> name{};
  gethostname(name.data(), name.size() - 1);
  return ToAsciiLower(name.data());
}

void RequireGraph(const cli::ConnectionOptions& server, const Credentials& credentials) {
  Database database(server, credentials);
  if (!database.One("SELECT oid FROM pg_extension WHERE extname = 'triad'")) {
    throw Failure(Exit::kEnvironment,
                  "database \"{}\" has no graph; a superuser makes one with CREATE EXTENSION triad",
                  database.One("SELECT current_database()").value());
  }
}

// Those of whoever has started the command, who is asked for a password if one is needed.
Credentials OwnCredentials(const cli::ConnectionOptions& server) {
  Credentials credentials;
  while (true) {
    try {
      RequireGraph(server, credentials);
      return credentials;
    } catch (const Problem& problem) {
      const char* password = nullptr;
      if (problem.status() == Status::kUnauthorized && credentials.password.empty() &&
          isatty(STDERR_FILENO) != 0) {
        password = getpass("Password: ");
      }
      if (password == nullptr || *password == '\0') {
        const std::string& detail = problem.report().detail;
        throw Failure(Exit::kEnvironment, "{}", detail.empty() ? problem.what() : detail);
      }
      credentials.password = password;
    }
  }
}

}  // namespace

void Serve(const cli::ConnectionOptions& server, const ServeOptions& options) {
  const bool takes_roles = !options.listen.empty();
  Authority address = AddressToListenOn(options);
  std::vector<std::string> origins;
  std::ranges::transform(options.origins, std::back_inserter(origins), NormalOrigin);
  if (takes_roles && server.database.empty() && std::getenv("PGDATABASE") == nullptr &&
      std::getenv("PGSERVICE") == nullptr) {
    throw Failure(Exit::kUsage, "--listen needs --dbname, or each role would get another database");
  }
  Service service{takes_roles ? Gate(std::nullopt, {address.host, MachineName()}, origins)
                              : Gate(OwnCredentials(server), {}, origins),
                  Pool(server, options.connections), options.most_body_bytes};

  const Socket listener = Socket::Listen(address);
  address.port = listener.Port();
  if (!address.IsLoopback()) {
    fmt::print(stderr, "triad: passwords reach this port unencrypted; put a TLS proxy before it\n");
  }
  if (address.host == "0.0.0.0" || address.host == "::") {
    address.host = MachineName();
  }
  if (!HasPage()) {
    fmt::print(stderr, "triad: this build serves only the API; make page adds the page\n");
  }
  for (const int signal : {SIGINT, SIGTERM}) {
    std::signal(signal, OnStop);
  }
  fmt::print("http://{}/{}\n", address.ToString(),
             takes_roles ? "" : "?token=" + service.gate.token());
  std::fflush(stdout);

  ServeHttp(
      listener, [&](Request& request) { return Answer(service, request); },
      [&] {
        service.pool.CloseOld();
        return !is_stopping;
      });
}

}  // namespace triad::studio
