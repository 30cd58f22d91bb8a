#include "studio/database.h"

#include <libpq-fe.h>
#include <poll.h>

#include <array>

#include "studio/problem.h"

namespace triad::studio {
namespace {

using Result = std::unique_ptr<PGresult, void (*)(PGresult*)>;

constexpr std::string_view kConnectionFailure = "08006";
constexpr std::size_t kMostNotices = 100;

std::string FieldOf(const PGresult* result, int field) {
  const char* text = PQresultErrorField(result, field);
  return text == nullptr ? "" : text;
}

Report ReportOf(const PGresult* result) {
  return {FieldOf(result, PG_DIAG_MESSAGE_PRIMARY), FieldOf(result, PG_DIAG_MESSAGE_DETAIL),
          FieldOf(result, PG_DIAG_MESSAGE_HINT)};
}

Problem ConnectionProblem(const PGconn* connection, std::string message) {
  std::string reason = PQerrorMessage(connection);
  reason.erase(reason.find_last_not_of(" \n") + 1);
  return {kConnectionFailure, {std::move(message), std::move(reason)}};
}

Problem LostConnection(const PGconn* connection) {
  return ConnectionProblem(connection, "connection to the database is lost");
}

PGconn* Connect(const cli::ConnectionOptions& server, const Credentials& credentials) {
  // Later ones overrule earlier ones, so no connection string can overrule who has signed in.
  const auto settings = std::to_array<std::pair<const char*, const char*>>({
      {"connect_timeout", "10"},
      {"host", server.host.c_str()},
      {"port", server.port.c_str()},
      {"user", server.user.c_str()},
      {"dbname", server.database.c_str()},
      {"user", credentials.role.c_str()},
      {"password", credentials.password.c_str()},
      {"client_encoding", "UTF8"},
      {"fallback_application_name", "triad serve"},
  });
  std::array<const char*, settings.size() + 1> keys{};
  std::array<const char*, settings.size() + 1> values{};
  for (std::size_t i = 0; i < settings.size(); ++i) {
    std::tie(keys.at(i), values.at(i)) = settings.at(i);
  }
  return PQconnectdbParams(keys.data(), values.data(), 1);
}

std::vector<Row> RowsOf(const PGresult* result) {
  std::vector<Row> rows(PQntuples(result), Row(PQnfields(result)));
  for (int row = 0; row < PQntuples(result); ++row) {
    for (int column = 0; column < PQnfields(result); ++column) {
      if (PQgetisnull(result, row, column) == 0) {
        rows[row][column].emplace(PQgetvalue(result, row, column),
                                  PQgetlength(result, row, column));
      }
    }
  }
  return rows;
}

Cell FirstOf(std::vector<Row> rows) { return rows.empty() ? Cell() : std::move(rows[0].at(0)); }

}  // namespace

Database::Database(const cli::ConnectionOptions& server, Credentials credentials)
    : credentials_(std::move(credentials)), connection_(Connect(server, credentials_), PQfinish) {
  PGconn* connection = connection_.get();
  if (PQstatus(connection) != CONNECTION_OK) {
    // libpq gives no SQLSTATE here, and the server's words would tell a stranger about its roles.
    if (PQconnectionNeedsPassword(connection) != 0 || HasCheckedPassword()) {
      throw Problem(Status::kUnauthorized, "the database has refused this role and password");
    }
    throw ConnectionProblem(connection, "cannot connect to the database");
  }
  const auto receive = [](void* self, const PGresult* notice) {
    std::vector<Report>& notices = static_cast<Database*>(self)->notices_;
    if (notices.size() < kMostNotices) {
      notices.push_back(ReportOf(notice));
    }
  };
  PQsetNoticeReceiver(connection, receive, this);
  // Compiling the statement that surveys the schema would take longer than running it.
  One("SET jit = off");
}

Database::~Database() = default;

bool Database::HasCheckedPassword() const {
  return PQconnectionUsedPassword(connection_.get()) != 0;
}

bool Database::IsReusable() const {
  return !is_spent_ && PQtransactionStatus(connection_.get()) == PQTRANS_IDLE &&
         !WaitFor(PQsocket(connection_.get()), POLLIN, Clock::now());
}

void Database::WorkFor(int client_socket) {
  client_ = client_socket;
  notices_.clear();
}

std::vector<Row> Database::Rows(const std::string& statement, const Parameters& parameters) {
  return Run(statement, parameters, false);
}

Cell Database::One(const std::string& statement, const Parameters& parameters) {
  return FirstOf(Rows(statement, parameters));
}

Cell Database::Bytes(const std::string& statement, const Parameters& parameters) {
  return FirstOf(Run(statement, parameters, true));
}

std::vector<Row> Database::Run(const std::string& statement, const Parameters& parameters,
                               bool is_binary) {
  Send(statement, parameters, is_binary);
  AwaitResult();
  const Result result(PQgetResult(connection_.get()), PQclear);
  const std::string state = FieldOf(result.get(), PG_DIAG_SQLSTATE);
  // The commit comes after the rows, and may still fail.
  Result last(nullptr, PQclear);
  if (state.empty()) {
    AwaitResult();
    last.reset(PQgetResult(connection_.get()));
  }
  while (Result(PQgetResult(connection_.get()), PQclear)) {
  }
  const PGresult* outcome = last ? last.get() : result.get();
  if (PQresultStatus(outcome) != PGRES_FATAL_ERROR) {
    return RowsOf(result.get());
  }
  const std::string failure = FieldOf(outcome, PG_DIAG_SQLSTATE);
  if (failure.empty()) {
    throw LostConnection(connection_.get());
  }
  const std::string position = FieldOf(outcome, PG_DIAG_INTERNAL_POSITION);
  throw Problem(failure, ReportOf(outcome)).At(position.empty() ? 0 : std::stoi(position));
}

void Database::Send(const std::string& statement, const Parameters& parameters, bool is_binary) {
  std::vector<const char*> values;
  std::vector<int> lengths;
  std::vector<int> formats;
  for (const auto& [bytes, is_bytea] : parameters) {
    // libpq would silently cut the text there.
    if (bytes && !is_bytea && bytes->find('\0') != std::string::npos) {
      throw Problem(Status::kBadRequest, "text cannot hold the character U+0000");
    }
    values.push_back(bytes ? bytes->c_str() : nullptr);
    lengths.push_back(bytes ? static_cast<int>(bytes->size()) : 0);
    formats.push_back(is_bytea ? 1 : 0);
  }
  if (PQsendQueryParams(connection_.get(), statement.c_str(), static_cast<int>(values.size()),
                        nullptr, values.data(), lengths.data(), formats.data(),
                        is_binary ? 1 : 0) == 0) {
    throw LostConnection(connection_.get());
  }
}

void Database::AwaitResult() {
  try {
    while (PQisBusy(connection_.get()) != 0) {
      WaitFor(PQsocket(connection_.get()), POLLIN, Clock::time_point::max(), client_);
      if (PQconsumeInput(connection_.get()) == 0) {
        return;
      }
    }
  } catch (const ClientLeft&) {
    Cancel();
    throw;
  }
}

// A cancel that overtakes its statement is lost, so it is repeated. A late one could hit the next
// statement, so there is none.
void Database::Cancel() {
  constexpr int kMostTries = 20;
  constexpr std::chrono::milliseconds kPause{250};
  is_spent_ = true;
  PGconn* connection = connection_.get();
  const std::unique_ptr<PGcancel, void (*)(PGcancel*)> cancel(PQgetCancel(connection),
                                                              PQfreeCancel);
  std::array<char, 256> error{};
  for (int i = 0; i < kMostTries && PQconsumeInput(connection) != 0 && PQisBusy(connection) != 0;
       ++i) {
    PQcancel(cancel.get(), error.data(), static_cast<int>(error.size()));
    WaitFor(PQsocket(connection), POLLIN, Clock::now() + kPause);
  }
}

void Database::Listen(std::string_view channel) {
  is_spent_ = true;
  One(One("SELECT format('LISTEN %I', $1::text)", {std::string(channel)}).value());
}

std::vector<std::string> Database::AwaitNotifications(Clock::time_point deadline) {
  std::vector<std::string> payloads;
  do {
    if (PQconsumeInput(connection_.get()) == 0) {
      throw LostConnection(connection_.get());
    }
    while (PGnotify* notification = PQnotifies(connection_.get())) {
      const std::unique_ptr<PGnotify, void (*)(void*)> owner(notification, PQfreemem);
      payloads.emplace_back(notification->extra);
    }
  } while (payloads.empty() && WaitFor(PQsocket(connection_.get()), POLLIN, deadline, client_));
  return payloads;
}

}  // namespace triad::studio
