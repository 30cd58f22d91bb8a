#include "search/crew.h"

#include <chrono>
#include <system_error>

#include "graph/blocked_signals.h"
#include "graph/interrupt.h"

namespace triad {

Crew::~Crew() {
  Stop();
  for (std::thread& thread : threads_) {
    thread.join();
  }
}

bool Crew::Start(std::span<Matcher* const> matchers, Task first) {
  Share(std::move(first));
  const BlockedSignals blocked;
  try {
    threads_.reserve(matchers.size());
    for (Matcher* matcher : matchers) {
      threads_.emplace_back([this, matcher] { Work(*matcher); });
    }
  } catch (const std::system_error&) {
    return !threads_.empty();
  }
  return true;
}

void Crew::Await(FunctionRef<bool(const Rows&)> take) {
  constexpr std::chrono::milliseconds kBetweenChecks(5);
  while (true) {
    CheckCancel();
    std::unique_lock lock(mutex_);
    for_host_.wait_for(lock, kBetweenChecks,
                       [&] { return !rows_.empty() || unfinished_ == 0 || IsStopping(); });
    if (failure_) {
      std::rethrow_exception(failure_);
    }
    if (rows_.empty()) {
      if (unfinished_ == 0 || IsStopping()) {
        return;
      }
      continue;
    }
    const Rows rows = std::move(rows_.front());
    rows_.pop_front();
    lock.unlock();
    for_threads_.notify_all();
    if (!take(rows)) {
      return;
    }
  }
}

void Crew::UpdateAttention() {
  needs_attention_.store(IsStopping() || idle_ > tasks_.size(), std::memory_order_relaxed);
}

void Crew::Share(Task task) {
  const std::lock_guard lock(mutex_);
  tasks_.push_back(std::move(task));
  ++unfinished_;
  UpdateAttention();
  for_threads_.notify_all();
}

void Crew::Deliver(Rows rows) {
  constexpr std::size_t kMostUndelivered = 8;
  std::unique_lock lock(mutex_);
  for_threads_.wait(lock, [&] { return rows_.size() < kMostUndelivered || IsStopping(); });
  if (!IsStopping()) {
    rows_.push_back(std::move(rows));
    for_host_.notify_one();
  }
}

void Crew::Stop() {
  const std::lock_guard lock(mutex_);
  is_stopping_.store(true, std::memory_order_relaxed);
  UpdateAttention();
  for_threads_.notify_all();
  for_host_.notify_one();
}

std::optional<Crew::Task> Crew::NextTask() {
  std::unique_lock lock(mutex_);
  ++idle_;
  UpdateAttention();
  for_threads_.wait(lock, [&] { return !tasks_.empty() || IsStopping(); });
  --idle_;
  if (IsStopping()) {
    return std::nullopt;
  }
  Task task = std::move(tasks_.front());
  tasks_.pop_front();
  UpdateAttention();
  return task;
}

void Crew::Work(Matcher& matcher) {
  try {
    while (const auto task = NextTask()) {
      (*task)(matcher);
      const std::lock_guard lock(mutex_);
      if (--unfinished_ == 0) {
        for_host_.notify_one();
      }
    }
  } catch (...) {
    {
      const std::lock_guard lock(mutex_);
      failure_ = std::current_exception();
    }
    Stop();
  }
}

}  // namespace triad
