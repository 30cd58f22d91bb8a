// What queries have loaded, kept for later ones.
#pragma once

#include <cstddef>
#include <cstdint>
#include <list>
#include <map>
#include <memory>
#include <variant>
#include <vector>

#include "graph/column.h"
#include "graph/schema.h"

namespace triad {

class SharedCache;

// Holds one version of each entry, and drops the least recently used when it is over capacity.
class Cache {
 public:
  struct Name {
    enum Of : std::uint8_t { kLinks, kInstances, kValues, kOrder };

    Of of;
    // Of the links.
    std::vector<Step> steps;
    // The types, or the property.
    std::vector<Number> objects{};

    auto operator<=>(const Name&) const = default;
  };

  using Content =
      std::variant<std::shared_ptr<const Adjacency>, std::shared_ptr<const NodeSet>,
                   std::shared_ptr<const ValueColumn>, std::shared_ptr<const LinkOrder>>;

  void SetCapacity(std::size_t bytes);
  std::size_t bytes() const { return bytes_; }

  // Null if there is none, or while this one has no capacity.
  const SharedCache* shared() const { return capacity_ == 0 ? nullptr : shared_; }
  void set_shared(const SharedCache* shared) { shared_ = shared; }

  bool HasSomeVersion(const Name& name) const { return by_name_.contains(name); }
  const Content* Find(const Name& name, std::uint64_t version);
  void Put(const Name& name, std::uint64_t version, const Content& content);

 private:
  struct Item {
    Name name;
    std::uint64_t version;
    Content content;
    std::size_t bytes;
  };

  void Drop(std::list<Item>::iterator item);
  void Trim();

  // The most recently used is first.
  std::list<Item> items_;
  std::map<Name, std::list<Item>::iterator> by_name_;
  std::size_t capacity_ = 0;
  std::size_t bytes_ = 0;
  const SharedCache* shared_ = nullptr;
};

std::size_t BytesOf(const Cache::Content& content);

}  // namespace triad
