// Containers whose bytes count against triad.memory_limit. Whatever grows with the data or the
// result uses them; what is bounded by the text of a query or by the schema need not.
//
// There is one counter for the process, so that an allocator needs no state and a block may
// outlive the call that made it, as cached adjacency does.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

namespace triad {

// While it lives, counted memory may grow by at most `bytes`.
class MemoryLimit {
 public:
  explicit MemoryLimit(std::size_t bytes);
  ~MemoryLimit();
  MemoryLimit(const MemoryLimit&) = delete;
  MemoryLimit& operator=(const MemoryLimit&) = delete;

  static std::size_t Used();
  static std::size_t Available();

 private:
  std::size_t outer_ceiling_;
};

void* AllocateCounted(std::size_t bytes);
void FreeCounted(void* block, std::size_t bytes) noexcept;

template <typename T>
struct Counted {
  using value_type = T;

  Counted() = default;
  template <typename U>
  Counted(const Counted<U>& /*other*/) noexcept {}

  // NOLINTBEGIN(bugprone-sizeof-expression): T is a pointer for the buckets of a hash table.
  T* allocate(std::size_t count) { return static_cast<T*>(AllocateCounted(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept {
    FreeCounted(static_cast<void*>(block), count * sizeof(T));
  }
  // NOLINTEND(bugprone-sizeof-expression)

  bool operator==(const Counted&) const = default;
};

template <typename T>
using Vector = std::vector<T, Counted<T>>;

using Text = std::basic_string<char, std::char_traits<char>, Counted<char>>;

template <typename K, typename V, typename Hash = std::hash<K>, typename Equal = std::equal_to<>>
using HashMap = std::unordered_map<K, V, Hash, Equal, Counted<std::pair<const K, V>>>;

template <typename K, typename Hash = std::hash<K>, typename Equal = std::equal_to<>>
using HashSet = std::unordered_set<K, Hash, Equal, Counted<K>>;

struct TextHash {
  using is_transparent = void;
  std::size_t operator()(std::string_view text) const {
    return std::hash<std::string_view>{}(text);
  }
};

template <typename V>
using TextMap = HashMap<Text, V, TextHash>;

template <typename... Vectors>
std::size_t CapacityInBytes(const Vectors&... vectors) {
  return ((vectors.capacity() * sizeof(typename Vectors::value_type)) + ...);
}

void Prefault(void* block, std::size_t bytes) noexcept;

// For a vector that is about to be filled. The system maps its pages in one call, which is much
// cheaper than a fault for each.
template <typename T>
void ReserveToFill(Vector<T>& vector, std::size_t size) {
  vector.reserve(size);
  Prefault(vector.data(), size * sizeof(T));
}

template <typename T, typename... Args>
std::shared_ptr<T> MakeCounted(Args&&... args) {
  return std::allocate_shared<T>(Counted<T>(), std::forward<Args>(args)...);
}

}  // namespace triad
