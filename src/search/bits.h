// Sets that are the bits of a word.
#pragma once

#include <bit>
#include <cstddef>

namespace triad {

template <typename Bits, typename Visit>
void ForEachBit(Bits bits, const Visit& visit) {
  for (; bits != 0; bits &= bits - 1) {
    visit(static_cast<std::size_t>(std::countr_zero(bits)));
  }
}

}  // namespace triad
