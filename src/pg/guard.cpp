#include "pg/guard.h"

#include <algorithm>
#include <csetjmp>
#include <new>
#include <utility>

#include "graph/text.h"

extern "C" {
#include <utils/memutils.h>
}

namespace triad::pg {
namespace {

// One that a destructor could not throw.
ErrorData* postponed_error = nullptr;

// What an entry point needs to raise an error once the exception is gone.
struct Failure {
  ErrorData* server_error = nullptr;
  int code = ERRCODE_INTERNAL_ERROR;
  const char* message = nullptr;
  const char* detail = nullptr;
  const char* hint = nullptr;
  const char* source = nullptr;
  int position = 0;
};

// Null for empty text, or if there is no memory: it must not raise an error.
const char* CopyOut(std::string_view text) noexcept {
  constexpr std::size_t kLongest = 65536;
  const std::size_t size = std::min(text.size(), kLongest);
  if (size == 0) {
    return nullptr;
  }
  void* copy = palloc_extended(size + 1, MCXT_ALLOC_NO_OOM | MCXT_ALLOC_ZERO);
  return static_cast<const char*>(copy == nullptr ? nullptr : std::memcpy(copy, text.data(), size));
}

Failure Describe(const Error& error) noexcept {
  const std::string_view state = error.state().code;
  const auto& [message, detail, hint] = error.report();
  const std::string_view before = std::string_view(error.source()).substr(0, error.offset());
  return {.code = MAKE_SQLSTATE(state[0], state[1], state[2], state[3], state[4]),
          .message = CopyOut(message),
          .detail = CopyOut(detail),
          .hint = CopyOut(hint),
          .source = CopyOut(error.source()),
          .position = static_cast<int>(CountCharacters(before)) + 1};
}

void AddDetailAndHint(const char* detail, const char* hint) {
  if (detail != nullptr && *detail != '\0') {
    errdetail_internal("%s", detail);
  }
  if (hint != nullptr && *hint != '\0') {
    errhint("%s", hint);
  }
}

[[noreturn]] void Raise(const Failure& failure) {
  if (failure.server_error != nullptr) {
    ReThrowError(failure.server_error);
  }
  errstart(ERROR, nullptr);
  errcode(failure.code);
  errmsg_internal("%s", failure.message == nullptr ? "out of memory" : failure.message);
  AddDetailAndHint(failure.detail, failure.hint);
  if (failure.source != nullptr) {
    internalerrquery(failure.source);
    internalerrposition(failure.position);
  }
  errfinish(__FILE__, __LINE__, __func__);
  pg_unreachable();
}

void Say(int level, const Report& report) {
  Server([&] {
    if (errstart(level, nullptr)) {
      errmsg_internal("%s", report.message.c_str());
      AddDetailAndHint(report.detail.c_str(), report.hint.c_str());
      errfinish(__FILE__, __LINE__, "Say");
    }
  });
}

MemoryContext NewScratchContext() {
  return Server([] {
    return AllocSetContextCreateInternal(CurrentMemoryContext, "triad scratch",
                                         ALLOCSET_DEFAULT_SIZES);
  });
}

// Puts back the server's handler and error context, however the block is left.
class HandlerScope {
 public:
  HandlerScope() = default;
  ~HandlerScope() {
    PG_exception_stack = handler_;
    error_context_stack = context_;
  }
  HandlerScope(const HandlerScope&) = delete;
  HandlerScope& operator=(const HandlerScope&) = delete;

 private:
  sigjmp_buf* handler_ = PG_exception_stack;
  ErrorContextCallback* context_ = error_context_stack;
};

// PG_TRY, without the dangling handler that an exception from `work` would leave.
bool Succeeds(const FunctionRef<void()>& work) {
  const HandlerScope scope;
  sigjmp_buf handler;
  if (sigsetjmp(handler, 0) != 0) {
    return false;
  }
  PG_exception_stack = &handler;
  work();
  return true;
}

}  // namespace

void CallServer(FunctionRef<void()> work) {
  MemoryContext memory = CurrentMemoryContext;
  if (postponed_error != nullptr) {
    throw ServerError{std::exchange(postponed_error, nullptr)};
  }
  if (!Succeeds(work)) {
    MemoryContextSwitchTo(memory);
    ErrorData* data = CopyErrorData();
    FlushErrorState();
    throw ServerError{data};
  }
}

void Release(FunctionRef<void()> work) noexcept {
  if (std::uncaught_exceptions() > 0) {
    return;
  }
  try {
    CallServer(work);
  } catch (const ServerError& error) {
    postponed_error = error.data;
  }
}

ErrorContext::ErrorContext(const char* kind, std::string name)
    : kind_(kind), name_(std::move(name)), callback_{error_context_stack, nullptr, this} {
  callback_.callback = [](void* self) {
    const auto& context = *static_cast<const ErrorContext*>(self);
    errcontext("%s \"%s\"", context.kind_, context.name_.c_str());
  };
  error_context_stack = &callback_;
}

void Enter(FunctionRef<void()> work) {
  Failure failure;
  try {
    work();
    if (postponed_error == nullptr) {
      return;
    }
  } catch (const ServerError& error) {
    failure.server_error = error.data;
  } catch (const Error& error) {
    failure = Describe(error);
  } catch (const std::bad_alloc&) {
    failure.code = ERRCODE_OUT_OF_MEMORY;
  } catch (const std::exception& error) {
    failure.message = CopyOut(error.what());
  }
  if (postponed_error != nullptr) {
    failure.server_error = std::exchange(postponed_error, nullptr);
  }
  Raise(failure);
}

void ServerNotices::Notice(const Report& report) { Say(NOTICE, report); }

void ServerNotices::Warning(const Report& report) { Say(WARNING, report); }

ScratchMemory::ScratchMemory() : outer_(CurrentMemoryContext), own_(NewScratchContext()) {
  MemoryContextSwitchTo(own_);
}

ScratchMemory::ScratchMemory(Reusable& reusable)
    : outer_(CurrentMemoryContext),
      own_(reusable.context != nullptr ? reusable.context : NewScratchContext()),
      is_reused_(true) {
  reusable.context = own_;
  MemoryContextSwitchTo(own_);
}

ScratchMemory::~ScratchMemory() {
  MemoryContextSwitchTo(outer_);
  if (!is_reused_ || !own_->isReset) {
    Release([&] { is_reused_ ? MemoryContextReset(own_) : MemoryContextDelete(own_); });
  }
}

}  // namespace triad::pg
