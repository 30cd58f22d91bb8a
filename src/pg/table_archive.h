// The Archive on the tables of history.
#pragma once

#include <map>
#include <string_view>

#include "pg/cursor.h"

namespace triad::pg {

class TableArchive final : public Archive {
 public:
  // Both must outlive it.
  TableArchive(const Visibility& visibility, MemoryContext memory)
      : visibility_(&visibility), memory_(memory) {}

  Vector<Past<Fact>> PastFacts(const Probe& probe) override;
  Vector<Past<Fact>> PastVersions(Number id) override;
  Vector<Past<KeyRecord>> PastKeys(KeyProbe probe) override;
  Vector<Past<KeyRecord>> PastOwners(Number name_space, std::string_view value) override;
  std::optional<Past<ObjectRecord>> FindPastObject(Number object) override;
  Vector<Number> PastObjects(std::optional<Guid> guid) override;
  std::optional<std::int64_t> Horizon() override;

 private:
  // `index` is a literal.
  Cursor& Seek(const char* index, std::initializer_list<Bound> bounds,
               Direction direction = Direction::kAscending);

  const Visibility* visibility_;
  MemoryContext memory_;
  // By the name of the index.
  std::map<std::string_view, std::unique_ptr<Cursor>> cursors_;
};

}  // namespace triad::pg
