// A connection to PostgreSQL that works for one client at a time, and stops when that leaves.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/connection.h"
#include "graph/error.h"
#include "studio/socket.h"

namespace triad::studio {

// Empty ones are left to the command's options and to libpq.
struct Credentials {
  std::string role;
  std::string password;

  bool operator==(const Credentials&) const = default;
};

// NULL is nothing.
using Cell = std::optional<std::string>;
using Row = std::vector<Cell>;

struct Parameter {
  Parameter() = default;
  Parameter(std::string text) : bytes(std::move(text)) {}
  Parameter(Cell text) : bytes(std::move(text)) {}

  static Parameter Bytea(std::string bytes) {
    Parameter parameter(std::move(bytes));
    parameter.is_binary = true;
    return parameter;
  }

  Cell bytes;
  bool is_binary = false;
};
using Parameters = std::vector<Parameter>;

// Each statement is a transaction. A failure is thrown as a Problem.
class Database {
 public:
  Database(const cli::ConnectionOptions& server, Credentials credentials);
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  ~Database();

  const Credentials& credentials() const { return credentials_; }
  Clock::time_point opened() const { return opened_; }
  // Whether the server asked for the password. Under trust or peer it lets anyone be the role.
  bool HasCheckedPassword() const;
  // False also if the server has said anything since the last statement, as it does when it stops.
  bool IsReusable() const;

  void WorkFor(int client_socket);
  // Since WorkFor.
  const std::vector<Report>& notices() const { return notices_; }

  std::vector<Row> Rows(const std::string& statement, const Parameters& parameters = {});
  // The first column of the first row, if there is one.
  Cell One(const std::string& statement, const Parameters& parameters = {});
  // The same of a bytea, as it is stored.
  Cell Bytes(const std::string& statement, const Parameters& parameters);

  // The connection is not used again after this.
  void Listen(std::string_view channel);
  // The payloads that have come, or none at the deadline.
  std::vector<std::string> AwaitNotifications(Clock::time_point deadline);

 private:
  std::vector<Row> Run(const std::string& statement, const Parameters& parameters, bool is_binary);
  void Send(const std::string& statement, const Parameters& parameters, bool is_binary);
  void AwaitResult();
  void Cancel();

  Credentials credentials_;
  std::unique_ptr<pg_conn, void (*)(pg_conn*)> connection_;
  Clock::time_point opened_ = Clock::now();
  int client_ = -1;
  bool is_spent_ = false;
  std::vector<Report> notices_;
};

}  // namespace triad::studio
