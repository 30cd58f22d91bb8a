#include "studio/pool.h"

#include "studio/problem.h"

namespace triad::studio {
namespace {

constexpr std::chrono::minutes kLifetime{10};

bool IsFit(const Database& database) {
  return Clock::now() - database.opened() < kLifetime && database.IsReusable();
}

}  // namespace

Pool::Lease Pool::Take(const Credentials& credentials, int client_socket) {
  std::unique_ptr<Database> database = Reserve(credentials);
  if (!database) {
    try {
      database = std::make_unique<Database>(server_, credentials);
    } catch (...) {
      Release(nullptr);
      throw;
    }
  }
  database->WorkFor(client_socket);
  return {database.release(), [this](Database* done) { Release(std::unique_ptr<Database>(done)); }};
}

void Pool::CloseOld() {
  const std::lock_guard lock(mutex_);
  std::erase_if(idle_, [](const auto& database) { return !IsFit(*database); });
}

std::unique_ptr<Database> Pool::Reserve(const Credentials& credentials) {
  CloseOld();
  std::unique_lock lock(mutex_);
  if (!released_.wait_for(lock, kPatience, [&] { return leased_ < most_connections_; })) {
    throw Problem(Status::kUnavailable, "all connections to the database are busy",
                  "Try again, or start triad serve with more --connections.");
  }
  ++leased_;
  for (auto it = idle_.end(); it != idle_.begin();) {
    if ((*--it)->credentials() == credentials) {
      std::unique_ptr<Database> database = std::move(*it);
      idle_.erase(it);
      return database;
    }
  }
  if (leased_ + idle_.size() > most_connections_) {
    idle_.erase(idle_.begin());
  }
  return nullptr;
}

void Pool::Release(std::unique_ptr<Database> database) {
  const std::lock_guard lock(mutex_);
  --leased_;
  if (database && IsFit(*database)) {
    idle_.push_back(std::move(database));
  }
  released_.notify_one();
}

}  // namespace triad::studio
