#include "graph/memory.h"

#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <limits>

#include "graph/error.h"

namespace triad {
namespace {

std::atomic<std::size_t> used = 0;
std::size_t ceiling = std::numeric_limits<std::size_t>::max();

}  // namespace

MemoryLimit::MemoryLimit(std::size_t bytes) : outer_ceiling_(ceiling) {
  ceiling = Used() + std::min(bytes, Available());
}

MemoryLimit::~MemoryLimit() { ceiling = outer_ceiling_; }

std::size_t MemoryLimit::Used() { return used.load(std::memory_order_relaxed); }

std::size_t MemoryLimit::Available() { return ceiling - std::min(ceiling, Used()); }

void* AllocateCounted(std::size_t bytes) {
  if (bytes > MemoryLimit::Available()) {
    throw Error(sqlstate::kOutOfMemory, "call needs more memory than triad.memory_limit allows")
        .Hint("Ask for less at once, or raise triad.memory_limit.");
  }
  void* block = ::operator new(bytes);
  used.fetch_add(bytes, std::memory_order_relaxed);
  return block;
}

// Only a hint: where it fails, the pages come by faults.
void Prefault(void* block, std::size_t bytes) noexcept {
  constexpr std::size_t kPage = 4096;
  constexpr std::size_t kFewestBytes = 16 * kPage;
  constexpr std::size_t kFewestBytesForHugePages = 1024 * kPage;
  if (bytes >= kFewestBytes && std::align(kPage, kPage, block, bytes) != nullptr) {
    if (bytes >= kFewestBytesForHugePages) {
      madvise(block, bytes / kPage * kPage, MADV_HUGEPAGE);
    }
    madvise(block, bytes / kPage * kPage, MADV_POPULATE_WRITE);
  }
}

void FreeCounted(void* block, std::size_t bytes) noexcept {
  used.fetch_sub(bytes, std::memory_order_relaxed);
  ::operator delete(block);
}

}  // namespace triad
