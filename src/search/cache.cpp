#include "search/cache.h"

namespace triad {

std::size_t BytesOf(const Cache::Content& content) {
  return std::visit([](const auto& held) { return held->Bytes(); }, content);
}

void Cache::SetCapacity(std::size_t bytes) {
  capacity_ = bytes;
  Trim();
}

const Cache::Content* Cache::Find(const Name& name, std::uint64_t version) {
  const auto found = by_name_.find(name);
  if (found == by_name_.end() || found->second->version != version) {
    return nullptr;
  }
  items_.splice(items_.begin(), items_, found->second);
  return &found->second->content;
}

void Cache::Put(const Name& name, std::uint64_t version, const Content& content) {
  constexpr std::size_t kBookkeepingBytes = 256;
  if (const auto older = by_name_.find(name); older != by_name_.end()) {
    Drop(older->second);
  }
  const std::size_t bytes = kBookkeepingBytes + BytesOf(content);
  if (bytes <= capacity_) {
    items_.push_front({name, version, content, bytes});
    bytes_ += bytes;
    by_name_.emplace(name, items_.begin());
    Trim();
  }
}

void Cache::Drop(std::list<Item>::iterator item) {
  bytes_ -= item->bytes;
  by_name_.erase(item->name);
  items_.erase(item);
}

void Cache::Trim() {
  while (bytes_ > capacity_) {
    Drop(std::prev(items_.end()));
  }
}

}  // namespace triad
