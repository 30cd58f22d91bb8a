// A connection to the server, which Ctrl-C ends without a commit.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "graph/function_ref.h"

struct pg_conn;
struct pg_result;

namespace triad::cli {

// Empty ones are left to libpq's variables and defaults.
struct ConnectionOptions {
  // A name, a connection string or a URI.
  std::string database;
  std::string host;
  std::string port;
  std::string user;
};

class ServerFailure : public std::runtime_error {
 public:
  // The state is empty if the connection is lost.
  ServerFailure(std::string state, const std::string& text)
      : std::runtime_error(text), state_(std::move(state)) {}

  const std::string& state() const { return state_; }
  // Whether it refuses what it was given, and so would refuse it again.
  bool IsAboutData() const;
  bool IsConflict() const { return state_.starts_with("40"); }

 private:
  std::string state_;
};

class Connection {
 public:
  // Nothing stands for NULL.
  using Parameters = std::vector<std::optional<std::string>>;
  using Rows = std::vector<std::vector<std::string>>;

  // Throws unless the database has the extension.
  explicit Connection(const ConnectionOptions& options);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  // It gets each notice and warning.
  void OnNotice(std::function<void(const std::string&)> handler) {
    on_notice_ = std::move(handler);
  }

  Rows Run(const std::string& statement, const Parameters& parameters = {});
  // Passes on the first column of each row as it arrives.
  void Stream(const std::string& statement, const Parameters& parameters,
              FunctionRef<void(std::string_view)> consume);
  // From here on an interrupt is too late, and is ignored.
  void Commit();

 private:
  using Result = std::unique_ptr<pg_result, void (*)(pg_result*)>;

  void Send(const std::string& statement, const Parameters& parameters);
  void Receive(FunctionRef<void(const pg_result*)> consume);

  std::unique_ptr<pg_conn, void (*)(pg_conn*)> connection_;
  std::function<void(const std::string&)> on_notice_;
};

// Has SIGINT and SIGTERM cancel what the server is doing and end the process, with this message.
void ExitOnInterrupt(const char* message);

inline std::optional<std::string> NullIfEmpty(const std::string& text) {
  return text.empty() ? std::nullopt : std::optional(text);
}

}  // namespace triad::cli
