// The syntax of a tree write.
#pragma once

#include <optional>
#include <string>

#include "write/connector.h"

namespace triad {

enum class Create : std::uint8_t { kNone, kUnlessExists, kUnlessConnected, kUnconditional };

struct WriteMember;

// A clause or a literal.
struct WriteItem {
  std::string path;
  Value json;
  Create create = Create::kNone;
  Connect connect = Connect::kNone;
  std::optional<std::int64_t> index{};
  // Of a clause that is about an object.
  Vector<WriteMember> members;

  bool IsClause() const { return json.Is(Kind::kMap); }
  bool IsValueClause() const { return IsClause() && json.Find("value") != nullptr; }
  bool Identifies() const { return create == Create::kNone && connect == Connect::kNone; }

  static WriteItem Parse(const Value& json, std::string path);
};

// What a clause gives under one key, or what the query is.
struct WriteMember {
  std::string key;
  std::string path;
  bool array = false;
  // It is null, and so has no items.
  bool is_blank = false;
  Vector<WriteItem> items{};
};

// Throws for every fault that the graph has no part in.
WriteMember ParseWrite(const Value& query);

}  // namespace triad
