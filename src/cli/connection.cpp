#include "cli/connection.h"

#include <libpq-fe.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstring>

#include "cli/failure.h"

namespace triad::cli {
namespace {

std::atomic<PGcancel*> running = nullptr;
const char* last_words = "";

// The server rolls back when the connection closes, and the cancel has it notice that at once.
extern "C" void OnInterrupt(int /*signal*/) {
  std::array<char, 256> error{};
  if (PGcancel* cancel = running.load()) {
    // NOLINTNEXTLINE(bugprone-signal-handler): libpq promises that this is safe here.
    PQcancel(cancel, error.data(), static_cast<int>(error.size()));
  }
  [[maybe_unused]] const auto written = write(STDERR_FILENO, last_words, std::strlen(last_words));
  _exit(static_cast<int>(Exit::kInterrupted));
}

std::string TrimmedAtEnd(std::string text) {
  text.erase(text.find_last_not_of(" \n") + 1);
  return text;
}

// The message, with the detail and the hint on lines of their own.
std::string TextOf(const PGresult* result) {
  const char* message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
  std::string text = TrimmedAtEnd(message != nullptr ? message : PQresultErrorMessage(result));
  for (const char field : {PG_DIAG_MESSAGE_DETAIL, PG_DIAG_MESSAGE_HINT}) {
    if (const char* more = PQresultErrorField(result, field)) {
      text.append("\n  ").append(more);
    }
  }
  return text;
}

PGconn* Connect(const ConnectionOptions& options, const char* password) {
  // Later ones overrule earlier ones, and the database may be a whole connection string.
  const std::array<const char*, 8> keys{
      "host", "port", "user", "password", "dbname", "client_encoding", "fallback_application_name",
      nullptr};
  const std::array<const char*, keys.size()> values{options.host.c_str(),
                                                    options.port.c_str(),
                                                    options.user.c_str(),
                                                    password,
                                                    options.database.c_str(),
                                                    "UTF8",
                                                    "triad",
                                                    nullptr};
  return PQconnectdbParams(keys.data(), values.data(), 1);
}

}  // namespace

bool ServerFailure::IsAboutData() const {
  constexpr std::array kClasses{"0A", "21", "22", "23", "42", "54"};
  constexpr std::string_view kNoPrivilege = "42501";
  return state_ != kNoPrivilege &&
         std::ranges::any_of(kClasses, [&](const char* c) { return state_.starts_with(c); });
}

void ExitOnInterrupt(const char* message) {
  last_words = message;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // nohup has asked for the last to be ignored.
    if (std::signal(signal, OnInterrupt) == SIG_IGN && signal == SIGHUP) {
      std::signal(signal, SIG_IGN);
    }
  }
}

Connection::Connection(const ConnectionOptions& options)
    : connection_(Connect(options, nullptr), PQfinish) {
  if (PQconnectionNeedsPassword(connection_.get()) != 0 && isatty(STDERR_FILENO) != 0) {
    connection_.reset(Connect(options, getpass("Password: ")));
  }
  if (PQstatus(connection_.get()) != CONNECTION_OK) {
    throw Failure(Exit::kEnvironment, "{}", TrimmedAtEnd(PQerrorMessage(connection_.get())));
  }
  const auto receive = [](void* self, const PGresult* notice) {
    if (const auto& handler = static_cast<Connection*>(self)->on_notice_) {
      handler(TextOf(notice));
    }
  };
  PQsetNoticeReceiver(connection_.get(), receive, this);
  if (Run("SELECT 1 FROM pg_catalog.pg_extension WHERE extname OPERATOR(pg_catalog.=) 'triad'")
          .empty()) {
    throw Failure(Exit::kEnvironment,
                  "database \"{}\" has no graph; a superuser makes one with CREATE EXTENSION triad",
                  PQdb(connection_.get()));
  }
  running = PQgetCancel(connection_.get());
}

Connection::~Connection() { PQfreeCancel(running.exchange(nullptr)); }

void Connection::Send(const std::string& statement, const Parameters& parameters) {
  std::vector<const char*> values;
  values.reserve(parameters.size());
  for (const auto& parameter : parameters) {
    values.push_back(parameter ? parameter->c_str() : nullptr);
  }
  if (PQsendQueryParams(connection_.get(), statement.c_str(), static_cast<int>(values.size()),
                        nullptr, values.data(), nullptr, nullptr, 0) == 0) {
    throw ServerFailure("", TrimmedAtEnd(PQerrorMessage(connection_.get())));
  }
}

// It takes all results, so that the connection can be used after a failure.
void Connection::Receive(FunctionRef<void(const pg_result*)> consume) {
  std::optional<ServerFailure> failure;
  for (Result result(PQgetResult(connection_.get()), PQclear); result;
       result.reset(PQgetResult(connection_.get()))) {
    if (PQresultStatus(result.get()) != PGRES_FATAL_ERROR) {
      consume(result.get());
    } else if (!failure) {
      const char* state = PQresultErrorField(result.get(), PG_DIAG_SQLSTATE);
      failure.emplace(state == nullptr ? "" : state, TextOf(result.get()));
    }
  }
  if (failure) {
    throw ServerFailure(PQstatus(connection_.get()) == CONNECTION_OK ? failure->state() : "",
                        failure->what());
  }
}

Connection::Rows Connection::Run(const std::string& statement, const Parameters& parameters) {
  Rows rows;
  Send(statement, parameters);
  Receive([&](const PGresult* result) {
    for (int row = 0; row < PQntuples(result); ++row) {
      std::vector<std::string>& columns = rows.emplace_back();
      for (int column = 0; column < PQnfields(result); ++column) {
        columns.emplace_back(PQgetvalue(result, row, column));
      }
    }
  });
  return rows;
}

void Connection::Stream(const std::string& statement, const Parameters& parameters,
                        FunctionRef<void(std::string_view)> consume) {
  Send(statement, parameters);
  PQsetSingleRowMode(connection_.get());
  Receive([&](const PGresult* result) {
    if (PQntuples(result) > 0) {
      consume({PQgetvalue(result, 0, 0), static_cast<std::size_t>(PQgetlength(result, 0, 0))});
    }
  });
}

void Connection::Commit() {
  sigset_t signals;
  sigset_t before;
  sigfillset(&signals);
  sigprocmask(SIG_BLOCK, &signals, &before);
  try {
    Run("COMMIT");
  } catch (const ServerFailure& failure) {
    sigprocmask(SIG_SETMASK, &before, nullptr);
    if (failure.state().empty()) {
      throw Failure(
          Exit::kEnvironment,
          "the connection was lost during the commit, so either all is stored or nothing: {}",
          failure.what());
    }
    throw;
  }
}

}  // namespace triad::cli
