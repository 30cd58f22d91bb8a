// The boundary between the server's errors, which jump past destructors, and C++ exceptions, which
// must not reach C frames.
//
// A server error is never handled: it unwinds the C++ frames, and is raised again at the entry
// point. The abort that follows frees what the server holds for us, so a destructor that runs on
// the way must not call the server. Release is for that.
#pragma once

#include <exception>
#include <type_traits>

#include "graph/function_ref.h"
#include "pg/server.h"

namespace triad::pg {

// To be caught only to be thrown again.
struct ServerError {
  ErrorData* data;
};

void CallServer(FunctionRef<void()> work);

// Runs code that may raise a server error. It must make no object that has a destructor.
template <typename Work>
auto Server(const Work& work) {
  using Result = decltype(work());
  if constexpr (std::is_void_v<Result>) {
    CallServer(work);
  } else {
    static_assert(std::is_trivially_copyable_v<Result>);
    Result result{};
    CallServer([&] { result = work(); });
    return result;
  }
}

// For a destructor: runs such code, unless an error is on its way out. An error of its own is
// raised at the entry point.
void Release(FunctionRef<void()> work) noexcept;

// Runs C++ code for the server, and raises what it throws as a server error.
void Enter(FunctionRef<void()> work);

// While it lives, what the server reports names the thing that is being worked on.
class ErrorContext {
 public:
  ErrorContext(const char* kind, std::string name);
  ~ErrorContext() { error_context_stack = callback_.previous; }
  ErrorContext(const ErrorContext&) = delete;
  ErrorContext& operator=(const ErrorContext&) = delete;

 private:
  const char* kind_;
  std::string name_;
  ErrorContextCallback callback_;
};

class ServerNotices : public virtual Notices {
 public:
  void Notice(const Report& report) final;
  void Warning(const Report& report) final;
};

// While it lives, the server allocates in memory that is freed with it.
class ScratchMemory {
 public:
  // For a loop: memory that each round empties. It goes with the context in which it was made.
  struct Reusable {
    MemoryContext context = nullptr;
  };

  ScratchMemory();
  explicit ScratchMemory(Reusable& reusable);
  ~ScratchMemory();
  ScratchMemory(const ScratchMemory&) = delete;
  ScratchMemory& operator=(const ScratchMemory&) = delete;

 private:
  MemoryContext outer_;
  MemoryContext own_;
  bool is_reused_ = false;
};

}  // namespace triad::pg
