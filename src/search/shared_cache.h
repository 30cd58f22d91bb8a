// What one process has loaded, kept in files for the others. Reading one is several times quicker
// than a scan of the index. Whatever goes wrong with a file, the content is only loaded again.
#pragma once

#include <filesystem>
#include <optional>

#include "search/cache.h"

namespace triad {

class SharedCache {
 public:
  // The folder must be emptied when the machine starts, since nothing in it is synced. `graph`
  // tells this one's files from those of others that share the folder and its capacity.
  SharedCache(std::filesystem::path folder, std::uint64_t graph)
      : folder_(std::move(folder)), graph_(graph) {}

  void SetCapacity(std::size_t bytes) { capacity_ = bytes; }

  bool Has(const Cache::Name& name, std::uint64_t version) const;
  std::optional<Cache::Content> Find(const Cache::Name& name, std::uint64_t version) const;
  // Replaces any other version, and drops the least recently used files to make room.
  void Put(const Cache::Name& name, std::uint64_t version, const Cache::Content& content) const;

 private:
  std::filesystem::path PathOf(const Cache::Name& name) const;
  void MakeRoom(std::size_t bytes) const;

  std::filesystem::path folder_;
  std::uint64_t graph_;
  std::size_t capacity_ = 0;
};

}  // namespace triad
