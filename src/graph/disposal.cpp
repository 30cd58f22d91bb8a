#include "graph/disposal.h"

#include <atomic>
#include <chrono>
#include <thread>

#include "graph/blocked_signals.h"
#include "graph/interrupt.h"

namespace triad {
namespace {

thread_local Disposal* innermost = nullptr;
std::atomic<int> threads_at_work = 0;

}  // namespace

Disposal::Disposal() : outer_(innermost) {
  while (threads_at_work > 0) {
    CheckCancel();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  innermost = this;
}

Disposal::~Disposal() {
  innermost = outer_;
  if (garbage_.empty()) {
    return;
  }
  const BlockedSignals blocked;
  ++threads_at_work;
  try {
    std::thread([garbage = std::move(garbage_)]() mutable {
      garbage.clear();
      --threads_at_work;
    }).detach();
  } catch (const std::exception&) {
    // It has been freed here instead.
    --threads_at_work;
  }
}

bool Disposal::IsUrgent() noexcept {
  return innermost != nullptr && (std::uncaught_exceptions() > 0 ||
                                  (*interrupt_hooks.pending != 0 && interrupt_hooks.is_fatal()));
}

void Disposal::Take(std::shared_ptr<void> garbage) {
  innermost->garbage_.push_back(std::move(garbage));
}

}  // namespace triad
