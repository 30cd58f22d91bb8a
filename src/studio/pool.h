// Connections that are kept between requests, since each has a cache of its own.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

#include "studio/database.h"

namespace triad::studio {

class Pool {
 public:
  // It goes back to the pool when its last copy ends.
  using Lease = std::shared_ptr<Database>;

  Pool(cli::ConnectionOptions server, std::size_t most_connections)
      : server_(std::move(server)), most_connections_(most_connections) {}

  std::size_t most_connections() const { return most_connections_; }

  // Gives only a connection that was opened with these credentials. Waits a while if all are busy.
  Lease Take(const Credentials& credentials, int client_socket);
  // So that a changed password or a dropped role takes effect.
  void CloseOld();

 private:
  // An idle connection, or else null and the right to open one.
  std::unique_ptr<Database> Reserve(const Credentials& credentials);
  void Release(std::unique_ptr<Database> database);

  cli::ConnectionOptions server_;
  std::size_t most_connections_;
  std::mutex mutex_;
  std::condition_variable released_;
  std::size_t leased_ = 0;
  // The one that was used last is last.
  std::vector<std::unique_ptr<Database>> idle_;
};

}  // namespace triad::studio
