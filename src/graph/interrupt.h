// How long loops and deep recursions yield to the program that hosts the engine.
#pragma once

#include <algorithm>
#include <csignal>
#include <functional>

namespace triad {

inline constexpr std::sig_atomic_t kNothingPending = 0;

struct InterruptHooks {
  // Set by a signal handler. While it is not zero, `service` is called, and may throw.
  const volatile std::sig_atomic_t* pending = &kNothingPending;
  void (*service)() = [] {};
  // Whether what is pending is of a kind that makes `service` throw.
  bool (*is_fatal)() = [] { return true; };
  // Throws when little stack is left.
  void (*check_stack)() = [] {};
};

inline InterruptHooks interrupt_hooks;

inline void CheckCancel() {
  if (*interrupt_hooks.pending != 0) [[unlikely]] {
    interrupt_hooks.service();
  }
}

inline void CheckStack() { interrupt_hooks.check_stack(); }

// A sort that can be cancelled. The order of the range is unspecified after that.
template <typename Range, typename Less = std::less<>>
void Sort(Range& range, Less less = {}) {
  std::sort(range.begin(), range.end(), [&less](const auto& a, const auto& b) {
    CheckCancel();
    return less(a, b);
  });
}

template <typename Container>
void SortUnique(Container& items) {
  if (!std::is_sorted(items.begin(), items.end())) {
    Sort(items);
  }
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace triad
