// Threads that share the rest of one loop of a search. They read only what is in memory, and never
// call the host: the thread that starts them waits, takes their rows, and watches for a cancel.
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <thread>
#include <vector>

#include "graph/function_ref.h"
#include "graph/memory.h"

namespace triad {

class Matcher;

class Crew {
 public:
  // A part of the search that any thread's matcher can do.
  using Task = std::function<void(Matcher&)>;
  // Rows of a fixed number of words.
  using Rows = Vector<std::int64_t>;

  Crew() = default;
  // Stops the threads, and waits for them.
  ~Crew();
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;

  // Starts a thread for each matcher, if the system allows any, and returns whether it did.
  bool Start(std::span<Matcher* const> matchers, Task first);
  // Returns once all is done, or `take` has returned false. Throws what a thread has thrown.
  void Await(FunctionRef<bool(const Rows&)> take);

  // The rest is for the threads.
  bool NeedsAttention() const { return needs_attention_.load(std::memory_order_relaxed); }
  bool IsStopping() const { return is_stopping_.load(std::memory_order_relaxed); }
  // For a thread that is idle.
  void Share(Task task);
  // Waits while too many are undelivered.
  void Deliver(Rows rows);
  void Stop();

 private:
  void Work(Matcher& matcher);
  std::optional<Task> NextTask();
  void UpdateAttention();

  std::mutex mutex_;
  std::condition_variable for_threads_;
  std::condition_variable for_host_;
  std::deque<Task> tasks_;
  std::deque<Rows> rows_;
  std::size_t idle_ = 0;
  // Waiting or running.
  std::size_t unfinished_ = 0;
  std::exception_ptr failure_;
  std::atomic<bool> is_stopping_ = false;
  // It is stopping, or a thread is idle with no task waiting.
  std::atomic<bool> needs_attention_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace triad
