#include "search/intersect.h"

#include <bit>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace triad {
namespace {

using Nodes = std::span<const NodeIndex>;

std::size_t Merge(Nodes a, Nodes b, NodeIndex* common) {
  std::size_t count = 0;
  for (std::size_t i = 0, j = 0; i < a.size() && j < b.size();) {
    const NodeIndex x = a[i];
    const NodeIndex y = b[j];
    common[count] = x;
    count += x == y ? 1 : 0;
    i += x <= y ? 1 : 0;
    j += y <= x ? 1 : 0;
  }
  return count;
}

#ifdef __x86_64__

constexpr std::size_t kLanes = 8;

[[gnu::target("avx2")]] __m256i Load(const NodeIndex* nodes) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(nodes));
}

// Compares eight nodes of each list with each other, and moves on in the list whose eight end
// first.
[[gnu::target("avx2")]] std::size_t MergeAvx2(Nodes a, Nodes b, NodeIndex* common) {
  std::size_t count = 0;
  while (a.size() >= kLanes && b.size() >= kLanes) {
    const __m256i block = Load(a.data());
    __m256i equal = _mm256_setzero_si256();
    for (std::size_t j = 0; j < kLanes; ++j) {
      equal = _mm256_or_si256(
          equal, _mm256_cmpeq_epi32(block, _mm256_set1_epi32(std::bit_cast<int>(b[j]))));
    }
    for (auto lanes = static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(equal)));
         lanes != 0; lanes &= lanes - 1) {
      common[count++] = a[static_cast<std::size_t>(std::countr_zero(lanes))];
    }
    const NodeIndex x = a[kLanes - 1];
    const NodeIndex y = b[kLanes - 1];
    a = a.subspan(x <= y ? kLanes : 0);
    b = b.subspan(y <= x ? kLanes : 0);
  }
  _mm256_zeroupper();
  return count + Merge(a, b, common + count);
}

#endif

}  // namespace

MergeLoop PortableMerge() { return Merge; }

MergeLoop FastestMerge() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) {
    return MergeAvx2;
  }
#endif
  return Merge;
}

}  // namespace triad
