#include "search/intersect.h"

#include <bit>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace triad {
namespace {

using Nodes = std::span<const NodeIndex>;

std::uint64_t SumMarks(Nodes nodes, const std::uint8_t* marks, NodeIndex lowest, NodeIndex last) {
  std::uint64_t sum = 0;
  for (const NodeIndex node : nodes) {
    sum += marks[std::min(node - lowest, last)];
  }
  return sum;
}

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

[[gnu::target("avx2")]] std::uint64_t SumMarksAvx2(Nodes nodes, const std::uint8_t* marks,
                                                   NodeIndex lowest, NodeIndex last) {
  // A gather takes its places as signed.
  const std::size_t whole =
      std::bit_cast<std::int32_t>(last) < 0 ? 0 : nodes.size() / kLanes * kLanes;
  const __m256i first = _mm256_set1_epi32(std::bit_cast<int>(lowest));
  const __m256i outside = _mm256_set1_epi32(std::bit_cast<int>(last));
  const __m256i low_byte = _mm256_set1_epi32(0xFF);
  __m256i sums = _mm256_setzero_si256();
  for (std::size_t i = 0; i < whole; i += kLanes) {
    const __m256i places = _mm256_min_epu32(_mm256_sub_epi32(Load(&nodes[i]), first), outside);
    const __m256i found = _mm256_i32gather_epi32(reinterpret_cast<const int*>(marks), places, 1);
    sums = _mm256_add_epi64(
        sums, _mm256_sad_epu8(_mm256_and_si256(found, low_byte), _mm256_setzero_si256()));
  }
  const __m128i halves =
      _mm_add_epi64(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
  auto sum = static_cast<std::uint64_t>(_mm_cvtsi128_si64(halves) + _mm_extract_epi64(halves, 1));
  for (const NodeIndex node : nodes.subspan(whole)) {
    sum += marks[std::min(node - lowest, last)];
  }
  return sum;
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

const IntersectionLoops& IntersectionLoops::Portable() {
  static constexpr IntersectionLoops kLoops{SumMarks, Merge};
  return kLoops;
}

const IntersectionLoops& IntersectionLoops::Fastest() {
#ifdef __x86_64__
  static constexpr IntersectionLoops kLoops{SumMarksAvx2, MergeAvx2};
  if (__builtin_cpu_supports("avx2")) {
    return kLoops;
  }
#endif
  return Portable();
}

}  // namespace triad
